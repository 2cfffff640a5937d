"""Bringing a record of an earlier graph format up to this one.

It gains whatever terms the lifter would now give it, and nothing that it states is changed. So it
keeps what a `--reference` once supplied, and a new term needs no step of its own here.
"""

from lcigraph.lift.enrich.core import add_core_terms, describe
from lcigraph.lift.enrich.matching import MATCHED, mapped_rows
from lcigraph.lift.enrich.shortcuts import add_shortcuts
from lcigraph.lift.format import format_of
from lcigraph.lift.lifters.from_rdf import record_from_rdf
from lcigraph.lift.record import Record
from lcigraph.model.namespaces import LCI
from lcigraph.model.ntriples import split_lines


def upgraded(record: Record) -> Record:
    """Its statements are the old ones, and after them the new. `record` is used up."""
    old, record.stated = record.stated, None
    assert old
    if record.iso:
        _add_mapped_terms(record)
        add_shortcuts(record)
    describe(record)
    add_core_terms(record)

    said = {(subject, predicate) for subject, predicate, _ in split_lines(old)}
    lines = split_lines(record.ntriples(source=False).decode())
    new = "".join(dict.fromkeys(f"{s} {p} {o} .\n" for s, p, o in lines if (s, p) not in said))
    whole = record_from_rdf(record.context, record.document, old + new)
    whole.shared, whole.gained = record.shared, new
    whole.mapped, whole.map_conflicts = record.mapped, record.map_conflicts
    return whole


def rematched(record: Record) -> Record:
    """A record from RDF as it is with a flow map, where that names one of its flows."""
    named = [one for one in record.exchanges if mapped_rows(record, one)]
    if not (named and record.stated):
        return record
    terms = {f"<{LCI}{key}>" for key in MATCHED}
    subjects = {f"<{record.iri}{exchange.fragment}>" for exchange in named}
    lines = (
        line
        for line in split_lines(record.stated)
        if line[0] not in subjects or line[1] not in terms
    )
    kept = "".join(f"{' '.join(line)} .\n" for line in lines)
    return upgraded(record_from_rdf(record.context, record.document, kept))


def _add_mapped_terms(record: Record) -> None:
    """The core terms that a mapping gives to inputs and outputs, where those lack them."""
    found = format_of(record)
    for mapping in found.mappings if found and record.exchanges else ():
        if mapping.source_class is record.root.node_class:
            shared = set(record.shared)  # what else the mapping makes is not kept
            fresh = {node.fragment: node for node in mapping.iso_layer(record).walk()}
            record.shared = shared
            for exchange in record.exchanges:
                for key, values in fresh.get(exchange.fragment, exchange).values.items():
                    if key.startswith("lci:"):
                        exchange.values.setdefault(key, values)
