"""Parse and evaluate the formulas of all formats, without `eval` and within fixed limits.

Start at `VariableScope` in `scope.py`, which evaluates a formula among a data set's variables.
`parsing` turns a formula into steps, `notations` has each format's operators and functions, and
`writing` rewrites a formula for an export.
"""

from lcigraph.calculating.formulas.parsing import FormulaError, UndefinedError, names_in
from lcigraph.calculating.formulas.scope import Definition, VariableScope, agree, odd_names

__all__ = [
    "Definition",
    "FormulaError",
    "UndefinedError",
    "VariableScope",
    "agree",
    "names_in",
    "odd_names",
]
