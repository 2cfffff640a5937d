"""The committed ontology, as rdflib graphs."""

from functools import cache

from rdflib import Graph, Namespace

from lcigraph.model.namespaces import prefixes
from support import ROOT

LCI, ISO, ILCD = (Namespace(prefixes()[prefix]) for prefix in ("lci", "iso", "ilcd"))
TABLE_FILES = sorted((ROOT / "ontology").glob("*.ttl"))
ALIGNMENT_FILES = sorted((ROOT / "ontology" / "alignments").glob("*.ttl"))


@cache
def graph_of(*paths):
    graph = Graph()
    if len(paths) == 1:
        return graph.parse(*paths)
    for path in paths:
        graph += graph_of(path)
        for prefix, namespace in graph_of(path).namespaces():
            graph.bind(prefix, namespace)
    return graph


def ontology():
    return graph_of(*TABLE_FILES)


def text(subject, predicate, language=None):
    """The one literal in that language, or None."""
    found = [str(o) for o in ontology().objects(subject, predicate) if o.language == language]
    assert len(found) <= 1, (subject, found)
    return found[0] if found else None
