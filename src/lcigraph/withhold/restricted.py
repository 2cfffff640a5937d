"""Finding the restricted records of a store."""

from collections import defaultdict
from typing import Any

import pyoxigraph as ox

from lcigraph.lift.enrich.borrowed import BORROWS
from lcigraph.lift.enrich.core import ACCESS_KEYS, access_of
from lcigraph.lift.record import record_class
from lcigraph.model.access import restriction
from lcigraph.model.namespaces import LCI, RDF
from lcigraph.model.tree import Node
from lcigraph.store.embedded import Store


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


def _is_record(engine: ox.Store, subject: ox.NamedNode) -> bool:
    is_a, record = ox.NamedNode(RDF + "type"), ox.NamedNode(LCI + "Record")
    return any(engine.quads_for_pattern(subject, is_a, record))
