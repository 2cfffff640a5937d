"""Open one document: tell its syntax, find the reader that knows it, and lift its records.

A document may instead give further documents (the members of a zip, the pieces of a large file),
wait for a later stage, or be passed over because it holds no data set.

To *lift* a document is to make *records* of it, each one version of one data set. That goes in
*stages* by *kind*, flows before processes for example, so that a record can look up those that it
refers to. A *piece* is a range of bytes in a large file, and a *job* is what a command does with
the records.
"""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, field

from lcigraph.errors import InputError, LcigraphError
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.concepts import substance_and_place_statements
from lcigraph.lift.enrich.core import add_core_terms, check_access, describe, describe_briefly
from lcigraph.lift.enrich.restricted_references import track_restrictions
from lcigraph.lift.format import (
    STAGES,
    BlockReader,
    JsonReader,
    TableReader,
    XmlReader,
    formats,
    readers,
)
from lcigraph.lift.lifters import similar_files
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import for_other_records
from lcigraph.model.iris import Iris
from lcigraph.model.namespaces import ISO, LCI
from lcigraph.read import limits, long_lists
from lcigraph.read.documents import Document, archive_members, is_backup, on_disk, read_bytes
from lcigraph.read.encoding import encoding_warnings
from lcigraph.read.json import JsonObject, JsonValue, parse_json
from lcigraph.read.sniff import sniff
from lcigraph.read.tables import read_sheets
from lcigraph.read.xml import PLAIN_START, Element, local_name, parse, parse_start, parse_with
from lcigraph.run.recognition import Claim, json_reader_for, table_reader_for, xml_reader_for

LARGE_FILE_BYTES = 2**20
CAUSES_NAMED = 3  # when nothing could be read
_NO_RECORDS = "it is RDF, but has no data set: no iso:DataDocumentation, and no lci:Record"
_DATA_SUFFIXES = (".xml", ".spold", ".zip", ".gz", ".ttl", ".nt", ".nq", ".trig", ".jsonld", ".rdf")
_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")
_NOT_DATA = {
    "empty": "the file is empty",
    "html": "it is a web page, not a data set: perhaps its download failed",
    "archive": "it is an archive, but no zip: unpack it first",
    "other": "it is in no format that lcigraph reads",
}


@dataclass
class SideResults:
    """What opening documents gives besides records: shared statements, messages and more work."""

    # N-Triples that belong to no record, by collection.
    shared: dict[Iris, set[str]] = field(default_factory=dict)
    problems: list[InputError] = field(default_factory=list)
    warnings: list[InputError] = field(default_factory=list)
    later: list[tuple[int, Document]] = field(default_factory=list)  # each with its stage
    tables: list[Document] = field(default_factory=list)  # to be read together, folder by folder
    passed_over: int = 0  # how many files held no data set
    unused: list[InputError] = field(default_factory=list)  # why the first few gave no record


class Opener:
    """Gives a document's records, or notes in the outcome what else is to be done with it."""

    def __init__(self, context: Context, outcome: SideResults) -> None:
        self.context, self.outcome = context, outcome
        self.bytes_read = 0
        self.latest_file = ""
        self.attachments = [known.attachments for known in formats().values() if known.attachments]
        xml_readers = readers(XmlReader).values()
        self.kinds = {root: kind for reader in xml_readers for root, kind in reader.kinds.items()}

    def records(self, document: Document) -> Iterator[Record]:
        """Yield a document's records, described and enriched as far as the job needs.

        A fault ends the document and goes to `problems`. The records before it count.
        """
        self.latest_file = document.name
        try:
            for record in self.open_any(document):
                (describe if self.context.needs.iso else describe_briefly)(record)
                if record.stated is not None:
                    check_access(record)
                elif self.context.needs.iso and not document.is_reference:
                    add_core_terms(record)
                if self.context.needs.iso:
                    record = track_restrictions(record)
                if record.stated:
                    record.shared.update(substance_and_place_statements(record.iris, record.stated))
                record.description = for_other_records(record.description)
                yield record
        except InputError as problem:
            self.outcome.problems.append(problem)
        except (LcigraphError, OSError, MemoryError, sqlite3.Error):
            raise
        except Exception as error:  # one file that we cannot handle must not stop a database
            cause = f"lcigraph failed on it, which is a bug worth reporting: {error!r}"
            self.outcome.problems.append(InputError(document.name, cause))

    def open_any(self, document: Document) -> Iterator[Record]:
        """Yield a document's records as its reader makes them, whatever its syntax."""
        if document.syntax == "block":
            yield from self.open_block(document)
            return
        if document.syntax == "table":
            reader, has_rows = readers(TableReader)[document.reader], False
            sheets = read_sheets(document, reader.recognises)
            for item in reader.read(sheets, document, self.context):
                if isinstance(item, InputError):
                    self.outcome.warnings.append(item)
                else:
                    has_rows = True
                    yield item
            for table in () if has_rows else (document, *document.companions):
                self.pass_over(table, "the table has a header but no rows")
            return
        if not document.is_named and any(
            pattern.search(document.name) for pattern in self.attachments
        ):
            self.pass_over(document, "it is attached to a data set")
            return
        if not document.is_named and is_backup(document.name):
            self.pass_over(document, "it is an editor's backup. To read it, name it")
            return
        data = read_bytes(document, LARGE_FILE_BYTES)
        syntax, root_name = (document.syntax, "") if document.syntax else sniff(data)
        if document.syntax == "rdf":
            from lcigraph.lift.lifters.from_rdf import record_from_rdf
            from lcigraph.lift.upgrade import rematched, upgraded
            from lcigraph.read.rdf_split import move

            self.bytes_read += len(data) // 4
            ntriples, iris = data.decode(), self.context.iris(document.collection)
            if document.packed_under:
                ntriples = move(ntriples, iris._replace(base=document.packed_under), iris)
            record = record_from_rdf(self.context, document, ntriples)
            is_outdated = document.is_outdated or "inCollection" not in record.core.values
            yield upgraded(record) if is_outdated else rematched(record)
        elif syntax in ("json", "jsonld"):
            kinds = (reader.kind_by_start(data) for reader in readers(JsonReader).values())
            kind = next(filter(None, kinds), "")
            if not (kind and self.postponed(document, kind)):
                yield from self.open_json(document, syntax, data)
        elif root_name == "DataDocumentation" and ISO.encode() in data:  # with no rdf:RDF around
            self.open_rdf(document, "rdf")
        elif syntax != "xml":
            self.open_other(document, syntax, data)
        elif not self.postponed(document, self.kinds.get(root_name, "")):
            yield from self.open_xml(document, data, root_name)

    def open_block(self, piece: Document) -> Iterator[Record]:
        """Yield the records of one piece that `cut_into_blocks` made."""
        self.bytes_read += piece.span[1] if piece.span else 0
        for item in readers(BlockReader)[piece.reader].read(piece, self.context):
            if isinstance(item, InputError):
                self.outcome.warnings.append(item)
            else:
                yield item

    def cut_into_blocks(self, document: Document, reader: str) -> None:
        """Cut a file that holds a whole database into pieces, and queue each for its stage."""
        whole = document._replace(syntax="block", reader=reader)
        for item in readers(BlockReader)[reader].cut(whole, self.context):
            if isinstance(item, InputError):
                self.outcome.warnings.append(item)
            else:
                kind, piece = item
                self.outcome.later.append((max(STAGES.get(kind, 0), self.context.stage), piece))

    def postponed(self, document: Document, kind: str) -> bool:
        """Queue the document for its kind's stage if that is still to come, and say if it is."""
        stage = STAGES.get(kind, 0)
        if stage > self.context.stage:
            self.outcome.later.append((stage, document))
        elif kind in ("unitgroup", "flowproperty") and self.context.stage == STAGES["flow"]:
            cause = (
                "it stands among the flows, which get no unit from it. Move it out of that folder"
            )
            self.outcome.warnings.append(InputError(document.name, cause))
        return stage > self.context.stage

    def read_whole(self, document: Document) -> bytes:
        """Return all bytes of a document with one data set. Raises InputError if too large."""
        data = read_bytes(document, limits.MAX_DATA_SET_BYTES)
        if len(data) == limits.MAX_DATA_SET_BYTES:
            cause = f"it is one data set of more than {len(data) >> 20} MiB"
            raise InputError(document.name, cause)
        return data

    def open_json(self, document: Document, syntax: str, data: bytes) -> Iterator[Record]:
        """Yield the records of JSON that a format recognises, or else hand it to `open_other`.

        Formats are asked first, since some of them look like JSON-LD but are no RDF of ours.
        """
        if f'"{ISO}'.encode() in data:
            syntax = "jsonld"
        elif not (syntax == "jsonld" and LCI.encode() in data):
            data = self.read_whole(document) if len(data) == LARGE_FILE_BYTES else data
            value, guess = parse_json(data, document)
            listed = value.get("@graph") if isinstance(value, JsonObject) else value
            items = listed if isinstance(listed, list) else [value]
            claims = [json_reader_for(document, item) for item in items]
            if any(claims):
                self.bytes_read += len(data)
                del data  # it may be very large
                document = document._replace(has_many=len(items) > 1)
                yield from self.read_json(document, list(zip(items, claims, strict=True)), guess)
                return
        self.open_other(document, "other" if syntax == "json" else syntax, data)

    def read_json(
        self, document: Document, items: list[tuple[JsonValue, Claim | None]], guess: str
    ) -> Iterator[Record]:
        """Yield the records of this stage, and queue the file again if it has later ones."""
        now, stages = self.context.stage, {claim.stage for _, claim in items if claim}
        if later := [stage for stage in stages if stage > now]:
            self.outcome.later.append((min(later), document))
        if now == min(stages):
            self.outcome.warnings += encoding_warnings(guess, document.name)
            for item in (item for item, claim in items if not claim):
                cause = "this entry of the list is no data set that lcigraph reads"
                line = getattr(item, "sourceline", None)
                self.outcome.problems.append(InputError(document.name, cause, line))
        for item, claim in items:
            if claim and claim.stage == now:
                yield from claim.reader.read(item, document, self.context)

    def open_xml(self, document: Document, data: bytes, root_name: str) -> Iterator[Record]:
        """Yield the records of an XML document, or cut it up if it is large.

        `root_name` is empty where the start of the file did not show it.
        """
        if len(data) == LARGE_FILE_BYTES and document.span is None:
            if self.cut_up(document, data):
                return
            data = self.read_whole(document)
        self.bytes_read += len(data)
        # Files of later stages are too few, and too unlike, to be worth the attempt.
        is_small = len(data) < similar_files.MAX_FILE_BYTES and self.context.stage <= STAGES["flow"]
        cut = similar_files.cut(data) if is_small and PLAIN_START.match(data) else None
        if cut and (known := self.context.lookalikes.find(cut)):
            record = Record(self.context, document)
            record.source, complete = known
            complete(record)
            yield record
            return
        try:
            root, guesses = self.parsed(document, data)
        except InputError as problem:
            if document.span is None and self.cut_up(document, data):  # keeps its intact data sets
                return
            if _claims_to_be_data(document) or xml_reader_for(document, parse_start(data)):
                raise
            self.pass_over(document, problem.cause)
            return
        del data  # it may be very large
        reader = xml_reader_for(document, root)
        if reader is None:
            name = local_name(root.tag)
            cause = f"<{name}> starts no data set in a format that lcigraph reads"
            if is_misspelt := xml_reader_for(document, root.makeelement(name)):
                cause = f"{root.tag!s} is named like a data set, but its namespace is unknown"
            if document.is_named or is_misspelt:
                raise InputError(document.name, cause, root.sourceline)
            self.pass_over(document, cause)
        elif root_name or not self.postponed(document, reader.kinds.get(local_name(root.tag), "")):
            self.outcome.warnings += guesses
            for record in reader.read(root, document, self.context):
                is_regular = not (record.notes or record.core.parts or guesses)
                if cut and reader.complete and record.source and is_regular:
                    self.context.lookalikes.learn(cut, record.source, reader.complete)
                yield record

    def parsed(self, document: Document, data: bytes) -> tuple[Element, list[InputError]]:
        """Return an XML file's root and warnings. A very long list is parsed later, by item."""
        if len(data) >= long_lists.FROM_FILE_BYTES and b"<!DOCTYPE" not in data:
            start = parse_start(data[:LARGE_FILE_BYTES])
            reader = xml_reader_for(document, start)
            if (
                reader
                and start is not None
                and (long_list := reader.long_lists().get(str(start.tag)))
            ):
                return parse_with(data, document, long_list.skim)
        return parse(data, document, self.context.parser)

    def cut_up(self, document: Document, head: bytes) -> bool:
        """Split XML into its data sets and queue them. Return whether that gave any."""
        reader = xml_reader_for(document, parse_start(head))
        if not (reader and reader.data_set_names) or b"<!DOCTYPE" in head:
            return False
        from lcigraph.read.split import split_xml

        pieces, faults, guesses = split_xml(
            document, reader.data_set_names, self.context.scratch, reader.reads_between
        )
        if pieces:
            self.outcome.later += [(self.context.stage, piece) for piece in pieces]
            self.outcome.problems += faults
            self.outcome.warnings += guesses
        return bool(pieces)

    def open_other(self, document: Document, syntax: str, head: bytes) -> None:
        """Queue the content of a table, an archive or RDF. Refuse or pass over anything else."""
        outcome, context = self.outcome, self.context
        if syntax in ("zip", "other") and (reader := table_reader_for(document, head)):
            table = document._replace(syntax="table", reader=reader)
            if reader in readers(BlockReader):
                self.cut_into_blocks(document, reader)
            elif syntax == "zip":
                outcome.later.append((context.stage, table))
            else:
                outcome.tables.append(table)
        elif syntax == "gzip":
            outcome.later.append((context.stage, on_disk(document, context.scratch, gunzip=True)))
        elif syntax == "zip":
            members = archive_members(on_disk(document, context.scratch))
            if any(member.member in ("[Content_Types].xml", "mimetype") for member in members):
                self.refuse_or_pass_over(document, "other")  # an office document
            elif not members:
                self.pass_over(document, "the zip is empty, or has only hidden files")
            else:
                outcome.later += [(context.stage, member) for member in members]
        elif syntax in _NOT_DATA:
            self.refuse_or_pass_over(document, syntax)
        else:
            self.open_rdf(document, syntax)

    def open_rdf(self, document: Document, syntax: str) -> None:
        """Cut an RDF file into its records, and queue each for its stage."""
        from lcigraph.run.rdf import rdf_pieces

        outcome = self.outcome
        try:
            pieces, shared = rdf_pieces(document, syntax, self.context, outcome.warnings)
        except InputError as problem:
            if _claims_to_be_data(document):
                raise
            self.pass_over(document, problem.cause)
            return
        if not (pieces or document.is_named):
            self.pass_over(document, _NO_RECORDS)
            return
        if not pieces:
            self.note_unused(document, _NO_RECORDS)
        outcome.later += [(STAGES.get(kind, 0), piece) for kind, piece in pieces]
        for iris, statements in () if document.is_reference else shared.items():
            outcome.shared.setdefault(iris, set()).update(statements)

    def refuse_or_pass_over(self, document: Document, syntax: str) -> None:
        """Raise InputError for an unreadable file that should hold data. Pass over any other."""
        is_table = document.name.lower().endswith((".csv", ".xlsx"))
        cause = _NOT_DATA[syntax]
        if is_table and syntax == "other":
            cause += ": no row near its top is a header that lcigraph knows"
        elif syntax == "other" and document.name.lower().endswith(_OTHER_SPREADSHEETS):
            cause += ": save it as .xlsx"
        may_be_data = is_table or document.name.lower().endswith(".json")
        if (may_be_data and syntax != "other") or _claims_to_be_data(document):
            raise InputError(document.name, cause, 1)
        self.pass_over(document, cause)

    def pass_over(self, document: Document, cause: str) -> None:
        self.outcome.passed_over += 1
        self.note_unused(document, cause)

    def note_unused(self, document: Document, cause: str) -> None:
        """Keep why a document gave no record, for the error in case none gives any."""
        if len(self.outcome.unused) <= CAUSES_NAMED and not document.is_reference:
            self.outcome.unused.append(InputError(document.name, cause))


def read_again(context: Context, document: Document, stage: int) -> list[Record]:
    """Lift again the records of a document that is in the catalog, as at its own stage."""
    current, context.stage = context.stage, stage
    try:
        return list(Opener(context, SideResults()).records(document))
    finally:
        context.stage = current


def _claims_to_be_data(document: Document) -> bool:
    return document.is_named or document.name.lower().endswith(_DATA_SUFFIXES)
