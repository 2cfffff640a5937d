"""Reading the index: what pages need to know about other records than their own."""

import json
import sqlite3
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from lcigraph.model.versions import version_key
from lcigraph.web import wording


class IndexedRecord(NamedTuple):
    """A record as lists show it. building.sql explains the columns."""

    id: int
    path: str
    kind: str
    collection: str
    data_set: str
    identifier: str
    version: str
    name: str
    packed_names: str
    type: str
    location: str
    year: str
    cas: str
    category: str
    unit: str
    uses: int
    is_present: bool
    is_newest: bool
    age: int

    @property
    def other_names(self) -> list[tuple[str, str]]:
        """Text and language of each."""
        return json.loads(self.packed_names)  # type: ignore[no-any-return]


class Concept(NamedTuple):
    """A category, a category system, or a term that a collection adds to a nomenclature."""

    path: str
    name: str
    broader: str
    size: int  # records in the category and below it


class Index:
    def __init__(self, path: Path) -> None:
        self._database = sqlite3.connect(path)
        self._database.executescript("PRAGMA query_only = ON; PRAGMA mmap_size = 1000000000;")
        remembered = lru_cache(maxsize=4096)  # lists name the same records again and again
        self.concept, self.numbered = remembered(self._concept), remembered(self._numbered)
        self.reference, self.hint = remembered(self._reference), remembered(self._hint)
        self.versions = remembered(self._versions)

    def close(self) -> None:
        self._database.close()

    def rows(self, query: str, *values: object) -> list[Any]:
        return self._database.execute(query, values).fetchall()

    def value(self, query: str, *values: object) -> Any:
        row = self._database.execute(query, values).fetchone()
        return row and row[0]

    def entries(self, condition: str, *values: object) -> list[IndexedRecord]:
        rows = self.rows(f"SELECT * FROM records WHERE {condition}", *values)
        return list(map(IndexedRecord._make, rows))

    def at(self, path: str) -> IndexedRecord | None:
        return next(iter(self.entries("path = ?", path)), None)

    def _numbered(self, number: int) -> IndexedRecord:
        return self.entries("id = ?", number)[0]

    def _reference(self, entry: IndexedRecord) -> tuple[str, str] | None:
        """The name of what a process is per, and its amount with the unit. None for other kinds."""
        rows = self.rows("SELECT name, amount, unit FROM bases WHERE record = ?", entry.id)
        return next(((name, wording.per(size, unit, "")) for name, size, unit in rows), None)

    def _hint(self, entry: IndexedRecord) -> str:
        """What tells a process from others with its name, place and reference, if there are any."""
        return self.value("SELECT hint FROM hints WHERE path = ?", entry.path) or ""

    def _versions(self, data_set: str) -> list[IndexedRecord]:
        """In all collections, the newest first."""
        return self.entries("data_set = ? ORDER BY age", data_set)

    def resolve(
        self, data_set: str, collection: str = "", version: str = ""
    ) -> IndexedRecord | None:
        """The version asked for, else the newest; from the same collection where it is there."""
        versions = self.versions(data_set)
        if len(versions) == 1:
            return versions[0]
        wanted = version_key(version) if version else None
        return max(
            versions,
            key=lambda one: (version_key(one.version) == wanted, one.collection == collection),
            default=None,
        )

    def concepts(self, condition: str, *values: object) -> list[Concept]:
        query = f"""SELECT path, name, broader, coalesce(count, 0) AS size
            FROM concepts LEFT JOIN sizes ON category = path WHERE {condition}"""
        return list(map(Concept._make, self.rows(query, *values)))

    def _concept(self, path: str) -> Concept | None:
        return next(iter(self.concepts("path = ?", path)), None)

    def lineage(self, path: str) -> list[Concept]:
        """A concept and those above it, from the widest down."""
        found: list[Concept] = []
        while (concept := self.concept(path)) and concept not in found:
            found.insert(0, concept)
            path = concept.broader
        return found
