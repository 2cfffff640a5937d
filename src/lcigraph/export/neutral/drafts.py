"""Draft one record as a data set of the package, before it is linked to the others.

The *package* is the ILCD or openLCA data being written. A *draft* is a data set in no format's
terms. A *native* record came from the target format, and is written back as it was read. `head`
holds the fields that every `DataSet` has.

It runs in the workers, and reads the record's ISO and core layers. Numbers such as "1.1.1" are the
reference numbers of ISO/TS 14048, Annex A. To *take* an entry is to remove that ISO/TS 14048 field
from those that will be written as a comment.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from lcigraph.export.neutral import data_sets
from lcigraph.export.neutral.compartments import category_path
from lcigraph.export.neutral.data_sets import DataSet, ExportUnit, FlowUse, id_for
from lcigraph.export.neutral.declarations import add_results
from lcigraph.export.neutral.entries import CommentLine, Entries, best, entries_of
from lcigraph.export.neutral.flow_uses import exchange_of, factors_of, texts
from lcigraph.lift.enrich.core import access_of
from lcigraph.lift.format import format_of
from lcigraph.lift.record import Record
from lcigraph.match.quantities import qualifier_of, unqualified, with_quantity_base
from lcigraph.match.units import Measure, measure_in_group, measure_of
from lcigraph.model import descriptions as core
from lcigraph.model.access import restriction
from lcigraph.model.iris import key_of, segment_text
from lcigraph.model.spelling import read_cas, read_uuid, shortest
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.rows import tables
from lcigraph.rows.making import read


def draft(record: Record, rows: Sequence[tables.Row], is_native: bool) -> DataSet | None:
    """Return the record as a data set, or None for a kind that no package holds.

    A native process, method or model gets only the fields that others need to refer to it.
    """
    access, core_layer = access_of(record.core), record.core
    head: dict[str, Any] = {
        "kind": record.kind,
        "id": id_for(record.kind, record.key),
        "names": texts(core_layer.get("rdfs:label") or core_layer.get("name")),
        "version": record.version,
        "collection": record.iris.collection,
        "categories": _categories(record),
        "restriction": restriction(access),
        "terms": texts(core_layer.get("accessTerms")),
        "is_native": is_native,
    }
    if not (read_uuid(record.identifier) or record.iso):
        head["notes"] = [CommentLine.of("Id in the source", record.identifier)]
    match record.kind:
        case "process" | "method" | "model" if is_native:
            return DataSet(**head)
        case "process":
            return _process(record, rows, head)
        case "model":
            return _model(record, head)
        case "parameter":
            parameters = (row for row in rows if isinstance(row, tables.Parameter))
            return next((data_sets.ExportParameter(**head, row=row) for row in parameters), None)
        case "methodset":
            return DataSet(**head)
        case "method":
            return data_sets.ExportMethod(
                **head,
                unit=core_layer.text("referenceUnit"),
                parameters=[row for row in rows if isinstance(row, tables.Parameter)],
                stated=list(factors_of(record, rows, bool(head["restriction"]))),
                row=read(
                    tables.Method, core_layer, record=record.iri, collection=record.iris.collection
                ),
            )
        case "flow":
            return _flow(record, head)
        case "flowproperty":
            symbol, measure = _unit(record)
            return data_sets.ExportQuantity(
                **head, symbol=symbol, measure=measure, linked=_linked(record)
            )
        case "unitgroup":
            return _unit_group(record, head)
        case "source":
            description = record.description
            file, citation = (
                description if isinstance(description, core.SourceDescription) else ("", "")
            )
            return data_sets.ExportSource(
                **head, citation=citation.strip() or core_layer.text("doi"), file=file
            )
        case "contact":
            return DataSet(**head)
    return None


def _categories(record: Record) -> tuple[str, ...]:
    """Return the record's category path, which its category's IRI has after the system."""
    iri = min((value.text for value in record.core.get("category")), default="")
    steps = iri.partition(f"/category/{record.kind}/")[2].split("/")[1:]
    return tuple(map(segment_text, steps))


def _references(record: Record) -> Iterator[Node]:
    return (node for node in record.root.walk() if "lci:refersTo" in node.values)


def _linked(record: Record) -> frozenset[str]:
    """Return the ids of all data sets that the record refers to."""
    return frozenset(key for _, key in map(_target, _references(record)))


def _target(reference: Node) -> tuple[str, str]:
    """Return the kind and the id of the data set that a reference names."""
    above, _, key = reference.text("lci:refersTo").rpartition("/")
    return key_of(above), id_for(key_of(above), segment_text(key))


def _unit(record: Record) -> tuple[str, Measure | None]:
    """Return the symbol of the record's reference unit, and its size in a base unit."""
    symbol, description = record.core.text("referenceUnit"), record.description
    if not symbol:
        return "", None
    if isinstance(description, core.FlowDescription | core.UnitDescription) and description.measure:
        return symbol, unqualified(Measure(*description.measure), symbol)
    return symbol, measure_of(symbol) or Measure(symbol, 1)


def _unit_group(record: Record, head: dict[str, Any]) -> DataSet | None:
    if not (symbol := record.core.text("referenceUnit")):
        return None
    members = record.core.nodes("unitSize")
    stated = [(member.text("symbol"), member.text("inReferenceUnit")) for member in members]
    sizes = {symbol: 1.0}
    notes = head.setdefault("notes", [])
    for other, text in stated:
        size = Value(text).number
        if not size or sizes.setdefault(other, size) != size:
            notes.append(CommentLine.of("Unit with no usable size", f"{other} {text}".strip()))
    by_id = record.description.by_id if isinstance(record.description, core.UnitDescription) else ()
    ids = {unit: key for key, unit in by_id}
    units = [ExportUnit(unit, size, ids.get(unit, "")) for unit, size in sizes.items()]
    measure = measure_in_group(symbol, stated) or Measure(symbol, 1)
    return data_sets.UnitGroup(**head, units=units, measure=measure)


def _flow(record: Record, head: dict[str, Any]) -> data_sets.ExportFlow:
    core_layer = record.core
    description = (
        record.description
        if isinstance(record.description, core.FlowDescription)
        else core.FlowDescription()
    )
    kind, compartment = core_layer.text("flowType"), core_layer.text("compartment")
    head["categories"] = description.categories or head["categories"]
    words = description.nature.path if description.nature else head["categories"]
    is_elementary = kind == core.ELEMENTARY or bool(compartment)
    is_resource = "resource" in " ".join(words).casefold()
    cas = key_of(core_layer.text("cas"))
    notes = head.setdefault("notes", [])
    if description.cas and not read_cas(description.cas):
        notes.append(CommentLine.of("CAS number that is none", description.cas))
    notes += map(property_note, description.materials)
    use = FlowUse(
        head["id"],
        head["names"],
        core.ELEMENTARY if is_elementary else kind,
        category_path(core_layer.text("name"), compartment, words, is_resource)
        if is_elementary
        else (),
        compartment,
        *_unit(record),
        tuple(sorted(name for name in description.quantity if name[0])),
        cas,
    )
    if use.measure:
        stated = Measure(*description.measure) if description.measure else use.measure
        apart = with_quantity_base(
            stated, (text for text, _ in use.measures), core_layer.text("name")
        )
        use = use._replace(qualifier=qualifier_of(apart, use.symbol))
    return data_sets.ExportFlow(
        **head,
        use=use,
        formula=core_layer.text("formula"),
        synonyms=texts(core_layer.get("skos:altLabel")),
        supply=tuple(place for place in description.supply if place[0]),
        stated=tuple(description.properties),
        linked=_linked(record),
    )


def property_note(stated: core.Property) -> CommentLine:
    """Return a comment line such as "Property: Density = 7850 kg/m3"."""
    size = Value(stated.amount).number
    amount = stated.amount if size is None else shortest(size)
    return CommentLine.of("Property", f"{best(stated.names)} = {amount} {stated.unit}".strip())


def _model(record: Record, head: dict[str, Any]) -> data_sets.ExportModel:
    """Draft a model. Its name (1.1.1), terms (3.10) and class (1.1.2.1) move into `head`."""
    entries = entries_of(record.iso, set(record.exchanges)) if record.iso else Entries()
    head["names"] = entries.take("1.1.1") or head["names"]
    head["terms"] = entries.take("3.10") or head["terms"]
    if classes := entries.take_first("1.1.2.1"):
        head["categories"] = tuple(best(classes).split(" / "))
    entries.take("1.1.2.2", "3.1", "3.3")
    for number in "1.1.3", "1.1.6.4":  # its reference flow, processes and links get real fields
        entries.take_sets(number)
    return data_sets.ExportModel(**head, entries=entries)


def _process(
    record: Record, rows: Sequence[tables.Row], head: dict[str, Any]
) -> data_sets.ExportProcess:
    nodes, core_layer = record.exchanges, record.core
    documented = Counter(part for node in nodes for part in node.nodes("documentation"))
    common = [part for part, count in documented.items() if count == len(nodes) > 1]
    entries = entries_of(record.iso, set(nodes)) if record.iso else Entries()
    # Documentation that all exchanges share is stated once, for the process.
    known = {entry.texts for entry in entries}
    entries += (entry for part in common for entry in entries_of(part) if entry.texts not in known)
    head["names"] = entries.take("1.1.1") or head["names"]
    head["terms"] = entries.take("3.10") or head["terms"]
    if read_uuid(entries.peek("3.1")) == head["id"]:
        entries.take_first("3.1")
    if record.version:
        entries.take("3.3")
    head["notes"] = []
    if classes := entries.take_first("1.1.2.1"):
        head["categories"] = tuple(best(classes).split(" / "))
        others = (text for text in classes if text[0] != best(classes))
        head["notes"] += [CommentLine("Class in other languages", (text,)) for text in others]
    names = dict(head["names"])
    synonyms = (text for text in texts(core_layer.get("skos:altLabel")) if text[0] not in names)
    head["notes"] += [CommentLine("Other names", (text,)) for text in synonyms]
    by_part = {row.part: row for row in rows if isinstance(row, tables.Exchange)}
    exchanges = [
        exchange_of(record, node, by_part[node.fragment], common, bool(head["restriction"]))
        for node in nodes
    ]
    _find_reference(record, entries, exchanges)
    process = data_sets.ExportProcess(
        **head, entries=entries, exchanges=exchanges, links=_links(record)
    )
    add_results(record, process)
    if process.declaration:
        process.linked = _linked(record)
    return process


def _find_reference(
    record: Record, entries: Entries, exchanges: list[data_sets.ExportExchange]
) -> None:
    """Mark the reference exchange, and take from entry 1.1.3 whatever repeats that exchange.

    Entry 1.1.3, the quantitative reference, may describe a flow without pointing at it. If no
    exchange is marked, the reference is the only one that has that amount and unit, and is a
    product or has that name.
    """
    core_layer = record.core
    marked = [exchange for exchange in exchanges if exchange.is_reference]
    if not marked and (name := core_layer.text("referenceName")):
        wanted = core_layer.number("referenceAmount"), core_layer.text("referenceUnit")
        alike = [
            exchange
            for exchange, node in zip(exchanges, record.exchanges, strict=True)
            if (exchange.amount, exchange.use.symbol) == wanted
            and (node.text("group") == "Product" or node.text("lci:name") == name)
        ]
        marked = alike if len(alike) == 1 else []
    for exchange in marked[:1]:
        exchange.is_reference = True
        entries.take_if("1.1.3.1", "Reference flow of process")
        entries.take_if("1.1.3.2", *dict(exchange.use.names))
        unit, amount = entries.peek("1.1.3.3"), Value(entries.peek("1.1.3.4")).number
        if unit in ("", exchange.use.symbol) and amount in (None, exchange.amount):
            entries.take("1.1.3.3", "1.1.3.4")


def _links(record: Record) -> dict[tuple[str, str], str]:
    """Return the ids of the sources and contacts that the record cites, by kind and text.

    The ISO layer has only the text.
    """
    own_format, links = format_of(record), {}
    for node in _references(record):
        if (
            "/flow/" not in node.text("lci:refersTo")
            and own_format
            and (gist := own_format.gist(node))
        ):
            kind, key = _target(node)
            links.update({(kind, text): key for text in gist.texts})
    return links
