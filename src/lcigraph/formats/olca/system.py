"""Describe an openLCA product system: its processes, links, parameter values and target."""

from collections.abc import Iterator

from lcigraph.formats.olca.references import description_of, first_part, id_of
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import (
    ModelDescription,
    ModelInstance,
    ModelLink,
    ModelTarget,
    Setting,
)
from lcigraph.model.tree import Node


def describe_system(record: Record, system: Node) -> ModelDescription:
    """Return a product system as a life cycle model.

    It uses each process once, so a process's id names its instance.
    """
    connections, target = list(_connections(system)), _target(record, system)
    members = [id_of(member) for member in system.nodes("member")]
    members += (end for link in connections for end in (link.supplier, link.consumer))
    members += [target.instance] if target else []
    instances = [ModelInstance(member, member) for member in dict.fromkeys(members) if member]
    return ModelDescription(connections, instances, list(_settings(system)), target)


def _connections(system: Node) -> Iterator[ModelLink]:
    for link in system.nodes("processLink"):
        ends = (first_part(link, key) for key in ("provider", "flow", "linkedProcess"))
        supplier, flow, consumer = map(id_of, ends)
        if supplier and flow and consumer:
            yield ModelLink(supplier, flow, consumer, flow, link.text("exchangeRef/internalId"))


def _settings(system: Node) -> Iterator[Setting]:
    """Yield the parameter values. Of several sets, openLCA calculates with the baseline."""
    sets = system.nodes("parameterSet")
    baseline = [values for values in sets if values.is_true("isBaseline")] or sets
    for holder in system, *baseline[:1]:
        for setting in holder.nodes("parameterRedef"):
            context = id_of(first_part(setting, "context"))
            yield Setting(context, setting.text("name"), setting.number("value"))


def _target(record: Record, system: Node) -> ModelTarget | None:
    process = id_of(first_part(system, "refProcess", "referenceProcess"))
    exchange, unit = (
        first_part(system, "refExchange", "referenceExchange"),
        first_part(system, "targetUnit"),
    )
    units = description_of(record, first_part(system, "targetFlowProperty"))
    symbol = dict(units.by_id if units else ()).get(id_of(unit)) or system.text("targetUnit/name")
    number = exchange.text("internalId") if exchange else ""
    flow_id, amount = id_of(first_part(exchange, "flow")), system.number("targetAmount")
    return ModelTarget(process, number, flow_id, amount, symbol) if process else None
