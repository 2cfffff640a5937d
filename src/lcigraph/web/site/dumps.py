"""Write a collection's dump: all its statements as compressed N-Quads.

Where a host limits the size of files, a dump has several *parts*. A part holds whole records, and
starts with the statements about the collection, so it can be read alone. A part that is still too
large is cut into *pieces*, which must be joined before use.

A *pack* is a run of whole records that are compressed together, and a part is filled pack by pack.
The records come from the *ledger*, the archive of their N-Triples.
"""

import hashlib
import struct
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import IO, NamedTuple
from urllib.parse import quote, unquote

from lcigraph.export.syntaxes import render
from lcigraph.model.iris import Iris, segment
from lcigraph.model.ntriples import by_topic, lines_of
from lcigraph.read.documents import scratch_file
from lcigraph.store.ledger import Ledger
from lcigraph.web.addresses import Addresses
from lcigraph.web.site_data import Dump

_PACK_BYTES = 2**18  # of N-Triples that are compressed together. A part ends between two packs
_LEVEL = 3  # of compression. A level that saves much more takes three times as long
# RFC 1952. Some readers stop after the first member of a gzip file, so ours have only one.
_GZIP_START = b"\x1f\x8b\x08\0\0\0\0\0\0\xff"
_LAST_BLOCK = b"\x03\0"
_GZIP_END = struct.Struct("<II")  # the checksum and the length of what is packed
_FRAME = len(_GZIP_START) + len(_LAST_BLOCK) + _GZIP_END.size


class _Packed(NamedTuple):
    """A run of N-Quads, both plain and compressed."""

    statements: int  # how many
    nquads: bytes
    data: bytes  # compressed


class _Part:
    """Writes one gzip file from runs that are compressed already."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self._checksum, self._length = stream, 0, 0
        self.size, self.statements = _FRAME, 0
        stream.write(_GZIP_START)

    def add(self, pack: _Packed) -> None:
        self.size += self._stream.write(pack.data)
        self.statements += pack.statements
        self._checksum = zlib.crc32(pack.nquads, self._checksum)
        self._length += len(pack.nquads)

    def end(self) -> None:
        self._stream.write(_LAST_BLOCK + _GZIP_END.pack(self._checksum, self._length % 2**32))


def files_of(
    parts: dict[Path, int], name: str, addresses: Addresses, limit: int
) -> dict[Dump, Path]:
    """Name the files of a collection's dump, and return each with its path in the scratch folder.

    A part that is larger than `limit` is cut into pieces.
    """
    stem, dumps = quote(unquote(addresses.page(segment(name)).partition("/")[0])), {}
    for number, (part, statements) in enumerate(parts.items(), 1):
        mark = f".part{number:0{len(str(len(parts)))}}" if len(parts) > 1 else ""
        is_cut = part.stat().st_size > limit
        pieces = enumerate(_pieces(part, limit), 1) if is_cut else [(0, part)]
        for piece, file in pieces:
            with file.open("rb") as written:
                checksum = hashlib.file_digest(written, "sha256").hexdigest()
            path = f"dumps/{stem}{mark}.nq.gz" + (f".{piece:03}" if is_cut else "")
            new_statements = statements if piece < 2 else 0
            dumps[Dump(path, file.stat().st_size, checksum, new_statements, number, piece)] = file
    return dumps


def write_parts(ledger: Ledger, iris: Iris, limit: int) -> dict[Path, int]:
    """Write a collection's dump to scratch files of at most `limit` bytes, where records allow.

    Return each file with the number of its statements that no earlier one has.
    """
    account, parts = ledger.accounts([iris.collection])[iris.collection], dict[Path, int]()
    shared = by_topic(account.shared)
    head = _packed(shared.pop(iris.graph), iris.graph)
    records = (ledger.ntriples(entry).read() for entry in account.records.values())
    packs = _packs(chain(map(shared.__getitem__, sorted(shared)), records), iris.graph)
    pack = next(packs, None)
    while pack:
        with scratch_file(ledger.folder) as (stream, path):
            part = _Part(stream)
            part.add(head._replace(statements=0) if parts else head)
            part.add(pack)
            while (pack := next(packs, None)) and part.size + len(pack.data) <= limit:
                part.add(pack)
            part.end()
        parts[Path(path)] = part.statements
    return parts


def _packs(topics: Iterable[bytes], graph: str) -> Iterator[_Packed]:
    waiting = bytearray()
    for ntriples in topics:
        waiting += ntriples
        if len(waiting) > _PACK_BYTES:
            yield _packed(bytes(waiting), graph)
            waiting.clear()
    if waiting:
        yield _packed(bytes(waiting), graph)


def _packed(ntriples: bytes, graph: str) -> _Packed:
    """Compress statements without an end mark, so that such runs join into one gzip body."""
    lines, packer = lines_of(ntriples), zlib.compressobj(_LEVEL, wbits=-zlib.MAX_WBITS)
    nquads = render(b"".join(lines), "nq", graph)
    return _Packed(len(lines), nquads, packer.compress(nquads) + packer.flush(zlib.Z_SYNC_FLUSH))


def _pieces(part: Path, limit: int) -> Iterator[Path]:
    """Cut a part that holds a huge record into files of at most `limit` bytes.

    A piece is no gzip file, so none can pass for the whole.
    """
    with part.open("rb") as whole:
        while data := whole.read(limit):
            with scratch_file(part.parent) as (stream, path):
                stream.write(data)
            yield Path(path)
