"""What one record has borrowed from a restricted one, and how it is given back.

A record from a file borrows nothing while data is withheld, since the catalog hides the lender. One
from RDF has borrowed already, so it is mapped again from its source layer.
"""

from collections.abc import Container, Iterator

from lcigraph.lift.context import Context
from lcigraph.lift.enrich.core import add_core_terms, describe, is_restricted
from lcigraph.lift.format import format_of
from lcigraph.lift.lifters.from_rdf import record_from_rdf
from lcigraph.lift.record import Record
from lcigraph.model.iris import segment
from lcigraph.model.ntriples import RECORD
from lcigraph.model.tree import Node

BORROWS = "borrowsFrom"
# What the core layer says before anything is looked up, or must not forget.
_OWN = (
    *("dcterms:identifier", "dcterms:isVersionOf", "version", "collection", "name", "rdfs:label"),
    *("category", "cas", "restriction", "isOpen", "accessTerms"),
    *("note", "extension", "valueOrder"),
)
_TELLING = ("restriction", "accessTerms", BORROWS)
_MEASURES = ("flowproperty/", "unitgroup/")
_DESCRIPTION = "process/processDescription"


def watched(record: Record) -> Record:
    """Notes what others must know of its access.

    While data is withheld, it gives back what it has borrowed. Otherwise it says from whom it has,
    since the lender may be gone by the time that a store is published.
    """
    ruling = record.context.rulings.get(record.iri)
    is_plain = record.core.values.keys().isdisjoint(_TELLING) and not record.document.is_reference
    if is_plain and not ruling and not record.context.remembered(_guarded):
        return record
    says_so, withholds = is_restricted(record), record.context.withholds
    record.is_restricted = says_so if ruling is None else ruling
    if (says_so and record.is_restricted) or (withholds and record.stated is None):
        return record
    lent_by = _lenders(record)
    if withholds and lent_by:
        record = _given_back(record, lent_by)
        describe(record)
        record.is_restricted = bool(ruling)
    elif record.stated is None:
        for iri in sorted(lent_by):
            record.add(record.core, BORROWS, iri)
    record.passes_on = _passes_on(record, lent_by)
    return record


def _lenders(record: Record) -> set[str]:
    """The data sets that it names and that tell, or pass on, what is restricted."""
    guarded, base = record.context.remembered(_guarded), record.iris.base
    found = {value.text for value in record.core.get(BORROWS)}
    for layer in filter(None, (record.source, record.iso)) if guarded else ():
        found.update(iri for iri in _links(layer) if iri.removeprefix(base) in guarded)
    return found


def _passes_on(record: Record, lent_by: set[str]) -> bool:
    """A unit is the one thing that goes through several hands."""
    return any(iri.removeprefix(record.iris.base).startswith(_MEASURES) for iri in lent_by)


def _guarded(context: Context) -> frozenset[str]:
    found = context.catalog.guarded(context.stage)
    return frozenset(f"{kind}/{segment(key)}" for kind, key in found)


def _links(node: Node) -> Iterator[str]:
    for part in node.walk():
        for values in part.values.values():
            yield from (value.iri for value in values if value.iri)


def _given_back(old: Record, lent_by: set[str]) -> Record:
    """The record as if the lenders had not been there. `old` is used up.

    Only parts that are known to owe them nothing stay as they were stated. Those may hold what a
    --reference once supplied.
    """
    record = _remade(old)
    if record is None:
        return old
    _keep_what_is_clear(old, record, lent_by)
    return _stated(record, old)


def mapped_again(old: Record, edited: Record) -> Record:
    """A record whose source layer was edited, with the other layers made to agree with it.

    Parts that the edit does not reach stay as they were, with what a --reference once supplied.
    """
    before, record = _remade(old), _remade(edited)
    assert before
    assert record
    reached = {fragment for fragment, _ in _contents(before) ^ _contents(record)}
    _keep_what_is_clear(edited, record, set(), reached)
    return _stated(record, old)


def _contents(record: Record) -> set[tuple[str, str]]:
    """The statements of the layers that follow from the source, each after its node's fragment."""
    nodes = (node for layer in (record.core, record.iso) if layer for node in layer.walk())
    return {(node.fragment, statement) for node in nodes for statement in node.own_statements()}


def _remade(old: Record) -> Record | None:
    """From its source layer, and what the catalog tells. None if it has no source layer."""
    found = format_of(old)
    if not (found and old.source):
        return None
    record = Record(old.context, old.document)
    record.iris, record.iri, record.kind, record.key = old.iris, old.iri, old.kind, old.key
    record.source, core = old.source, record.core
    core.values = {key: list(values) for key, values in old.core.values.items() if key in _OWN}
    core.parts = {key: list(parts) for key, parts in old.core.parts.items() if key in _OWN}
    if mapping := found.mapping_for(old.source.node_class):
        mapping.apply(record)
    record.description = found.describe(record)
    add_core_terms(record)
    return record


def _stated(record: Record, old: Record) -> Record:
    whole = record_from_rdf(record.context, record.document, record.ntriples().decode())
    whole.shared, whole.unresolved = record.shared, record.unresolved
    whole.formerly = old.stated or ""
    return whole


def _keep_what_is_clear(
    old: Record, record: Record, lent_by: set[str], reached: Container[str] = ()
) -> None:
    sources = {RECORD + node.fragment: node for node in old.root.walk()}

    def is_clear(part: Node) -> bool:
        own = (node for node in part.walk() if not (node.field and node.field.shared))
        return lent_by.isdisjoint(_links(part)) and not any(n.fragment in reached for n in own)

    if "referenceUnit" in old.core.values and not (old.iso or _passes_on(old, lent_by)):
        record.core.values["referenceUnit"] = old.core.values["referenceUnit"]
    for key, parts in record.core.parts.items():
        for stated, fresh in _pairs(old.core.nodes(key), parts):
            source = sources.get(stated.text("prov:wasDerivedFrom"))
            if source and is_clear(source) and is_clear(stated):
                _keep(stated, fresh)
    for stated, fresh in _pairs(old.exchanges, record.exchanges):
        if "lci:flow" in stated.values and is_clear(stated):
            _keep(stated, fresh)
    references = [one for one in old.exchanges if one.is_true("lci:isReference")]
    if old.iso and record.iso and references and all(map(is_clear, references)):
        for key in (key for key in old.core.values if key.startswith("reference")):
            record.core.values[key] = old.core.values[key]
        for stated, fresh in _pairs(old.iso.nodes(_DESCRIPTION), record.iso.nodes(_DESCRIPTION)):
            fresh.parts["quantitativeReference"] = stated.nodes("quantitativeReference")


def _pairs(stated: list[Node], fresh: list[Node]) -> Iterator[tuple[Node, Node]]:
    return zip(stated, fresh, strict=True) if len(stated) == len(fresh) else iter(())


def _keep(stated: Node, fresh: Node) -> None:
    """But for shared parts, which cite sources that they do not link to."""
    fields = fresh.node_class.fields
    shared = {key: parts for key, parts in fresh.parts.items() if fields[key].shared}
    fresh.values = stated.values
    fresh.parts = {key: parts for key, parts in stated.parts.items() if not fields[key].shared}
    fresh.parts |= shared
