"""An outgoing package in no format's words, for records that have no source layer of the target.

`gathering` drafts it from the ISO and core layers, `package` links it, and a writer spells it out.
"""
