"""The categories of a collection as SKOS concepts, and the links from records to them."""

from functools import lru_cache

from lcigraph.lift.record import Record
from lcigraph.model.iris import Iris
from lcigraph.model.namespaces import SKOS
from lcigraph.model.ntriples import concept, literal


def link_category(record: Record, system: str, path: tuple[str, ...]) -> None:
    """Put the record in the category that `path` names, from the broadest class down."""
    record.add(record.core, "category", define_category(record, record.kind, system, path))


def define_category(record: Record, kind: str, system: str, path: tuple[str, ...]) -> str:
    """Return a category's IRI, and add it and its broader ones to the shared statements."""
    iri, statements = _category(record.iris, kind, system, path)
    record.shared |= statements
    return iri


@lru_cache(maxsize=2048)
def _category(
    iris: Iris, kind: str, system: str, path: tuple[str, ...]
) -> tuple[str, frozenset[str]]:
    iri = iris.category(kind, system, *path)
    statements = set(concept(iri, prefLabel=literal(path[-1])))
    if len(path) > 1:
        broader, above = _category(iris, kind, system, path[:-1])
        statements |= {f"<{iri}> <{SKOS}broader> <{broader}> .\n", *above}
    return iri, frozenset(statements)
