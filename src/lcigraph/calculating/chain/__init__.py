"""Turn rows into the matrices of a supply chain. `supply_chain.py` runs these steps.

Start at `activities.py`, which groups the rows by process and defines `Activity` and `Function`.
`parameters` evaluates their formulas. `linking` gives each input its supplier, from `offers`, a
`links_file` or one of the `models`. `allocation` gives each product its share. `system` builds the
matrices, and `loops` solves them and finds the parts that have no solution.
"""
