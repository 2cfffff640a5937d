"""The line on which a statement of Turtle, N-Triples, TriG or N-Quads stands.

Oxigraph tells no lines. So a piece knows only the numbers of its statements, in the order in which
they were parsed. When a line is wanted, the file is parsed again, a line at a time.
"""

import io
import re
from array import array
from collections.abc import Iterable, Iterator
from typing import IO, Any

import pyoxigraph as ox

from lcigraph.model.iris import DEFAULT_BASE
from lcigraph.read.documents import Document, opened, read_bytes
from lcigraph.read.rdf import SYNTAXES, in_utf8
from lcigraph.read.rdf_graph import Statement, is_blank, statements_in
from lcigraph.read.rdf_split import numbers_in

# What ends a statement may come lines after its value.
_ENDING = re.compile(rb"[\s;,.\])}]*(?:#.*\s*)?")


def numbered_statements(piece: Document) -> list[Statement]:
    """`cut_from` holds the file, and where in the piece's own file its runs of numbers lie."""
    assert piece.cut_from
    runs = array("Q", read_bytes(piece._replace(span=piece.cut_from[1:])))
    half = len(runs) // 2
    return statements_in(read_bytes(piece).decode(), numbers_in(runs[:half], runs[half:]))


def lines_of(document: Document) -> "array[int]":
    """By the number of the statement. One whose value is in brackets has the line of the first."""
    lines, starts = array("I", [0]), dict[str, int]()
    with opened(document) as stream:
        feed: Any = _LineByLine(in_utf8(document, stream, document.syntax)[0])
        for quad in ox.parse(feed, SYNTAXES[document.syntax], base_iri=DEFAULT_BASE):
            line = feed.line
            if feed.has_long_text and isinstance(quad.object, ox.Literal):
                line = max(line - quad.object.value.count("\n"), lines[-1])
            if feed.has_brackets:
                subject, term = str(quad.subject), str(quad.object)
                line = starts.pop(term, line) if feed.is_closing else line
                if is_blank(subject):
                    starts.setdefault(subject, line)
            lines.append(line)
    return lines


class _LineByLine(io.RawIOBase):
    def __init__(self, stream: Iterable[bytes] | IO[bytes]) -> None:
        self.line = 0  # of the last value that was handed on
        self.has_long_text = self.has_brackets = self.is_closing = False
        self._pieces, self._piece = self._cut(stream), io.BytesIO()

    def _cut(self, stream: Iterable[bytes]) -> Iterator[bytes]:
        lines = (line for block in stream for line in block.splitlines(keepends=True))
        for number, line in enumerate(lines, 1):
            start = _ENDING.match(line).end()  # type: ignore[union-attr]
            self.has_brackets = self.has_brackets or b"[" in line
            self.is_closing = b"]" in line
            if start:
                yield line[:start]
            self.has_long_text = b'"""' in line or b"'''" in line
            if start < len(line) or self.has_long_text:
                self.line = number
                yield line[start:]

    def read(self, size: int = -1) -> bytes:
        if not (data := self._piece.read(size)):
            self._piece = io.BytesIO(next(self._pieces, b""))
            data = self._piece.read(size)
        return data
