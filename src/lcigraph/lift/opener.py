"""Opening one document: it gives records, or further documents, or it is passed over."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from lcigraph.errors import InputError, LcigraphError
from lcigraph.lift import lookalikes
from lcigraph.lift.context import Context
from lcigraph.lift.formats import XmlReader, formats
from lcigraph.lift.record import Record
from lcigraph.model.iris import Iris
from lcigraph.read import limits
from lcigraph.read.documents import Document, archive_members, on_disk, read_bytes
from lcigraph.read.sniff import sniff
from lcigraph.read.xml import PLAIN_START, Element, local_name, parse, parse_start

LARGE_FILE_BYTES = 2**20
_DATA_SUFFIXES = (".xml", ".spold", ".zip", ".gz", ".ttl", ".nt", ".nq", ".trig", ".jsonld", ".rdf")
_NOT_DATA = {
    "empty": "the file is empty",
    "html": "it is a web page, not a data set: perhaps its download failed",
    "archive": "it is an archive, but no zip: unpack it first",
    "other": "it is in no format that lcigraph reads",
}


@dataclass
class Sorted:
    """What documents have turned out to hold, apart from records."""

    shared: dict[Iris, set[str]] = field(default_factory=dict)
    problems: list[InputError] = field(default_factory=list)
    warnings: list[InputError] = field(default_factory=list)
    later: list[tuple[int, Document]] = field(default_factory=list)  # each with its stage
    tables: list[Document] = field(default_factory=list)
    passed_over: int = 0


@cache
def _xml_readers() -> list[XmlReader]:
    return [found.xml for found in formats().values() if found.xml]


@cache
def _stages() -> dict[str, int]:
    return {name: stage for reader in _xml_readers() for name, stage in reader.stages.items()}


class Opener:
    """Gives a document's records, or notes in the outcome what else is to be done with it."""

    def __init__(self, context: Context, outcome: Sorted) -> None:
        self.context, self.outcome = context, outcome
        self.bytes_read = 0

    def records(self, document: Document) -> Iterator[Record]:
        """A fault ends the document and is noted. The records before it count."""
        try:
            yield from self.open_any(document)
        except InputError as problem:
            self.outcome.problems.append(problem)
        except (LcigraphError, OSError, MemoryError, sqlite3.Error):
            raise
        except Exception as error:  # one file that we cannot handle must not stop a database
            cause = f"lcigraph failed on it, which is a bug worth reporting: {error!r}"
            self.outcome.problems.append(InputError(document.name, cause))

    def open_any(self, document: Document) -> Iterator[Record]:
        if document.syntax == "table":
            for found in formats().values():
                for item in found.tables.read(document, self.context) if found.tables else ():
                    if isinstance(item, InputError):
                        self.outcome.warnings.append(item)
                    else:
                        yield item
            return
        data = read_bytes(document, LARGE_FILE_BYTES)
        syntax, root_name = (document.syntax, "") if document.syntax else sniff(data)
        if document.syntax == "rdf":
            from lcigraph.lift.from_rdf import record_from_rdf

            self.bytes_read += len(data) // 4
            yield record_from_rdf(self.context, document, data.decode())
        elif syntax != "xml":
            self.open_other(document, syntax, data)
        elif not self.postponed(document, root_name):
            yield from self.open_xml(document, data)

    def postponed(self, document: Document, root_name: str) -> bool:
        stage = _stages().get(root_name, 0)
        if stage > self.context.stage:
            self.outcome.later.append((stage, document))
        return stage > self.context.stage

    def open_xml(self, document: Document, data: bytes) -> Iterator[Record]:
        if len(data) == LARGE_FILE_BYTES and document.span is None:
            if self.cut_up(document, data):
                return
            data = read_bytes(document, limits.MAX_DATA_SET_BYTES)
            if len(data) == limits.MAX_DATA_SET_BYTES:
                cause = f"it is one data set of more than {len(data) >> 20} MiB"
                raise InputError(document.name, cause)
        self.bytes_read += len(data)
        # Files of later stages are too few, and too unlike, to be worth the attempt.
        is_small = len(data) < lookalikes.MAX_FILE_BYTES and not self.context.stage
        cut = lookalikes.cut(data) if is_small and PLAIN_START.match(data) else None
        if cut and (known := self.context.lookalikes.find(cut)):
            record = Record(self.context, document)
            record.source, complete = known
            complete(record)
            yield record
            return
        try:
            root, guess = parse(data, document, self.context.parser)
        except InputError:
            if document.span is None and self.cut_up(document, data):  # saves what is whole
                return
            if _claims_to_be_data(document) or _reader_for(parse_start(data)):
                raise
            self.outcome.passed_over += 1
            return
        reader = _reader_for(root)
        if reader is None:
            name = local_name(root.tag)
            cause = f"<{name}> starts no data set in a format that lcigraph reads"
            if is_misspelt := _reader_for(root.makeelement(name)):
                cause = f"{root.tag!s} is named like a data set, but its namespace is unknown"
            if document.is_named or is_misspelt:
                raise InputError(document.name, cause, root.sourceline)
            self.outcome.passed_over += 1
        elif not self.postponed(document, local_name(root.tag)):
            self.warn_of_guess(document, guess)
            for record in reader.read(root, document, self.context):
                is_regular = not (record.notes or record.core.parts)
                if cut and reader.complete and record.source and is_regular:
                    self.context.lookalikes.learn(cut, record.source, reader.complete)
                yield record

    def cut_up(self, document: Document, head: bytes) -> bool:
        reader = _reader_for(parse_start(head))
        if not (reader and reader.data_set_names) or b"<!DOCTYPE" in head:
            return False
        from lcigraph.read.split import split_xml

        pieces, faults, guess = split_xml(
            document, reader.data_set_names, self.context.scratch, reader.reads_between
        )
        if pieces:
            self.outcome.later += [(self.context.stage, piece) for piece in pieces]
            self.outcome.problems += faults
            self.warn_of_guess(document, guess)
        return bool(pieces)

    def warn_of_guess(self, document: Document, encoding: str) -> None:
        if encoding:
            cause = f"it is not in the encoding that it declares, and is read as {encoding}"
            self.outcome.warnings.append(InputError(document.name, f"{cause}. Save it as UTF-8", 1))

    def open_other(self, document: Document, syntax: str, head: bytes) -> None:
        outcome, context = self.outcome, self.context
        readers = (found.tables for found in formats().values() if found.tables)
        if syntax in ("zip", "other") and any(r.recognises(document, head) for r in readers):
            table = document._replace(syntax="table")
            if syntax == "zip":
                outcome.later.append((context.stage, table))
            else:
                outcome.tables.append(table)
        elif syntax == "gzip":
            outcome.later.append((context.stage, on_disk(document, context.scratch, gunzip=True)))
        elif syntax == "zip":
            members = archive_members(on_disk(document, context.scratch))
            if any(member.member in ("[Content_Types].xml", "mimetype") for member in members):
                self.pass_over(document, "other")  # an office document
            else:
                outcome.later += [(context.stage, member) for member in members]
        elif syntax in _NOT_DATA:
            self.pass_over(document, syntax)
        else:
            self.open_rdf(document, syntax)

    def open_rdf(self, document: Document, syntax: str) -> None:
        from lcigraph.read.rdf import parse_rdf, split_rdf

        settings, outcome = self.context.settings, self.outcome
        if syntax == "trig" and document.name.lower().endswith((".nq", ".nq.gz")):
            syntax = "nq"  # its first statement is in the default graph
        quads = parse_rdf(document, syntax, outcome.warnings)
        try:
            pieces, shared = split_rdf(
                document, quads, self.context.scratch, settings.base, settings.collection
            )
        except InputError:
            if _claims_to_be_data(document):
                raise
            pieces, shared = [], {}
        if not (pieces or document.is_named):
            outcome.passed_over += 1
            return
        outcome.later += [(self.context.stage, piece) for piece in pieces]
        for iris, statements in () if document.is_reference else shared.items():
            outcome.shared.setdefault(iris, set()).update(statements)

    def pass_over(self, document: Document, syntax: str) -> None:
        is_lost_table = syntax != "other" and document.name.lower().endswith((".csv", ".xlsx"))
        if is_lost_table or _claims_to_be_data(document):
            raise InputError(document.name, _NOT_DATA[syntax], 1)
        self.outcome.passed_over += 1


def read_again(context: Context, document: Document, stage: int) -> list[Record]:
    """The records of a document that is already in the catalog."""
    current, context.stage = context.stage, stage
    try:
        return list(Opener(context, Sorted()).records(document))
    finally:
        context.stage = current


def _claims_to_be_data(document: Document) -> bool:
    return document.is_named or document.name.lower().endswith(_DATA_SUFFIXES)


def _reader_for(root: Element | None) -> XmlReader | None:
    for reader in _xml_readers():
        if root is not None and reader.recognises(root):
            return reader
    return None
