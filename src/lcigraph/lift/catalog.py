"""The catalog: an index of a run's records, in which one record looks up another.

It is an SQLite file, so that workers can share it and memory does not grow with the database.

A *record* is one version of one data set, its *kind* is "process", "flow" and so on, and its
*collection* is its database. Records are read in numbered *stages*, flows before processes for
example, and can look up only those of earlier stages.
"""

import hashlib
import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from lcigraph.lift.packing import packed, unpacked
from lcigraph.model.descriptions import Description, Texts
from lcigraph.model.versions import version_key
from lcigraph.read.documents import Document

D = TypeVar("D", bound=Description)

_unpacked_meaning = lru_cache(maxsize=8192)(unpacked)  # each stage asks for the same flows again


class Known(NamedTuple, Generic[D]):
    """What one record can learn of another: its names, its version and its description."""

    names: Texts
    version: str
    description: D


class CatalogEntry(NamedTuple):
    """One record in the catalog: its identity, its document, and what others may learn of it."""

    iri: str
    is_reference: bool  # it is from `--reference`: looked up, but not written to the output
    kind: str
    key: str  # the id that references use
    version: str
    collection: str
    stage: int
    file: str
    packed_document: bytes
    number: int  # of the record in its document
    packed_meaning: bytes  # its names and its description
    is_restricted: bool = False
    passes_on: bool = False  # it has a unit from a restricted record, which others may copy

    @property
    def document(self) -> Document:
        return Document(*unpacked(self.packed_document))

    @property
    def known(self) -> Known[Any]:
        names, description = _unpacked_meaning(self.packed_meaning)
        return Known(names, self.version, description)


class Catalog:
    """A connection to the catalog. The main process adds entries, and workers look them up."""

    def __init__(self, scratch: Path) -> None:
        self.database = sqlite3.connect(scratch / "catalog.sqlite", timeout=60)
        self.asked: set[tuple[str, str]] = set()  # the kinds and keys that a batch has looked up
        self._versions = lru_cache(maxsize=4096)(self._read_versions)

    def create(self, is_shared: bool) -> None:
        """Create the table and its indexes. Only the main process does this.

        Unless it `is_shared` with workers, the file is locked once, and not for each look-up.
        """
        self.database.executescript(
            f"""PRAGMA locking_mode = {"NORMAL" if is_shared else "EXCLUSIVE"};
            PRAGMA synchronous = OFF; PRAGMA journal_mode = {"WAL" if is_shared else "MEMORY"};
            PRAGMA cache_size = -32000; PRAGMA wal_autocheckpoint = 8000;
            CREATE TABLE entries ({", ".join(CatalogEntry._fields)});
            CREATE UNIQUE INDEX by_key ON entries (kind, key, iri, is_reference);
            CREATE INDEX guarded ON entries (stage) WHERE is_restricted OR passes_on;"""
        )

    @cached_property
    def exists(self) -> bool:
        """Whether the table was created. It is not where a record is read outside a run."""
        return bool(self.database.execute("PRAGMA table_info(entries)").fetchone())

    def add(self, entries: Sequence[CatalogEntry]) -> bool:
        """Add the entries and return True. If an IRI is taken, add none and return False."""
        try:
            with self.database:
                marks = ", ".join("?" * len(CatalogEntry._fields))
                self.database.executemany(f"INSERT INTO entries VALUES ({marks})", entries)
        except sqlite3.IntegrityError:
            return False
        return True

    def versions(self, kind: str, key: str, before_stage: int) -> list[CatalogEntry]:
        """Return the entries of a data set from earlier stages, and note the look-up in `asked`."""
        self.asked.add((kind, key))
        return self._versions(kind, key, before_stage)

    def _read_versions(self, kind: str, key: str, before_stage: int) -> list[CatalogEntry]:
        return list(self.select("kind = ? AND key = ? AND stage < ?", kind, key, before_stage))

    def answers(self, asked: Iterable[tuple[str, str]], before_stage: int) -> bytes:
        """Return a digest of the results of these look-ups, to tell later if they have changed."""
        query = """SELECT iri, is_reference, version, collection, is_restricted, passes_on,
                packed_meaning
            FROM json_each(?) AS asked CROSS JOIN entries
            WHERE kind = json_extract(value, '$[0]') AND entries.key = json_extract(value, '$[1]')
                AND stage < ?
            ORDER BY asked.key, entries.rowid"""
        rows = self.database.execute(query, (json.dumps(sorted(asked)), before_stage))
        return hashlib.sha256(packed(rows.fetchall())).digest()

    def select(self, condition: str, *values: object) -> Iterator[CatalogEntry]:
        """Yield the entries that meet an SQL condition.

        Do not use it while lifting: it is not noted in `asked`, so a reload would miss a change.
        """
        query = f"SELECT * FROM entries WHERE {condition} ORDER BY rowid"
        return map(CatalogEntry._make, self.database.execute(query, values) if self.exists else ())

    def guarded(self, before_stage: int) -> list[tuple[str, str]]:
        """Return the kinds and keys of the records that are restricted or pass such content on."""
        query = "SELECT kind, key FROM entries WHERE (is_restricted OR passes_on) AND stage < ?"
        return self.database.execute(query, (before_stage,)).fetchall()

    def find(
        self, kind: str, key: str, version: str, collection: str, before_stage: int, only_open: bool
    ) -> CatalogEntry | None:
        """Return the best entry for a reference to a data set, or None.

        The version asked for is preferred, then an input of the same collection, then the newest.
        """
        candidates = self.versions(kind, key, before_stage)
        if only_open:
            candidates = [entry for entry in candidates if not entry.is_restricted]
        if len(candidates) < 2:
            return candidates[0] if candidates else None
        return max(
            candidates,
            key=lambda entry: (
                bool(version) and version_key(entry.version) == version_key(version),
                entry.collection == collection and not entry.is_reference,
                version_key(entry.version),
            ),
        )

    def close(self) -> None:
        self.database.close()
