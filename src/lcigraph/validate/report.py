"""The outcome of a validation. Findings are kept on disk, so their number does not matter."""

import json
import sqlite3
import weakref
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lcigraph.validate.findings import SEVERITIES, Completeness, Finding, FullFinding

_ORDER = "file, line, node, rule, field, value, message"


class Tally(NamedTuple):
    """The findings of one rule at one severity."""

    severity: str
    rule: str
    findings: int
    data_sets: int


class Report:
    """Iterating gives the findings, by file and line."""

    def __init__(self) -> None:
        self._database = sqlite3.connect("", check_same_thread=False)  # a file that SQLite removes
        weakref.finalize(self, self._database.close)
        self._database.executescript(
            f"""PRAGMA journal_mode = OFF;
            CREATE TABLE findings ({", ".join(FullFinding._fields)});
            CREATE TABLE completeness (file, dataset, node, sections);"""
        )
        self._counts: Counter[tuple[str, str]] = Counter()
        self.profiles: list[str] = []  # those that had something to check

    @property
    def conforms(self) -> bool:
        """True if there is no violation. Warnings and information do not count."""
        return not self.counts["violation"]

    @property
    def counts(self) -> dict[str, int]:
        """The number of findings of each severity."""
        counts = dict.fromkeys(SEVERITIES, 0)
        for (severity, _), number in self._counts.items():
            counts[severity] += number
        return counts

    @property
    def completeness(self) -> Iterator[Completeness]:
        """With the profile `cpm`, the scores of each process."""
        query = "SELECT * FROM completeness ORDER BY file, node"
        for file, dataset, node, sections in self._database.execute(query):
            yield Completeness(file, dataset, node, json.loads(sections))

    def __iter__(self) -> Iterator[Finding]:
        for row in self.rows():
            yield row.finding

    def __len__(self) -> int:
        return self._counts.total()

    def __bool__(self) -> bool:
        """Always true, since an empty report is good news. Ask `conforms`."""
        return True

    def __repr__(self) -> str:
        return f"Report(conforms={self.conforms}, counts={self.counts})"

    def add(self, rows: Iterable[FullFinding], completeness: Iterable[Completeness] = ()) -> None:
        def counted() -> Iterator[FullFinding]:
            for row in rows:
                self._counts[row[:2]] += 1
                yield row

        marks = ", ".join("?" * len(FullFinding._fields))
        self._database.executemany(f"INSERT INTO findings VALUES ({marks})", counted())
        self._database.executemany(
            "INSERT INTO completeness VALUES (?, ?, ?, ?)",
            ((c.file, c.dataset, c.node, json.dumps(c.sections)) for c in completeness),
        )

    def rows(self) -> Iterator[FullFinding]:
        for cells in self._database.execute(f"SELECT * FROM findings ORDER BY {_ORDER}"):
            yield FullFinding._make(cells)

    def tallies(self) -> list[Tally]:
        """Worst first, and then the most frequent."""
        query = """SELECT severity, rule, count(*), count(DISTINCT file || dataset)
            FROM findings GROUP BY severity, rule"""
        tallies = map(Tally._make, self._database.execute(query))
        return sorted(tallies, key=lambda t: (SEVERITIES.index(t.severity), -t.findings, t.rule))

    def examples(self) -> dict[tuple[str, str], list[tuple[Finding, int]]]:
        """By severity and rule: for each field, commonest first, a finding and their number."""
        # Trimming every character but the last separator leaves what comes before the XML name.
        query = """SELECT *, count(*), min(printf('%s %9d %s %s', file, line, field, message))
            FROM findings
            GROUP BY severity, rule, substr(field, length(rtrim(field, replace(field, ' ', ''))))
            ORDER BY count(*) DESC, file, line, field"""
        found: dict[tuple[str, str], list[tuple[Finding, int]]] = {}
        for row in self._database.execute(query):
            found.setdefault(row[:2], []).append((Finding(*row[:10]), row[-2]))
        return found
