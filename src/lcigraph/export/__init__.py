"""Records out again: as RDF files, as XML and as tables."""
