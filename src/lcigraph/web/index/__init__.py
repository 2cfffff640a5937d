"""The index of pages: an SQLite file with what lists and links need to know of all records.

Start at `building.sql`, which defines its tables. `building.py` makes it, `reading.py` reads it,
and `search.py` filters and sorts search results with it.
"""
