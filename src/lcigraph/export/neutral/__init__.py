"""Convert records of any format into a neutral *package*, which is then written as ILCD or openLCA.

A record that came from the target format is *native*, and is written back from its source layer.
Any other is *drafted* from its ISO and core layers as a plain data set. The drafts are then linked
to each other: an exchange to its flow, a flow to its flow properties, and so on.

Start at `gathering.py`, which makes the drafts, and `package.py`, which links them. `data_sets.py`
has the classes that a format's writer gets.
"""
