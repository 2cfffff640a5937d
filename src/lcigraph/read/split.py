"""Cutting a large file of many data sets into pieces that workers can read one at a time."""

import codecs
import mmap
from pathlib import Path
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

from lcigraph.errors import InputError
from lcigraph.read.documents import Document, opened, read_bytes, scratch_file
from lcigraph.read.xml import as_utf8


def split_xml(
    document: Document, data_set_names: frozenset[str], scratch: Path, reads_between: bool = False
) -> tuple[list[Document], InputError | None, str]:
    """The pieces up to the first fault, that fault, and the encoding if it had to be guessed."""
    path, guess = _utf8_copy(document, scratch)
    with open(path, "rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data:
        cutter = _Cutter(
            document._replace(path=path, member="", syntax="xml"), data_set_names, data
        )
        try:
            cutter.parser.ParseFile(stream)
        except expat.ExpatError as error:
            cause = (
                f"not well-formed XML, so it is read up to here: {expat.ErrorString(error.code)}"
            )
            return cutter.pieces, InputError(document.name, cause, error.lineno), guess
    return [] if reads_between and cutter.has_other_elements else cutter.pieces, None, guess


def _utf8_copy(document: Document, scratch: Path) -> tuple[str, str]:
    with opened(document) as source, scratch_file(scratch) as (copy, path):
        check = codecs.getincrementaldecoder("utf-8")()
        try:
            while block := source.read(2**20):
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


class _Cutter:
    """Uses expat, since lxml tells no byte offsets, and a piece must keep its lines."""

    def __init__(self, whole: Document, data_set_names: frozenset[str], data: mmap.mmap) -> None:
        self.whole, self.data_set_names, self.data = whole, data_set_names, data
        self.pieces: list[Document] = []
        self.open_tags: list[tuple[str, str]] = []
        self.depth = self.offset = self.line = 0
        self.has_other_elements = self.awaits_data_set = False
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if self.depth:
            self.depth += 1
        elif name.rpartition(":")[2] in self.data_set_names:
            self.depth, self.awaits_data_set = 1, False
            self.offset, self.line = self.parser.CurrentByteIndex, self.parser.CurrentLineNumber
        else:
            stated = "".join(f" {key}={quoteattr(text)}" for key, text in attributes.items())
            self.open_tags.append((f"<{name}{stated}>", f"</{name}>"))
            self.awaits_data_set = True

    def end(self, name: str) -> None:
        if not self.depth:
            self.open_tags.pop()
            self.has_other_elements |= self.awaits_data_set
            return
        self.depth -= 1
        if self.depth:
            return
        end, closing = self.parser.CurrentByteIndex, f"</{name}".encode()
        if self.data[end : end + len(closing)] == closing:  # else it was an empty element
            end = self.data.find(b">", end) + 1
        before = "".join(tags[0] for tags in self.open_tags).encode()
        after = "".join(tags[1] for tags in reversed(self.open_tags)).encode()
        span = self.offset, end - self.offset
        self.pieces.append(
            self.whole._replace(span=span, wrapper=(before, after), line_offset=self.line - 1)
        )
