"""What an exchange or a factor learns from its flow, and from the units that it names."""

import re
from functools import lru_cache
from typing import NamedTuple

from lcigraph.formats.ecospold.compartments import environment
from lcigraph.formats.olca.references import category_of, described, first, name_of
from lcigraph.lift.record import Record
from lcigraph.match.compartments import compartment_of, medium_of
from lcigraph.match.units import Measure, nearest_meaning, sure_measure_of, times
from lcigraph.model.descriptions import ELEMENTARY, PRODUCT, WASTE, Flow, Nature, Unit
from lcigraph.model.tree import Node
from lcigraph.model.values import Value

TYPES = {"ELEMENTARY_FLOW": ELEMENTARY, "PRODUCT_FLOW": PRODUCT, "WASTE_FLOW": WASTE}
_MEDIA = {"air": "Air", "water": "Water", "soil": "Ground"}


class Compartment(NamedTuple):
    """In the words of ISO/TS 14048."""

    group: str
    medium: str
    specification: str


@lru_cache(maxsize=1024)
def compartment(categories: tuple[str, ...]) -> Compartment:
    """What stands before the medium is only how a database files its flows."""
    words = "/".join(categories).casefold()
    is_resource = bool(re.search(r"\bresources?\b|land use", words))
    starts = (place for place, name in enumerate(categories) if environment(name, "")[0])
    medium, detail = environment("/".join(categories[next(starts, len(categories)) :]), "")
    if not medium and (found := compartment_of(*categories)[0]):
        medium = _MEDIA.get(medium_of(found).removeprefix("resource in "), "Ground")
        detail = categories[-1]
    group = "Resource" if is_resource else "Emission" if medium else ""
    return Compartment(group, medium, detail)


def nature_of(name: str, cas: str, categories: tuple[str, ...]) -> Nature:
    found = compartment(categories)
    return Nature(name, cas, found if found.medium else ())


def flow_of(record: Record, holder: Node) -> Flow:
    """By its data set; else as far as the reference tells."""
    reference = first(holder, "flow")
    if reference is None:
        return Flow()
    own: Flow | None = described(record, reference)
    if own:
        return own
    categories, kind = category_of(record, reference), TYPES.get(reference.text("flowType"), "")
    top = categories[0].casefold() if categories else ""
    kind = kind or ELEMENTARY * top.startswith(("elementary", "emission", "resource"))
    kind = kind or PRODUCT * top.startswith("technosphere")
    nature = nature_of(reference.text("name"), "", categories) if kind == ELEMENTARY else None
    return Flow(kind, reference.text("refUnit"), categories=categories, nature=nature)


def unit_of(record: Record, holder: Node) -> str:
    """Its own unit; else that of its flow property; else that of its flow."""
    if stated := holder.text("unit/name"):
        return stated
    quantity = first(holder, "flowProperty")
    units: Unit | None = described(record, quantity)
    if "unit" in holder.parts:  # named by its id alone
        return dict(units.by_id).get(holder.text("unit/id").lower(), "") if units else ""
    if quantity:
        return (units and units.unit) or quantity.text("refUnit")
    return flow_of(record, holder).unit


def size_in_group(units: Unit | None, symbol: str) -> float | None:
    """How many of the group's reference unit it is."""
    return Value(dict(units.sizes).get(symbol, "")).number if units else None


def measure_in(record: Record, holder: Node) -> Measure | None:
    """The measure of its unit, by the unit group of its flow property."""
    symbol, units = unit_of(record, holder), described(record, first(holder, "flowProperty"))
    usual, size = sure_measure_of(symbol), size_in_group(units, symbol)
    if not (size and size > 0 and units.measure):
        return usual
    stated = Measure(units.measure[0], times(size, units.measure[1]))
    # A group may list a unit of another quantity, such as Nm3 among the volumes.
    return usual if usual and not nearest_meaning(symbol, stated) else stated


def flow_name(record: Record, holder: Node) -> str:
    return name_of(record, first(holder, "flow"))
