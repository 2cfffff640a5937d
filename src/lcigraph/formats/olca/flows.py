"""What an exchange or a factor learns from its flow."""

import re
from functools import lru_cache
from typing import NamedTuple

from lcigraph.formats.ecospold.compartments import environment
from lcigraph.formats.olca.references import category_of, described, first, name_of
from lcigraph.lift.record import Record
from lcigraph.match.compartments import compartment_of, medium_of
from lcigraph.model.descriptions import ELEMENTARY, PRODUCT, WASTE, FlowDescription, Nature
from lcigraph.model.tree import Node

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


def flow_of(record: Record, holder: Node) -> FlowDescription:
    """By its data set; else as far as the reference tells."""
    reference = first(holder, "flow")
    if reference is None:
        return FlowDescription()
    own: FlowDescription | None = described(record, reference)
    if own:
        return own
    categories, kind = category_of(record, reference), TYPES.get(reference.text("flowType"), "")
    top = categories[0].casefold() if categories else ""
    kind = kind or ELEMENTARY * top.startswith(("elementary", "emission", "resource"))
    kind = kind or PRODUCT * top.startswith("technosphere")
    nature = nature_of(reference.text("name"), "", categories) if kind == ELEMENTARY else None
    return FlowDescription(kind, reference.text("refUnit"), categories=categories, nature=nature)


def flow_name(record: Record, holder: Node) -> str:
    return name_of(record, first(holder, "flow"))
