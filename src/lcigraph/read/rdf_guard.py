"""Checks that come before Oxigraph's parsers, which bound neither entities nor nesting."""

import io
import re
from collections.abc import Iterator
from typing import IO

from lxml import etree

from lcigraph.errors import InputError
from lcigraph.read import limits
from lcigraph.read.documents import Document
from lcigraph.read.json import check_depth
from lcigraph.read.xml import new_parser, parse

_STRING = re.compile(rb'"(?:[^"\\\n]|\\.)*"')


class _HasDoctype(Exception):
    pass


def safe_to_parse(
    document: Document, stream: IO[bytes], syntax: str
) -> tuple[IO[bytes], list[InputError]]:
    """Check an RDF stream in UTF-8 against the limits. Returns a stream to parse, and warnings."""
    start = stream.tell()
    if syntax == "rdf":
        try:
            _check_xml(document, stream)
        except (_HasDoctype, etree.XMLSyntaxError):
            stream.seek(start)
            return _rewritten(document, stream)
    elif syntax == "jsonld":
        check_depth(stream, document)
    else:
        marks = (
            _STRING.sub(b"", block).count(b"<<") for block in _blocks(stream) if b"<<" in block
        )
        if sum(marks) > limits.MAX_TRIPLE_TERMS:
            cause = f"it has more than {limits.MAX_TRIPLE_TERMS} triples inside other triples"
            raise InputError(document.name, cause)
    stream.seek(start)
    return stream, []


def _rewritten(document: Document, stream: IO[bytes]) -> tuple[IO[bytes], list[InputError]]:
    """Parse RDF/XML as any XML, and write it with its entities expanded, so Oxigraph meets none."""
    data = stream.read(limits.MAX_DATA_SET_BYTES)
    if stream.read(1):
        cause = f"RDF/XML of more than {len(data) >> 20} MiB must be well-formed, with no DOCTYPE"
        raise InputError(document.name, cause)
    root, warnings = parse(data, document, new_parser())
    return io.BytesIO(etree.tostring(root, encoding="utf-8")), warnings


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    while block := stream.read(2**20):
        yield block + stream.readline(2**20)


class _Watcher:
    """A parser target that builds nothing, and stops at a DOCTYPE or at too deep nesting."""

    def __init__(self, document: Document) -> None:
        self.name, self.depth = document.name, 0

    def doctype(self, *declared: object) -> None:
        raise _HasDoctype

    def start(self, tag: str, attributes: object) -> None:
        self.depth += 1
        if self.depth > limits.MAX_DEPTH:
            raise InputError(self.name, f"elements are nested more than {limits.MAX_DEPTH} deep")

    def end(self, tag: str) -> None:
        self.depth -= 1

    def close(self) -> None:
        pass


def _check_xml(document: Document, stream: IO[bytes]) -> None:
    parser = etree.XMLParser(target=_Watcher(document), resolve_entities=False, no_network=True)  # type: ignore[call-overload]
    while block := stream.read(2**16):
        parser.feed(block)
    parser.close()
