"""Run SHACL shapes, ours and the user's, and turn their results into findings.

Start at `shacl.py`, which wraps the two engines, and go on to `results.py`.
"""
