"""A flow states its properties for "one of this flow", which may be 1000 of its unit."""

from lcigraph.model.descriptions import Property
from lcigraph.model.spelling import shortest
from lcigraph.model.values import Value


def per_unit(stated: Property, size: Value, per: str) -> Property:
    """`size` is how many of the unit `per` the property is stated for."""
    amount = Value(stated.amount)
    if size.text and size.number is None:
        amount = Value("")  # per an unknown quantity
    elif size.number and size.number != 1 and amount.number is not None:
        amount = Value(shortest(amount.number / size.number))
    below = f"({per})" if set("*/") & set(per) else per
    return Property(stated.names, stated.unit and below and f"{stated.unit}/{below}", amount.text)
