"""Calculate life cycle results for the pages, with the same code as `lcigraph calculate`.

Start at `footprints.py`. `what_if.py` turns a visitor's changes into a request. Results come only
from the data that the site publishes, so the records that it holds back have no part in them.
"""
