"""Write the report of ISO/TS 14048, 4.2: one printable page of HTML that needs no other file.

Workers render each process with the macros of `report.html.jinja`, and `write_report` joins them.

Numbers such as 1.2.14 are the reference numbers of the standard's Annex A. An *entry* is a filled
field, or a *set*, which groups other entries. A *module* is a life cycle stage of an EPD, such as
A1.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from lcigraph.errors import LcigraphError
from lcigraph.export.document import IsoEntry, Text, document, find, label, with_version
from lcigraph.export.neutral.entries import best
from lcigraph.export.number_text import LONGEST_AMOUNT, amount
from lcigraph.export.results import (
    Module,
    StatedResult,
    declaration_of,
    declared_unit,
    in_order,
    stated_results,
)
from lcigraph.lift.context import Context
from lcigraph.lift.format import Scenario
from lcigraph.lift.record import Record
from lcigraph.model.annex import routes
from lcigraph.model.namespaces import ISO
from lcigraph.model.tree import Node
from lcigraph.model.values import in_language
from lcigraph.output import whole_file
from lcigraph.run import Run

# The entries that a summary report shows.
SUMMARY = frozenset(
    (
        *("1.1.1", "1.1.2", "1.1.3", "1.1.4", "1.1.5", "1.1.6.1", "1.1.7", "1.1.8.1", "1.1.8.2"),
        *("2.1", "2.5", "2.6", "3.1", "3.2", "3.3", "3.5", "3.7", "3.10"),
    )
)
# The columns of the tables of inputs and outputs. Their other fields go in a line below each.
_COLUMNS = ("1.2.1", "1.2.3", "1.2.4", "1.2.10.1", "1.2.12.3", "1.2.12.2.1")
_DIRECTIONS = {f"{ISO}Direction_Inputs": 0, f"{ISO}Direction_Outputs": 1}
_MODULES_ACROSS = 8  # so many columns of numbers fit on a page


class ReportSection(NamedTuple):
    """The rendered HTML of one process, with what is needed to select and sort it."""

    anchor: str
    title: str
    identifier: str
    html: bytes
    by_id: frozenset[str]  # those of the user's `choices` that equal its id
    by_name: frozenset[str]  # those that occur in its name


class ReportExchange(NamedTuple):
    """One row in the table of inputs and outputs."""

    direction: Text | None
    cells: dict[str, list[IsoEntry]]  # the entries of each column, by reference number
    details: list[tuple[str, IsoEntry]]  # each with the labels of the sets above it
    documentation: list[int]  # the numbers under which its documentation (1.2.14) is printed
    is_reminder: bool


class ReportResults(NamedTuple):
    """The results that a process states, laid out for a printed page."""

    per: str  # the declared unit
    product: str
    mass: str  # of the declared unit in kg; empty if unknown, or if that unit is kg
    tables: list[tuple[list[Module], list[tuple[str, StatedResult]]]]  # columns, and named rows
    totals: list[tuple[str, StatedResult]]  # those with no modules
    scenarios: Sequence[Scenario]


@dataclass(frozen=True)
class PrintedReport:
    """The options of a report. It is also the job that renders each process."""

    language: str = "en"
    is_summary: bool = False
    choices: tuple[str, ...] = ()  # ids or parts of names; none for all processes

    def __call__(self, records: Iterable[Record], context: Context) -> list[ReportSection]:
        return [section for record in records if record.iso and (section := self.section(record))]

    def section(self, record: Record) -> ReportSection | None:
        """Render one process. Return None if it matches none of the choices."""
        assert record.iso
        names = record.iso.get("process/processDescription/processName")
        ids = {text.casefold() for text in (record.identifier, record.key, record.iri)}
        by_id = frozenset(text for text in self.choices if text.casefold() in ids)
        by_name = frozenset(
            text
            for text in self.choices
            if any(text.casefold() in name.text.casefold() for name in names)
        )
        if self.choices and not (by_id or by_name):
            return None
        name = in_language(names, self.language)
        title = name.text if name else record.identifier
        anchor = "p" + hashlib.sha256(record.iri.encode()).hexdigest()[:10]
        parts = document(record.iso, self.language, SUMMARY if self.is_summary else ())
        parts = with_version(parts, record.version)
        sets: dict[Node | None, tuple[int, IsoEntry]] = {}
        exchanges = [_exchange(entry, sets) for entry in find(parts, "1.2")]
        columns = [n for n in _COLUMNS if any(exchange.cells[n] for exchange in exchanges)]
        results = _results(record, self.language)
        html = self.macros.process(
            record, anchor, title, parts, columns, _by_direction(exchanges), sets.values(), results
        )
        return ReportSection(
            anchor, title, record.identifier, html.encode(errors="replace"), by_id, by_name
        )

    @property
    def macros(self) -> Any:
        return _macros(self.language, self.is_summary)


@cache
def _macros(language: str, is_summary: bool) -> Any:
    def label_of(number: str) -> str:
        field = routes()[number][-1]
        return label(field.row, field.label, language)

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["printed"] = _printed
    template = environment.get_template("report.html.jinja")
    return template.make_module({"language": language, "summary": is_summary, "label": label_of})


def _results(record: Record, language: str) -> ReportResults:
    """Lay out a process's stated results: impacts first, in tables that fit the page's width."""
    named = [(best(result.names, language), result) for result in stated_results(record)]
    tables = []
    for is_impact in True, False:
        rows = [
            (name, result)
            for name, result in named
            if result.amounts and result.is_impact == is_impact
        ]
        modules = in_order(module for _, result in rows for module in result.by_module())
        for start in range(0, len(modules), _MODULES_ACROSS):
            tables.append((modules[start : start + _MODULES_ACROSS], rows))
    declaration = declaration_of(record)
    return ReportResults(
        " ".join(map(_printed, declared_unit(record).split(" "))),
        record.core.text("referenceName"),
        record.core.text("referenceMass") if record.core.text("referenceUnit") != "kg" else "",
        tables,
        [(name, result) for name, result in named if not result.amounts],
        declaration.scenarios if declaration else (),
    )


def _exchange(exchange: IsoEntry, sets: dict[Node | None, tuple[int, IsoEntry]]) -> ReportExchange:
    """Lay out one input or output as a row.

    Sets of 1.2.14 are numbered in `sets`, to be printed once however many exchanges share them.
    """
    amounts = exchange.find("1.2.12")
    cells = {
        number: (find(tuple(amounts[:1]), number) if "1.2.12." in number else exchange.find(number))
        for number in _COLUMNS
    }
    shown = {id(entry) for entries in cells.values() for entry in entries}
    shared, directions = exchange.find("1.2.14"), exchange.find("1.2.2")[:1]
    shown.update(map(id, shared + directions))
    direction = directions[0].values[0] if directions else None
    numbers = [sets.setdefault(entry.node, (len(sets) + 1, entry))[0] for entry in shared]
    is_reminder = exchange.node is not None and exchange.node.is_true("lci:isReminder")
    return ReportExchange(
        direction, cells, list(_details(exchange, "", shown)), numbers, is_reminder
    )


def _by_direction(
    exchanges: list[ReportExchange],
) -> list[tuple[Text | None, list[ReportExchange]]]:
    """Group exchanges as inputs, outputs and the rest, each in the order of the data set."""
    groups: dict[Text | None, list[ReportExchange]] = defaultdict(list)
    for exchange in exchanges:
        groups[exchange.direction].append(exchange)

    def place(direction: Text | None) -> int:
        return _DIRECTIONS.get(direction.term if direction else "", len(_DIRECTIONS))

    return sorted(groups.items(), key=lambda group: place(group[0]))


def _printed(text: str) -> str:
    """Return a number as the data set writes it, unless that is too long for a column."""
    return amount(text) if len(text) > LONGEST_AMOUNT else text


def _details(parent: IsoEntry, above: str, shown: set[int]) -> Iterator[tuple[str, IsoEntry]]:
    """Yield the entries that are not `shown` in a column, each with the labels above it."""
    for entry in parent.entries:
        if id(entry) in shown:
            continue
        if entry.values or entry.number == "1.2.11":  # a property reads best in one piece
            yield above, entry
        else:
            is_named = entry.field.repeatable and entry.number
            yield from _details(entry, f"{above}{entry.label} › " if is_named else above, shown)


def write_report(run: Run, output: Path, report: PrintedReport) -> int:
    """Write the report of a run's processes, and return how many are in it."""
    places: dict[str, tuple[int, int]] = {}
    sections: list[ReportSection] = []
    with TemporaryFile(dir=run.context.scratch) as body:
        for section in (section for group in run.map(report) for section in group):
            places[section.anchor] = body.tell(), body.write(section.html)
            sections.append(section._replace(html=b""))
        sections = sorted(_chosen(sections, report.choices), key=lambda s: s.title.casefold())
        with whole_file(output) as page:
            page.write(report.macros.start(sections).encode(errors="replace"))
            for section in sections:
                body.seek(places[section.anchor][0])
                page.write(body.read(places[section.anchor][1]))
            page.write(report.macros.end().encode())
    return len(sections)


def _chosen(sections: list[ReportSection], choices: tuple[str, ...]) -> list[ReportSection]:
    """Return the sections that the user chose.

    An id comes first, so that 1 does not also choose every name with a 1 in it.
    """
    ids = {text for section in sections for text in section.by_id}
    names = {text for section in sections for text in section.by_name}
    for text in choices:
        if text not in ids | names:
            raise LcigraphError(
                f'no process has the id "{text}", or that in its name. '
                "lcigraph query processes lists them"
            )
    if not sections:
        raise LcigraphError("the input holds no process to report on")
    return [s for s in sections if not choices or s.by_id or s.by_name - ids]
