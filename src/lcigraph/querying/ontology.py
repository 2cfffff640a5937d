"""The ontology as a store holds it: in one named graph beside the collections."""

import difflib
import hashlib
from functools import cache
from pathlib import Path

import pyoxigraph as ox

from lcigraph import resources
from lcigraph.export.syntaxes import serialised
from lcigraph.model.namespaces import HOME, prefixed
from lcigraph.model.ntriples import by_subject
from lcigraph.querying.sparql import named_iris

ONTOLOGY_GRAPH = HOME + "ontology"


def ontology_files() -> list[Path]:
    return sorted(resources.folder("ontology").rglob("*.ttl"))


def ontology_digest() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in ontology_files())).hexdigest()


@cache
def ontology_ntriples() -> bytes:
    files = (ox.parse(path=path, rename_blank_nodes=True) for path in ontology_files())
    return b"".join(serialised(quads, "nt") for quads in files)


@cache
def _our_terms() -> dict[str, str]:
    """The prefixed name of each, by IRI."""
    iris = by_subject(ontology_ntriples().decode())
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
