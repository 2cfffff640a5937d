"""Upgrade a record that was read from RDF of an earlier graph format.

The *graph format* is the version of lcigraph's RDF layout. The record gains the properties that
converting its file would give it today, and nothing that it states is changed. So it keeps units
and names that came from `--reference` data which is now absent, and a new property needs no
migration code.
"""

from lcigraph.lift.enrich.core import add_core_terms, describe
from lcigraph.lift.enrich.matching import MATCHED, mapped_rows
from lcigraph.lift.enrich.shortcuts import add_shortcuts
from lcigraph.lift.format import format_of
from lcigraph.lift.lifters.from_rdf import record_from_rdf
from lcigraph.lift.record import Record
from lcigraph.model.namespaces import LCI
from lcigraph.model.ntriples import RECORD, join_lines, lines_of, split_lines
from lcigraph.model.tree import Node


def upgraded(record: Record) -> Record:
    """Add the terms that the record lacks, and return it. New statements follow the old ones."""
    old, record.stated = record.stated, None
    assert old
    earlier = [(node, _copy(node)) for node in (record.core, *record.exchanges)]
    if record.iso:
        _add_mapped_terms(record)
        add_shortcuts(record)
    describe(record)
    add_core_terms(record)
    new = "".join(_new_statements(node, before) for node, before in earlier).replace(
        RECORD, record.iri
    )
    record.gained = b"".join(lines_of(new.encode())).decode()
    record.stated, record.unresolved = old + record.gained, 0
    return record


def _copy(node: Node) -> Node:
    copy = Node(node.node_class, node.fragment)
    copy.values = {key: list(values) for key, values in node.values.items()}
    copy.parts = {key: list(parts) for key, parts in node.parts.items()}
    return copy


def _new_statements(node: Node, before: Node) -> str:
    """Return the N-Triples of the fields that a node has gained, and restore its other fields."""
    gain = Node(node.node_class, node.fragment)
    gain.values = {key: values for key, values in node.values.items() if key not in before.values}
    gain.parts = {key: parts for key, parts in node.parts.items() if key not in before.parts}
    node.values |= before.values
    node.parts |= before.parts
    class_statement = f"<{RECORD}{node.fragment}>{node.node_class.statement}"
    return "".join(gain.ntriples()).removeprefix(class_statement)


def rematched(record: Record) -> Record:
    """Return a record from RDF with the exchanges that a flow map names matched again."""
    named = [exchange for exchange in record.exchanges if mapped_rows(record, exchange)]
    if not (named and record.stated):
        return record
    terms = {f"<{LCI}{key}>" for key in MATCHED}
    subjects = {f"<{record.iri}{exchange.fragment}>" for exchange in named}
    lines = (
        line
        for line in split_lines(record.stated)
        if line[0] not in subjects or line[1] not in terms
    )
    return upgraded(record_from_rdf(record.context, record.document, join_lines(lines)))


def _add_mapped_terms(record: Record) -> None:
    """Give the exchanges the `lci:` terms of the format's mapping that they lack."""
    source_format = format_of(record)
    mapping = source_format.mapping_for(record.root.node_class) if source_format else None
    if not (mapping and record.exchanges):
        return
    shared = set(record.shared)  # saved, to discard the statements that the mapping adds
    fresh = {node.fragment: node for node in mapping.iso_layer(record).walk()}
    record.shared = shared
    for exchange in record.exchanges:
        for key, values in fresh.get(exchange.fragment, exchange).values.items():
            if key.startswith("lci:"):
                exchange.values.setdefault(key, values)
