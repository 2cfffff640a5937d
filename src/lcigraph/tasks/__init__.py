"""Carry out the tasks that the command line and the Python API share.

A task checks its options, does the work, and words the messages about it. `cli/` and `api.py`
only turn their arguments into a call of one. Start at `data_source.py`, which most tasks take
their data from, and at `reporter.py`, through which they talk to the user.
"""
