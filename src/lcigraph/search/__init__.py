"""The one index and the one ranking of names, for `find`, the pages, linking and error messages.

`index` makes an index of any things that have texts, and `ranking` searches it. `data_sets` says
what the texts of a data set are, and `finder` keeps their index in a file.
"""
