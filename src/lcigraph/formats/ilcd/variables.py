"""Read an ILCD process's variables, and the exchanges whose amount is multiplied by one."""

from collections.abc import Iterator

from lcigraph.formats.ilcd.exchange import openlca_attribute
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Spread, Variable, variable_at
from lcigraph.model.spelling import shortest
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.rows.uncertainty import Uncertainty, spread_of


def variables(record: Record) -> Iterator[Variable]:
    """Yield a process's variables, then a formula for each exchange that refers to one."""
    for node in record.root.nodes("variableParameter"):
        variable = variable_at(node, "name", "meanValue", "formula")
        yield variable._replace(spread=_spread(record, node))
    for exchange in record.root.nodes("exchange"):
        name, mean = exchange.text("referenceToVariable"), exchange.get("meanAmount")
        if name and mean and mean[0].number is not None:
            resulting = variable_at(exchange, "", "resultingAmount", "")
            factor = _unit_factor(record, exchange) or mean[0].shown
            yield resulting._replace(formula=f"{factor} * {name}", is_amount=True)


def _unit_factor(record: Record, exchange: Node) -> str:
    """Return the factor from an exchange's own unit to its flow's, or "" if none applies.

    openLCA writes a formula in the exchange's own unit, and only its result in the flow's.
    """
    if not openlca_attribute(record, exchange, "formula"):
        return ""
    own = Value(openlca_attribute(record, exchange, "amount")).number
    resulting = exchange.number("resultingAmount")
    return shortest(resulting / own) if own and resulting else ""


def _spread(record: Record, variable: Node) -> Spread:
    stated = {
        "relative 95 % interval (%)": "relativeStandardDeviation95In",
        "minimum value": "minimumValue",
        "maximum value": "maximumValue",
    }
    parameters = [(name, "", variable.number(key)) for name, key in stated.items()]
    mode = Value(openlca_attribute(record, variable, "mostLikelyValue")).number
    parameters.append(("most likely value", "", mode))
    uncertainty = Uncertainty(variable.text("uncertaintyDistributionType"), "", parameters)
    return spread_of(uncertainty, variable.number("meanValue"))
