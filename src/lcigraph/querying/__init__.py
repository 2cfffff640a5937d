"""Prepare SPARQL queries and write their results, whichever engine runs them.

Start at `question.py`, which takes a query from `library.py`, fills in its parameters and asks an
engine. `results.py` has what comes back, and `sparql.py` scans a query's text.
"""
