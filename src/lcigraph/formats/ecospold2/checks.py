"""The checks that `validate` runs on EcoSpold 2 beyond those of its field table.

`places` has one record's nodes, and tells the file and line of each for a finding. `wants` collects
the suppliers that activities name and the products that each *offers*, which `validate` compares
once all records are read. A *child* is an activity that inherits from a parent activity.
"""

import pickle
from collections.abc import Iterator

from lcigraph.formats.ecospold2.exchange import DISTRIBUTIONS, plain_id
from lcigraph.model.tree import Node
from lcigraph.model.values import best_text
from lcigraph.validate.checks.distributions import check_distribution, parameters
from lcigraph.validate.checks.format_checks import Checks
from lcigraph.validate.checks.references import SUPPLIER, ExpectedTarget, Wants, iso_links
from lcigraph.validate.findings import FullFinding, quoted
from lcigraph.validate.places import Places

# EcoSpold's field for each parameter that `check_distribution` knows.
_DISTRIBUTION_FIELDS = {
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
    """Return the names that formulas may use. In a child, ParentValue is the parent's amount."""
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
    """Yield findings for uncertainty distributions whose parameters are impossible."""
    for node in places.source:
        if not (node.field and node.field.key in DISTRIBUTIONS):
            continue
        uncertainty = places.parents[node]
        holder = places.parents[uncertainty]
        is_volume = uncertainty in holder.nodes("productionVolumeUncertainty")
        mode = "mostFrequentValue" if node.field.key == "beta" else "mostLikelyValue"
        given = parameters(node, mode=mode, **_DISTRIBUTION_FIELDS)
        given |= parameters(holder, amount="productionVolumeAmount" if is_volume else "amount")
        is_mapped = holder.node_class.name.endswith("Exchange") and not is_volume
        # The SHACL shapes already check the minimum and maximum of what reaches the ISO layer.
        shapes_see_range = is_mapped and places.record.iso is not None
        yield from check_distribution(
            places, given, node.field.key == "lognormal", shapes_see_range
        )


def _product_key(exchange: Node, is_output: bool) -> str:
    """Return the key by which a link and its supplier's exchange are matched."""
    product = plain_id(exchange.text("intermediateExchangeId"))
    return f"Output {product}" if is_output else product


def _products(root: Node) -> set[str] | None:
    """Return the keys of the products that other activities may link to.

    It is None for a child that lists only its differences, which has its parent's products too.
    """
    if root.node_class.kind != "process":
        return None
    return {
        _product_key(exchange, is_output)
        for exchange in root.nodes("intermediateExchange")
        for is_output in (False, "outputGroup" in exchange.values)
    }


def _links(places: Places, wants: Wants) -> list[FullFinding]:
    """Register what the activity offers and the suppliers that it names, and check its ISO links.

    An input must be an output of the activity that it names. Waste may stand on either side there.
    """
    root, collection = places.root, places.record.iris.collection
    offer = SUPPLIER + plain_id(root.text("id"))
    wants.offers.append((offer, collection, pickle.dumps(_products(root))))
    for exchange in root.nodes("intermediateExchange"):
        for link in exchange.get("activityLinkId"):
            product = _product_key(exchange, "inputGroup" in exchange.values)
            want = ExpectedTarget("supplier", "process", plain_id(link.text), product, collection)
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
