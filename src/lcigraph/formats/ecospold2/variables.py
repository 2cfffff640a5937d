"""In EcoSpold 2 any amount can have a formula, and be named by a variable or by its ids."""

from collections.abc import Iterator

from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Variable, reference_name, variable_at
from lcigraph.model.tree import Node

_AMOUNT = "variableName", "amount", "mathematicalRelation"
_VOLUME = (
    "productionVolumeVariableName",
    "productionVolumeAmount",
    "productionVolumeMathematicalRelation",
)


def variables(record: Record) -> Iterator[Variable]:
    """A child that lists only its differences has none, since its parent holds most."""
    if record.kind != "process":
        return
    every = list(_variables(record.root))
    # Ids are names only where a formula uses them, or every amount would be a variable.
    formulas = " ".join(variable.formula for variable, _ in every).casefold()
    for variable, ids in every:
        if ids[0] and ids[0].casefold() in formulas:
            yield variable._replace(names=[*variable.names, reference_name(*ids)])
        elif variable.names or variable.formula:
            yield variable


def _variables(root: Node) -> Iterator[tuple[Variable, tuple[str, ...]]]:
    for parameter in root.nodes("parameter"):
        yield variable_at(parameter, *_AMOUNT), (parameter.text("parameterId"),)
    for exchange in *root.nodes("intermediateExchange"), *root.nodes("elementaryExchange"):
        own_id = exchange.text("id")
        yield variable_at(exchange, *_AMOUNT)._replace(is_amount=True), (own_id,)
        yield variable_at(exchange, *_VOLUME), (own_id, "ProductionVolume")
        for node in exchange.nodes("property"):
            yield variable_at(node, *_AMOUNT), (own_id, node.text("propertyId"))
