"""Keep the findings of a validation in SQLite, so that any number fits, and count their causes.

Findings of one *kind* share their severity, rule and *subject*, such as a field or a value. A
*cause* is what one change would mend: one kind, or a rule's rare kinds together. The *baseline* is
an earlier report, and a finding is *known* if that has it too, and else *new*.
"""

import json
import sqlite3
import weakref
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from lcigraph.errors import LcigraphError
from lcigraph.validate.findings import COLUMNS, SEVERITIES, Completeness, Finding, FullFinding
from lcigraph.validate.reports.baseline import (
    FINGERPRINT_COLUMNS,
    BaselineCounts,
    Fingerprint,
    fingerprint,
    unmatched,
)
from lcigraph.validate.reports.causes import LEAST_SHARE, Cause, grouped_by, remedy_of, subject_of
from lcigraph.validate.reports.files import Inputs

_ORDER = "file, line, node, rule, field, value, message"
_STATED = ", ".join(COLUMNS[: COLUMNS.index("dataset_name")])
_FULL = ", ".join(FullFinding._fields)
_EXAMPLES = 5


class FindingTable:
    """The findings, causes and scores of a validation. Iterating gives the findings."""

    def __init__(self, inputs: Sequence[Path] = ()) -> None:
        self._database = sqlite3.connect("", check_same_thread=False)  # a file that SQLite removes
        weakref.finalize(self, self._database.close)
        self._database.executescript(
            f"""PRAGMA journal_mode = OFF;
            CREATE TABLE findings ({_FULL}, record, kind);
            CREATE TABLE names (record PRIMARY KEY, name) WITHOUT ROWID;
            CREATE TABLE kinds (kind INTEGER PRIMARY KEY, cause);
            CREATE TABLE new (finding INTEGER PRIMARY KEY);
            CREATE TABLE completeness (file, dataset, node, sections);"""
        )
        # By severity, rule and subject.
        self._kinds: dict[tuple[str, str, str], tuple[int, str]] = {}  # its number and a message
        self._sizes: Counter[tuple[str, str, str]] = Counter()
        self._remedies: dict[int, str] = {}
        self.inputs = Inputs(inputs)
        self.profiles: list[str] = []  # those that had something to check
        self.baseline: BaselineCounts | None = None  # how many findings are known, new and gone

    @property
    def conforms(self) -> bool:
        """True if there is no violation, known or new. Warnings and information do not count."""
        return not self.counts["violation"]

    @property
    def counts(self) -> dict[str, int]:
        """The number of findings of each severity."""
        counts = dict.fromkeys(SEVERITIES, 0)
        for (severity, _, _), number in self._sizes.items():
            counts[severity] += number
        return counts

    def fails(self, on: str = "violation") -> bool:
        """Whether a finding that the baseline does not have is of that severity, or worse."""
        if on not in SEVERITIES:
            raise LcigraphError(f"there is no severity {on!r}: use one of {', '.join(SEVERITIES)}")
        if self.baseline:
            severities = {cause.severity for cause in self.causes}
        else:
            severities = {severity for severity, _, _ in self._sizes}
        return not severities.isdisjoint(SEVERITIES[: SEVERITIES.index(on) + 1])

    @cached_property
    def causes(self) -> list[Cause]:
        """The causes of the findings that the baseline lacks. Largest first, and info last."""
        source = f"FROM findings JOIN kinds USING (kind) WHERE {self._is_new} GROUP BY cause"
        commonest: dict[int, dict[int, int]] = defaultdict(dict)
        messages = (
            f"SELECT cause, min(findings.rowid), count(*) {source}, message ORDER BY 3 DESC, 2"
        )
        for cause, first, count in self._database.execute(messages):
            if len(commonest[cause]) < _EXAMPLES:
                commonest[cause][first] = count
        totals = f"""SELECT cause, severity, rule, count(*), count(DISTINCT record || file),
            sum(fix = 'safe'), sum(fix = 'unsafe') {source}"""
        causes = []
        for cause, *numbers in self._database.execute(totals).fetchall():
            examples = [
                (Finding(*next(self._select(f"findings.rowid = {first}"))[1]), count)
                for first, count in commonest[cause].items()
            ]
            causes.append(Cause._make((cause, self._remedies[cause], *numbers, examples)))
        rank = SEVERITIES.index
        causes.sort(key=lambda c: (c.severity == "info", -c.findings, rank(c.severity), c.remedy))
        return causes

    @property
    def completeness(self) -> Iterator[Completeness]:
        """With the profile `cpm`, the scores of each process."""
        query = "SELECT * FROM completeness ORDER BY file, node"
        for file, dataset, node, sections in self._database.execute(query):
            yield Completeness(file, dataset, node, json.loads(sections))

    def __iter__(self) -> Iterator[Finding]:
        for cells in self.cells():
            yield Finding(*cells)

    def __len__(self) -> int:
        return self._sizes.total()

    # What follows serves the validation and the writers.

    def add(
        self,
        findings: Iterable[FullFinding],
        completeness: Iterable[Completeness] = (),
        names: Mapping[str, str] = {},
    ) -> None:
        """Keep findings, completeness scores, and the names of records by their IRIs."""

        def sorted_into_kinds() -> Iterator[tuple[object, ...]]:
            for finding in findings:
                key = finding.severity, finding.rule, subject_of(finding)
                self._sizes[key] += 1
                kind, _ = self._kinds.setdefault(key, (len(self._kinds), finding.message))
                yield *finding, finding.node.partition("#")[0], kind

        placeholders = ", ".join("?" * (len(FullFinding._fields) + 2))
        self._database.executemany(
            f"INSERT INTO findings VALUES ({placeholders})", sorted_into_kinds()
        )
        self._database.executemany("INSERT OR IGNORE INTO names VALUES (?, ?)", names.items())
        self._database.executemany(
            "INSERT INTO completeness VALUES (?, ?, ?, ?)",
            ((c.file, c.dataset, c.node, json.dumps(c.sections)) for c in completeness),
        )

    def drop_echoes(self, rule: str, other: str) -> None:
        """Remove the findings of a rule from each data set that has one of the other rule."""
        echoes = """FROM findings WHERE rule = ?
            AND record IN (SELECT record FROM findings WHERE rule = ?)"""
        keys = {kind: key for key, (kind, _) in self._kinds.items()}
        kinds = self._database.execute(f"SELECT kind {echoes}", (rule, other))
        self._sizes -= Counter(keys[kind] for (kind,) in kinds)
        self._database.execute(f"DELETE {echoes}", (rule, other))

    def finish(self, profiles: list[str], earlier: list[Fingerprint] | None) -> None:
        """Sort the findings into causes, and compare them with the baseline. Call it last."""
        self.profiles = profiles
        self._database.executemany("INSERT INTO kinds VALUES (?, ?)", self._causes_of_kinds())
        if earlier is not None:
            rows = self._database.execute(
                f"SELECT rowid, {', '.join(FINGERPRINT_COLUMNS)} FROM findings"
            )
            new = unmatched(earlier, ((number, fingerprint(*cells)) for number, *cells in rows))
            self._database.executemany("INSERT INTO new VALUES (?)", zip(new))
            known = len(self) - len(new)
            self.baseline = BaselineCounts(known, len(new), len(earlier) - known)

    def _causes_of_kinds(self) -> Iterator[tuple[int, int]]:
        """Yield each kind with its cause, which has the number of its first kind."""
        by_rule = defaultdict(list)
        for key, size in self._sizes.items():
            by_rule[key[:2]].append((key[2], size, *self._kinds[key]))
        for (_, rule), kinds in by_rule.items():
            least = sum(size for _, size, _, _ in kinds) * LEAST_SHARE
            rare = []
            for subject, size, kind, message in kinds:
                if size < least and grouped_by(rule) != "field":
                    rare.append(kind)
                else:
                    self._remedies[kind] = remedy_of(rule, subject, message)
                    yield kind, kind
            if rare:
                self._remedies[rare[0]] = remedy_of(rule, "", "")
                yield from ((kind, rare[0]) for kind in rare)

    def rows(self) -> Iterator[FullFinding]:
        """Yield all findings with their details of SHACL, by file and line."""
        for cells in self._database.execute(f"SELECT {_FULL} FROM findings ORDER BY {_ORDER}"):
            yield FullFinding._make(cells)

    def cells(self) -> Iterator[tuple[Any, ...]]:
        """Yield the values of each finding, in the order of COLUMNS."""
        return (cells for _, cells in self._select("1"))

    def new_findings(self, by_cause: bool = False) -> Iterator[tuple[int, Finding]]:
        """Yield the findings that the baseline lacks, each after the number of its cause."""
        order = _ORDER
        if by_cause:
            ranks = {cause.number: rank for rank, cause in enumerate(self.causes)}
            self._database.create_function("rank_of", 1, ranks.get)
            order = f"rank_of(cause), {_ORDER}"
        return ((cause, Finding(*cells)) for cause, cells in self._select(self._is_new, order))

    def name_of(self, node: str) -> str:
        """Return the name of the record with that IRI, or ""."""
        names = self._database.execute("SELECT name FROM names WHERE record = ?", (node,))
        return "".join(name for (name,) in names)

    @property
    def _is_new(self) -> str:
        """The SQL condition that the baseline lacks a finding."""
        return "findings.rowid IN new" if self.baseline else "1"

    def _select(self, condition: str, order: str = _ORDER) -> Iterator[tuple[int, tuple[Any, ...]]]:
        query = f"""SELECT cause, {self._is_new}, {_STATED}, coalesce(name, '')
            FROM findings JOIN kinds USING (kind) LEFT JOIN names USING (record)
            WHERE {condition} ORDER BY {order}"""
        for cause, is_new, *cells in self._database.execute(query):
            relative = self.inputs.relative(cells[2])
            yield cause, (*cells, relative, self._remedies[cause], not is_new)
