"""Filling a depot, from a run or from a store. Both must hold only what may go out."""

import re
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from sys import intern
from typing import Any

import pyoxigraph as ox

from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.model.iris import Iris
from lcigraph.model.namespaces import LCI, STANDARD
from lcigraph.model.ntriples import TYPE
from lcigraph.run import Run
from lcigraph.store.embedded import Store
from lcigraph.store.ledger import Entry, Ledger, by_topic
from lcigraph.web.data import Stored
from lcigraph.web.depot import PACK_BYTES, SCHEMA, packed, scratch_database, unpacked
from lcigraph.web.site.working import working

_RECORDS_IN_A_TASK = 100
_LINKED = "product|elementary"  # the RDF of their pages has all that links to them
_VERSION_OF = re.compile(rf"> <{STANDARD['dcterms']}isVersionOf> <([^>]*)> \.\n".encode())

_Subjects = list[tuple[str, list[str]]]  # IRIs without a fragment, each with its fragments


@dataclass
class _Pack:
    """Whole records of one collection, compressed together."""

    iris: Iris
    statements: int = 0
    data: bytes = b""
    records: list[tuple[str, str, str, bool, int, int]] = field(default_factory=list)
    links: list[tuple[str, str]] = field(default_factory=list)
    named_flows: set[str] = field(default_factory=set)


class _Packer:
    def __init__(self) -> None:
        self._packs: list[_Pack] = []
        self._open: dict[Iris, tuple[_Pack, bytearray]] = {}

    def add(self, iris: Iris, iri: str, ntriples: bytes, is_as_lifted: bool = False) -> None:
        if iris not in self._open:
            self._open[iris] = _Pack(iris), bytearray()
        pack, nquads = self._open[iris]
        lines, start = dict.fromkeys(ntriples.split(b" .\n")), len(nquads)
        nquads += f" <{iris.graph}> .\n".encode().join(lines)
        pack.statements += len(lines) - 1
        kind, data_set = iri.rsplit("/", 3)[1], _VERSION_OF.search(ntriples)
        known_as = data_set[1].decode() if data_set else ""
        pack.records.append((iri, kind, known_as, is_as_lifted, start, len(nquads)))
        pack.links += _links(ntriples, iris.base, _LINKED)
        if kind != "flow":
            pack.named_flows.update(target for target, _ in _links(ntriples, iris.base, "flow"))
        if len(nquads) > PACK_BYTES:
            self._close(iris)

    def _close(self, iris: Iris) -> None:
        pack, nquads = self._open.pop(iris)
        pack.data = packed(nquads)
        self._packs.append(pack)

    def packs(self) -> list[_Pack]:
        for iris in list(self._open):
            self._close(iris)
        return self._packs


def _links(ntriples: bytes, base: str, kinds: str) -> Iterator[tuple[str, str]]:
    """Each IRI of those kinds that is an object, with its statement."""
    for link in re.finditer(rf"> <({re.escape(base)}(?:{kinds})/[^>]*)> \.\n".encode(), ntriples):
        start = ntriples.rfind(b"\n", 0, link.start()) + 1
        yield link[1].decode(), ntriples[start : link.end()].decode()


def _pack_records(records: Iterable[Record], context: Context) -> list[_Pack]:
    packer = _Packer()
    for record in records:
        # A tree that was made from statements has no place in a file.
        packer.add(record.iris, record.iri, record.ntriples(), record.root.origin is not None)
    return packer.packs()


def pack_run(run: Run, folder: Path) -> None:
    with _new_depot(folder) as database:
        for packs in run.map(_pack_records):
            _put(database, packs)
        names = {name for (name,) in database.execute("SELECT DISTINCT collection FROM records")}
        for iris, ntriples in run.shared_statements():
            if iris.collection in names:
                _share(database, iris, ntriples)


def _without_additions(database: sqlite3.Connection, iris: Iris, ntriples: bytes) -> bytes:
    """One RDF file can say more of a record in another. That goes into the record's pack."""
    about = by_topic(ntriples)
    pack_of = "SELECT pack FROM records WHERE iri = ? AND collection = ?"
    grown = {one for iri in about for one in database.execute(pack_of, (iri, iris.collection))}
    for pack in sorted(grown):
        packer = _Packer()
        query = "SELECT iri, is_as_lifted FROM records WHERE pack = ? ORDER BY start"
        for iri, is_as_lifted in database.execute(query, pack).fetchall():
            more = about.pop(iri, b"")
            whole = unpacked(database, iris.base, iri) + more
            packer.add(iris, iri, whole, is_as_lifted and not more)
        database.execute("DELETE FROM records WHERE pack = ?", pack)
        database.execute("DELETE FROM packs WHERE id = ?", pack)
        _put(database, packer.packs())
    return b"".join(about.values())


def pack_store(
    store: Store, folder: Path, base: str, jobs: int, on_progress: Callable[[int, int], None]
) -> None:
    """Its IRIs are moved to that base."""
    opened = partial(Stored, store.path, store.directory)
    total = sum(sum(found.counts.values()) for found in store.collections.values())
    with _new_depot(folder) as database, working(opened, jobs) as apply:
        done = 0
        for name, collection in sorted(store.collections.items()):
            iris, account = Iris(base, name), Ledger(store.directory).account(name)
            task = partial(_pack_entries if account else _pack_subjects, iris)
            work = [*account.records.values()] if account else _subjects(store, collection.graph)
            starts = range(0, len(work), _RECORDS_IN_A_TASK)
            for packs, shared in apply(task, (work[n : n + _RECORDS_IN_A_TASK] for n in starts)):
                _put(database, packs)
                _share(database, iris, shared)
                done += sum(len(pack.records) for pack in packs)
                on_progress(done, total)
            if account:
                _share(database, iris, _moved(account.shared, store.base, base))


def _pack_entries(iris: Iris, store: Stored, entries: list[Entry]) -> tuple[list[_Pack], bytes]:
    packer, ledger = _Packer(), Ledger(store.directory)
    for entry in entries:
        ntriples = _moved(b"".join(ledger.statements([entry])), store.base, iris.base)
        packer.add(iris, iris.base + entry.iri.removeprefix(store.base), ntriples)
    return packer.packs(), b""


def _subjects(store: Store, graph: str) -> _Subjects:
    """For a store without a ledger. Its indexes have the parts of a record in no order."""
    found: dict[str, list[str]] = defaultdict(list)
    rows: Any = store.engine.query(f"SELECT REDUCED ?s {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}")
    for (subject,) in rows:
        whole, mark, fragment = subject.value.partition("#")
        found[whole].append(intern(mark + fragment))
    return sorted(found.items())


def _pack_subjects(iris: Iris, store: Stored, subjects: _Subjects) -> tuple[list[_Pack], bytes]:
    """The records among them, and the other statements."""
    packer, shared = _Packer(), []
    graph = ox.NamedNode(store.collections[iris.collection].graph)
    for iri, fragments in subjects:
        nodes = (ox.NamedNode(iri + fragment) for fragment in sorted(set(fragments)))
        quads = (q for one in nodes for q in store.engine.quads_for_pattern(one, None, None, graph))
        stored: Any = ox.serialize((quad.triple for quad in quads), format=ox.RdfFormat.N_TRIPLES)
        ntriples = _moved(stored, store.base, iris.base)
        if f"<{iri}> {TYPE} <{LCI}Record> .\n".encode() in stored:
            packer.add(iris, iris.base + iri.removeprefix(store.base), ntriples)
        else:
            shared.append(ntriples)
    return packer.packs(), b"".join(shared)


def _moved(ntriples: bytes, old_base: str, new_base: str) -> bytes:
    """Texts stay as they are."""
    old, new = f"<{old_base}".encode(), f"<{new_base}".encode()
    if old == new:
        return ntriples
    if not re.search(b' "[^\n]*' + re.escape(old), ntriples):
        return ntriples.replace(old, new)
    lines = (line.partition(b'"') for line in ntriples.split(b"\n"))
    return b"\n".join(terms.replace(old, new) + mark + text for terms, mark, text in lines)


@contextmanager
def _new_depot(folder: Path) -> Iterator[sqlite3.Connection]:
    with closing(scratch_database(folder / "depot.sqlite")) as database, database:
        database.executescript(SCHEMA)
        yield database


def _put(database: sqlite3.Connection, packs: list[_Pack]) -> None:
    for pack in packs:
        name = pack.iris.collection
        row = name, pack.statements, pack.data
        number = database.execute("INSERT INTO packs VALUES (NULL, ?, ?, ?)", row).lastrowid
        database.executemany(
            "INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            ((iri, name, *about, number, start, end) for iri, *about, start, end in pack.records),
        )
        database.executemany("INSERT INTO links VALUES (?, ?)", pack.links)
        database.executemany("INSERT OR IGNORE INTO named_flows VALUES (?)", zip(pack.named_flows))


def _share(database: sqlite3.Connection, iris: Iris, ntriples: bytes) -> None:
    ntriples = _without_additions(database, iris, ntriples)
    lines = dict.fromkeys(ntriples.decode().split("\n")[:-1])
    rows = ((line[1 : line.index(" ") - 1], iris.collection, f"{line}\n") for line in lines)
    database.executemany("INSERT INTO shared VALUES (?, ?, ?)", rows)
    links = _links(ntriples, iris.base, _LINKED)
    database.executemany("INSERT INTO links VALUES (?, ?)", links)
