"""The rules that need several records. They work on rows.

`factors` is the impact rule, and `verdicts` applies it to all rows and states the outcome in RDF.
`formulas` works out the formulas of every format.
"""
