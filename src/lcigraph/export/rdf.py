"""Write the records of a run to an RDF file, in any of the six syntaxes."""

import gzip
import io
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from lcigraph.errors import LcigraphError
from lcigraph.export import turtle
from lcigraph.export.syntaxes import render, write_statements
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.output import whole_file
from lcigraph.read.documents import scratch_file
from lcigraph.run import Run

SYNTAXES = ("ttl", "nt", "nq", "trig", "jsonld", "rdf")
# These cannot be written in pieces, so Oxigraph writes them from a stream of simpler statements.
_MADE_FROM = {"jsonld": "nq", "rdf": "nt"}


def syntax_of(target: Path) -> tuple[str, bool]:
    """Return the syntax that a file name asks for, and whether it is to be compressed."""
    name = target.name.lower()
    syntax = name.removesuffix(".gz").rpartition(".")[2]
    if syntax not in SYNTAXES:
        endings = ", ".join(f".{ending}" for ending in SYNTAXES)
        raise LcigraphError(
            f"{target}: the name must end in one of {endings}, with or without .gz after it"
        )
    return syntax, name.endswith(".gz")


@dataclass(frozen=True)
class WriteRdf:
    """The job that renders records into a scratch file, which is cheaper than a pipe."""

    syntax: str
    compress: bool = False

    def __call__(self, records: Iterable[Record], context: Context) -> str:
        with scratch_file(context.scratch) as (stream, path):
            pieces = (
                render(block, self.syntax, record.iris.graph, record.iri)
                for record in records
                for block in record.blocks()
            )
            stream.writelines([self.packed(b"".join(pieces))] if self.compress else pieces)
        return path

    def packed(self, data: bytes) -> bytes:
        """Compress the data if that is asked for.

        Gzip members may be concatenated, so each worker compresses its own.
        """
        return gzip.compress(data, 4, mtime=0) if self.compress else data


def pieces(run: Run, job: WriteRdf) -> Iterator[BinaryIO]:
    """Yield all of a run's statements, as streams to be read one after the other."""
    if job.syntax in ("ttl", "trig"):
        yield io.BytesIO(job.packed(turtle.header().encode()))
    for path in run.map(job):
        with open(path, "rb") as piece:
            yield piece
        os.unlink(path)
    for iris, statements in run.shared_statements():
        yield io.BytesIO(job.packed(render(statements, job.syntax, iris.graph)))


def write_rdf(run: Run, target: Path) -> None:
    """Write a run's records to a file, in the syntax that its name asks for."""
    syntax, compress = syntax_of(target)
    with whole_file(target) as stream:
        if syntax not in _MADE_FROM:
            for piece in pieces(run, WriteRdf(syntax, compress)):
                shutil.copyfileobj(piece, stream, 2**20)
            return
        import pyoxigraph as ox

        written = pieces(run, WriteRdf(_MADE_FROM[syntax]))
        quads = (quad for piece in written for quad in ox.parse(piece, ox.RdfFormat.N_QUADS))
        packed: Any = (
            gzip.GzipFile("", "wb", 4, stream, mtime=0) if compress else nullcontext(stream)
        )
        with packed as output:
            write_statements(quads, output, syntax)
