"""The checks that are written in Python, since no SHACL shape can state them.

Start at `format_checks.py`, which says what a format may add. Most checks take the `Places` of one
record and yield findings. References between data sets take two steps: `references.py` gathers them
in the workers, and `links.py` resolves them once all records are seen.
"""
