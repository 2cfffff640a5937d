"""The pages of a site. Each `*_page` function gathers what its template shows, and renders it.

Start at `page.py`, which all pages share, then `record.py`, the simplest page of a record.
`process.py` is the largest, and takes its parts from many of the other modules.
"""
