"""A supply chain, from rows to matrices.

`activities` groups the rows by process, and `parameters` works out their formulas. `linking` gives
each input its supplier, and `allocation` each product its share. `system` makes the matrices of
that, and `loops` finds the parts of them that have no solution. Start with `system`.
"""
