"""An outgoing package in no format's words, for records that have no source layer of the target.

`package.gather` makes it from the ISO and core layers, and a format's writer only spells it out.
"""
