"""Find the line of a finding in RDF input.

The parser gives no lines, so a file is read for them again, and only once it has a finding.

An RDF file is cut into *pieces* for reading. The *catalog* tells which piece holds a record.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from lcigraph.lift.catalog import Catalog
from lcigraph.model.ntriples import split_line, topic_of
from lcigraph.read.documents import Document
from lcigraph.validate.findings import FullFinding


class _Statements:
    """The statements that a file has of one record, each with its line."""

    def __init__(self, numbered: Iterable[tuple[str, int]], lines: Sequence[int]) -> None:
        self.by_subject: dict[str, list[tuple[str, str, int]]] = defaultdict(list)
        for statement, number in numbered:
            if 0 < number < len(lines):
                subject, predicate, term = split_line(statement)
                self.by_subject[subject].append((predicate, term, lines[number]))
        # The record's IRI in the file. A finding has another if two records claimed the same IRI.
        self.iri = topic_of(next(iter(self.by_subject), ""))

    def line(self, finding: FullFinding) -> int | None:
        """Return the line of a finding's statement, or else of the nearest node in the file."""
        record, mark, fragment = finding.node.partition("#")
        fragment = mark + fragment
        while fragment and f"<{self.iri}{fragment}>" not in self.by_subject:
            fragment = fragment.rpartition("/")[0]
        statements = self.by_subject.get(f"<{self.iri}{fragment}>", [])
        if same_path := [
            statement for statement in statements if statement[0] == f"<{finding.path}>"
        ]:
            term = finding.term.replace(record, self.iri)
            statements = [statement for statement in same_path if statement[1] == term] or same_path
        return min((line for *_, line in statements), default=None)


class Lines:
    """Fills in the lines that findings on RDF input lack."""

    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self._last_row_id = 0
        self._row_ids: dict[str, int] = {}  # of the catalog, by the IRIs of records
        self._lines_by_file: dict[Document, Sequence[int]] = {}
        self._statements = lru_cache(maxsize=64)(self._read)

    def add_to(self, findings: Iterable[FullFinding]) -> Iterator[FullFinding]:
        """Yield the findings, each with its line where that can be found."""
        for finding in findings:
            needs_line = finding.node and not finding.line
            statements = self._statements(finding.node.partition("#")[0]) if needs_line else None
            yield finding._replace(line=statements.line(finding)) if statements else finding

    def _read(self, record: str) -> _Statements | None:
        piece = self._document_of(record)
        if not (piece and piece.cut_from):
            return None
        from lcigraph.read.rdf_lines import lines_of, numbered_statements

        if (file := piece.cut_from[0]) not in self._lines_by_file:
            self._lines_by_file[file] = lines_of(file)
        return _Statements(numbered_statements(piece), self._lines_by_file[file])

    def _document_of(self, record: str) -> Document | None:
        """Return the document that holds a record: for RDF, a piece that was cut from a file."""
        if record not in self._row_ids:
            new = "SELECT iri, rowid FROM entries WHERE rowid > ? AND NOT is_reference"
            for iri, number in self._catalog.database.execute(new, (self._last_row_id,)):
                self._row_ids[iri] = self._last_row_id = number
        entries = self._catalog.select("rowid = ?", self._row_ids.get(record))
        return next((entry.document for entry in entries), None)
