"""Turn rows into the matrices of a supply chain. `supply_chain.py` runs these steps.

Start at `activities.py`, which groups the rows by process and defines `Activity` and `Function`.
`parameters` evaluates their formulas. `linking` gives each input its supplier, from `offers`, a
`links_file` or one of the `models`. `allocation` gives each product its share. `system` builds the
matrices, and `loops` solves them and finds the parts that have no solution.

A *row* is a process, an exchange or the like as a flat tuple (`rows/tables.py`). An *activity* is a
process with its exchanges, and a *function* a product that it makes or a waste that it treats.
"""
