"""Read openLCA's parameters, and the amounts, costs, shares and factors that have a formula."""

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
# A part, its field with the stored number, and its field with the formula.
_FORMULA_FIELDS = (
    ("exchange", "amount", "amountFormula"),
    ("exchange", "costValue", "costFormula"),
    ("allocationFactor", "value", "formula"),
    ("impactFactor", "value", "formula"),
)


def variables(record: Record) -> Iterator[Variable]:
    """Yield a data set's parameters, then each of its numbers that has a formula."""
    root = record.root
    yield from map(parameter_at, [root] if record.kind == "parameter" else root.nodes("parameter"))
    for part, value, formula in _FORMULA_FIELDS:
        for node in root.nodes(part):
            if node.text(formula):
                yield variable_at(node, "", value, formula)._replace(is_amount=value == "amount")


def parameter_at(node: Node) -> Variable:
    """Return a parameter as a variable. A formula left on an input parameter does not count."""
    is_given = is_set(node, "isInputParameter", "inputParameter")
    variable = variable_at(node, "name", "value", "" if is_given else "formula")
    return variable._replace(spread=next(map(_spread, node.nodes("uncertainty")), Spread()))


def _spread(uncertainty: Node) -> Spread:
    distribution = DISTRIBUTIONS.get(uncertainty.text("distributionType"), "")
    centre_and_width = ("geomMean", "geomSd") if distribution == "lognormal" else ("mean", "sd")
    return Spread(
        distribution, *map(uncertainty.number, (*centre_and_width, "minimum", "mode", "maximum"))
    )
