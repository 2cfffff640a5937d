"""Processes, exchanges and factors as plain typed values, which calculations work on.

`tables` says what a row holds, `making` makes the rows of a record, and `database` keeps them.
`listing` makes those that search needs.
"""
