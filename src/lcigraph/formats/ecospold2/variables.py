"""Collect the variables and formulas of an EcoSpold 2 activity, for recalculation.

A parameter, an exchange, a production volume or a property can have a formula. Other formulas refer
to it by its variable name or by its ids.
"""

import math
from collections.abc import Iterator

from lcigraph.formats.ecospold2.exchange import stated_distributions
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Spread, Variable, reference_name, variable_at
from lcigraph.model.tree import Node

_AMOUNT = "variableName", "amount", "mathematicalRelation"
_VOLUME = (
    "productionVolumeVariableName",
    "productionVolumeAmount",
    "productionVolumeMathematicalRelation",
)


def variables(record: Record) -> Iterator[Variable]:
    """Yield each amount that has a name or a formula, or whose id a formula uses.

    A child that lists only its differences yields none, since its parent holds most of them.
    """
    if record.kind != "process":
        return
    candidates = list(_amounts_with_ids(record.root))
    # Ids are names only where a formula uses them, or every amount would be a variable.
    formulas = " ".join(variable.formula for variable, _ in candidates).casefold()
    for variable, ids in candidates:
        if ids[0] and ids[0].casefold() in formulas:
            yield variable._replace(names=[*variable.names, reference_name(*ids)])
        elif variable.names or variable.formula:
            yield variable


def _amounts_with_ids(root: Node) -> Iterator[tuple[Variable, tuple[str, ...]]]:
    for parameter in root.nodes("parameter"):
        yield _variable_with_spread(parameter), (parameter.text("parameterId"),)
    for exchange in *root.nodes("intermediateExchange"), *root.nodes("elementaryExchange"):
        own_id = exchange.text("id")
        yield variable_at(exchange, *_AMOUNT)._replace(is_amount=True), (own_id,)
        yield variable_at(exchange, *_VOLUME), (own_id, "ProductionVolume")
        for node in exchange.nodes("property"):
            yield _variable_with_spread(node), (own_id, node.text("propertyId"))


def _variable_with_spread(node: Node) -> Variable:
    variable = variable_at(node, *_AMOUNT)
    for uncertainty in node.nodes("uncertainty"):
        for name, stated in stated_distributions([uncertainty]):
            variance = stated.number("varianceWithPedigreeUncertainty") or stated.number("variance")
            deviation = math.sqrt(variance) if variance and 0 < variance < 1e300 else None
            if deviation and name == "lognormal":
                deviation = math.exp(min(deviation, 700))
            bounds = map(stated.number, ("minValue", "mostLikelyValue", "maxValue"))
            spread = Spread(name, stated.number("meanValue"), deviation, *bounds)
            return variable._replace(spread=spread)
    return variable
