"""The embedded store: an Oxigraph database on disk, with a named graph for each collection.

Each change makes a new *state*, a folder `data-N`, and `store.json` names the current one. Beside
Oxigraph's files, a state has a *ledger* of whole records, rows and a search index. Start at
`loading.py` for writing, and at `embedded.py` for reading. `draft.py` makes changes all or nothing.
"""
