"""Compare two releases of a database: what was added, removed and edited, and what that moves.

`reading` keeps what `contents` and `fields` extract from each record. `pairing` finds which old
data set became which new one, and `line_pairing` does so for their *lines*: exchanges,
characterisation factors and the results that an EPD states. `differences` compares each pair, and
`moves` traces the effect on life cycle results. `views` makes tables and release notes.

Start at `comparison.py`.
"""
