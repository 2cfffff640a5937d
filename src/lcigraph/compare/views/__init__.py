"""A comparison as tables, as release notes, as a summary in a terminal, and as PROV-O."""
