"""openLCA's parameters, and the amounts, costs, shares and factors that have a formula."""

from collections.abc import Iterator

from lcigraph.formats.olca.references import is_set
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Spread, Variable, variable_at
from lcigraph.model.tree import Node

DISTRIBUTIONS = {
    "LOG_NORMAL_DISTRIBUTION": "lognormal",
    "NORMAL_DISTRIBUTION": "normal",
    "TRIANGLE_DISTRIBUTION": "triangular",
    "UNIFORM_DISTRIBUTION": "uniform",
}
_WORKED_OUT = (
    ("exchange", "amount", "amountFormula"),
    ("exchange", "costValue", "costFormula"),
    ("allocationFactor", "value", "formula"),
    ("impactFactor", "value", "formula"),
)


def variables(record: Record) -> Iterator[Variable]:
    root = record.root
    yield from map(parameter_at, [root] if record.kind == "parameter" else root.nodes("parameter"))
    for part, value, formula in _WORKED_OUT:
        for node in root.nodes(part):
            if node.text(formula):
                yield variable_at(node, "", value, formula)._replace(is_amount=value == "amount")


def parameter_at(node: Node) -> Variable:
    """An input parameter may have kept a formula, which no longer counts."""
    is_given = is_set(node, "isInputParameter", "inputParameter")
    variable = variable_at(node, "name", "value", "" if is_given else "formula")
    return variable._replace(spread=next(map(_spread, node.nodes("uncertainty")), Spread()))


def _spread(uncertainty: Node) -> Spread:
    distribution = DISTRIBUTIONS.get(uncertainty.text("distributionType"), "")
    bell = ("geomMean", "geomSd") if distribution == "lognormal" else ("mean", "sd")
    return Spread(distribution, *map(uncertainty.number, (*bell, "minimum", "mode", "maximum")))
