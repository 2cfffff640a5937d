"""What an exchange learns from its flow, or without the flow from the reference to it."""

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
_ABOVE = (
    (r"resources from (air|water|ground|biosphere)$", r"Resources/Resources from \1"),
    (r"emissions to (?:[\w-]+ )?(air|water|soil)\b", r"Emissions/Emissions to \1"),
    (r"emissions to lower stratosphere", "Emissions/Emissions to air"),
    (r"^land (occupation|transformation)$", "Land use"),
)


@dataclass(frozen=True, eq=False)
class ExchangedFlow:
    """A flow in the words of ISO/TS 14048."""

    names: list[Value]
    version: str
    own: FlowDescription

    @cached_property
    def environment(self) -> tuple[str, str]:
        """The receiving environment and its specification."""
        if self.own.type in ("Product flow", "Waste flow"):
            return "Technosphere", "Technosphere"
        return _environment(self.own.categories)

    @cached_property
    def identification(self) -> str:
        # In quotation marks where it is no CAS number, so that no part of it is taken for one.
        cas = read_cas(self.own.cas) or (self.own.cas and f'"{self.own.cas}"')
        return "; ".join(filter(None, (cas and f"CAS {cas}", self.own.formula)))

    def group(self, direction: str, is_reference: bool) -> str:
        top = self.own.categories[0].casefold() if self.own.categories else ""
        if self.own.type == "Waste flow":
            return "Residues"
        if self.own.type == "Elementary flow" or (not self.own.type and top in _GROUPS):
            by_direction = {"Input": "Resource", "Output": "Emission"}
            return _GROUPS.get(top) or by_direction.get(direction, "")
        if self.own.type != "Product flow" or direction not in ("Input", "Output"):
            return ""
        if direction == "Output":
            return "Product" if is_reference else "Co-product"
        if base_unit_of(self.own.unit) == "MJ" or top.startswith("energy carriers"):
            return "Energy"
        return "Ancillary" if top.endswith("services") else "Raw material"


@lru_cache(maxsize=1024)
def _environment(path: tuple[str, ...]) -> tuple[str, str]:
    for depth, name in enumerate(path):
        if medium := _MEDIA.get(name.casefold()):
            detail = path[-1] if path[depth + 1 :] or "biosphere" in name else ""
            is_vague = detail.casefold().endswith("unspecified")
            return medium, _SPECIFICATIONS.get(path[-1].casefold(), "" if is_vague else detail)
    return "", ""


def nature_of(name: str, cas: str, kind: str, categories: tuple[str, ...]) -> Nature | None:
    is_elementary = kind == ELEMENTARY or (not kind and any(_environment(categories)))
    return Nature(name, cas, categories) if is_elementary else None


def resolve_flow(scope: Scope, references: list[Node]) -> ExchangedFlow | None:
    return scope.record.cached(_resolved, references[0]) if references else None


def _resolved(record: Record, reference: Node) -> ExchangedFlow | None:
    key, version = reference.text("refObjectId"), reference.text("referencedVersion")
    flow: ExchangedFlow | None
    flow = record.context.remembered(_flow, key, version, record.iris.collection)
    if not (flow and flow.own.unit):
        viewed = flow_in_view(record, reference)
        if viewed and (viewed.unit or not flow):
            return ExchangedFlow([], flow.version if flow else "", viewed)
    return flow or _told_by(best_text(reference.get("shortDescription")))


def _told_by(description: str) -> ExchangedFlow | None:
    """GaBi and ELCD end a reference's text with the flow's last category, in brackets."""
    last = _BRACKETED.search(description[-200:])
    if not last:
        return None
    for pattern, above in _ABOVE:
        if found := re.search(pattern, last[1], re.IGNORECASE):
            path = found.expand(above).split("/")
            own = [last[1]] * (last[1].casefold() != path[-1].casefold())
            return ExchangedFlow([], "", FlowDescription(categories=(*path, *own)))
    return None


@lru_cache(maxsize=4096)
def described_flow(description: str) -> FlowDescription:
    """What a reference tells in a text such as "methane (Mass, kg, Emissions to air)"."""
    last = _BRACKETED.search(description[-200:])
    if not last:
        return FlowDescription()
    measured = _MEASURED.fullmatch(last[1])
    unit, category = measured.groups() if measured and base_unit_of(measured[1]) else ("", last[1])
    told = _told_by(f"({category})")
    name = description.removesuffix(last[0]).strip()
    return (
        FlowDescription(unit=unit, nature=Nature(name, "", told.own.categories))
        if told
        else FlowDescription()
    )


def _flow(context: Context, key: str, version: str, collection: str) -> ExchangedFlow | None:
    known = context.known("flow", key, version, collection)
    if known is None or known.description is None:
        return None
    return ExchangedFlow(values_of(known.names), known.version, known.description)
