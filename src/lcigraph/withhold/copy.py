"""Finding in a store what must not get out, and making a copy without it.

The copy starts as a backup, which shares the store's files, so the work follows what is taken out.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from lcigraph.errors import LcigraphError
from lcigraph.lift.core import ACCESS_KEYS, access_of
from lcigraph.lift.record import record_class
from lcigraph.model.access import restriction
from lcigraph.model.namespaces import LCI, RDF
from lcigraph.model.ntriples import literal
from lcigraph.model.tree import Node
from lcigraph.querying.ontology import ONTOLOGY_GRAPH
from lcigraph.store.embedded import Store
from lcigraph.store.manifest import Manifest, data_folder, readers_lock, write_manifest
from lcigraph.withhold.personal import SIGN, own_predicates, without_personal_data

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


def personal_subjects(store: Store) -> set[tuple[str, str]]:
    """The records and terms that hold personal data, each with its graph. All texts are read."""
    patterns = [f'GRAPH ?g {{ ?s ?p ?text }} FILTER REGEX(?text, {literal(SIGN)}, "i")']
    patterns += [f"GRAPH ?g {{ ?s {predicate} ?value }}" for predicate in own_predicates()]
    union = " UNION ".join(f"{{ {pattern} }}" for pattern in patterns)
    found: Any = store.engine.query(f"SELECT DISTINCT ?g ?s {{ {union} }}")
    suspects = {(g.value, _whole(store.engine, s)) for g, s in found if g != _ONTOLOGY}
    holders = {one for one in suspects if without_personal_data(_statements(store, *one))[1]}
    # A term's IRI is made from its text, so what links to it holds that text too.
    return holders | {
        (graph, _whole(store.engine, quad.subject))
        for graph, iri in holders
        if not _is_record(store.engine, ox.NamedNode(iri))
        for quad in store.engine.quads_for_pattern(
            None, None, ox.NamedNode(iri), ox.NamedNode(graph)
        )
    }


def write_copy(
    store: Store, target: Path, restricted: Iterable[str], personal: set[tuple[str, str]]
) -> int:
    """Returns the number of values from which personal data was taken."""
    folder = data_folder(target, 1)
    by_graph = {c.graph: replace(c, counts=dict(c.counts)) for c in store.collections.values()}
    changes = 0
    try:
        store.engine.backup(folder)
        engine = ox.Store(folder)
        links: dict[str, set[Any]] = defaultdict(set)
        for iri in restricted:
            graph, kind, _, _ = iri.rsplit("/", 3)
            links[graph] |= _remove(engine, store.record_ntriples(iri).encode(), graph)
            by_graph[graph].counts[kind] -= 1
        for graph, linked in links.items():
            _remove_unused(engine, linked, ox.NamedNode(graph))
        for graph, iri in sorted(personal):
            if any(engine.quads_for_pattern(ox.NamedNode(iri), None, None, ox.NamedNode(graph))):
                old = _statements(store, graph, iri)
                new, count = without_personal_data(old)
                changes += count
                _remove(engine, b"\n".join(set(old.split(b"\n")) - set(new.split(b"\n"))), graph)
                added = b"\n".join(set(new.split(b"\n")) - set(old.split(b"\n")))
                engine.load(added, ox.RdfFormat.N_TRIPLES, to_graph=ox.NamedNode(graph))
        manifest = Manifest(store.base, 1)
        for graph, found in by_graph.items():
            if counts := {kind: count for kind, count in found.counts.items() if count}:
                manifest.collections[found.name] = replace(found, counts=counts)
            else:
                engine.remove_graph(ox.NamedNode(graph))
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


def _remove(engine: ox.Store, ntriples: bytes, graph: str) -> set[Any]:
    """Returns the IRIs that the statements pointed at, less their own subjects."""
    name, subjects, objects = ox.NamedNode(graph), set(), set()
    for quad in ox.parse(ntriples, ox.RdfFormat.N_TRIPLES, lenient=True):
        engine.remove(ox.Quad(quad.subject, quad.predicate, quad.object, name))
        subjects.add(quad.subject)
        objects.add(quad.object)
    return {term for term in objects if isinstance(term, ox.NamedNode) and term not in subjects}


def _remove_unused(engine: ox.Store, linked: set[Any], graph: ox.NamedNode) -> None:
    """Remove the terms and categories to which nothing links any more, and so on upwards."""
    while linked:
        term = linked.pop()
        if any(engine.quads_for_pattern(None, None, term, graph)) or _is_record(engine, term):
            continue
        for quad in list(engine.quads_for_pattern(term, None, None, graph)):
            engine.remove(quad)
            if isinstance(quad.object, ox.NamedNode):
                linked.add(quad.object)
