"""Find the flow of an openLCA exchange or factor, and read its category as a compartment."""

import re
from functools import lru_cache
from typing import NamedTuple

from lcigraph.formats.ecospold.compartments import environment
from lcigraph.formats.olca.references import category_of, description_of, first_part, name_of
from lcigraph.lift.record import Record
from lcigraph.match.compartments import compartment_of, medium_of
from lcigraph.model.descriptions import ELEMENTARY, PRODUCT, WASTE, FlowDescription, Nature
from lcigraph.model.tree import Node

TYPES = {"ELEMENTARY_FLOW": ELEMENTARY, "PRODUCT_FLOW": PRODUCT, "WASTE_FLOW": WASTE}
_MEDIA = {"air": "Air", "water": "Water", "soil": "Ground"}


class Compartment(NamedTuple):
    """An elementary flow's group, receiving environment and its specification, in ISO's terms."""

    group: str
    medium: str
    specification: str


@lru_cache(maxsize=1024)
def compartment(categories: tuple[str, ...]) -> Compartment:
    """Return the compartment that a flow's category path names.

    Levels before the medium are only how a database files its flows.
    """
    words = "/".join(categories).casefold()
    is_resource = bool(re.search(r"\bresources?\b|land use", words))
    starts = (place for place, name in enumerate(categories) if environment(name, "")[0])
    medium, detail = environment("/".join(categories[next(starts, len(categories)) :]), "")
    if not medium and (matched := compartment_of(*categories)[0]):
        medium = _MEDIA.get(medium_of(matched).removeprefix("resource in "), "Ground")
        detail = categories[-1]
    group = "Resource" if is_resource else "Emission" if medium else ""
    return Compartment(group, medium, detail)


def nature_of(name: str, cas: str, categories: tuple[str, ...]) -> Nature:
    """Return what an elementary flow is matched by: its name, CAS number and compartment."""
    in_iso_terms = compartment(categories)
    return Nature(name, cas, in_iso_terms if in_iso_terms.medium else ())


def flow_of(record: Record, holder: Node) -> FlowDescription:
    """Describe the flow that a node refers to, from its data set or else from the reference."""
    reference = first_part(holder, "flow")
    if reference is None:
        return FlowDescription()
    description: FlowDescription | None = description_of(record, reference)
    if description:
        return description
    categories, kind = category_of(record, reference), TYPES.get(reference.text("flowType"), "")
    top = categories[0].casefold() if categories else ""
    if not kind and top.startswith(("elementary", "emission", "resource")):
        kind = ELEMENTARY
    elif not kind and top.startswith("technosphere"):
        kind = PRODUCT
    nature = nature_of(reference.text("name"), "", categories) if kind == ELEMENTARY else None
    return FlowDescription(kind, reference.text("refUnit"), categories=categories, nature=nature)


def flow_name(record: Record, holder: Node) -> str:
    """Return the name of the flow that a node refers to."""
    return name_of(record, first_part(holder, "flow"))
