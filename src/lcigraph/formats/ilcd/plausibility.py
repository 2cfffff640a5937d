"""Numbers of an ILCD data set that do not fit each other."""

import math
from collections.abc import Hashable, Iterator

from lcigraph.model.spelling import shortest
from lcigraph.model.tree import Node
from lcigraph.model.versions import version_key
from lcigraph.validate.checks.distributions import impossible, parameters
from lcigraph.validate.checks.factors import conflicting_factors
from lcigraph.validate.findings import FullFinding
from lcigraph.validate.places import Places

_SPREAD = "relativeStandardDeviation95In"
_ROUNDING = 0.01  # each of three numbers may be given to three digits


def implausible(places: Places) -> Iterator[FullFinding]:
    for node in places.source:
        is_log_normal = node.text("uncertaintyDistributionType") == "log-normal"
        if is_log_normal or _SPREAD in node.values:
            keys = ("resultingAmount", "meanAmount", "meanValue")
            amount = next((key for key in keys if node.get(key)), "")
            given = parameters(node, amount=amount, spread=_SPREAD)
            yield from impossible(places, given, is_log_normal)
    yield from _resulting_amounts(places)
    yield from conflicting_factors(places, places.root.nodes("factor"), "meanValue", _subject)


def _resulting_amounts(places: Places) -> Iterator[FullFinding]:
    """The schema: the mean amount times its variable, or times 1 where it has none."""
    variables = {
        variable.text("name"): mean.number
        for variable in reversed(places.root.nodes("variableParameter"))
        for mean in variable.get("meanValue")[:1]
    }
    for exchange in places.root.nodes("exchange"):
        name = exchange.text("referenceToVariable")
        factor = variables.get(name) if name else 1
        given = parameters(exchange, mean="meanAmount", resulting="resultingAmount")
        if factor is None or len(given) < 2:
            continue
        mean, resulting = given["mean"], given["resulting"]
        if not math.isclose(resulting.number, mean.number * factor, rel_tol=_ROUNDING):
            reason = f" times {name}, which is {shortest(factor)}" if name else ", with no variable"
            message = (
                f"The resulting amount {resulting.value.shown} is not the mean amount "
                f"{mean.value.shown}{reason}. The resulting amount is used: is it out of date?"
            )
            place = places.of_value(exchange, resulting.value)
            yield place.row("plausibility/resulting-amount", resulting.value.text, message)


def _subject(factor: Node) -> Hashable:
    flow = factor.text("referenceToFlowDataSet/refObjectId")
    version = version_key(factor.text("referenceToFlowDataSet/referencedVersion"))
    location = factor.text("location").casefold()
    return (flow, version, factor.text("exchangeDirection"), location) if flow else None
