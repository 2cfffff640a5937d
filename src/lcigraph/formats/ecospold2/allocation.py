"""EcoSpold 2 names a property, such as the price, by which an activity's products share burdens."""

from collections.abc import Iterator

from lcigraph.formats.ecospold2.exchange import plain_id
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Allocation, StatedShare
from lcigraph.model.tree import Node


def allocation(record: Record) -> Allocation:
    return Allocation(shares=_shares(record.root))


def _shares(activity: Node) -> Iterator[StatedShare]:
    """An exchange may name a property of its own, in the place of the activity's."""
    exchanges = activity.nodes("intermediateExchange")
    products = [exchange for exchange in exchanges if exchange.text("outputGroup") in ("0", "2")]
    if len(products) < 2:
        return
    yield from _by_property(products, activity.text("masterAllocationPropertyId"), None)
    for exchange in *exchanges, *activity.nodes("elementaryExchange"):
        yield from _by_property(products, exchange.text("specificAllocationPropertyId"), exchange)


def _by_property(
    products: list[Node], property_id: str, only_for: Node | None
) -> Iterator[StatedShare]:
    """There are none unless every product has the property."""
    weights = []
    for product in products if property_id else ():
        by_id = {
            plain_id(p.text("propertyId")): p.number("amount") for p in product.nodes("property")
        }
        per_unit, amount = by_id.get(plain_id(property_id)), product.number("amount")
        if per_unit is None or amount is None or per_unit * amount < 0:
            return
        weights.append(per_unit * amount)
    if total := sum(weights):
        for product, weight in zip(products, weights, strict=True):
            yield StatedShare("", product, only_for, weight / total)
