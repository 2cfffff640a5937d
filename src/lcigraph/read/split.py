"""Cutting a large XML file of many data sets into pieces that workers can read one at a time.

A *piece* is a `Document` with the byte range of one data set, and the tags that stood around it.
"""

import codecs
import mmap
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

from lcigraph.errors import InputError
from lcigraph.read.documents import Document, opened, read_bytes, scratch_file
from lcigraph.read.encoding import encoding_warnings
from lcigraph.read.unescaped import escape_bare
from lcigraph.read.xml import as_utf8

_BLOCK_BYTES = 2**20
_MAX_FAULTS = 100
_START_TAG = re.compile(rb"""<(?:[^>"']|"[^"]*"|'[^']*')*>""")
_CAUSES = {
    expat.errors.XML_ERROR_INVALID_TOKEN: "a bare & or <, a broken tag or a forbidden character",
    expat.errors.XML_ERROR_NO_ELEMENTS: "the file ends too early",
    expat.errors.XML_ERROR_UNCLOSED_TOKEN: "the file ends in the middle of a tag",
}


def split_xml(
    document: Document, data_set_names: frozenset[str], scratch: Path, reads_between: bool = False
) -> tuple[list[Document], list[InputError], list[InputError]]:
    """Return a piece for each data set, the syntax errors, and a warning for whatever was guessed.

    After an error it goes on at the next data set, unless `reads_between` says that data sets
    depend on the elements between them. A well-formed file that has such elements then gives no
    pieces.
    """

    def cut(path: str) -> tuple[_Cutter, list[InputError]]:
        with _mapped(path) as data:
            whole = document._replace(path=path, member="", syntax="xml")
            cutter = _Cutter(whole, data_set_names, data)
            return cutter, cutter.cut(0 if reads_between else _MAX_FAULTS)

    path, guess = _utf8_copy(document, scratch)
    warnings = encoding_warnings(guess, document.name)
    cutter, faults = cut(path)
    if faults:
        with _mapped(path) as data, scratch_file(scratch) as (escaped, escaped_path):
            bare = escape_bare(data, escaped.write, document)
        if bare:
            warnings += bare
            cutter, faults = cut(escaped_path)
    if reads_between and cutter.has_other_elements and not faults:
        return [], [], warnings
    pieces = [piece._replace(has_many=cutter.count > 1) for piece in cutter.pieces]
    return pieces, faults, warnings


@contextmanager
def _mapped(path: str) -> Iterator[mmap.mmap]:
    with open(path, "rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data:
        yield data


def _utf8_copy(document: Document, scratch: Path) -> tuple[str, str]:
    """Copy the document to a scratch file in UTF-8. Returns its path, and any guessed encoding."""
    with opened(document) as source, scratch_file(scratch) as (copy, path):
        check = codecs.getincrementaldecoder("utf-8")()
        try:
            while block := source.read(_BLOCK_BYTES):
                if not copy.tell() and (b"\0" in block or not block.startswith(b"<")):
                    raise UnicodeError
                check.decode(block)
                copy.write(block)
        except UnicodeError:
            data, guess = as_utf8(read_bytes(document), document)
            copy.seek(0)
            copy.write(data)
            copy.truncate()
            return path, guess
    return path, ""


class _OpenTag(NamedTuple):
    """An element outside all data sets, such as the root, whose end tag is still to come."""

    start: str  # its start tag, as text
    end: str
    offset: int
    line: int
    data_sets_before: int  # how many data sets had begun before it


class _Cutter:
    """Finds the bytes of each data set, and the tags that stand around it.

    Uses expat, since lxml tells no byte offsets, and a piece must keep its lines. What stands
    beside data sets goes into the piece before it, or else into the first.
    """

    def __init__(self, whole: Document, data_set_names: frozenset[str], data: mmap.mmap) -> None:
        self.whole, self.data_set_names, self.data = whole, data_set_names, data
        self.pieces: list[Document] = []
        self.open_tags: list[_OpenTag] = []
        self.around: list[_OpenTag] = []  # the tags around the latest data set
        self.can_grow = False  # whether what follows the latest data set may join its piece
        self.count = self.depth = 0  # data sets so far; elements open inside the current one
        self.offset = self.line = 0  # of the latest data set's own tag
        self.first = 0, 0  # the offset and line at which its piece starts
        self.has_other_elements = False
        self.byte_shift = self.line_shift = 0  # from the parser's places to the file's

    def cut(self, most_resumptions: int) -> list[InputError]:
        """Fill `pieces`, going on after at most so many syntax errors. Returns the errors."""
        faults: list[InputError] = []
        names = "|".join(map(re.escape, self.data_set_names))
        data_set_tag = re.compile(rf"<(?:[\w.-]+:)?(?:{names})[\s/>]".encode())
        offset, line = 0, 1
        while error := self.parse_from(offset, line):
            at = max(offset + 1, self.parser.ErrorByteIndex + self.byte_shift)
            # A data set that is never closed has swallowed those after it.
            following = data_set_tag.search(self.data, self.offset + 1 if self.depth else at)
            tags = self.around or self.open_tags[:1]
            if not tags or len(faults) >= most_resumptions:
                following = None
            if self.depth and following:
                outcome = f"the data set that starts on line {self.line} is left out"
            else:
                outcome = (
                    "it goes on at the next data set" if following else "it is read up to here"
                )
            cause = expat.ErrorString(error.code)
            message = f"not well-formed XML, so {outcome}: {_CAUSES.get(cause, cause)}"
            faults.append(InputError(self.whole.name, message, error.lineno + self.line_shift))
            if not following:
                break
            line += self.lines_between(offset, following.start())
            offset, self.open_tags = following.start(), list(tags)
            self.depth, self.can_grow = 0, False
            # -1 keeps the next piece from reaching back to its parent's tag, across the fault.
            self.open_tags[-1] = tags[-1]._replace(data_sets_before=-1)
        return faults

    def parse_from(self, offset: int, line: int) -> expat.ExpatError | None:
        """Parse from this offset, inside the open tags. Returns the error that stops it, if any."""
        self.parser = expat.ParserCreate("utf-8")
        before = "".join(tag.start for tag in self.open_tags).encode()
        self.byte_shift, self.line_shift = offset - len(before), line - 1
        try:
            self.parser.Parse(before)
            self.parser.StartElementHandler = self.start
            self.parser.EndElementHandler = self.end
            for block in range(offset, len(self.data), _BLOCK_BYTES):
                self.parser.Parse(self.data[block : block + _BLOCK_BYTES])
            self.parser.Parse(b"", True)
        except expat.ExpatError as error:
            return error
        return None

    def lines_between(self, start: int, end: int) -> int:
        blocks = range(start, end, _BLOCK_BYTES)
        return sum(self.data[at : min(at + _BLOCK_BYTES, end)].count(b"\n") for at in blocks)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if self.depth:
            self.depth += 1
            return
        offset = self.parser.CurrentByteIndex + self.byte_shift
        line = self.parser.CurrentLineNumber + self.line_shift
        if name.rpartition(":")[2] not in self.data_set_names:
            stated = "".join(f" {key}={quoteattr(text)}" for key, text in attributes.items())
            tag = _OpenTag(f"<{name}{stated}>", f"</{name}>", offset, line, self.count)
            self.open_tags.append(tag)
            return
        self.grow_to(offset)
        self.depth, self.offset, self.line, self.first = 1, offset, line, (offset, line)
        if self.open_tags and (parent := self.open_tags[-1]).data_sets_before == self.count:
            parent_tag = _START_TAG.match(self.data, parent.offset)
            assert parent_tag
            self.first = parent_tag.end(), parent.line + parent_tag[0].count(b"\n")
        self.around, self.can_grow, self.count = list(self.open_tags), False, self.count + 1

    def end(self, name: str) -> None:
        if self.depth > 1:
            self.depth -= 1
            return
        end = self.parser.CurrentByteIndex + self.byte_shift
        if not self.depth:
            self.grow_to(end)
            self.has_other_elements |= self.open_tags.pop().data_sets_before == self.count
            return
        own_tag = _START_TAG.match(self.data, self.offset)
        assert own_tag
        end = own_tag.end() if own_tag[0].endswith(b"/>") else self.data.find(b">", end) + 1
        before = "".join(tag.start for tag in self.open_tags).encode()
        after = "".join(tag.end for tag in reversed(self.open_tags)).encode()
        offset, line = self.first
        span = offset, end - offset
        self.pieces.append(
            self.whole._replace(span=span, wrapper=(before, after), line_offset=line - 1)
        )
        self.depth, self.can_grow = 0, True

    def grow_to(self, end: int) -> None:
        """Extend the last piece to this offset, if it has the same parent as what stands here."""
        if self.can_grow and self.open_tags == self.around:
            offset = self.first[0]
            self.pieces[-1] = self.pieces[-1]._replace(span=(offset, end - offset))
