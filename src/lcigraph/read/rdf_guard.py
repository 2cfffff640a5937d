"""Checks that come before Oxigraph's parsers, which bound neither entities nor nesting."""

import re
from collections.abc import Iterator
from typing import IO

from lxml import etree

from lcigraph.errors import InputError
from lcigraph.read import limits
from lcigraph.read.documents import Document
from lcigraph.read.xml import syntax_problem

_STRING = re.compile(rb'"(?:[^"\\\n]|\\.)*"')


def refuse_hostile_rdf(document: Document, stream: IO[bytes], syntax: str) -> None:
    if syntax == "rdf":
        _check_xml(document, stream)
    elif syntax != "jsonld":  # whose parser has a limit of its own
        marks = (
            _STRING.sub(b"", block).count(b"<<") for block in _blocks(stream) if b"<<" in block
        )
        if sum(marks) > limits.MAX_TRIPLE_TERMS:
            cause = f"it has more than {limits.MAX_TRIPLE_TERMS} triples inside other triples"
            raise InputError(document.name, cause)


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    while block := stream.read(2**20):
        yield block + stream.readline(2**20)


class _Watcher:
    """A parser target that builds nothing."""

    def __init__(self, document: Document) -> None:
        self.name, self.depth = document.name, 0

    def doctype(self, *declared: object) -> None:
        raise InputError(self.name, "RDF/XML with a DOCTYPE is not read: save it as Turtle")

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
    try:
        while block := stream.read(2**16):
            parser.feed(block)
        parser.close()
    except etree.XMLSyntaxError as error:
        raise syntax_problem(error, document) from error
