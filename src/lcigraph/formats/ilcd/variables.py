"""ILCD's variables, and the exchanges whose mean amount is multiplied by one."""

from collections.abc import Iterator

from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Variable, variable_at


def variables(record: Record) -> Iterator[Variable]:
    for node in record.root.nodes("variableParameter"):
        yield variable_at(node, "name", "meanValue", "formula")
    for exchange in record.root.nodes("exchange"):
        name, mean = exchange.text("referenceToVariable"), exchange.get("meanAmount")
        if name and mean and mean[0].number is not None:
            resulting = variable_at(exchange, "", "resultingAmount", "")
            yield resulting._replace(formula=f"{mean[0].shown} * {name}", is_amount=True)
