"""What makes inputs, outputs and factors comparable across databases, put into their records."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from lcigraph.lift.context import Context
from lcigraph.lift.enrich.concepts import link_substance
from lcigraph.lift.enrich.roles import is_elementary
from lcigraph.lift.record import Record
from lcigraph.match.equivalents import equivalents
from lcigraph.match.flow_map import in_unit
from lcigraph.match.flow_map_files import NO_FLOW, MapRow
from lcigraph.match.flows import Elementary, elementary
from lcigraph.match.substances import is_in_table
from lcigraph.match.units import Measure, sure_measure_of, times
from lcigraph.model.codes import code_lists
from lcigraph.model.descriptions import ELEMENTARY, Flow, Nature, Property
from lcigraph.model.iris import Iris, key_of
from lcigraph.model.spelling import shortest
from lcigraph.model.tree import Node
from lcigraph.model.values import texts_of

# All that matching says of an input or output, and that a flow map can change.
MATCHED = (
    *("substance", "qualifier", "compartment", "elementaryFlow", "isTakenAsFossil", "wantedKey"),
    *("nearKey", "gap", "flowList", "isMapped", "mappedTo", "mapFactor", "mapUnit"),
)
PER_UNIT = {"kg": "massPerUnit", "MJ": "energyPerUnit", "m3": "volumePerUnit"}


class KnownFlow(NamedTuple):
    description: Flow
    collection: str
    holders: set[str]  # all collections that have it


def known_flow(record: Record, flow: str) -> KnownFlow | None:
    """By its version-free IRI."""
    key = key_of(flow)
    return record.context.remembered(_look_up, key, record.iris.collection) if key else None


def _look_up(context: Context, key: str, collection: str) -> KnownFlow | None:
    entry = context.entry("flow", key, "", collection)
    if entry is None or (known := entry.known).description is None:
        return None
    copies = context.catalog.versions("flow", key, context.stage)
    holders = {one.collection for one in copies if not (one.is_restricted and context.withholds)}
    return KnownFlow(known.description, entry.collection, holders)


def identify(nature: Nature) -> Elementary:
    return elementary(nature.name, nature.cas, *nature.path)


def add_identity(record: Record, node: Node, found: Elementary, prefix: str = "") -> None:
    for key, text in _identity(record.iris, found):
        record.add(node, prefix + key, text)
    if found.substance:
        link_substance(record, found.substance.key)


@lru_cache(maxsize=16384)
def _identity(iris: Iris, found: Elementary) -> list[tuple[str, str]]:
    stated = [("compartment", found.compartment)]
    if substance := found.substance:
        group = substance.is_group and code_lists("core")["Substance"].find(substance.key)
        stated += [
            ("substance", group.iri if group else iris.substance(substance.key)),
            ("qualifier", substance.qualifier),
            ("elementaryFlow", found.notation and iris.elementary_flow(found.notation)),
        ]
    return stated


def measure_for(unit: str, flow: KnownFlow | None) -> Measure | None:
    """By the flow's own unit group, if the amount is in the flow's unit."""
    own = flow.description if flow and flow.description.unit == unit else None
    return Measure(*own.measure) if own and own.measure else sure_measure_of(unit)


def measure_stated(exchange: Node) -> Measure | None:
    base = exchange.text("lci:baseUnit")
    return Measure(base, exchange.number("lci:inBaseUnit") or 1) if base else None


def add_measure(record: Record, node: Node, measure: Measure, prefix: str = "") -> None:
    record.add(node, prefix + "baseUnit", measure.base)
    if measure.size != 1:
        record.add(node, prefix + "inBaseUnit", shortest(measure.size))


def properties_of(exchange: Node) -> Iterable[Property]:
    for one in exchange.nodes("property"):
        names = texts_of(one.get("propertyName"))
        yield Property(names, one.text("propertyUnit"), one.text("propertyAmount"))


def match_exchange(record: Record, exchange: Node) -> None:
    flow, unit = known_flow(record, exchange.text("lci:flow")), exchange.text("lci:unit")
    amount = exchange.number("lci:amount")
    if not measure_stated(exchange) and (own := measure_for(unit, flow)):
        add_measure(record, exchange, own, "lci:")
    if amount is not None and (measure := measure_stated(exchange)):
        record.add(exchange, "lci:baseAmount", shortest(times(amount, measure.size)))
    group, medium = exchange.text("group"), exchange.text("receivingEnvironment")
    is_typed = flow is not None and flow.description.type == ELEMENTARY
    if is_typed or is_elementary(exchange):
        _match_elementary(record, exchange, flow, is_zero=amount == 0)
    elif not (flow or group or medium or _is_indicator(exchange)):
        _match_elementary(record, exchange, None, is_zero=amount == 0, is_sure=False)


def _is_indicator(exchange: Node) -> bool:
    """A declaration lists its results as inputs and outputs, which have a unit and no amount."""
    return "lci:unit" in exchange.values and "lci:amount" not in exchange.values


def nature_of_exchange(exchange: Node) -> Nature:
    group = exchange.text("group") or "Resource" * (exchange.text("direction") == "Inputs")
    medium = exchange.text("receivingEnvironment")
    detail = exchange.text("receivingEnvironmentSpecification")
    path = ("Resource" * (group == "Resource"), medium, detail) if medium else ()
    return Nature(exchange.text("lci:name"), exchange.text("lci:cas").rpartition("/")[2], path)


def mapped_rows(record: Record, exchange: Node) -> list[MapRow]:
    if not record.context.flow_map.rows:
        return []
    key, own = (key_of(exchange.text("lci:flow")), nature_of_exchange(exchange))
    return record.context.flow_map.find(key, own.name, own.path, exchange.text("lci:unit"))


def _match_elementary(
    record: Record, exchange: Node, flow: KnownFlow | None, is_zero: bool, is_sure: bool = True
) -> None:
    name, unit, key = map(exchange.text, ("lci:name", "lci:unit", "lci:flow"))
    own = nature_of_exchange(exchange)
    found, flow_list = identify(own), flow.collection if flow else ""
    rows = mapped_rows(record, exchange)
    if len(rows) > 1:
        record.map_conflicts.update((row.file, row.line, name) for row in rows[:1])
        found = found._replace(name="", substance=None)
    elif rows:
        record.mapped += 1
        record.add(exchange, "lci:isMapped", "true")
        if rows[0].target.id == NO_FLOW:
            record.add(exchange, "lci:flowList", NO_FLOW)
            return
        found, flow_list = _follow(record, exchange, rows[0], own) or (found, flow_list)
    is_missing = bool(key) and not (flow or (unit and is_sure))
    if is_sure or rows:
        add_identity(record, exchange, found, "lci:")
        record.add(exchange, "lci:isTakenAsFossil", "true" * found.is_taken_as_fossil)
        for base, size in equivalents(unit, name, properties_of(exchange)).items():
            record.add(exchange, f"lci:{PER_UNIT[base]}", shortest(size))
    for text in found.wanted_keys:
        record.add(exchange, "lci:wantedKey", text)
    if is_missing or not is_zero:
        gap = "no compartment" if not found.compartment else "no match" * (not found.substance)
        record.add(exchange, "lci:gap", "no flow" if is_missing and not rows else gap)
        for text in () if gap else found.wanted_near_keys:
            record.add(exchange, "lci:nearKey", text)
    record.add(exchange, "lci:flowList", flow_list or NO_FLOW)


def _follow(
    record: Record, exchange: Node, row: MapRow, own: Nature
) -> tuple[Elementary, str] | None:
    """States what a flow map says. Gives the target and its list, if more than its id is known."""
    target = row.target
    iri = target.id and record.iris.data_set("flow", target.id)
    known = known_flow(record, iri)
    record.add(exchange, "lci:mappedTo", iri)
    nature = known and known.description.nature
    if not nature and target.name:
        # Whoever changes a name in a table may well leave the old number beside it.
        is_same = target.name.casefold() == own.name.casefold()
        cas = target.cas or own.cas if is_same else target.cas * (not is_in_table(target.name))
        nature = Nature(target.name, cas, target.path or own.path)
    measure = measure_for(target.unit or (known.description.unit if known else ""), known)
    if row.factor is not None:
        factor = row.factor * (in_unit(exchange.text("lci:unit"), row.source.unit) or 1)
        if nature and measure:
            record.add(exchange, "lci:mapUnit", measure.base)
            factor *= measure.size
        elif nature and not iri:  # a mere name keeps the unit
            record.add(exchange, "lci:mapUnit", exchange.text("lci:baseUnit"))
            factor *= float(exchange.text("lci:inBaseUnit") or 1)
        elif row.factor != 1:
            nature = None
        record.add(exchange, "lci:mapFactor", shortest(factor))
    return (identify(nature), known.collection if known else "") if nature else None
