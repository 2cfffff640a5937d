"""Find properties of our vocabularies that RDF input uses on a class that does not have them.

Properties of anybody else's vocabulary are allowed. The published shapes state the same rule in
SHACL-SPARQL, which is too slow to run on a database.

A record has up to three *layers*: its source format's fields, ISO/TS 14048, and lcigraph's core
terms. Their root nodes share one IRI, so a root may have the properties of any of them.
"""

from collections.abc import Iterator
from functools import cache

from lcigraph.model.annex import documentation_class
from lcigraph.model.fields import NodeClass
from lcigraph.model.namespaces import HOME, prefixed, vocabulary_names
from lcigraph.model.ntriples import TYPE, split_lines
from lcigraph.model.vocabulary import vocabularies, vocabulary
from lcigraph.validate.engines.results import findings_of, focus_of
from lcigraph.validate.engines.shacl import SH, ShaclResult
from lcigraph.validate.findings import FullFinding
from lcigraph.validate.places import Places
from lcigraph.validate.rules import SHAPES
from lcigraph.wording import guess

_CLOSED = SH + "ClosedConstraintComponent"


@cache
def known_properties(node_class: NodeClass) -> frozenset[str]:
    """Return the IRIs of our properties that a class has. A root also has the core and ISO ones."""
    layers = [node_class]
    if node_class.kind:
        layers += vocabulary("core").classes["Record"], documentation_class()
    iris = (field.iri for layer in layers for field in layer.fields.values())
    return frozenset(iri for iri in iris if iri.startswith(HOME))


@cache
def other_layers(node_class: NodeClass) -> frozenset[str]:
    """Return the vocabularies of source layers, whose terms the root of an ISO layer may have.

    Their own profiles check those terms.
    """
    is_root = node_class is documentation_class()
    return frozenset(vocabulary_names() if is_root else ()) - {"core", node_class.vocabulary}


@cache
def _classes(profiles: frozenset[str]) -> dict[str, NodeClass]:
    tables = (table for table in vocabularies() if table.name in profiles)
    return {
        f"<{node_class.iri}>": node_class
        for table in tables
        for node_class in table.classes.values()
    }


def unknown_terms(places: Places, profiles: frozenset[str]) -> Iterator[FullFinding]:
    """Report each statement whose property is one of ours, but not one of its subject's class."""
    lines, classes = split_lines(places.record.stated or ""), _classes(profiles)
    types: dict[str, list[NodeClass]] = {}
    for subject, predicate, term in lines:
        if predicate == TYPE and term in classes:
            types.setdefault(subject, []).append(classes[term])
    unknown: dict[tuple[str, str, str], NodeClass] = {}
    for subject, predicate, term in lines:
        for node_class in types.get(subject, ()):
            if _is_unknown(node_class, predicate):
                unknown.setdefault((subject, predicate, term), node_class)
    for (subject, predicate, term), node_class in unknown.items():
        shape = f"{SHAPES}{node_class.vocabulary}#{node_class.name}.terms"
        verdict = _CLOSED, "violation", shape, _message(node_class, predicate[1:-1])
        result = ShaclResult(subject[1:-1], (predicate,), term, *verdict)
        yield from findings_of(places, focus_of(places, result), result)


@cache
def _is_unknown(node_class: NodeClass, predicate: str) -> bool:
    iri = predicate[1:-1]
    table = iri.removeprefix(HOME).partition("#")[0]
    is_known = iri in known_properties(node_class) or table in other_layers(node_class)
    return iri.startswith(HOME) and not is_known


def _message(node_class: NodeClass, iri: str) -> str:
    name = prefixed(iri) or f"<{iri}>"
    hint = guess(name, map(prefixed, sorted(known_properties(node_class))), 0.8)
    advice = hint or " Check its spelling and its place."
    return f"{prefixed(node_class.iri)} has no property {name}.{advice}"
