"""The formulas of all formats, worked out without `eval` and within fixed limits.

`notations` has each format's operators and functions, `parsing` turns a formula into steps, and
`scope` takes those steps among a data set's variables. Start with `VariableScope`.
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
