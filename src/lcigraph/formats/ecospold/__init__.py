"""Code that the formats `ecospold1` and `ecospold2` share. This package is no format itself.

Start at `container.py`, which splits a file into its data sets. The openLCA and SimaPro formats
also use `compartments.py` and `conversions.py`.
"""
