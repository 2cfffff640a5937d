"""Show a comparison as tables, as release notes, as a summary in a terminal, and as PROV-O.

Start at `findings.py`, which every view reads. `phrases.py` has the wording that they share.
"""
