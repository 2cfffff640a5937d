"""All statements of a collection as compressed N-Quads, in parts where a file may not be larger."""

import gzip
import hashlib
from pathlib import Path
from urllib.parse import quote, unquote

import pyoxigraph as ox

from lcigraph.export.syntaxes import by_lines, render
from lcigraph.model.iris import segment
from lcigraph.web.site import Dump, Site

_FRAME = 1024  # bytes, more than gzip adds to a piece that it cannot compress


class _Part:
    def __init__(self, path: Path) -> None:
        self.path, self.statements = path, 0
        self._file = path.open("wb")
        self._packed = gzip.GzipFile("", "wb", 4, self._file, mtime=0)
        self._at_most = 0  # its size, if nothing that is still in a buffer can be compressed

    def has_room(self, length: int, limit: int) -> bool:
        if self._at_most + length + _FRAME > limit:
            self._packed.flush()
            self._at_most = self._file.tell()
        return self._at_most + length + _FRAME <= limit or not self.statements

    def write(self, nquads: bytes) -> None:
        self._packed.write(nquads)
        self.statements += nquads.count(b"\n")
        self._at_most += len(nquads)

    def close(self) -> None:
        self._packed.close()
        self._file.close()


def write_dump(site: Site, name: str, folder: Path, limit: int | None) -> dict[Dump, Path]:
    """Its parts, each with its scratch file. Joined end to end, they are one gzip file."""
    folder.mkdir()
    parts, graph = [_Part(folder / "0")], site.base + segment(name)

    def write(ntriples: bytes) -> None:
        if nquads := render(site.moved(ntriples.decode()).encode(), "nq", graph):
            if limit and not parts[-1].has_room(len(nquads), limit):
                parts[-1].close()
                parts.append(_Part(folder / str(len(parts))))
            parts[-1].write(nquads)

    try:
        stored = ox.NamedNode(site.store.collections[name].graph)
        site.store.engine.dump(by_lines(write), ox.RdfFormat.N_TRIPLES, from_graph=stored)
    finally:
        parts[-1].close()
    stem, dumps = quote(unquote(site.addresses.page(segment(name)).partition("/")[0])), {}
    for number, part in enumerate(parts, 1):
        with part.path.open("rb") as written:
            checksum = hashlib.file_digest(written, "sha256").hexdigest()
        mark = f".part{number:0{len(str(len(parts)))}}" if len(parts) > 1 else ""
        path = f"dumps/{stem}{mark}.nq.gz"
        dumps[Dump(path, part.path.stat().st_size, checksum, part.statements)] = part.path
    return dumps
