"""ILCD's variables, and the exchanges whose mean amount is multiplied by one."""

from collections.abc import Iterator

from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Spread, Variable, variable_at
from lcigraph.model.tree import Node
from lcigraph.rows.uncertainty import Uncertainty, spread_of


def variables(record: Record) -> Iterator[Variable]:
    for node in record.root.nodes("variableParameter"):
        yield variable_at(node, "name", "meanValue", "formula")._replace(spread=_spread(node))
    for exchange in record.root.nodes("exchange"):
        name, mean = exchange.text("referenceToVariable"), exchange.get("meanAmount")
        if name and mean and mean[0].number is not None:
            resulting = variable_at(exchange, "", "resultingAmount", "")
            yield resulting._replace(formula=f"{mean[0].shown} * {name}", is_amount=True)


def _spread(variable: Node) -> Spread:
    stated = {
        "relative 95 % interval (%)": "relativeStandardDeviation95In",
        "minimum value": "minimumValue",
        "maximum value": "maximumValue",
    }
    parameters = [(name, "", variable.number(key)) for name, key in stated.items()]
    uncertainty = Uncertainty(variable.text("uncertaintyDistributionType"), "", parameters)
    return spread_of(uncertainty, variable.number("meanValue"))
