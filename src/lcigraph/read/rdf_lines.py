"""Finding the line on which a statement of Turtle, N-Triples, TriG or N-Quads stands.

Oxigraph tells no lines. So a piece knows only the numbers of its statements, in the order in which
they were parsed. When a line is wanted, the file is parsed again, a line at a time.

A *piece* is one data set's statements, which `rdf_split.py` has copied to a scratch file.
"""

import io
import re
from array import array
from collections import deque
from collections.abc import Iterator
from typing import IO, Any

import pyoxigraph as ox

from lcigraph.model.iris import DEFAULT_BASE
from lcigraph.read.documents import Document, opened, read_bytes
from lcigraph.read.rdf import SYNTAXES, in_utf8
from lcigraph.read.rdf_split import numbers_in

# Punctuation or a comment at the start of a line. It may end a statement of an earlier line.
_ENDING = re.compile(rb"\s*+(?=[;,.\])}#]|\Z)[\s;,.\])}]*(?:#.*\s*)?")


def numbered_statements(piece: Document) -> Iterator[tuple[str, int]]:
    """Return each statement of a piece, with its number in the file that it was cut from.

    `piece.cut_from` holds that file, and the offset and length of the numbers in the scratch file.
    """
    assert piece.cut_from
    runs = array("Q", read_bytes(piece._replace(span=piece.cut_from[1:])))
    numbers = numbers_in(runs[: len(runs) // 2], runs[len(runs) // 2 :])
    return zip(read_bytes(piece).decode().split(" .\n"), numbers, strict=False)


def lines_of(document: Document) -> "array[int]":
    """Return the line of each statement of a file, indexed by the statement's number from 1."""
    lines = array("I", [0])
    with opened(document) as packed:
        stream = in_utf8(document, packed, document.syntax)[0]
        if _is_line_based(stream):
            lines.extend(n for n, line in _lines(stream) if line.lstrip()[:1] not in (b"", b"#"))
        else:
            lines.extend(_lines_by_parsing(stream, document.syntax))
    return lines


def _is_line_based(stream: IO[bytes]) -> bool:
    """Whether the file is N-Triples or N-Quads, which have one statement on each line."""
    start = stream.tell()
    try:
        deque(ox.parse(stream, ox.RdfFormat.N_QUADS), 0)
    except SyntaxError:
        return False
    finally:
        stream.seek(start)
    return True


def _lines(stream: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    return enumerate((line for block in stream for line in block.splitlines(keepends=True)), 1)


def _lines_by_parsing(stream: IO[bytes], syntax: str) -> Iterator[int]:
    """Yield each statement's line. A value in brackets, or a long text, counts from its start."""
    feed: Any = _LineByLine(stream)
    starts: dict[object, int] = {}
    line = 1
    for quad in ox.parse(feed, SYNTAXES[syntax], base_iri=DEFAULT_BASE):
        before, line = line, feed.line
        if feed.has_long_text and isinstance(quad.object, ox.Literal):
            line = max(line - len(re.findall(r"\r\n?|\n", quad.object.value)), before)
        if feed.has_brackets:
            line = starts.pop(quad.object, line) if feed.is_closing else line
            if isinstance(quad.subject, ox.BlankNode):
                starts.setdefault(quad.subject, line)
        yield line


class _LineByLine(io.RawIOBase):
    """A stream that hands the parser one line at a time, and so knows which line it has reached."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.line = 0  # of the last value that was handed on
        self.has_long_text = self.has_brackets = self.is_closing = False
        self._pieces, self._rest = self._cut(stream), memoryview(b"")

    def _cut(self, stream: IO[bytes]) -> Iterator[bytes]:
        for number, line in _lines(stream):
            self.has_brackets = self.has_brackets or b"[" in line
            self.is_closing = b"]" in line
            if ending := _ENDING.match(line):
                yield ending[0]
                line = line[ending.end() :]
            self.has_long_text = b'"""' in line or b"'''" in line
            if line:
                self.line = number
                yield line

    def read(self, size: int = -1) -> bytes:
        data = self._rest or memoryview(next(self._pieces, b""))
        self._rest = data[size:]
        return bytes(data[:size])
