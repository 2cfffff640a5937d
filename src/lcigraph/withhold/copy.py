"""Finding in a store what must not get out, and making a copy without personal data in its texts.

The copy starts as a backup, which shares the store's files, so the work follows what is taken out.
"""

from collections import defaultdict
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from lcigraph.errors import LcigraphError
from lcigraph.lift.enrich.borrowed import BORROWS
from lcigraph.lift.enrich.core import ACCESS_KEYS, access_of
from lcigraph.lift.record import record_class
from lcigraph.model.access import restriction
from lcigraph.model.namespaces import HOME, LCI, RDF
from lcigraph.model.ntriples import literal
from lcigraph.model.tree import Node
from lcigraph.querying.ontology import ONTOLOGY_GRAPH
from lcigraph.store.embedded import Store
from lcigraph.store.manifest import Manifest, data_folder, readers_lock, write_manifest
from lcigraph.withhold.personal import (
    SIGN,
    own_predicates,
    spells_personal_data,
    without_personal_data,
)

_ONTOLOGY = ox.NamedNode(ONTOLOGY_GRAPH)


def restricted_records(store: Store) -> dict[str, str]:
    """The reason for each, by its IRI. Only statements about access are read."""
    cores: dict[str, Node] = defaultdict(lambda: Node(record_class()))
    for key in ACCESS_KEYS:
        field = record_class().fields[key]
        quads: Any = store.engine.quads_for_pattern(None, ox.NamedNode(field.iri), None)
        for quad in quads:
            cores[quad.subject.value].values.setdefault(key, []).append(
                field.value_of(str(quad.object))
            )
    reasons = {iri: restriction(access_of(core)) for iri, core in sorted(cores.items())}
    return {
        iri: why
        for iri, why in reasons.items()
        if why and _is_record(store.engine, ox.NamedNode(iri))
    }


def holds_restricted(store: Store) -> bool:
    """Whether it has a restricted record, or what one has lent."""
    borrowing = store.engine.quads_for_pattern(None, ox.NamedNode(LCI + BORROWS), None)
    return any(borrowing) or bool(restricted_records(store))


def personal_texts(store: Store) -> set[tuple[str, str]] | None:
    """The records and terms that hold personal data, each with its graph; None if an IRI does."""
    # In other vocabularies the property may tell it, or an IRI such as <tel:+46…> hold it.
    said = f'IF(STRSTARTS(STR(?p), "{HOME}"), ?o, CONCAT(STR(?p), " ", STR(?o)))'
    patterns = [f'GRAPH ?g {{ ?s ?p ?o }} FILTER REGEX({said}, {literal(SIGN)}, "i")']
    patterns += [f"GRAPH ?g {{ ?s {predicate} ?value }}" for predicate in own_predicates()]
    union = " UNION ".join(f"{{ {pattern} }}" for pattern in patterns)
    found: Any = store.engine.query(f"SELECT DISTINCT ?g ?s {{ {union} }}")
    suspects = {(g.value, _whole(store.engine, s)) for g, s in found if g != _ONTOLOGY}
    holders = set()
    for one in suspects:
        statements = _statements(store, *one)
        if spells_personal_data(statements.decode()):
            return None
        if without_personal_data(statements)[1]:
            holders.add(one)
    return holders


def write_copy(store: Store, target: Path, personal: set[tuple[str, str]]) -> int:
    """Returns the number of values from which personal data was taken."""
    folder, changes = data_folder(target, 1), 0
    try:
        store.engine.backup(folder)
        engine = ox.Store(folder)
        for graph, iri in sorted(personal):
            name, statements = ox.NamedNode(graph), _statements(store, graph, iri)
            cleaned, count = without_personal_data(statements)
            changes += count
            old, new = set(statements.split(b"\n")), set(cleaned.split(b"\n"))
            for quad in ox.parse(b"\n".join(old - new), ox.RdfFormat.N_TRIPLES, lenient=True):
                engine.remove(ox.Quad(quad.subject, quad.predicate, quad.object, name))
            engine.load(b"\n".join(new - old), ox.RdfFormat.N_TRIPLES, to_graph=name)
        manifest = Manifest(store.base, 1)
        manifest.collections.update(store.collections)
        engine.flush()
        del engine  # which closes it
    except (OSError, RuntimeError) as error:
        raise LcigraphError(f"cannot copy the store to {target.parent}: {error}") from error
    readers_lock(folder).touch()
    write_manifest(target, manifest)
    return changes


def _whole(engine: ox.Store, subject: Any) -> str:
    """The record of which this is a part; anything else stands for itself."""
    iri: str = subject.value
    whole, is_part, _ = iri.partition("#")
    return whole if is_part and _is_record(engine, ox.NamedNode(whole)) else iri


def _is_record(engine: ox.Store, subject: ox.NamedNode) -> bool:
    is_a, record = ox.NamedNode(RDF + "type"), ox.NamedNode(LCI + "Record")
    return any(engine.quads_for_pattern(subject, is_a, record))


def _statements(store: Store, graph: str, iri: str) -> bytes:
    subject = ox.NamedNode(iri)
    if _is_record(store.engine, subject):
        return store.record_ntriples(iri).encode()
    quads = store.engine.quads_for_pattern(subject, None, None, ox.NamedNode(graph))
    return "".join(f"{quad.triple} .\n" for quad in quads).encode()
