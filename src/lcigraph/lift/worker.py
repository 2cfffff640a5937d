"""The work on one batch of documents, in a worker process or in the main one."""

import gc
import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Generic, TypeAlias, TypeVar

from lcigraph.errors import InputError
from lcigraph.lift.catalog import Entry
from lcigraph.lift.context import Context
from lcigraph.lift.formats import XmlReader, formats
from lcigraph.lift.record import Note, Record
from lcigraph.model.iris import Iris
from lcigraph.read import limits
from lcigraph.read.documents import Document, archive_members, on_disk, read_bytes
from lcigraph.read.sniff import sniff
from lcigraph.read.xml import Element, local_name, parse, parse_start

T = TypeVar("T")

# Runs in a worker on a group of records. It must pickle, and may be run again on the same group.
# One that does not look at the ISO layer can say so with `needs_iso = False`.
Job: TypeAlias = Callable[[list[Record], Context], T]
# By a document's place in the batch and a record's in the document: the record's number among those
# with one id and version but other content (0 for a plain copy), and the file of the first of them.
Copies: TypeAlias = dict[tuple[int, int], tuple[int, str]]

LARGE_FILE_BYTES = 2**20
_GROUP_BYTES = 2**20
_GROUP_RECORDS = 256
_DATA_SUFFIXES = (".xml", ".spold", ".zip", ".gz", ".ttl", ".nt", ".nq", ".trig", ".jsonld", ".rdf")
_NOT_DATA = {
    "empty": "the file is empty",
    "html": "it is a web page, not a data set: perhaps its download failed",
    "other": "it is in no format that lcigraph reads",
}


class StreamingJob:
    """Marks a job that goes through its records once, and so needs no list of them.

    Each record is then freed while it is still in the processor's cache, which saves a tenth.
    """


@dataclass
class Outcome(Generic[T]):
    results: list[T] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    entry_places: list[tuple[int, int]] = field(default_factory=list)
    shared: dict[Iris, set[str]] = field(default_factory=dict)
    problems: list[InputError] = field(default_factory=list)
    warnings: list[InputError] = field(default_factory=list)
    later: list[tuple[int, Document]] = field(default_factory=list)  # each with its stage
    tables: list[Document] = field(default_factory=list)
    passed_over: int = 0


def work(
    context: Context, job: Job[T], documents: Sequence[Document], stage: int, copies: Copies
) -> Outcome[T]:
    context.stage, context.needs_iso = stage, getattr(job, "needs_iso", True)
    outcome: Outcome[T] = Outcome()
    opener = Opener(context, outcome)
    records = _entered(opener, documents, copies)
    with _rare_collections():
        for first in records:
            group = _group(first, records, opener)
            is_streaming = isinstance(job, StreamingJob)
            outcome.results.append(job(group if is_streaming else list(group), context))  # type: ignore[arg-type]
    return outcome


def _group(first: Record, rest: Iterator[Record], opener: "Opener[T]") -> Iterator[Record]:
    yield first
    for _ in range(_GROUP_RECORDS):
        if opener.bytes_read > _GROUP_BYTES or (record := next(rest, None)) is None:
            break
        yield record
    opener.bytes_read = 0


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Records hold no cycles, and looking for them as often as usual costs a fifth of the time."""
    usual = gc.get_threshold()
    gc.set_threshold(500_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _entered(
    opener: "Opener[T]", documents: Sequence[Document], copies: Copies
) -> Iterator[Record]:
    """The records that are to be put out. All, references too, are noted for the catalog."""
    outcome = opener.outcome
    for index, document in enumerate(documents):
        try:
            for number, record in enumerate(opener.records(document)):
                copy, first_file = copies.get((index, number), (1, ""))
                if not copy:
                    continue
                if copy > 1:
                    _set_apart(record, copy, first_file)
                outcome.entries.append(_entry(record, number, opener.context.stage))
                outcome.entry_places.append((index, number))
                if not document.is_reference:
                    outcome.shared.setdefault(record.iris, set()).update(record.shared)
                    yield record
        except InputError as problem:
            outcome.problems.append(problem)


def _entry(record: Record, number: int, stage: int) -> Entry:
    document = record.document
    source_format = formats().get(record.source.node_class.vocabulary if record.source else "")
    facts = source_format.facts(record) if source_format and source_format.facts else {}
    return Entry(
        record.iri,
        document.is_reference,
        record.kind,
        record.key,
        record.version,
        record.iris.collection,
        stage,
        document.name,
        pickle.dumps((tuple(document), number)),
        pickle.dumps(facts),
    )


def _set_apart(record: Record, copy: int, first_file: str) -> None:
    """Records that differ are never merged, even where their id and version are the same."""
    old, record.iri = record.iri, f"{record.iri}~{copy}"
    if record.stated is not None:
        for end in ">#":
            record.stated = record.stated.replace(f"<{old}{end}", f"<{record.iri}{end}")
    root = record.source or record.iso or record.core
    message = "Another data set has this id and version, but other content. Give one a new version."
    record.note(Note("links/conflicting-copy", root, "", message, root.origin))
    record.notes[-1] = record.notes[-1]._replace(written_as=first_file)  # no file names in a graph


@cache
def _xml_readers() -> list[XmlReader]:
    return [found.xml for found in formats().values() if found.xml]


@cache
def _stages() -> dict[str, int]:
    return {name: stage for reader in _xml_readers() for name, stage in reader.stages.items()}


class Opener(Generic[T]):
    """Gives a document's records, or notes in the outcome what else is to be done with it."""

    def __init__(self, context: Context, outcome: Outcome[T]) -> None:
        self.context, self.outcome = context, outcome
        self.bytes_read = 0

    def records(self, document: Document) -> Iterator[Record]:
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
            cause = f"<{local_name(root.tag)}> starts no data set in a format that lcigraph reads"
            if document.is_named:
                raise InputError(document.name, cause, root.sourceline)
            self.outcome.passed_over += 1
        elif not self.postponed(document, local_name(root.tag)):
            self.warn_of_guess(document, guess)
            yield from reader.read(root, document, self.context)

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
        from lcigraph.read.rdf import split_rdf

        settings, outcome = self.context.settings, self.outcome
        try:
            pieces, shared = split_rdf(
                document, syntax, self.context.scratch, settings.base, settings.collection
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
        if _claims_to_be_data(document):
            raise InputError(document.name, _NOT_DATA[syntax], 1)
        self.outcome.passed_over += 1


def _claims_to_be_data(document: Document) -> bool:
    return document.is_named or document.name.lower().endswith(_DATA_SUFFIXES)


def _reader_for(root: Element | None) -> XmlReader | None:
    for reader in _xml_readers():
        if root is not None and reader.recognises(root):
            return reader
    return None
