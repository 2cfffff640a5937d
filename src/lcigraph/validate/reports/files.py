"""Show the files that findings name: their paths from the input, and excerpts of their lines."""

import io
import os
import re
import tempfile
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import islice
from pathlib import Path

from lcigraph.errors import InputError
from lcigraph.read.documents import (
    Document,
    archive_members,
    close_archives,
    on_disk,
    opened,
    printable,
    read_bytes,
)
from lcigraph.read.encoding import decoded, wide_encoding
from lcigraph.read.pipes import rereadable
from lcigraph.read.sniff import sniff
from lcigraph.validate.findings import Finding

AROUND = 2  # lines before and after a finding's own
_LINE_WIDTH = 200
_DECODED_WHOLE = 2**22  # bytes. A larger file is read line by line, as Unicode


class Inputs:
    """The input paths of a run as the user named them, by which reports shorten file names."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.folder, self.read_at = os.getcwd(), time.time()
        last_names = {
            printable(os.path.normpath(p)): printable(Path(os.path.abspath(p)).name) for p in paths
        }
        self.copies_of_pipes = {
            str(path): copy for path in paths if (copy := rereadable(path)) != str(path)
        }
        namesakes = Counter(last_names.values())
        # An input is shown by its file or folder name, or by its whole path if two share that name.
        self.names = {
            path: name if namesakes[name] == 1 else path for path, name in last_names.items()
        }

    def relative(self, file: str) -> str:
        """Return a file's path from the input that holds it."""
        end = len(file)
        while end > 0 and file[:end] not in self.names:
            end = max(file.rfind(mark, 0, end) for mark in ("/", os.sep, "["))  # book.xlsx[sheet]
        if end <= 0:
            return file
        if len(self.names) == 1 and file.startswith(("/", os.sep), end):
            return file[end + 1 :]
        return self.names[file[:end]] + file[end:]

    def shortened(self, message: str) -> str:
        """Return a message with the path of the other file, if it ends in one, made relative."""
        before, mark, file = message.partition(" The other is in ")
        return f"{before}{mark}{self.relative(file[:-1])}." if mark else message


class Excerpts:
    """Reads the lines around findings. Only a report that shows them reads the files again."""

    def __init__(self, inputs: Inputs, scratch: Path) -> None:
        self.inputs, self.scratch, self.started = inputs, scratch, time.time()
        self.members = lru_cache(maxsize=8)(self._members)

    def of(self, file: str, findings: Sequence[Finding]) -> Iterator[list[str]]:
        """Yield the lines around each finding in a file. A file that has changed gives none."""
        spans = [
            range(max(1, f.line - AROUND), f.line + AROUND + 1) if f.line else () for f in findings
        ]
        wanted, lines = set().union(*spans), {}
        with suppress(InputError, OSError):
            if wanted and (document := self._find(file)):
                numbered = enumerate(islice(self._lines(document), max(wanted)), 1)
                lines = {number: line.rstrip() for number, line in numbered if number in wanted}
        for finding, span in zip(findings, spans, strict=True):
            shown = [n for n in span if n in lines] if finding.line in lines else []
            yield [_cut(lines[n], finding if n == finding.line else None) for n in shown]

    def _find(self, file: str) -> Document | None:
        """Return the document with that name, which may be in an archive, or a pipe's copy."""
        if copy := self.inputs.copies_of_pipes.get(file):
            return Document(file, "", copy)
        path = os.path.join(self.inputs.folder, file)
        if os.path.isfile(path):
            has_changed = self.inputs.read_at < os.path.getmtime(path) <= self.started
            return None if has_changed else Document(file, "", path)
        archive = file
        while archive := archive.rpartition("/")[0]:
            if member := self.members(archive).get(file):
                return member
        return None

    def _members(self, file: str) -> dict[str, Document]:
        if archive := self._find(file):
            archive = self._unpacked(archive)[0]
            return {
                member.name: member for member in archive_members(on_disk(archive, self.scratch))
            }
        return {}

    def _unpacked(self, document: Document) -> tuple[Document, bytes]:
        head = read_bytes(document, _DECODED_WHOLE)
        if head.startswith(b"\x1f\x8b"):
            return self._unpacked(on_disk(document, self.scratch, gunzip=True))
        return document, head

    def _lines(self, document: Document) -> Iterable[str]:
        document, head = self._unpacked(document)
        if sniff(head)[0] in ("zip", "archive"):  # a workbook has rows, but no lines
            return ()
        if len(head) < _DECODED_WHOLE:
            return io.StringIO(decoded(head, document.name).text, newline=None)
        return _streamed(document, wide_encoding(head) or "utf-8-sig")


def _streamed(document: Document, encoding: str) -> Iterator[str]:
    with opened(document) as stream:
        yield from io.TextIOWrapper(stream, encoding, "replace")


@contextmanager
def excerpts(inputs: Inputs) -> Iterator[Excerpts]:
    """Give a reader of excerpts, and remove what it has unpacked afterwards."""
    with tempfile.TemporaryDirectory(prefix="lcigraph-", ignore_cleanup_errors=True) as scratch:
        try:
            yield Excerpts(inputs, Path(scratch))
        finally:
            close_archives()


def _cut(line: str, finding: Finding | None) -> str:
    """Cut a long line, such as a whole JSON file, to the part that the finding is about."""
    if len(line) <= _LINE_WIDTH:
        return line
    start = 0
    if finding:
        name, value = finding.field.rpartition("› ")[2].partition(" ")[0], finding.value[:40]
        after_name = value and re.search(rf"{re.escape(name)}\W{{1,5}}{re.escape(value)}", line)
        positions = (
            after_name.start() if after_name else -1,
            line.find(value or name),
            line.find(name),
        )
        anchor = next((position for position in positions if position >= 0), 0)
        start = anchor - _LINE_WIDTH // 4 if anchor > _LINE_WIDTH // 2 else 0
    end = start + _LINE_WIDTH
    return ("…" if start > 0 else "") + line[start:end] + ("…" if end < len(line) else "")
