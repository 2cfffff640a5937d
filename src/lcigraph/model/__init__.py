"""The data model that all formats share: field tables, values, and the tree of a record.

A field table (`*.fields`) lists a format's fields, each with its XML name, data type and RDF
property. Start at `tree.py`, which is a record in memory. `fields.py` has the classes that describe
a table, `vocabulary.py` loads one, and `descriptions.py` holds what a data set means in any format.
"""
