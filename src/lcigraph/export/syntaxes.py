"""Serialise RDF in each syntax: for files, pages, query results and `/sparql`."""

import io
import re
from collections.abc import Callable, Iterable, Mapping
from typing import IO, Any

from lcigraph.errors import LcigraphError
from lcigraph.export import turtle
from lcigraph.model.namespaces import prefixes

_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")


class NotInXml(LcigraphError):
    """Raised when a text has a character that XML forbids."""


def render(ntriples: bytes, syntax: str, graph: str = "", record_iri: str = "") -> bytes:
    """Turn N-Triples into a piece of an nt, nq, ttl or trig file. It uses no parser, so is fast."""
    if syntax == "nt":
        return ntriples
    if syntax == "nq":
        return ntriples.replace(b" .\n", f" <{graph}> .\n".encode())
    return turtle.turtle(ntriples.decode(), record_iri, graph if syntax == "trig" else "").encode()


def write_statements(
    statements: Iterable[Any],
    stream: IO[bytes],
    syntax: str,
    known: Mapping[str, str] | None = None,
) -> None:
    """Write Oxigraph's triples or quads in the syntax that has that file ending.

    `known` gives the prefixes, which are ours by default.
    """
    import pyoxigraph as ox

    known = dict(prefixes() if known is None else known)
    output = as_xml(stream) if syntax == "rdf" else stream
    ox.serialize(statements, output, ox.RdfFormat.from_extension(syntax), prefixes=known)


def serialised(
    statements: Iterable[Any], syntax: str, known: Mapping[str, str] | None = None
) -> bytes:
    """Return the bytes that `write_statements` would write."""
    stream = io.BytesIO()
    write_statements(statements, stream, syntax, known)
    return stream.getvalue()


def as_xml(stream: IO[bytes]) -> Any:
    """Wrap a stream so that the XML which Oxigraph writes to it reads back unchanged.

    Oxigraph leaves carriage returns bare, which are escaped here, and lets any control character
    through, which raises NotInXml here.
    """
    last = b""

    def write(data: bytes) -> None:
        nonlocal last
        if forbidden := _NOT_IN_XML.search(last + data):
            raise NotInXml(
                f"a text has the character U+{ord(forbidden[0].decode()):04X}, which XML cannot "
                "hold: choose another syntax, such as Turtle or JSON"
            )
        last = (last + data)[-2:]
        stream.write(data.replace(b"\r", b"&#13;"))  # or parsers would read line feeds

    return Sink(write)


class Sink(io.RawIOBase):
    """A binary stream that hands all that is written to a function."""

    def __init__(self, take: Callable[[bytes], None]) -> None:
        self._take = take

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        self._take(bytes(data))
        return len(data)
