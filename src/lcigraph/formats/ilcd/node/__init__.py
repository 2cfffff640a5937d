"""The parts of `pull`: a client for soda4LCA nodes, and the ILCD folder that it fills.

Start at `../pull.py`, which runs them. `service.py` talks to the node, `stock_contents.py` finds
what it offers, `fetching.py` follows references, and `folder.py` keeps the files.
"""
