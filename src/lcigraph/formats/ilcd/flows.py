"""Find the flow of an ILCD exchange, and classify it in the terms of ISO/TS 14048.

The flow's own data set comes first. Where that is missing, soda4LCA's extended view or the text of
the reference may still give a unit or a compartment.
"""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from lcigraph.formats.ilcd.extended_view import flow_in_view
from lcigraph.lift.context import Context
from lcigraph.lift.mapping.rules import Scope
from lcigraph.lift.record import Record
from lcigraph.match.units import base_unit_of
from lcigraph.model.descriptions import ELEMENTARY, FlowDescription, Nature
from lcigraph.model.spelling import read_cas
from lcigraph.model.table_text import column
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, best_text, values_of

_MEDIA = column("ilcd.compartments", "environment")
_SPECIFICATIONS = column("ilcd.compartments", "specification")
_GROUPS = {"emissions": "Emission", "resources": "Resource", "land use": "Resource"}
_BRACKETED = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))+)[)\]]$")
_MEASURED = re.compile(r"[^,]+, ?([^,]+), ?(.+)")  # a flow property, its unit and a category
# A pattern for a flow's last category, and the path that leads to it.
_PARENT_CATEGORIES = (
    (r"resources from (air|water|ground|biosphere)$", r"Resources/Resources from \1"),
    (r"emissions to (?:[\w-]+ )?(air|water|soil)\b", r"Emissions/Emissions to \1"),
    (r"emissions to lower stratosphere", "Emissions/Emissions to air"),
    (r"^land (occupation|transformation)$", "Land use"),
)


@dataclass(frozen=True, eq=False)
class ExchangedFlow:
    """The flow of an exchange, with the entries of ISO/TS 14048 that follow from it."""

    names: list[Value]
    version: str
    description: FlowDescription

    @cached_property
    def environment(self) -> tuple[str, str]:
        """The receiving environment and its specification."""
        if self.description.type in ("Product flow", "Waste flow"):
            return "Technosphere", "Technosphere"
        return _environment(self.description.categories)

    @cached_property
    def identification(self) -> str:
        """The CAS number and the sum formula, as one text.

        An invalid CAS number is put in quotation marks, so that no part of it is read as a valid
        one.
        """
        cas = read_cas(self.description.cas) or (
            self.description.cas and f'"{self.description.cas}"'
        )
        return "; ".join(filter(None, (cas and f"CAS {cas}", self.description.formula)))

    def group(self, direction: str, is_reference: bool) -> str:
        """Return the ISO group of an exchange of this flow, such as "Emission", or "".

        An elementary flow goes by its top category, else by direction. A product that goes out is
        the Product or a Co-product. One that comes in is Energy, Ancillary (a service) or Raw
        material.
        """
        top = self.description.categories[0].casefold() if self.description.categories else ""
        if self.description.type == "Waste flow":
            return "Residues"
        if self.description.type == "Elementary flow" or (
            not self.description.type and top in _GROUPS
        ):
            by_direction = {"Input": "Resource", "Output": "Emission"}
            return _GROUPS.get(top) or by_direction.get(direction, "")
        if self.description.type != "Product flow" or direction not in ("Input", "Output"):
            return ""
        if direction == "Output":
            return "Product" if is_reference else "Co-product"
        if base_unit_of(self.description.unit) == "MJ" or top.startswith("energy carriers"):
            return "Energy"
        return "Ancillary" if top.endswith("services") else "Raw material"


@lru_cache(maxsize=1024)
def _environment(path: tuple[str, ...]) -> tuple[str, str]:
    """Return the receiving environment and its specification for a flow's category path."""
    for depth, name in enumerate(path):
        if medium := _MEDIA.get(name.casefold()):
            detail = path[-1] if path[depth + 1 :] or "biosphere" in name else ""
            is_vague = detail.casefold().endswith("unspecified")
            return medium, _SPECIFICATIONS.get(path[-1].casefold(), "" if is_vague else detail)
    return "", ""


def nature_of(name: str, cas: str, kind: str, categories: tuple[str, ...]) -> Nature | None:
    """Return what an elementary flow is matched by, or None for any other flow."""
    is_elementary = kind == ELEMENTARY or (not kind and any(_environment(categories)))
    return Nature(name, cas, categories) if is_elementary else None


def resolve_flow(scope: Scope, references: list[Node]) -> ExchangedFlow | None:
    """Return what is known of the flow that the first reference points to, if anything."""
    return scope.record.cached(_resolved, references[0]) if references else None


def _resolved(record: Record, reference: Node) -> ExchangedFlow | None:
    key, version = reference.text("refObjectId"), reference.text("referencedVersion")
    flow: ExchangedFlow | None
    flow = record.context.remembered(_flow_in_catalog, key, version, record.iris.collection)
    if not (flow and flow.description.unit):
        viewed = flow_in_view(record, reference)
        if viewed and (viewed.unit or not flow):
            return ExchangedFlow([], flow.version if flow else "", viewed)
    return flow or _flow_by_category(best_text(reference.get("shortDescription")))


def _flow_by_category(description: str) -> ExchangedFlow | None:
    """Make a flow that has only a category path, from the text of a reference to it.

    GaBi and ELCD end that text with the flow's last category, in brackets.
    """
    bracketed = _BRACKETED.search(description[-200:])
    if not bracketed:
        return None
    for pattern, parents in _PARENT_CATEGORIES:
        if match := re.search(pattern, bracketed[1], re.IGNORECASE):
            path = match.expand(parents).split("/")
            if bracketed[1].casefold() != path[-1].casefold():
                path.append(bracketed[1])
            return ExchangedFlow([], "", FlowDescription(categories=tuple(path)))
    return None


@lru_cache(maxsize=4096)
def flow_from_text(description: str) -> FlowDescription:
    """Describe a flow from a reference's text, like "methane (Mass, kg, Emissions to air)"."""
    bracketed = _BRACKETED.search(description[-200:])
    if not bracketed:
        return FlowDescription()
    measured = _MEASURED.fullmatch(bracketed[1])
    unit, category = (
        measured.groups() if measured and base_unit_of(measured[1]) else ("", bracketed[1])
    )
    flow = _flow_by_category(f"({category})")
    if not flow:
        return FlowDescription()
    name = description.removesuffix(bracketed[0]).strip()
    return FlowDescription(unit=unit, nature=Nature(name, "", flow.description.categories))


def _flow_in_catalog(
    context: Context, key: str, version: str, collection: str
) -> ExchangedFlow | None:
    known = context.known("flow", key, version, collection)
    if known is None or known.description is None:
        return None
    return ExchangedFlow(values_of(known.names), known.version, known.description)
