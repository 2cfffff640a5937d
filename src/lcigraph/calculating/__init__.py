"""Calculate life cycle results, and apply the rules that need several records' rows.

Start at `supply_chain.py`, which links and solves the processes that a `request` needs, with the
parts in `chain/`. `impacts.py` applies the LCIA methods to that, and `views/` makes the tables of
`lcigraph calculate`. To add a column to its results, edit `views/results.py`: put it last in
`COLUMNS`, and last in the row that `ResultRows.of_demand` yields.

`factors.py` is the impact rule: which factor applies to an exchange. `verdicts.py` and
`link_statements.py` state in RDF which factors and suppliers were chosen. `formulas/` evaluates the
formulas of every format, and `documentation/` makes a record of a calculated system.
"""
