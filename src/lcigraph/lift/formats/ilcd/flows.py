"""What an exchange learns from its flow: flow, reference flow property, unit group.

Where that chain breaks, what hangs on it stays void.
"""

from dataclasses import dataclass, field
from typing import Any

from lcigraph.lift.catalog import Facts
from lcigraph.lift.context import Context
from lcigraph.lift.mapping import Scope
from lcigraph.model.spelling import read_cas, shortest
from lcigraph.model.tree import Node, Value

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


@dataclass(frozen=True, slots=True)
class Flow:
    names: list[Value]
    type: str = ""
    categories: tuple[str, ...] = ()
    environment: str = ""
    specification: str = ""
    identification: str = ""  # its CAS number and sum formula
    supply: tuple[Value, ...] = ()
    unit: str = ""
    quantity: tuple[Value, ...] = ()  # the name of the reference flow property
    properties: tuple[tuple[list[Value], str, str], ...] = ()  # name, unit, amount
    memo: dict[Any, Any] = field(default_factory=dict)  # for the mapping

    def group(self, direction: str, is_reference: bool) -> str:
        top = self.categories[0].casefold() if self.categories else ""
        if self.type == "Waste flow":
            return "Residues"
        if self.type == "Elementary flow" or (not self.type and top in _GROUPS):
            return _GROUPS.get(top) or {"Input": "Resource", "Output": "Emission"}.get(
                direction, ""
            )
        if self.type != "Product flow" or direction not in ("Input", "Output"):
            return ""
        if direction == "Output":
            return "Product" if is_reference else "Co-product"
        if self.unit in _ENERGY_UNITS or top.startswith("energy carriers"):
            return "Energy"
        return "Ancillary" if top.endswith("services") else "Raw material"


def resolve_flow(scope: Scope, references: list[Node]) -> Flow | None:
    if not references:
        return None
    record, reference = scope.record, references[0]
    if reference not in scope.looked_up:
        key, version = reference.text("refObjectId"), reference.text("referencedVersion")
        flow = record.context.remembered(_flow, key, version, record.iris.collection)
        scope.looked_up[reference] = flow
    return scope.looked_up[reference]  # type: ignore[no-any-return]


def values(texts: list[tuple[str, str]]) -> list[Value]:
    return [Value(*text) for text in texts]


def _flow(context: Context, key: str, version: str, collection: str) -> Flow | None:
    facts = context.facts("flow", key, version, collection)
    if facts is None:
        return None
    quantity, unit = context.remembered(_flow_property, *facts["property"][0], collection)
    # In quotation marks where it is no CAS number, so that no part of it is taken for one.
    cas = read_cas(facts["cas"]) or (facts["cas"] and f'"{facts["cas"]}"')
    return Flow(
        values(facts["names"]),
        facts["type"],
        facts["categories"],
        *_environment(facts),
        "; ".join(filter(None, (cas and f"CAS {cas}", facts["formula"]))),
        tuple(values(facts["supply"])),
        unit,
        tuple(quantity),
        tuple(_properties(context, facts, unit, collection)),
    )


def _flow_property(
    context: Context, key: str, version: str, collection: str
) -> tuple[list[Value], str]:
    """Its names and its unit."""
    facts = context.facts("flowproperty", key, version, collection)
    if facts is None:
        return [], ""
    group_key, group_version = facts["unit_group"]
    group = context.facts("unitgroup", group_key, group_version, collection)
    return values(facts["names"]), group["unit"] if group else ""


def _properties(
    context: Context, facts: Facts, reference_unit: str, collection: str
) -> list[tuple[list[Value], str, str]]:
    """The flow's other properties, for one unit of its reference property."""
    per = Value(facts["property"][2]).number
    found = []
    for target, description, amount in facts["other_properties"]:
        names, unit = context.remembered(_flow_property, *target, collection)
        number = Value(amount).number
        if per and per != 1 and number is not None:
            amount = shortest(number / per)
        below = f"({reference_unit})" if set("*/") & set(reference_unit) else reference_unit
        found.append((names or values(description), unit and below and f"{unit}/{below}", amount))
    return found


def _environment(facts: Facts) -> tuple[str, str]:
    """The receiving environment and its specification."""
    if facts["type"] in ("Product flow", "Waste flow"):
        return "Technosphere", "Technosphere"
    path = facts["categories"]
    for depth, name in enumerate(path):
        if medium := _MEDIA.get(name.casefold()):
            detail = path[-1] if path[depth + 1 :] or "biosphere" in name else ""
            is_vague = detail.casefold().endswith("unspecified")
            return medium, _SPECIFICATIONS.get(path[-1].casefold(), "" if is_vague else detail)
    return "", ""
