"""Draft exchanges and characterisation factors, each with what it says of its flow (`FlowUse`).

Numbers such as 1.2.3 are the reference numbers of ISO/TS 14048, Annex A. To *take* an entry is to
remove that ISO/TS 14048 field from those that will be written as a comment. The *package* is the
ILCD or openLCA data being written, and a *native* process is one that came from that format.
"""

from collections.abc import Collection, Iterable, Iterator

from lcigraph.export.neutral.compartments import category_path
from lcigraph.export.neutral.data_sets import (
    INPUT,
    OUTPUT,
    ExportExchange,
    ExportFactor,
    FlowUse,
    id_for,
    stable_uuid,
)
from lcigraph.export.neutral.entries import CommentLine, Entries, entries_of
from lcigraph.lift.enrich.matching import PER_UNIT, known_flow, nature_of_exchange
from lcigraph.lift.enrich.roles import is_elementary
from lcigraph.lift.format import format_of
from lcigraph.lift.record import Record
from lcigraph.match.quantities import qualifier_of, unqualified
from lcigraph.match.units import Measure
from lcigraph.model import descriptions as core
from lcigraph.model.iris import key_of
from lcigraph.model.ntriples import RECORD
from lcigraph.model.spelling import read_cas, read_uuid, shortest
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, sort_key
from lcigraph.rows import tables
from lcigraph.rows.making import kind_of
from lcigraph.rows.tables import Role, Row
from lcigraph.rows.uncertainty import counted_amount, uncertainty_of

# Groups of entry 1.2.3 that follow from the flow's type and the direction, so need no comment.
_IMPLIED = ("Resource", "Emission", "Product", "Co-product", "Residues", core.AVOIDED)
# What an exchange can tell of a flow beyond its type, and which decides whether it is waste.
MADE = "made"  # a process puts it out as a product
USED = "used"  # a process takes it as a product, or avoids it
TREATED = "treated"  # a process takes it in as its reference flow, as a landfill does waste


def texts(values: list[Value]) -> core.Texts:
    """Return values as sorted pairs of text and language."""
    return tuple((value.text, value.language) for value in sorted(values, key=sort_key))


def _measure(node: Node, symbol: str, prefix: str = "") -> Measure | None:
    base = node.text(f"{prefix}baseUnit") or symbol
    size = node.number(f"{prefix}inBaseUnit") or 1
    return unqualified(Measure(base, size), symbol) if base else None


def _qualifier(base_unit: str, symbol: str) -> str:
    return qualifier_of(Measure(base_unit, 1), symbol)


def _flow_id(key: str, name: str) -> str:
    """Return a flow's id in the package. Flows with no id share one if their names are equal."""
    if key:
        return id_for("flow", key)
    return name and stable_uuid("flow named", " ".join(name.casefold().split()))


def exchange_of(
    record: Record, node: Node, row: tables.Exchange, common: Collection[Node], is_restricted: bool
) -> ExportExchange:
    """Draft an exchange from its node in the ISO layer and its row.

    `common` is the documentation that all exchanges share, which the process states once.
    """
    counted = list(filter(None, [counted_amount(node)]))
    entries = entries_of(node, [*common, *counted])
    use = _exchange_use(record, node, row, entries, counted)._replace(is_restricted=is_restricted)
    # Its number and its name have fields in every format.
    entries.take("1.2.1", "1.2.10.1")
    entries.take_if("1.2.3", *_IMPLIED)
    return ExportExchange(
        part=row.part,
        number=node.text("inputOrOutputNumber"),
        use=use,
        amount=node.number("lci:amount"),
        role=row.role,
        is_reference=node.is_true("lci:isReference"),
        is_reminder=node.is_true("lci:isReminder"),
        is_avoided=node.text("group") == core.AVOIDED,
        uncertainty=uncertainty_of(node),
        entries=entries,
        supplier=row.supplier,
    )


def _exchange_use(
    record: Record, node: Node, row: tables.Exchange, entries: Entries, counted: list[Node]
) -> FlowUse:
    """Return what an exchange says of its flow, and take the entries that this replaces."""
    key, symbol = key_of(node.text("lci:flow")), node.text("lci:unit")
    known = known_flow(record, node.text("lci:flow"))
    kind, compartment, cas = _type(node, row), node.text("lci:compartment"), key_of(row.cas)
    path: tuple[str, ...] = ()
    if kind == core.ELEMENTARY:
        words = nature_of_exchange(node).path
        is_resource = node.text("group") == "Resource" or words[:1] == ("Resource",)
        path = category_path(node.text("lci:name"), compartment, words, is_resource)
    if kind:  # the flow's type and compartment imply the receiving environment
        media = ("Air", "Water", "Ground") if compartment else ()
        entries.take_if("1.2.4", "Technosphere", *media)
    entries.take_if("1.2.5", "Technosphere", *path[-1:])
    entries.take_if("1.2.10.3", f"CAS {cas}")
    # These are about the flow, so they are said once, in its data set.
    of_flow = ("1.2.10.2", "1.2.10.3", "1.2.5") if path else ("1.2.10.2", "1.2.10.3")
    notes = tuple(Entries(entry for entry in entries if entry.number in of_flow).notes())
    entries.take(*of_flow)
    return FlowUse(
        _flow_id(key, node.text("lci:name")),
        texts(node.get("name/nameText")),
        kind or (known.description.type if known else ""),
        path,
        compartment,
        symbol,
        _measure(node, symbol, "lci:"),
        texts(counted[0].get("unit/unitExplanation")) if counted else (),
        cas,
        tuple((base, n) for base, term in PER_UNIT.items() if (n := node.number(f"lci:{term}"))),
        notes,
        is_listed=bool(read_uuid(key)),
        direction=entries.take_if("1.2.2", INPUT, OUTPUT),
        kind=kind_of(node)._replace(id="", places=(), has_amount=True, is_zero=False),
        qualifier=_qualifier(node.text("lci:baseUnit"), symbol),
    )


def use_of_kind(kind: tables.ExchangeKind) -> FlowUse:
    """Return the flow use of an elementary exchange in a native process.

    It has only what is needed to match a converted method's factors to it.
    """
    base = kind.base_unit or kind.unit
    return FlowUse(
        id_for("flow", key_of(kind.flow)),
        (),
        core.ELEMENTARY,
        symbol=kind.unit,
        measure=unqualified(Measure(base, kind.in_base_unit or 1), kind.unit) if base else None,
        direction=kind.direction,
        kind=kind._replace(id="", places=(), has_amount=True, is_zero=False, process_place=""),
        qualifier=_qualifier(kind.base_unit, kind.unit),
    )


def _type(exchange: Node, row: tables.Exchange) -> str:
    """Return what an exchange tells of its flow's type. Empty if it tells nothing."""
    if is_elementary(exchange):
        return core.ELEMENTARY
    if row.group == "Residues":
        return core.WASTE
    comes_in = row.outflow < 0 if row.outflow else row.direction == INPUT
    if row.role == Role.FUNCTION and not comes_in:
        return MADE
    if row.role == Role.FUNCTION:  # the reference of a boiler may be its coal, which is no waste
        return core.PRODUCT if row.group in ("Raw material", "Energy", "Ancillary") else TREATED
    if row.role == Role.UNKNOWN or not (row.group or row.environment):
        return ""
    return USED if comes_in or row.group == core.AVOIDED else core.PRODUCT


def factors_of(record: Record, rows: Iterable[Row], is_restricted: bool) -> Iterator[ExportFactor]:
    """Yield the characterisation factors that a method's record states."""
    natures = _natures(record)
    by_part = {row.part: row for row in rows if isinstance(row, tables.Factor)}
    for node in record.core.nodes("factor"):
        iri, symbol, direction = map(node.text, ("characterises", "perUnit", "factorDirection"))
        known = known_flow(record, iri)
        nature = natures.get(node.text("prov:wasDerivedFrom"))
        nature = nature or (known.description.nature if known else None)
        name = nature.name if nature else node.text("flowName")
        compartment, substance = node.text("compartment"), node.text("substance")
        use = FlowUse(
            _flow_id(key_of(iri), name),
            ((name, ""),) if name else (),
            core.ELEMENTARY,
            category_path(name, compartment, nature.path if nature else (), direction == INPUT),
            compartment,
            symbol,
            _measure(node, symbol),
            cas=read_cas(nature.cas if nature else key_of(substance)) or "",
            is_listed=bool(read_uuid(key_of(iri))),
            is_restricted=is_restricted,
            qualifier=_qualifier(node.text("baseUnit"), symbol),
        )
        yield ExportFactor(use, by_part[node.fragment])


def _natures(record: Record) -> dict[str, core.Nature]:
    """Return the source's own name, categories and CAS number for each factor's flow.

    The core layer has only the substance and compartment that they were matched to.
    """
    own_format = format_of(record)
    method = own_format.describe(record) if own_format else None
    factors = method.factors if isinstance(method, core.MethodDescription) else ()
    return {RECORD + factor.source.fragment: factor.nature for factor in factors if factor.nature}


def stated_amount(exchange: ExportExchange, topic: str) -> list[CommentLine]:
    """Return a comment line with the exchange's amount and unit, if it has an amount."""
    if exchange.amount is None:
        return []
    return [CommentLine.of(topic, f"{shortest(exchange.amount)} {exchange.use.symbol}".strip())]
