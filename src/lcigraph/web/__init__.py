"""The web site of a set of LCI databases, served by `serve` or written to files by `publish`.

Both draw the same pages (`pages/`, with `templates/` and `static/`) from the same index (`index/`).
`server/` answers HTTP requests, and `site/` writes a static site.

Start at `site_data.py`, whose `Site` gives pages their data, then `routes.py`, which maps each
path to its page and its RDF.
"""
