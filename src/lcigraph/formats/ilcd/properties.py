"""Scale a flow's properties to one of its reference unit.

ILCD states them for "one of this flow", which may be 1000 of that unit.
"""

from lcigraph.model.descriptions import Property
from lcigraph.model.spelling import shortest
from lcigraph.model.values import Value


def per_unit(stated: Property, size: Value, per: str) -> Property:
    """Return a property per one of the unit `per`, given that it is stated for `size` of them."""
    amount = Value(stated.amount)
    if size.text and size.number is None:
        amount = Value("")  # per an unknown quantity
    elif size.number and size.number != 1 and amount.number is not None:
        amount = Value(shortest(amount.number / size.number))
    denominator = f"({per})" if set("*/") & set(per) else per
    return Property(
        stated.names, stated.unit and denominator and f"{stated.unit}/{denominator}", amount.text
    )
