"""The archive: records and their rows, compressed one by one into files of a folder.

A store keeps one as its ledger, `publish` draws a site from one, and `export` keeps its drafts in
the same kind of file. So memory does not follow the size of a database.

A *record* is one version of one data set, kept as N-Triples. Its *rows* are the same data as the
plain tuples of `rows/tables.py`. A *collection* is one database. An `Entry` says where a record is,
and an `Account` lists the entries of one collection.
"""

import hashlib
import uuid
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import BinaryIO, NamedTuple, TypeAlias

from lcigraph.errors import LcigraphError
from lcigraph.lift.context import Context
from lcigraph.lift.lifters.from_rdf import record_from_rdf
from lcigraph.lift.packing import packed, unpacked
from lcigraph.lift.record import Record
from lcigraph.model.iris import Iris
from lcigraph.model.ntriples import by_topic
from lcigraph.read.documents import Document
from lcigraph.rows.listing import listing_rows
from lcigraph.rows.making import rows_of
from lcigraph.rows.tables import Row
from lcigraph.run import Run
from lcigraph.run.memos import Memos

_BLOCK_BYTES = 2**18  # which may unpack to thirty times as much


class Packed(NamedTuple):
    """The place of some compressed bytes in a file."""

    path: Path
    offset: int
    size: int

    def read(self) -> bytes:
        return b"".join(self.blocks())

    def blocks(self) -> Iterator[bytes]:
        """Yield the unpacked bytes in blocks of whole lines, since a record can make a gigabyte."""
        with open(self.path, "rb", buffering=0) as stream:
            stream.seek(self.offset)
            data = stream.read(self.size)
        unpacker, rest = zlib.decompressobj(), b""
        try:
            for start in range(0, len(data), _BLOCK_BYTES):
                text = rest + unpacker.decompress(data[start : start + _BLOCK_BYTES])
                end = len(text) if unpacker.eof else text.rfind(b"\n") + 1
                yield text[:end]
                rest = text[end:]
        except zlib.error:
            pass
        if not unpacker.eof:
            cure = f"remove the folder {self.path.parent}, which will be made again"
            raise LcigraphError(f"{self.path} is damaged: {cure}")


class Entry(NamedTuple):
    """One record in an archive: its digest and its place. Its rows follow its N-Triples there."""

    iri: str
    digest: bytes
    statements: int  # how many it has
    file: str  # the name of the archive's file that holds it
    offset: int
    size: int  # of its compressed N-Triples
    size_of_rows: int = 0  # store format 1 has none
    # It was read from a file that is not RDF, so nobody has edited its RDF.
    is_as_lifted: bool = False

    @property
    def kind(self) -> str:
        return self.iri.split("/")[-3]


class Account(NamedTuple):
    """What an archive has of one collection."""

    records: dict[str, Entry]
    shared: bytes  # the N-Triples that belong to no record

    @property
    def counts(self) -> dict[str, int]:
        """Its records, by kind."""
        return dict(Counter(entry.kind for entry in self.records.values()))


Piece: TypeAlias = list[tuple[Iris, Entry]]  # the records of one file


class Packer:
    """Writes one file of an archive."""

    def __init__(self, path: Path, stream: BinaryIO, level: int) -> None:
        self._path, self._stream, self._level = path, stream, level

    def add(self, blocks: Iterable[bytes]) -> Packed:
        """Compress blocks as one item at the end of the file, and return its place."""
        offset, packer = self._stream.tell(), zlib.compressobj(self._level)
        self._stream.writelines(map(packer.compress, blocks))
        self._stream.write(packer.flush())
        return Packed(self._path, offset, self._stream.tell() - offset)

    def add_record(self, record: Record) -> Entry:
        """Write a record's N-Triples and its rows, and return its entry."""
        digest, lines = hashlib.sha256(), []

        def counted(block: bytes) -> bytes:
            digest.update(block)
            lines.append(block.count(b"\n"))
            return block

        path, *span = self.add(map(counted, record.blocks()))
        rows = self.add([packed([*rows_of(record), *listing_rows(record)])])
        # Only a record that was read from RDF has no origin (an XML element or a line).
        is_as_lifted = record.root.origin is not None
        about = record.iri, digest.digest()[:16], sum(lines)
        return Entry(*about, path.name, span[0], span[1], rows.size, is_as_lifted)


@contextmanager
def packing(folder: Path, level: int = 1) -> Iterator[Packer]:
    """Open a new file with a random name in the folder, and give a `Packer` for it."""
    with (path := folder / uuid.uuid4().hex).open("wb", buffering=2**18) as stream:
        yield Packer(path, stream, level)


@dataclass(frozen=True)
class PackRecords:
    """The job that writes records to a new file of an archive."""

    folder: Path
    memory: Memos | None = None

    def __call__(self, records: Iterable[Record], context: Context) -> Piece:
        with packing(self.folder) as packer:
            return [(record.iris, packer.add_record(record)) for record in records]


class Archive:
    """The files of an archive, in `folder`. During a reload, some are still in `earlier`."""

    def __init__(self, folder: Path, earlier: Path | None = None) -> None:
        self.folder, self._earlier = folder, earlier or folder
        self._paths: dict[str, Path] = {}

    def path(self, file: str) -> Path:
        if file not in self._paths:
            own = self.folder / file
            self._paths[file] = own if own.exists() else self._earlier / file
        return self._paths[file]

    def ntriples(self, entry: Entry) -> Packed:
        return Packed(self.path(entry.file), entry.offset, entry.size)

    def rows(self, entry: Entry) -> list[Row]:
        place = Packed(self.path(entry.file), entry.offset + entry.size, entry.size_of_rows)
        return unpacked(place.read())  # type: ignore[no-any-return]

    def statements(self, account: Account) -> Iterator[bytes]:
        """Return all N-Triples of a collection, in blocks."""
        records = (self.ntriples(entry).blocks() for entry in account.records.values())
        return chain(chain.from_iterable(records), [account.shared])

    def has_all(self, entries: Iterable[Entry]) -> bool:
        """Whether the files of all these entries are there, and not cut short."""
        ends = {entry.file: entry.offset + entry.size + entry.size_of_rows for entry in entries}
        paths = ((self.path(file), end) for file, end in ends.items())
        return all(path.is_file() and path.stat().st_size >= end for path, end in paths)

    def fill(
        self, run: Run, accounts: dict[Iris, Account], memory: Memos | None = None
    ) -> Iterator[tuple[Iris, Iterable[bytes]]]:
        """Pack a run's records, and yield their N-Triples as they come, each with its collection.

        `accounts` gets each collection's account once the iterator is used up.
        """
        self.folder.mkdir(exist_ok=True)
        job, records = PackRecords(self.folder, memory), defaultdict[Iris, dict[str, Entry]](dict)
        for piece in run.map(job):
            for iris, entry in piece:
                records[iris][entry.iri] = entry
                yield iris, self.ntriples(entry).blocks()
        for iris, shared in run.shared_statements():
            if entries := records.get(iris):
                yield iris, [shared]
                about = by_topic(shared)
                # An RDF file may have statements about another file's record. Pack those with it.
                for iri in sorted(about.keys() & entries.keys()):
                    whole = self.ntriples(entries[iri]).read() + about.pop(iri)
                    document = Document(iri, iris.collection, "")
                    record = record_from_rdf(run.context, document, whole.decode())
                    ((_, entries[iri]),) = job([record], run.context)
                accounts[iris] = Account(entries, b"".join(about.values()))
