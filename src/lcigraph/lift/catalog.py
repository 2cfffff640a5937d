"""What is known of every record of a run. It is on disk, so memory does not follow the database."""

import pickle
import re
import sqlite3
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from lcigraph.read.documents import Document

Facts = dict[str, Any]


class Entry(NamedTuple):
    iri: str
    is_reference: bool
    kind: str
    key: str  # the id that references use
    version: str
    collection: str
    stage: int
    file: str
    packed_document: bytes
    number: int  # of the record in its document
    packed_facts: bytes

    @property
    def document(self) -> Document:
        return Document(*pickle.loads(self.packed_document))

    @property
    def facts(self) -> Facts:
        """What the record's format tells other records about it."""
        return pickle.loads(self.packed_facts)  # type: ignore[no-any-return]


def version_order(version: str) -> list[int]:
    """Sorts versions by their numbers, so that 01.10 is 1.10.000 and comes after 1.9."""
    numbers = [int(number) for number in re.findall(r"[0-9]{1,18}", version)]
    while numbers and not numbers[-1]:
        numbers.pop()
    return numbers


class Catalog:
    """The main process adds to it, and workers look up what earlier stages added."""

    def __init__(self, scratch: Path) -> None:
        self.database = sqlite3.connect(scratch / "catalog.sqlite", timeout=60)
        self.versions = lru_cache(maxsize=4096)(self._versions)

    def create(self) -> None:
        self.database.executescript(
            f"""PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF;
            PRAGMA cache_size = -32000; PRAGMA wal_autocheckpoint = 8000;
            CREATE TABLE entries ({", ".join(Entry._fields)});
            CREATE UNIQUE INDEX by_key ON entries (kind, key, iri, is_reference);"""
        )

    def add(self, entries: Sequence[Entry]) -> bool:
        """Adds all of them; or none, and says so, if one has an IRI that is taken."""
        try:
            with self.database:
                marks = ", ".join("?" * len(Entry._fields))
                self.database.executemany(f"INSERT INTO entries VALUES ({marks})", entries)
        except sqlite3.IntegrityError:
            return False
        return True

    def _versions(self, kind: str, key: str, before_stage: int) -> list[Entry]:
        return list(self.select("kind = ? AND key = ? AND stage < ?", kind, key, before_stage))

    def select(self, condition: str, *values: object) -> Iterator[Entry]:
        query = f"SELECT * FROM entries WHERE {condition} ORDER BY rowid"
        return map(Entry._make, self.database.execute(query, values))

    def find(
        self, kind: str, key: str, version: str, collection: str, before_stage: int
    ) -> Entry | None:
        """The version asked for, else the newest; from the same collection where it is there."""
        candidates = self.versions(kind, key, before_stage)
        if len(candidates) < 2:
            return candidates[0] if candidates else None
        return max(
            candidates,
            key=lambda entry: (
                bool(version) and version_order(entry.version) == version_order(version),
                entry.collection == collection and not entry.is_reference,
                version_order(entry.version),
            ),
        )

    def close(self) -> None:
        self.database.close()
