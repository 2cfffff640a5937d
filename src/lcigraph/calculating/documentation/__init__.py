"""Document one calculated system as an aggregated process of ISO/TS 14048.

Start at `record.py`, which builds the record for `tasks/documenting.py`. `sums` adds up its inputs
and outputs, and `texts` says in words what the calculation did.
"""
