"""Write records out: as RDF, XML or JSON, as data sets of another format, or as a report.

Start at `rdf.py` for RDF files, and at `neutral/` for conversions between formats. Each format's
own `formats/<name>/writer.py` is built from the parts here, and puts its files into an
`OutputTarget` (`target.py`).
"""
