"""Lines for the findings on RDF. They are looked for only once there is a finding."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from lcigraph.lift.catalog import Catalog
from lcigraph.model.ntriples import split_line, topic_of
from lcigraph.read.documents import Document
from lcigraph.validate.findings import FullFinding


class _Statements:
    """Those of one record that its file has, each with its line."""

    def __init__(self, numbered: Iterable[tuple[str, int]], lines: Sequence[int]) -> None:
        self.by_subject: dict[str, list[tuple[str, str, int]]] = defaultdict(list)
        for statement, number in numbered:
            if 0 < number < len(lines):
                subject, predicate, term = split_line(statement)
                self.by_subject[subject].append((predicate, term, lines[number]))
        # A conflicting copy's IRI is not the one that its file has.
        self.iri = topic_of(next(iter(self.by_subject), ""))

    def line(self, row: FullFinding) -> int | None:
        """Of the statement; for one that the file lacks, of the nearest node that it has."""
        record, mark, fragment = row.node.partition("#")
        fragment = mark + fragment
        while fragment and f"<{self.iri}{fragment}>" not in self.by_subject:
            fragment = fragment.rpartition("/")[0]
        found = self.by_subject.get(f"<{self.iri}{fragment}>", [])
        if same_path := [one for one in found if one[0] == f"<{row.path}>"]:
            term = row.term.replace(record, self.iri)
            found = [one for one in same_path if one[1] == term] or same_path
        return min((line for *_, line in found), default=None)


class Lines:
    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self._entered = 0
        self._rows: dict[str, int] = {}  # of the catalog, by the IRIs of records
        self._of_files: dict[Document, Sequence[int]] = {}
        self._statements = lru_cache(maxsize=64)(self._read)

    def added(self, rows: Iterable[FullFinding]) -> Iterator[FullFinding]:
        for row in rows:
            found = not row.line and row.node and self._statements(row.node.partition("#")[0])
            yield row._replace(line=found.line(row)) if found else row

    def _read(self, record: str) -> _Statements | None:
        piece = self._piece(record)
        if not (piece and piece.cut_from):
            return None
        from lcigraph.read.rdf_lines import lines_of, numbered_statements

        if (file := piece.cut_from[0]) not in self._of_files:
            self._of_files[file] = lines_of(file)
        return _Statements(numbered_statements(piece), self._of_files[file])

    def _piece(self, record: str) -> Document | None:
        if record not in self._rows:
            new = "SELECT iri, rowid FROM entries WHERE rowid > ? AND NOT is_reference"
            for iri, number in self._catalog.database.execute(new, (self._entered,)):
                self._rows[iri] = self._entered = number
        entries = self._catalog.select("rowid = ?", self._rows.get(record))
        return next((entry.document for entry in entries), None)
