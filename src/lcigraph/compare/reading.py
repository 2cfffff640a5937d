"""One release as a comparison sees it, and the job that reads it."""

import pickle
import sqlite3
import zlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from lcigraph.calculating.chain.links_file import Choice
from lcigraph.calculating.chain.offers import folded
from lcigraph.calculating.chain.parameters import Parameters, worked_out
from lcigraph.compare.contents import ComparedAmount, DataSetContent, DataSetSummary, summarised
from lcigraph.compare.fields import plain_id
from lcigraph.compare.reuse import Reuse
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.core import add_core_terms, describe
from lcigraph.lift.record import Record
from lcigraph.rows.database import Rows
from lcigraph.rows.making import rows_of
from lcigraph.rows.tables import Parameter, Row

FlowName = tuple[str, str]  # a flow's name in lower case, and its compartment


def flow_name(line: ComparedAmount) -> FlowName:
    """What tells a flow where there is no id to trust."""
    return folded(line.name), line.compartment


@dataclass
class Harvest:
    """What the job makes of a group of records."""

    data_sets: list[tuple[DataSetSummary, bytes]] = field(
        default_factory=list
    )  # with the packed content
    flow_names: set[FlowName] = field(default_factory=set)
    global_parameters: list[Parameter] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)


@dataclass(frozen=True)
class Summarise:
    """The job. If it `calculates`, it gives rows too, also of methods among the references."""

    memory: Reuse
    calculates: bool

    @property
    def sees_references(self) -> bool:
        return self.calculates

    def __call__(self, records: Iterable[Record], context: Context) -> Harvest:
        harvest = Harvest()
        for record in records:
            if record.document.is_reference:
                harvest.rows += _rows_of_reference(record)
                continue
            rows = list(rows_of(record)) if self.calculates or record.kind != "flow" else []
            entry, content = summarised(record, rows)
            harvest.data_sets.append((entry, zlib.compress(pickle.dumps(content), 1)))
            harvest.flow_names.update(map(flow_name, content.lines))
            harvest.global_parameters += [
                row for row in rows if isinstance(row, Parameter) and row.is_global
            ]
            harvest.rows += rows if self.calculates else []
        return harvest


def _rows_of_reference(record: Record) -> Iterable[Row]:
    if record.kind not in ("method", "methodset", "flow"):
        return ()
    if record.kind == "method" and record.stated is None:
        describe(record)  # since a reference is lifted without its factors
        add_core_terms(record)
    return rows_of(record)


class Release:
    """The data sets of one side. Only their entries are in memory."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.entries: list[DataSetSummary] = []
        self.flow_names: set[FlowName] = set()  # of all its exchanges and factors
        self.parameters = Parameters([])
        self.rows = Rows()
        self.choices: Sequence[Choice] = ()  # of suppliers, which a store keeps
        self.unread_files = 0
        self._contents = sqlite3.connect("")
        self._contents.execute("CREATE TABLE contents (iri PRIMARY KEY, packed)")

    def add(self, harvest: Harvest) -> None:
        """Take in a result of the job."""
        self.entries += [entry for entry, _ in harvest.data_sets]
        contents = ((entry.iri, content) for entry, content in harvest.data_sets)
        self._contents.executemany("INSERT INTO contents VALUES (?, ?)", contents)
        self.flow_names |= harvest.flow_names
        self.parameters.shared += harvest.global_parameters
        self.rows.add(harvest.rows)

    def close(self) -> None:
        self._contents.close()
        self.rows.close()

    def content(self, entry: DataSetSummary) -> DataSetContent:
        """With the amounts and shares that a calculation would use, where formulas give them."""
        query = "SELECT packed FROM contents WHERE iri = ?"
        (data,) = self._contents.execute(query, (entry.iri,)).fetchone()
        content: DataSetContent = pickle.loads(zlib.decompress(data))
        if content.activity is None:
            return content
        activity = worked_out(content.activity, self.parameters, self.parameters)
        amounts = {exchange.part: exchange.amount for exchange in activity.exchanges}
        lines = [
            line._replace(amount=amount, stored=line.amount) if amount != line.amount else line
            for line in content.lines
            for amount in [amounts.get(line.part, line.amount)]
        ]
        return content._replace(lines=lines, shares=activity.shares)

    def called(self, kind: str, key: str) -> list[DataSetSummary]:
        """The data sets of that kind to which an id refers, in all their versions."""
        return [entry for entry in self._by_key.get(key, ()) if entry.kind == kind]

    @cached_property
    def _by_key(self) -> dict[str, list[DataSetSummary]]:
        by_key = defaultdict(list)
        for entry in self.entries:
            by_key[entry.key].append(entry)
            if entry.identifier != entry.key != plain_id(entry.identifier):
                by_key[entry.identifier].append(entry)
        return by_key
