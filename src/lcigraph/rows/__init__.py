"""Processes, exchanges and factors as plain typed values, which calculations work on.

Start at `tables.py`, which says what each row holds. `making.py` makes the rows of a record,
`listing.py` those that search needs, `job.py` those of a whole run, and `database.py` keeps them
in SQLite.
"""
