"""Add what all formats share to a record: the core layer, short cuts and matched flows.

Start at `core.py`, which fills the core layer of any record. For a process, `shortcuts.py` adds the
short cuts (`lci:` statements that give in one step what lies deep in the ISO layer), and
`matching.py` identifies its elementary flows.
"""
