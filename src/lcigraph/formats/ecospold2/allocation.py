"""Work out the allocation of an EcoSpold 2 activity from a property, such as the price."""

from collections.abc import Iterator

from lcigraph.formats.ecospold2.exchange import plain_id
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Allocation, StatedShare
from lcigraph.model.tree import Node


def allocation(record: Record) -> Allocation:
    """Return each product's share of the burdens, by the property that the activity names."""
    return Allocation(shares=_shares(record.root))


def _shares(activity: Node) -> Iterator[StatedShare]:
    """Yield the activity's shares, then those of exchanges that name a property of their own."""
    exchanges = activity.nodes("intermediateExchange")
    # Output group 0 is a reference product, and 2 a by-product.
    products = [exchange for exchange in exchanges if exchange.text("outputGroup") in ("0", "2")]
    if len(products) < 2:
        return
    yield from _by_property(products, activity.text("masterAllocationPropertyId"), None)
    for exchange in *exchanges, *activity.nodes("elementaryExchange"):
        yield from _by_property(products, exchange.text("specificAllocationPropertyId"), exchange)


def _by_property(
    products: list[Node], property_id: str, only_for: Node | None
) -> Iterator[StatedShare]:
    """Yield shares in proportion to amount times property, if every product has the property."""
    if not property_id:
        return
    weights = []
    for product in products:
        by_id = {
            plain_id(node.text("propertyId")): node.number("amount")
            for node in product.nodes("property")
        }
        per_unit, amount = by_id.get(plain_id(property_id)), product.number("amount")
        if per_unit is None or amount is None or per_unit * amount < 0:
            return
        weights.append(per_unit * amount)
    if total := sum(weights):
        for product, weight in zip(products, weights, strict=True):
            yield StatedShare("", product, only_for, weight / total)
