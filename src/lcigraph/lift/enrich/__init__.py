"""Fill a record's core layer: the `lci:` statements that are the same for all formats.

Start at `core.py`, which fills the core layer of any record. For a process, `shortcuts.py` adds the
short cuts (`lci:` statements that give in one step what lies deep in the ISO layer), and
`matching.py` identifies its elementary flows. The other modules each add one sort of fact, such as
the categories or the quantitative reference.
"""
