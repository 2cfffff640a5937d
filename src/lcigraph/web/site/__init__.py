"""The static site that `publish` writes.

Start at `publishing.py`. It gets pages from `page_files.py`, the search index from
`search_files.py` and downloads from `dumps.py`. `lean.py` chooses what to drop for a free host.
"""
