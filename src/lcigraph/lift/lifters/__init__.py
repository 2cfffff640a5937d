"""The lifters, which turn XML, JSON or RDF into a record's tree by following a field table.

Start at `from_xml.py`. `irregular.py` handles XML that departs from its table, and
`similar_files.py` saves parsing files that are nearly alike.
"""
