"""What makes inputs, outputs and factors comparable across databases, put into their records."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from lcigraph.lift.context import Context
from lcigraph.lift.enrich.concepts import link_substance
from lcigraph.lift.enrich.roles import is_elementary
from lcigraph.lift.record import Record
from lcigraph.match.equivalents import equivalents
from lcigraph.match.flow_map_files import NO_FLOW, MapRow
from lcigraph.match.flows import Elementary, elementary
from lcigraph.match.quantities import GROSS_MJ, with_quantity_base
from lcigraph.match.substances import is_in_table
from lcigraph.match.units import Measure, sure_measure_of, times
from lcigraph.model.codes import code_lists
from lcigraph.model.descriptions import ELEMENTARY, FlowDescription, Nature, Property
from lcigraph.model.iris import Iris, key_of
from lcigraph.model.spelling import shortest
from lcigraph.model.tree import Node
from lcigraph.model.values import texts_of

# All that matching says of an input or output, and that a flow map can change.
MATCHED = (
    *("substance", "qualifier", "compartment", "elementaryFlow", "isTakenAsFossil", "wantedKey"),
    *("nearKey", "gap", "flowList", "isMapped", "mappedTo", "mapFactor", "mapUnit"),
    *("namedPlace", "substancePerMass", "assumption"),
)
PER_UNIT = {
    "kg": "massPerUnit",
    "MJ": "energyPerUnit",
    "m3": "volumePerUnit",
    GROSS_MJ: "grossEnergyPerUnit",
}


class KnownFlow(NamedTuple):
    description: FlowDescription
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


def add_reading(record: Record, node: Node, flow: Elementary, prefix: str = "") -> None:
    """State what else the name of an exchange's or a factor's flow says, and what was assumed."""
    record.add(node, prefix + "namedPlace", flow.place)
    if flow.per_mass != 1:
        record.add(node, prefix + "substancePerMass", shortest(flow.per_mass))
    for assumption in flow.assumptions:
        record.add(node, prefix + "assumption", assumption)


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


def measure_for(
    unit: str, flow: KnownFlow | None, name: str = "", quantities: Iterable[str] = ()
) -> Measure | None:
    """By the flow's own unit group, if the amount is in the flow's unit.

    The names of the flow and of the amount's quantity tell gross energy from net, and dry mass
    from mass.
    """
    own = flow.description if flow else FlowDescription()
    measure = Measure(*own.measure) if own.measure and own.unit == unit else sure_measure_of(unit)
    quantities = [*quantities, *(text for text, _ in own.quantity)]
    return measure and with_quantity_base(
        measure, quantities, own.nature.name if own.nature else name
    )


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
    if not measure_stated(exchange) and unit:
        quantities = [value.text for value in exchange.get("amount/unit/unitExplanation")]
        if own := measure_for(unit, flow, exchange.text("lci:name"), quantities):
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
    """The rows of the flow maps that apply to it. There are several only where they disagree."""
    flow_map = record.context.flow_map
    if not flow_map.rows:
        return []
    iri, unit = exchange.text("lci:flow"), exchange.text("lci:unit")
    own, flow = nature_of_exchange(exchange), known_flow(record, iri)
    source = key_of(iri), own.name, own.path, unit

    def converts(row: MapRow) -> bool:
        needs_no_unit = row.factor is None and not row.source.unit
        return needs_no_unit or _in_source_unit(exchange, flow, row) is not None

    rows = flow_map.find(*source, converts)
    for row in () if rows else flow_map.find(*source, lambda row: True)[:1]:
        theirs = row.source.unit or "the flow's reference unit"
        cause = (
            f'the row is not used for "{own.name}" in {unit}, which does not convert to {theirs}'
        )
        record.map_doubts.add((row.file, row.line, cause))
    return rows


def _in_source_unit(exchange: Node, flow: KnownFlow | None, row: MapRow) -> float | None:
    """How many of a row's source unit one of the exchange's unit is.

    A row that names none is for the flow's reference unit, or without one for the base unit.
    """
    unit, name = exchange.text("lci:unit"), exchange.text("lci:name")
    own = measure_stated(exchange) or measure_for(unit, flow, name) or Measure(unit, 1)
    theirs = row.source.unit or (flow.description.unit if flow else "")
    if not theirs:
        return own.size
    flow_unit = exchange.text("lci:flowUnit")
    if not unit or (unit == theirs and not flow_unit):
        return 1
    sizes = {flow_unit: exchange.number("lci:inFlowUnit"), own.base: own.size}
    wanted = measure_for(theirs, flow, name) or Measure(theirs, 1)
    if size := sizes.get(wanted.base):
        return times(size, 1 / wanted.size)
    return 1 if unit == theirs else None


def _match_elementary(
    record: Record, exchange: Node, flow: KnownFlow | None, is_zero: bool, is_sure: bool = True
) -> None:
    name, unit, key = map(exchange.text, ("lci:name", "lci:unit", "lci:flow"))
    own = nature_of_exchange(exchange)
    found, flow_list = identify(own), flow.collection if flow else ""
    rows = mapped_rows(record, exchange)
    if len(rows) > 1:
        cause = f'"{name}" is mapped to several flows, so to none of them'
        record.map_doubts.add((rows[0].file, rows[0].line, cause))
        found = found._replace(name="", substance=None, by_name=None)
    elif rows:
        record.mapped += 1
        record.add(exchange, "lci:isMapped", "true")
        if rows[0].target.id == NO_FLOW:
            record.add(exchange, "lci:flowList", NO_FLOW)
            return
        if followed := _follow(record, exchange, rows[0], own):
            found, flow_list = _as_mapped(found, followed[0], rows[0]), followed[1]
    is_missing = bool(key) and not (flow or (unit and is_sure))
    if is_sure or rows:
        add_identity(record, exchange, found, "lci:")
        record.add(exchange, "lci:isTakenAsFossil", "true" * found.is_taken_as_fossil)
        own_base = exchange.text("lci:baseUnit")
        for base, size in equivalents(unit, name, properties_of(exchange), own_base).items():
            record.add(exchange, f"lci:{PER_UNIT[base]}", shortest(size))
    add_reading(record, exchange, found, "lci:")
    for text in found.wanted_keys:
        record.add(exchange, "lci:wantedKey", text)
    if is_missing or not is_zero:
        gap = "no compartment" if not found.compartment else "no match" * (not found.substance)
        record.add(exchange, "lci:gap", "no flow" if is_missing and not rows else gap)
        for text in () if gap else found.wanted_near_keys:
            record.add(exchange, "lci:nearKey", text)
    record.add(exchange, "lci:flowList", flow_list or NO_FLOW)


def _as_mapped(own: Elementary, target: Elementary, row: MapRow) -> Elementary:
    """A map's target, with what still holds of the place and the "as N" in the flow's name."""
    is_same = row.factor is None and own.substance == target.substance
    per_mass = own.per_mass if is_same else target.per_mass
    return target._replace(place=target.place or own.place, per_mass=per_mass)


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
    if row.factor is not None:
        unit = target.unit or (known.description.unit if known else "")
        if not (unit or iri):  # a mere name keeps the unit
            measure = measure_stated(exchange) or Measure(exchange.text("lci:unit"), 1)
            factor = row.factor
        else:
            stated = measure_for(unit, known, nature.name) if nature else None
            measure = stated or Measure(unit, 1)
            factor = row.factor * _source_size(record, exchange, row)
        record.add(exchange, "lci:mapUnit", measure.base)
        record.add(exchange, "lci:mapFactor", shortest(times(factor, measure.size)))
        if iri and not unit and row.factor != 1:
            nature = None
    return (identify(nature), known.collection if known else "") if nature else None


def _source_size(record: Record, exchange: Node, row: MapRow) -> float:
    """That of `_in_source_unit`, with a warning where the row's unit is only assumed."""
    flow = known_flow(record, exchange.text("lci:flow"))
    size = _in_source_unit(exchange, flow, row) or 1
    if size != 1 and not (row.source.unit or (flow and flow.description.unit)):
        name, unit, base = map(exchange.text, ("lci:name", "lci:unit", "lci:baseUnit"))
        cause = (
            f'the row names no source unit, and "{name}" has no reference unit, so the factor is '
            f"taken as per {base}, not per {unit}. Give the row a source unit"
        )
        record.map_doubts.add((row.file, row.line, cause))
    return size
