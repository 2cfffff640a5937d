"""What an exchange learns from its flow. Where the flow is not there, all of it stays void."""

from dataclasses import dataclass

from lcigraph.lift.context import Context
from lcigraph.lift.mapping import Scope
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Flow
from lcigraph.model.spelling import read_cas
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, values_of

_MEDIA = {
    "emissions to air": "Air",
    "emissions to water": "Water",
    "emissions to soil": "Ground",
    "emissions to industrial soil": "Ground",
    "resources from air": "Air",
    "resources from water": "Water",
    "resources from ground": "Ground",
    "resources from biosphere": "Ground",
    "land use": "Ground",
    "air": "Air",
    "water": "Water",
    "soil": "Ground",
    "in air": "Air",
    "in water": "Water",
    "in ground": "Ground",
}
_SPECIFICATIONS = {
    "emissions to fresh water": "Surface water",
    "emissions to sea water": "Ocean",
    "emissions to agricultural soil": "Agricultural ground",
    "emissions to industrial soil": "Industrial ground",
    "other emissions to industrial soil": "Industrial ground",
    "emissions to urban air close to ground": "Urban air",
    "emissions to non-urban air or from high stacks": "Rural air",
    "emissions to lower stratosphere and upper troposphere": "High altitudes (> 1 000 m)",
    "emissions to air, indoor": "Indoor air",
}
_GROUPS = {"emissions": "Emission", "resources": "Resource", "land use": "Resource"}
_ENERGY_UNITS = frozenset(["J", "kJ", "MJ", "GJ", "TJ", "PJ", "Wh", "kWh", "MWh", "GWh", "TWh"])


@dataclass(frozen=True, eq=False)
class ExchangedFlow:
    """A flow in the words of ISO/TS 14048."""

    names: list[Value]
    version: str
    own: Flow

    @property
    def identification(self) -> str:
        # In quotation marks where it is no CAS number, so that no part of it is taken for one.
        cas = read_cas(self.own.cas) or (self.own.cas and f'"{self.own.cas}"')
        return "; ".join(filter(None, (cas and f"CAS {cas}", self.own.formula)))

    def group(self, direction: str, is_reference: bool) -> str:
        top = self.own.categories[0].casefold() if self.own.categories else ""
        if self.own.type == "Waste flow":
            return "Residues"
        if self.own.type == "Elementary flow" or (not self.own.type and top in _GROUPS):
            return _GROUPS.get(top) or {"Input": "Resource", "Output": "Emission"}.get(
                direction, ""
            )
        if self.own.type != "Product flow" or direction not in ("Input", "Output"):
            return ""
        if direction == "Output":
            return "Product" if is_reference else "Co-product"
        if self.own.unit in _ENERGY_UNITS or top.startswith("energy carriers"):
            return "Energy"
        return "Ancillary" if top.endswith("services") else "Raw material"


def resolve_flow(scope: Scope, references: list[Node]) -> ExchangedFlow | None:
    return scope.record.once(_resolved, references[0]) if references else None


def _resolved(record: Record, reference: Node) -> ExchangedFlow | None:
    key, version = reference.text("refObjectId"), reference.text("referencedVersion")
    return record.context.remembered(_flow, key, version, record.iris.collection)


def _flow(context: Context, key: str, version: str, collection: str) -> ExchangedFlow | None:
    known = context.known("flow", key, version, collection)
    if known is None or known.description is None:
        return None
    return ExchangedFlow(values_of(known.names), known.version, known.description)


def environment(flow: Flow) -> tuple[str, str]:
    """The receiving environment and its specification."""
    if flow.type in ("Product flow", "Waste flow"):
        return "Technosphere", "Technosphere"
    path = flow.categories
    for depth, name in enumerate(path):
        if medium := _MEDIA.get(name.casefold()):
            detail = path[-1] if path[depth + 1 :] or "biosphere" in name else ""
            is_vague = detail.casefold().endswith("unspecified")
            return medium, _SPECIFICATIONS.get(path[-1].casefold(), "" if is_vague else detail)
    return "", ""
