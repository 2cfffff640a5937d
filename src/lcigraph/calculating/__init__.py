"""The rules that need several records. They work on rows.

`factors` is the impact rule, and `verdicts` applies it to all rows and states the outcome in RDF.
`formulas` works out the formulas of every format.

A life cycle result starts as a `request`. `supply_chain` links and solves what that needs, with the
parts in `chain`. `impacts` applies the methods, and `views` makes the tables.
"""
