"""Read the index of pages, which tells a page about records other than its own.

The index is an SQLite file that `building.py` makes. A *record*, or *entry*, is one version of a
data set in one collection. A *path* is an IRI without the site's base.
"""

import json
import sqlite3
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from lcigraph.model.versions import version_key
from lcigraph.web import wording


class IndexedRecord(NamedTuple):
    """A record as lists show it. It is a row of the table `records` in building.sql."""

    id: int
    path: str
    kind: str  # "process", "flow", "method", ...
    collection: str
    data_set: str  # the path that all its versions share
    identifier: str
    version: str
    name: str
    packed_names: str  # `other_names`, as JSON
    type: str  # its type of data set or of flow
    location: str
    year: str
    cas: str
    category: str  # a path
    unit: str
    uses: int  # how many processes have this flow
    is_present: bool  # false for a flow that is known only from exchanges
    is_newest: bool  # in its collection
    age: int  # among its versions in all collections: 1 for the newest, 2 for the one before

    @property
    def other_names(self) -> list[tuple[str, str]]:
        """Its other labels, each as text and language."""
        return json.loads(self.packed_names)  # type: ignore[no-any-return]


class Concept(NamedTuple):
    """A category, a category system, or a term that a collection adds to a nomenclature."""

    path: str
    name: str
    broader: str  # the path of the concept above it
    size: int  # records in the category and below it


class Index:
    """A read-only connection to the index, with cached look-ups of records and concepts."""

    def __init__(self, path: Path) -> None:
        self._database = sqlite3.connect(path)
        self._database.executescript("PRAGMA query_only = ON; PRAGMA mmap_size = 1000000000;")
        cached = lru_cache(maxsize=4096)  # lists name the same records again and again
        self.concept, self.by_id = cached(self._concept), cached(self._by_id)
        self.reference, self.hint = cached(self._reference), cached(self._hint)
        self.versions = cached(self._versions)

    def close(self) -> None:
        self._database.close()

    def rows(self, query: str, *values: object) -> list[Any]:
        """Run an SQL query and return all its rows."""
        return self._database.execute(query, values).fetchall()

    def value(self, query: str, *values: object) -> Any:
        """Run an SQL query and return its first cell, or None if it has no rows."""
        row = self._database.execute(query, values).fetchone()
        return row and row[0]

    def entries(self, condition: str, *values: object) -> list[IndexedRecord]:
        """Return the records that meet an SQL condition, which may end in ORDER BY or LIMIT."""
        rows = self.rows(f"SELECT * FROM records WHERE {condition}", *values)
        return list(map(IndexedRecord._make, rows))

    def at(self, path: str) -> IndexedRecord | None:
        """Return the record with exactly this path, or None."""
        return next(iter(self.entries("path = ?", path)), None)

    def _by_id(self, record_id: int) -> IndexedRecord:
        return self.entries("id = ?", record_id)[0]

    def _reference(self, entry: IndexedRecord) -> tuple[str, str] | None:
        """Return the name of a process's or model's reference, and its amount with the unit.

        Return None for other kinds of record.
        """
        rows = self.rows("SELECT name, amount, unit FROM bases WHERE record = ?", entry.id)
        return next(((name, wording.per(size, unit, "")) for name, size, unit in rows), None)

    def _hint(self, entry: IndexedRecord) -> str:
        """Return what tells a process from others with its name, place and reference, or ""."""
        return self.value("SELECT hint FROM hints WHERE path = ?", entry.path) or ""

    def _versions(self, data_set: str) -> list[IndexedRecord]:
        """Return the versions of a data set in all collections, the newest first."""
        return self.entries("data_set = ? ORDER BY age", data_set)

    def resolve(
        self, data_set: str, collection: str = "", version: str = ""
    ) -> IndexedRecord | None:
        """Return the record that a reference to a data set means, or None.

        That is the version asked for, else the newest. The given collection is preferred.
        """
        versions = self.versions(data_set)
        if len(versions) == 1:
            return versions[0]
        wanted = version_key(version) if version else None
        return max(
            versions,
            key=lambda entry: (
                version_key(entry.version) == wanted,
                entry.collection == collection,
            ),
            default=None,
        )

    def concepts(self, condition: str, *values: object) -> list[Concept]:
        """Return the concepts that meet an SQL condition."""
        query = f"""SELECT path, name, broader, coalesce(count, 0) AS size
            FROM concepts LEFT JOIN sizes ON category = path WHERE {condition}"""
        return list(map(Concept._make, self.rows(query, *values)))

    def _concept(self, path: str) -> Concept | None:
        return next(iter(self.concepts("path = ?", path)), None)

    def lineage(self, path: str) -> list[Concept]:
        """Return a concept and those above it, from the widest down."""
        lineage: list[Concept] = []
        while (concept := self.concept(path)) and concept not in lineage:
            lineage.insert(0, concept)
            path = concept.broader
        return lineage
