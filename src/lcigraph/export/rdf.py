"""Writing records to an RDF file, in any of the six syntaxes."""

import gzip
import io
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from lcigraph.errors import LcigraphError
from lcigraph.export import turtle
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.lift.run import Run
from lcigraph.lift.worker import StreamingJob
from lcigraph.model.iris import Iris
from lcigraph.model.namespaces import prefixes
from lcigraph.output import whole_file
from lcigraph.read.documents import scratch_file

SYNTAXES = ("ttl", "nt", "nq", "trig", "jsonld", "rdf")
# These cannot be written in pieces, so Oxigraph writes them from a stream of simpler statements.
_MADE_FROM = {"jsonld": "nq", "rdf": "nt"}
_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")


def syntax_of(target: Path) -> tuple[str, bool]:
    """The syntax that a file name asks for, and whether it is to be compressed."""
    name = target.name.lower()
    syntax = name.removesuffix(".gz").rpartition(".")[2]
    if syntax not in SYNTAXES:
        endings = ", ".join(f".{ending}" for ending in SYNTAXES)
        raise LcigraphError(
            f"{target}: the name must end in one of {endings}, with or without .gz after it"
        )
    return syntax, name.endswith(".gz")


def render(ntriples: bytes, syntax: str, iris: Iris, record_iri: str = "") -> bytes:
    """N-Triples as a piece of an nt, nq, ttl or trig file."""
    if syntax == "nt":
        return ntriples
    if syntax == "nq":
        return ntriples.replace(b" .\n", f" <{iris.graph}> .\n".encode())
    graph = iris.graph if syntax == "trig" else ""
    return turtle.turtle(ntriples.decode(), record_iri, graph).encode()


@dataclass(frozen=True)
class WriteRdf(StreamingJob):
    """The job that renders records into a scratch file, which is cheaper than a pipe."""

    syntax: str
    compress: bool = False

    def __call__(self, records: Iterable[Record], context: Context) -> str:
        with scratch_file(context.scratch) as (stream, path):
            pieces = (
                render(block, self.syntax, record.iris, record.iri)
                for record in records
                for block in record.blocks()
            )
            stream.writelines([self.packed(b"".join(pieces))] if self.compress else pieces)
        return path

    def packed(self, data: bytes) -> bytes:
        """A gzip file may be a row of members, so each worker compresses its own."""
        return gzip.compress(data, 4, mtime=0) if self.compress else data


def pieces(run: Run, job: WriteRdf) -> Iterator[BinaryIO]:
    """All of a run's statements, as streams to be read one after the other."""
    if job.syntax in ("ttl", "trig"):
        yield io.BytesIO(job.packed(turtle.header().encode()))
    for path in run.map(job):
        with open(path, "rb") as piece:
            yield piece
        os.unlink(path)
    for iris, statements in run.shared_statements():
        yield io.BytesIO(job.packed(render(statements, job.syntax, iris)))


def write_rdf(run: Run, target: Path) -> None:
    syntax, compress = syntax_of(target)
    with whole_file(target) as stream:
        if syntax not in _MADE_FROM:
            for piece in pieces(run, WriteRdf(syntax, compress)):
                _append(piece, stream)
        elif compress:
            with gzip.GzipFile("", "wb", 4, stream, mtime=0) as packed:
                _serialise(run, syntax, packed)  # type: ignore[arg-type]
        else:
            _serialise(run, syntax, stream)


def _append(piece: BinaryIO, stream: BinaryIO) -> None:
    """Gigabytes go this way, so the kernel copies them where it can."""
    if sys.platform == "linux" and not isinstance(piece, io.BytesIO):
        stream.flush()
        while os.sendfile(stream.fileno(), piece.fileno(), None, 2**30):
            pass
    else:
        shutil.copyfileobj(piece, stream)


def _serialise(run: Run, syntax: str, stream: BinaryIO) -> None:
    import pyoxigraph as ox

    quads = (
        quad
        for piece in pieces(run, WriteRdf(_MADE_FROM[syntax]))
        for quad in ox.parse(piece, ox.RdfFormat.N_QUADS)
    )
    output: Any = _KeepCarriageReturns(stream) if syntax == "rdf" else stream
    ox.serialize(quads, output, ox.RdfFormat.from_extension(syntax), prefixes=prefixes())


class _KeepCarriageReturns(io.RawIOBase):
    """Oxigraph writes them bare, and other XML parsers would read them as line feeds."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream

    def write(self, data: Any) -> int:
        if found := _NOT_IN_XML.search(data):
            raise LcigraphError(
                f"a text has the character U+{ord(found[0].decode()):04X}, which RDF/XML cannot "
                "hold: write another syntax, such as .ttl"
            )
        self._stream.write(bytes(data).replace(b"\r", b"&#13;"))
        return len(data)
