"""Calculate life cycle results for the pages, with the same code as `lcigraph calculate`.

Start at `footprints.py`. `what_if.py` turns a visitor's changes into a request. Results come from
the site's own rows, so the records that a site holds back have no part in them.
"""
