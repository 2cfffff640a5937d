"""Read the variables and formulas of the ISO layer: entries 1.1.6.6 and 1.2.13 of ISO/TS 14048.

The *ISO layer* is a process in the terms of that standard. 1.1.6.6 is the mathematical model of the
whole process, and 1.2.13 has the relations of one input or output. A record has no *source layer*
if it was written in ISO/TS 14048 itself. Other formats read their variables themselves.
"""

import re
from collections.abc import Iterator

from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Variable, variable_at
from lcigraph.model.tree import Node

_EQUATION = re.compile(r"\s*([^=<>!()]+?)\s*=(?!=)\s*(.*)", re.DOTALL)
_MODEL = "process/processDescription/technology/mathematicalModel"
_AMOUNT = ("", "amount")  # the names by which a formula of 1.2.13 means its own input or output


def equation(formula: str) -> tuple[str, str]:
    """Split "name = expression" into its sides. The name is empty for a bare expression."""
    match = _EQUATION.fullmatch(formula)
    return (match[1], match[2]) if match else ("", formula)


def iso_variables(record: Record) -> Iterator[Variable]:
    """Yield the variables of a process and its exchanges, if the record has no source layer."""
    if record.source or not record.iso:
        return
    models = record.iso.nodes(_MODEL)
    shared = [variable for model in models for variable in _variables_of(model, "model")]
    yield from (variable for variable in shared if all(variable.names))
    shared_values = set(map(_name_and_number, shared))
    for exchange in record.exchanges:
        amount = variable_at(exchange, "", "lci:amount", "")._replace(
            is_amount=True, within=exchange.fragment
        )
        for relations in exchange.nodes("mathematicalRelations"):
            for variable in _variables_of(relations, "relation"):
                name, number = _name_and_number(variable)
                if variable.formula and name in _AMOUNT:
                    amount = amount._replace(formula=variable.formula)
                # A variable of the model is often repeated where it is used.
                elif variable.formula or (name, number) not in shared_values:
                    yield variable._replace(within=exchange.fragment)
        if amount.formula:
            yield amount


def _name_and_number(variable: Variable) -> tuple[str, float | None]:
    return "".join(variable.names).casefold(), variable.stored and variable.stored.number


def _variables_of(model: Node, prefix: str) -> Iterator[Variable]:
    """Yield a model's variables, joined by name to the formulas, which the standard lists apart."""
    equations = (equation(value.text) for value in model.get(f"{prefix}Formula"))
    formulas = {name.casefold(): (name, formula) for name, formula in equations}
    for node in model.nodes(f"{prefix}Variable"):
        if name := node.text(f"{prefix}VariableName"):
            variable = variable_at(node, f"{prefix}VariableName", f"{prefix}VariableValue", "")
            yield variable._replace(formula=formulas.pop(name.casefold(), ("", ""))[1])
    for name, formula in formulas.values():
        yield Variable(model, [name], None, formula)
