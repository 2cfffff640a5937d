"""The one index and the one ranking of names, for `find`, the pages, linking and error messages.

Start at `index.py`, which indexes any things that have texts, and `ranking.py`, which searches such
an index. `data_sets` says what the texts of a data set are, and `finder` keeps their index in a
file.
"""
