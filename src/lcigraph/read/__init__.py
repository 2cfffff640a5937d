"""Finding documents in files, folders and zips, telling their syntax, and parsing them safely.

Nothing here knows an LCI format. Start at `documents.py`, which finds and opens the files.
`sniff.py` tells their syntax, and `xml.py`, `json.py`, `tables.py` and `rdf.py` parse them.
`split.py` and `rdf_split.py` cut a file of many data sets into pieces.
"""
