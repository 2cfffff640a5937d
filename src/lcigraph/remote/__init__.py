"""Talk to servers: query a SPARQL endpoint, push collections to it, and download files.

Start at `endpoint.py` for queries and at `push.py` for uploads. Both go through `http.py`, as does
`downloads.py`, which `pull` uses.
"""
