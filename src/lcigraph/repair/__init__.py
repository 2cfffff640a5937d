"""Repair XML files for `lcigraph fix`, changing no character that needs no repair.

Start at `copy.py`, which copies whole inputs, and `files.py`, which repairs one file. `actions.py`
lists the repairs. They edit the tree of `markup.py`, guided by the format's field table.
"""
