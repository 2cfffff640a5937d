"""Life cycle results for pages, from the same code as `calculate`. Start at `footprints.py`.

They are calculated from the site's own rows, so what a site holds back has no part in them.
"""
