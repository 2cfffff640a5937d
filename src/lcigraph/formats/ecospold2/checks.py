"""What `validate` must know of EcoSpold 2 beyond its table."""

import pickle
from collections.abc import Iterator

from lcigraph.formats.ecospold2.exchange import DISTRIBUTIONS, plain_id
from lcigraph.model.tree import Node
from lcigraph.model.values import best_text
from lcigraph.validate.checks.distributions import impossible, parameters
from lcigraph.validate.checks.format_checks import Checks
from lcigraph.validate.checks.references import SUPPLIER, Want, Wants, iso_links
from lcigraph.validate.findings import FullFinding, quoted
from lcigraph.validate.places import Places

_ROLES = {
    "centre": "meanValue",
    "mu": "mu",
    "variance": "variance",
    "total": "varianceWithPedigreeUncertainty",
    "spread": "standardDeviation95",
    "minimum": "minValue",
    "maximum": "maxValue",
    "shape": "shape",
    "scale": "scale",
    "trials": "trials",
    "probability": "probability",
}


def _variables(places: Places, in_iso: set[str]) -> set[str]:
    """Any amount or property can have a name. In a child, ParentValue is the parent's amount."""
    root = places.root
    is_child = "Child" in root.node_class.name or root.text("parentActivityId")
    named = {
        node.text(key)
        for node in places.source
        for key in node.values
        if key.lower().endswith("variablename")
    }
    return in_iso | named | ({"ParentValue"} if is_child else set())


def _implausible(places: Places) -> Iterator[FullFinding]:
    for node in places.source:
        if not (node.field and node.field.key in DISTRIBUTIONS):
            continue
        uncertainty = places.parents[node]
        holder = places.parents[uncertainty]
        is_volume = uncertainty in holder.nodes("productionVolumeUncertainty")
        mode = "mostFrequentValue" if node.field.key == "beta" else "mostLikelyValue"
        given = parameters(node, mode=mode, **_ROLES)
        given |= parameters(holder, amount="productionVolumeAmount" if is_volume else "amount")
        is_mapped = holder.node_class.name.endswith("Exchange") and not is_volume
        is_seen = is_mapped and places.record.iso is not None
        yield from impossible(places, given, node.field.key == "lognormal", is_seen)


def _end(exchange: Node, is_output: bool) -> str:
    return "Output " * is_output + plain_id(exchange.text("intermediateExchangeId"))


def _products(root: Node) -> set[str] | None:
    """A child that lists only its differences has its parent's products too."""
    if root.node_class.kind != "process":
        return None
    return {
        _end(exchange, is_output)
        for exchange in root.nodes("intermediateExchange")
        for is_output in (False, "outputGroup" in exchange.values)
    }


def _links(places: Places, wants: Wants) -> list[FullFinding]:
    """An input must leave the activity that it names. Waste may stand on either side there."""
    root, collection = places.root, places.record.iris.collection
    offer = SUPPLIER + plain_id(root.text("id"))
    wants.offers.append((offer, collection, pickle.dumps(_products(root))))
    for exchange in root.nodes("intermediateExchange"):
        for link in exchange.get("activityLinkId"):
            end = _end(exchange, "inputGroup" in exchange.values)
            want = Want("supplier", "process", plain_id(link.text), end, collection)
            name = quoted(best_text(exchange.get("name")))
            wants.add(want, places.of_value(exchange, link), "links/missing-supplier", name)
    return iso_links(places, wants)


CHECKS = Checks(
    links=_links,
    variables=_variables,
    plausibility=_implausible,
    products=_products,
    has_negative_inputs=True,
)
