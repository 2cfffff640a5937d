"""All statements of a collection as compressed N-Quads, in parts where a file may not be larger.

A part holds whole records, and starts with what is said of the collection, so it can be read alone.
"""

import hashlib
import struct
import zlib
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import IO, NamedTuple
from urllib.parse import quote, unquote

from lcigraph.export.syntaxes import render
from lcigraph.model.iris import segment
from lcigraph.read.documents import scratch_file
from lcigraph.web.addresses import Addresses
from lcigraph.web.content import Dump
from lcigraph.web.depot import BARE, PACK_BYTES, Depot, packed

# RFC 1952. Some readers stop after the first member of a gzip file, so ours have only one.
_GZIP_START = b"\x1f\x8b\x08\0\0\0\0\0\0\xff"
_LAST_BLOCK = b"\x03\0"
_GZIP_END = struct.Struct("<II")  # the checksum and the length of what is packed
_FRAME = len(_GZIP_START) + len(_LAST_BLOCK) + _GZIP_END.size


class _Packed(NamedTuple):
    statements: int
    data: bytes


class _Part:
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self._checksum, self._length = stream, 0, 0
        self.size, self.statements = _FRAME, 0
        stream.write(_GZIP_START)

    def add(self, pack: _Packed) -> None:
        self.size += self._stream.write(pack.data)
        self.statements += pack.statements
        nquads = zlib.decompressobj(BARE).decompress(pack.data)
        self._checksum = zlib.crc32(nquads, self._checksum)
        self._length += len(nquads)

    def end(self) -> None:
        self._stream.write(_LAST_BLOCK + _GZIP_END.pack(self._checksum, self._length % 2**32))


def write_dump(depot: Depot, name: str, addresses: Addresses, limit: int) -> dict[Dump, Path]:
    """Its files, each with its place in the scratch folder."""
    parts = _parts(depot, name, limit)
    stem, dumps = quote(unquote(addresses.page(segment(name)).partition("/")[0])), {}
    for number, (part, statements) in enumerate(parts.items(), 1):
        mark = f".part{number:0{len(str(len(parts)))}}" if len(parts) > 1 else ""
        is_cut = part.stat().st_size > limit
        for piece, file in enumerate(_pieces(part, limit) if is_cut else [part], is_cut):
            with file.open("rb") as written:
                checksum = hashlib.file_digest(written, "sha256").hexdigest()
            path = f"dumps/{stem}{mark}.nq.gz" + f".{piece:03}" * is_cut
            own = statements if piece < 2 else 0
            dumps[Dump(path, file.stat().st_size, checksum, own, number, piece)] = file
    return dumps


def _parts(depot: Depot, name: str, limit: int) -> dict[Path, int]:
    """Each with the number of statements that no earlier one has."""
    graph, parts = depot.collections[name].graph, dict[Path, int]()
    head, packs = _packed(list(depot.about(graph)), graph), _packs(depot, name)
    pack = next(packs, None)
    while pack:
        with scratch_file(depot.folder) as (stream, path):
            part = _Part(stream)
            part.add(head._replace(statements=0) if parts else head)
            part.add(pack)
            while (pack := next(packs, None)) and part.size + len(pack.data) <= limit:
                part.add(pack)
            part.end()
        parts[Path(path)] = part.statements
    return parts


def _packs(depot: Depot, name: str) -> Iterator[_Packed]:
    """Terms and categories first, and then the records."""
    graph, lines, size = depot.collections[name].graph, [], 0
    query = "SELECT subject, statement FROM shared WHERE collection = ? AND subject != ? ORDER BY 1"
    for _, rows in groupby(depot.database.execute(query, (name, graph)), itemgetter(0)):
        for _, statement in rows:
            lines.append(statement)
            size += len(statement)
        if size > PACK_BYTES:
            yield _packed(lines, graph)
            lines, size = [], 0
    if lines:
        yield _packed(lines, graph)
    query = "SELECT statements, data FROM packs WHERE collection = ? ORDER BY id"
    yield from map(_Packed._make, depot.database.execute(query, (name,)))


def _packed(lines: list[str], graph: str) -> _Packed:
    return _Packed(len(lines), packed(render("".join(lines).encode(), "nq", graph)))


def _pieces(part: Path, limit: int) -> Iterator[Path]:
    """Of a part with one huge record. A piece is no gzip file, so none can pass for the whole."""
    with part.open("rb") as whole:
        while data := whole.read(limit):
            with scratch_file(part.parent) as (stream, path):
                stream.write(data)
            yield Path(path)
