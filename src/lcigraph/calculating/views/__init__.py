"""Make the tables of `calculate --show`, each from a `SupplyChain` and its `Impacts`.

Start at `results.py`, the default table. To add a column to it, put the name last in its `COLUMNS`,
and the cell last in the row that `ResultRows.of_demand` yields.

`contributions`, `tree`, `gaps` and `links` make the other tables, which `tasks/calculating.py`
lists by name. `notes` and `tallies` make the warnings, and `view` has what all of them share.
"""
