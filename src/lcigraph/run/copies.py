"""Tell a plain copy of a record from a different record with the same id and version.

A *record* is one version of one data set, and its *rivals* are the earlier ones with its IRI. An
equal record is left out. A different one is kept, with `~2`, `~3` and so on after its IRI. Records
are compared by reading their files again (*lifting*), from their *entries* in the run's catalog.
"""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

from lcigraph.lift.catalog import CatalogEntry
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.model.tree import Node
from lcigraph.read.documents import Document, read_bytes
from lcigraph.run.batch import Copies, Outcome
from lcigraph.run.opener import read_again


class _Content(NamedTuple):
    format: str
    digest: bytes


def find_copies(context: Context, outcome: Outcome[Any]) -> Copies:
    """Compare each record of a batch whose IRI is taken with its rivals, and return `Copies`."""
    copies: Copies = {}
    kept: dict[tuple[str, str], list[CatalogEntry]] = {}
    content_of = _content_reader(context)
    for place, entry in zip(outcome.entry_places, outcome.entries, strict=True):
        known = context.catalog.select("kind = ? AND key = ?", entry.kind, entry.key)
        rivals = [
            other
            for other in (*known, *kept.get((entry.kind, entry.key), ()))
            if other.is_reference == entry.is_reference
            and (other.iri == entry.iri or other.iri.rpartition("~")[0] == entry.iri)
        ]
        if any(other.iri == entry.iri for other in rivals):
            content = content_of(entry)
            if any(content_of(other) == content for other in rivals):
                copies[place] = 0, ""
                continue
            taken = {other.iri for other in rivals}
            number = next(n for n in range(2, len(taken) + 3) if f"{entry.iri}~{n}" not in taken)
            copies[place] = number, rivals[0].file
            entry = entry._replace(iri=f"{entry.iri}~{number}")
        kept.setdefault((entry.kind, entry.key), []).append(entry)
    return copies


def conflicts_across_collections(context: Context) -> Iterator[tuple[CatalogEntry, CatalogEntry]]:
    """Yield each input that differs from its namesake in an earlier collection, with that one.

    Namesakes have the same id and version. A translation into another format always differs, and so
    does not count.
    """
    inputs = "NOT is_reference AND version != '' AND kind != 'list'"
    collections = f"SELECT DISTINCT collection FROM entries WHERE {inputs} LIMIT 2"
    if len(context.catalog.database.execute(collections).fetchall()) < 2:
        return
    content_of = _content_reader(context)
    shared = f"""SELECT e.* FROM entries e JOIN (
            SELECT kind, key, version, min(rowid) AS first FROM entries WHERE {inputs}
            GROUP BY kind, key, version HAVING count(DISTINCT collection) > 1
        ) USING (kind, key, version) WHERE NOT is_reference ORDER BY first, e.rowid"""
    entries = map(CatalogEntry._make, context.catalog.database.execute(shared))
    for _, same_version in groupby(entries, lambda entry: (entry.kind, entry.key, entry.version)):
        group = list(same_version)
        if _have_equal_bytes(group):
            continue
        earlier: dict[str, dict[bytes, CatalogEntry]] = defaultdict(dict)
        for entry in group:
            content = content_of(entry)
            known = earlier[content.format]
            first = next(iter(known.values()), entry)
            # `find_copies` has already reported a conflict within one collection.
            is_noted = any(other.collection == entry.collection for other in known.values())
            if content.digest not in known and first is not entry and not is_noted:
                yield entry, first
            known.setdefault(content.digest, entry)


def _have_equal_bytes(entries: list[CatalogEntry]) -> bool:
    """Whether the entries' files are equal byte for byte, which is quicker than lifting them."""
    documents = [entry.document for entry in entries]
    if any(
        document.has_many or document.companions or document.syntax == "rdf"
        for document in documents
    ):
        return False
    return len(set(map(read_bytes, documents))) == 1


def _content_reader(context: Context) -> Callable[[CatalogEntry], _Content]:
    """Return a function that lifts an entry's document again, and gives the record's content."""

    # One document may hold a whole database, which must not be read again for each record.
    @lru_cache(maxsize=64)
    def contents(document: Document, stage: int) -> list[_Content]:
        with context.whole_records():
            return list(map(_content, read_again(context, document, stage)))

    return lambda entry: contents(entry.document, entry.stage)[entry.number]


def _with_paths(node: Node, path: str) -> Iterator[tuple[str, Node]]:
    """Give a node and all below it. Unlike a fragment, a path does not tell if a part is shared."""
    yield path, node
    for key, parts in node.parts.items():
        for place, part in enumerate(parts):
            yield from _with_paths(part, f"{path}/{key}.{place}")


def _content(record: Record) -> _Content:
    """Return a digest of what the data set itself says, leaving out what other inputs add."""
    root = record.root
    extensions = ((node.fragment, node) for node in record.core.nodes("extension"))
    graph, base = f"{record.iris.graph}/", record.iris.base  # where it was put is not content
    lines = sorted(
        f"{path} {key} {value.language} {value.text.removeprefix(graph).removeprefix(base)}"
        for path, node in (*_with_paths(root, ""), *extensions)
        for key, values in node.values.items()
        for value in values
    )
    if record.stated:
        from lcigraph.lift.lifters.from_rdf import further_statements

        lines += sorted(set(further_statements(record)))
    return _Content(root.node_class.vocabulary, hashlib.sha256(ascii(lines).encode()).digest())
