"""Tell whether a store holds anything restricted, without reading its records."""

from collections import defaultdict
from typing import Any

import pyoxigraph as ox

from lcigraph.lift.enrich.core import ACCESS_KEYS, access_of
from lcigraph.lift.enrich.restricted_references import BORROWS
from lcigraph.lift.record import record_class
from lcigraph.model.access import restriction
from lcigraph.model.tree import Node
from lcigraph.store.embedded import StoreSnapshot


def holds_restricted(store: StoreSnapshot) -> bool:
    """Tell whether the store has a restricted record, or content copied from one.

    Only the statements about access are read.
    """
    cores: dict[Any, Node] = defaultdict(lambda: Node(record_class()))
    for key in (*ACCESS_KEYS, BORROWS):
        field = record_class().fields[key]
        for quad in store.engine.quads_for_pattern(None, ox.NamedNode(field.iri), None):
            cores[quad.subject].values.setdefault(key, []).append(field.value_of(str(quad.object)))
    return any(BORROWS in core.values or restriction(access_of(core)) for core in cores.values())
