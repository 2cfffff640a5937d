"""Find numbers of an ILCD data set that do not fit each other, for the profile `plausibility`."""

from collections.abc import Hashable, Iterator

from lcigraph.calculating.formulas import agree
from lcigraph.model.tree import Node
from lcigraph.model.versions import version_key
from lcigraph.validate.checks.distributions import check_distribution, parameters
from lcigraph.validate.checks.factors import conflicting_factors
from lcigraph.validate.findings import FullFinding
from lcigraph.validate.places import Places

_SPREAD = "relativeStandardDeviation95In"


def implausible(places: Places) -> Iterator[FullFinding]:
    """Report impossible distributions, outdated resulting amounts and conflicting factors."""
    for node in places.source:
        is_log_normal = node.text("uncertaintyDistributionType") == "log-normal"
        if is_log_normal or _SPREAD in node.values:
            keys = ("resultingAmount", "meanAmount", "meanValue")
            amount = next((key for key in keys if node.get(key)), "")
            given = parameters(node, amount=amount, spread=_SPREAD)
            yield from check_distribution(places, given, is_log_normal)
    yield from _resulting_amounts(places)
    yield from conflicting_factors(places, places.root.nodes("factor"), "meanValue", _subject)


def _resulting_amounts(places: Places) -> Iterator[FullFinding]:
    """Check the schema's rule that without a variable, the resulting amount is the mean amount."""
    for exchange in places.root.nodes("exchange"):
        given = parameters(exchange, mean="meanAmount", resulting="resultingAmount")
        if exchange.text("referenceToVariable") or len(given) < 2:
            continue
        mean, resulting = given["mean"], given["resulting"]
        if not agree(resulting.number, mean.number):
            message = (
                f"The resulting amount {resulting.value.shown} is not the mean amount "
                f"{mean.value.shown}, with no variable. The resulting amount is used: "
                "is it out of date?"
            )
            place = places.of_value(exchange, resulting.value)
            yield place.row("plausibility/resulting-amount", resulting.value.text, message)


def _subject(factor: Node) -> Hashable:
    """Return the flow, version, direction and location that a factor is for, or None."""
    flow = factor.text("referenceToFlowDataSet/refObjectId")
    version = version_key(factor.text("referenceToFlowDataSet/referencedVersion"))
    location = factor.text("location").casefold()
    return (flow, version, factor.text("exchangeDirection"), location) if flow else None
