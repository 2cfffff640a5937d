"""What changed between two releases of a database.

`reading` keeps what `contents` and `fields` make of each record. `pairing` finds which old data set
became which new one, and `line_pairing` does so for their exchanges. `comparison` lists the
differences, and `moves` what they do to life cycle results. `views` makes tables and release notes.
Start with `comparison`.
"""
