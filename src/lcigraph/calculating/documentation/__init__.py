"""One calculated system as a process documentation of ISO/TS 14048.

`sums` adds up its inputs and outputs, `texts` says in words what was done, and `record` makes a
record of both.
"""
