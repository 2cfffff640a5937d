"""The ontology as a store holds it: in one named graph beside the collections."""

import difflib
import hashlib
from functools import cache
from pathlib import Path

import pyoxigraph as ox

from lcigraph import resources
from lcigraph.model.namespaces import HOME, prefixed
from lcigraph.querying.sparql import named_iris

ONTOLOGY_GRAPH = HOME + "ontology"


def ontology_files() -> list[Path]:
    return sorted(resources.folder("ontology").rglob("*.ttl"))


def ontology_digest() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in ontology_files())).hexdigest()


def ontology_quads() -> list[ox.Quad]:
    graph = ox.NamedNode(ONTOLOGY_GRAPH)
    return [
        ox.Quad(quad.subject, quad.predicate, quad.object, graph)
        for path in ontology_files()
        for quad in ox.parse(path=path, rename_blank_nodes=True)
    ]


@cache
def _our_terms() -> dict[str, str]:
    """The prefixed name of each, by IRI."""
    iris = {quad.subject.value for quad in ontology_quads() if hasattr(quad.subject, "value")}
    return {iri: name for iri in sorted(iris) if iri.startswith(HOME) and (name := prefixed(iri))}


def spelling_hints(text: str) -> list[str]:
    """A message for each term in our namespaces that the query uses and the ontology lacks."""
    hints = []
    for iri in sorted(named_iris(text)):
        if iri.startswith(HOME) and (name := prefixed(iri)) and iri not in _our_terms():
            by_folded: dict[str, list[str]] = {}
            for term in _our_terms().values():
                by_folded.setdefault(term.lower(), []).append(term)
            close = difflib.get_close_matches(name.lower(), by_folded, 1, 0.75)
            guess = f" Did you mean {' or '.join(by_folded[close[0]])}?" if close else ""
            hints.append(f"{name} is not in the ontology.{guess}")
    return hints
