"""Lines for the findings on RDF. They are looked for only once there is a finding."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache

from lcigraph.lift.catalog import Catalog
from lcigraph.read.documents import Document
from lcigraph.read.rdf_graph import Statement
from lcigraph.validate.findings import FullFinding


class Lines:
    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self._entered = 0
        self._rows: dict[str, int] = {}  # of the catalog, by the IRIs of records
        self._of_files: dict[Document, array[int]] = {}
        self._nodes = lru_cache(maxsize=8)(self._read_nodes)

    def added(self, rows: Iterable[FullFinding]) -> Iterator[FullFinding]:
        for row in rows:
            yield row if row.line or not row.node else row._replace(line=self._line(row))

    def _line(self, row: FullFinding) -> int | None:
        """Of the statement; for one that the file lacks, of the nearest node that it has."""
        record, mark, fragment = row.node.partition("#")
        nodes, fragment = self._nodes(record), mark + fragment
        while fragment and fragment not in nodes:
            fragment = fragment.rpartition("/")[0]
        found = nodes.get(fragment, [])
        if same_path := [one for one in found if one.predicate[1:-1] == row.path]:
            term = _own(row.term, record)
            found = [one for one in same_path if one.term == term] or same_path
        return min((one.number for one in found), default=None)

    def _read_nodes(self, record: str) -> dict[str, list[Statement]]:
        """By their fragments, with lines for numbers."""
        piece = self._piece(record)
        if not (piece and piece.cut_from):
            return {}
        from lcigraph.read.rdf_lines import lines_of, numbered_statements

        if (file := piece.cut_from[0]) not in self._of_files:
            self._of_files[file] = lines_of(file)
        lines, nodes = self._of_files[file], defaultdict(list)
        for subject, predicate, term, number in numbered_statements(piece):
            if 0 < number < len(lines):
                iri, mark, fragment = subject[1:-1].partition("#")
                nodes[mark + fragment].append(
                    Statement("", predicate, _own(term, iri), lines[number])
                )
        return nodes

    def _piece(self, record: str) -> Document | None:
        if record not in self._rows:
            new = "SELECT iri, rowid FROM entries WHERE rowid > ? AND NOT is_reference"
            for iri, number in self._catalog.database.execute(new, (self._entered,)):
                self._rows[iri] = self._entered = number
        entries = self._catalog.select("rowid = ?", self._rows.get(record))
        return next((entry.document for entry in entries), None)


def _own(term: str, record: str) -> str:
    """A conflicting copy's IRI is not the one that its file has."""
    return term.removeprefix(f"<{record}")
