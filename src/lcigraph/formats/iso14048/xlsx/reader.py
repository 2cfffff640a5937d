"""Read a workbook into one record for each process. Its cells fill the ISO layer directly.

A *grid* is a sheet whose headings are recognised, and its *table* is that sheet's layout. An
*entry* is one of its rows, or a column of the sheet Processes. An entry's *answers* are its filled
cells, each with a `slot` that names its field. A *stray* is an entry that belongs to no process.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from lxml import etree

from lcigraph.errors import InputError
from lcigraph.export.xml import without_forbidden_characters
from lcigraph.formats.iso14048.identity import Identity, identify
from lcigraph.formats.iso14048.xlsx import words
from lcigraph.formats.iso14048.xlsx.answers import cell_error, tidy
from lcigraph.formats.iso14048.xlsx.grid import FilledCell, FilledSet, Grid, grid_of
from lcigraph.formats.iso14048.xlsx.layout import (
    EXCHANGES,
    NOTHING,
    RESTRICTION,
    UNKNOWN_TAG,
    SheetLayout,
)
from lcigraph.formats.iso14048.xlsx.linking import RowLinker
from lcigraph.formats.iso14048.xlsx.results_reader import ResultSheets, header_of
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.extensions import UnknownField, access_in
from lcigraph.lift.enrich.shortcuts import add_shortcuts
from lcigraph.lift.lifters.irregular import Irregularities
from lcigraph.lift.record import Note, Record
from lcigraph.model.access import quoted, restriction
from lcigraph.model.annex import documentation_class
from lcigraph.model.fields import Field
from lcigraph.model.tree import Node
from lcigraph.read.copied_sheets import find_copies
from lcigraph.read.documents import Document
from lcigraph.read.tables import TOP_ROWS, Cell, Sheet, SheetRow, Typed
from lcigraph.read.totals import TOTAL_ROW, names_a_total

_CLAUSES = re.compile(r"\s[-–—|/]\s|[,:()\[\]*]")
_LONGEST_NAME = 60  # a longer clause is not taken for a label such as "Confidential"
_NO_PROCESS = "the workbook holds no process. Fill in the sheets Processes and Inputs and outputs"


def read(
    sheets: list[Sheet], document: Document, context: Context
) -> Iterator[Record | InputError]:
    """Yield the workbook's warnings and records.

    A mark of confidentiality outside the processes, as in a title, restricts all of them.
    """
    grids = [grid for grid in map(grid_of, sheets) if grid]
    # The sheet Processes has the access restrictions, so nothing is read without it.
    if all(grid.table.parent for grid in grids):
        cause = "the sheet Processes is missing, or has lost its headings No. and Field"
        raise InputError(document.name, cause)
    entries: list[FilledSet] = []
    yield from _collect(grids, entries)
    of_results = [(sheet, header) for sheet in sheets[0].others if (header := header_of(sheet))]
    unknown = [sheet for sheet in sheets[0].others if not header_of(sheet)]
    others = [sheet for sheet in unknown if not words.is_own_text_sheet(sheet.title)]
    for sheet in others:
        cause = "no row near the top of this sheet is a header that lcigraph knows. It is not read"
        yield InputError(sheet.file, cause, sheet.rows[0][0])
    linker = RowLinker(entries)
    yield from _stray_warnings(linker)
    results = ResultSheets(linker)
    yield from results.read(of_results)
    if not linker.processes:
        if document.is_named:
            raise InputError(document.name, _NO_PROCESS)
        yield InputError(document.name, _NO_PROCESS)
    outside = [row for sheet in unknown for row in sheet.rows[:TOP_ROWS]]
    outside += [row for sheet, header in of_results for row in sheet.rows if row[0] <= header[0]]
    outside += [row for grid in grids for row in _rows_around(grid)]
    marked = restriction(access_in([*_access_fields_in(outside), *_fields_of_strays(linker)]))
    for number, entry in enumerate(linker.processes):
        record = _RecordBuilder(Record(context, document)).process(entry)
        results.add_to(record, entry)
        record.add(record.core, "restriction", marked and f"its workbook has {marked}")
        for _, cell, fault in () if number else linker.strays:
            note = Note("iso14048/orphan", record.root, "", f"{fault} It is not read.", cell)
            record.note(note, in_graph=False)
        if not entry.has_data:
            yield cell_error(entry.cell_of(None), "this process has inputs or outputs, but no name")
        yield record


def _collect(grids: list[Grid], entries: list[FilledSet]) -> Iterator[InputError]:
    """Add to `entries` those of every sheet that is no mere copy, and yield the warnings."""
    by_grid: dict[Grid, list[FilledSet]] = {}
    for grid, warnings in map(Grid.unmerged, grids):
        by_grid[grid] = grid.entries()
        yield from warnings
    sheets_per_table = Counter(grid.table for grid in grids)
    copies, warnings = find_copies(
        (grid.sheet, [entry.compared() for entry in own if entry.has_data])
        for grid, own in by_grid.items()
        if sheets_per_table[grid.table] > 1
    )
    yield from warnings
    for grid, own in by_grid.items():
        if grid.sheet.file not in copies:
            yield from tidy(grid, own)
            yield from _sheet_warnings(grid, own)
            entries += own


def _sheet_warnings(grid: Grid, entries: list[FilledSet]) -> Iterator[InputError]:
    sheet = grid.sheet
    if sheet.guessed_encoding:
        cause = f"it is not UTF-8, and is read as {sheet.guessed_encoding}. Save it as CSV UTF-8"
        yield InputError(sheet.file, cause, 1)
    for line, cells in sheet.rows:
        has_number = any(isinstance(text, Typed) for text in cells)
        if line < grid.header[0] and has_number and sum(map(bool, cells)) > 2:
            yield InputError(sheet.file, "this row stands above the header, and is not read", line)
    for entry in entries if grid.table.name == EXCHANGES else ():
        if names_a_total(entry.text("1.2.10.1"), *(first.text for first in entry.answers[:1])):
            yield InputError(sheet.file, TOTAL_ROW, entry.index)
    unknown: dict[str, Cell] = {}
    for slot, _, origin in (answer for entry in entries for answer in entry.answers):
        if not slot.name:
            unknown.setdefault(slot.heading, origin)
    for heading, origin in unknown.items():
        yield cell_error(
            origin, f"{quoted(heading)} is no field of this sheet, and counts in no result"
        )


def _stray_warnings(linker: RowLinker) -> Iterator[InputError]:
    """Yield one warning for each sheet with rows that belong to no process.

    Such rows are not kept with another process, since their own may be a restricted one.
    """
    counts = Counter(cell.file for _, cell, _ in linker.strays)
    for _, cell, fault in linker.strays:
        if count := counts.pop(cell.file, 0):
            more = f", nor are {count - 1:,} more, which validate lists" if count > 1 else ""
            yield cell_error(cell, f"{fault[0].lower()}{fault[1:]} It is not read{more}")


def _rows_around(grid: Grid) -> Iterator[SheetRow]:
    """Yield the rows above the header, and the user's own headings that have no answers."""
    yield from (row for row in grid.sheet.rows if row[0] < grid.header[0])
    answered = {line for line, cells in grid.sheet.rows if sum(map(bool, cells)) > 1}
    for line, slot in grid.slots.items() if grid.is_form else ():
        if slot.heading and line not in answered:
            yield line, [slot.heading]


def _access_fields_in(rows: list[SheetRow]) -> Iterator[UnknownField]:
    """Yield the clauses of rows as fields that may speak of access.

    Examples are `Survey 2024 – confidential`, and `Confidential` with `yes` in the next cell.
    """
    for _, cells in rows:
        for piece, following in pairwise([*_clauses(cells), ""]):
            is_name = following and len(piece) < _LONGEST_NAME and _speaks_of_access(piece)
            yield UnknownField(piece, following) if is_name else UnknownField("", piece)


def _clauses(texts: list[str]) -> Iterator[str]:
    return filter(None, (piece.strip() for text in texts for piece in _CLAUSES.split(text)))


def _speaks_of_access(text: str) -> bool:
    return bool(restriction(access_in([UnknownField(text, "confidential data")])))


def _fields_of_strays(linker: RowLinker) -> Iterator[UnknownField]:
    for entry, _, _ in linker.strays:
        for slot, text, _ in entry.answers:
            name = "restricted" if slot.name == RESTRICTION else words.label(slot.name, "en")
            yield UnknownField(slot.heading or name, text)


class _RecordBuilder:
    """A builder of one process's record from its column and the rows below that."""

    def __init__(self, record: Record) -> None:
        self.record = record
        self.reported: set[tuple[SheetLayout, str]] = set()

    def process(self, entry: FilledSet) -> Record:
        """Fill, identify and return the record."""
        record = self.record
        record.iso = root = Node(documentation_class(), "", entry)
        self.fill(root, entry.grid.table, entry, root)
        for text in entry.texts(RESTRICTION):
            record.add(record.core, "restriction", text)
        # A column headed "Steel (confidential)" is restricted, unless those words are also in the
        # process's name.
        heading, names = entry.texts(entry.grid.table.key), entry.texts("1.1.1")
        marks = set(_clauses(heading)) - set(_clauses(names))
        for text in access_in(UnknownField("", mark) for mark in sorted(marks)).restrictions:
            record.add(record.core, "restriction", text)
        own = (entry.text(name) for name in Identity._fields)
        identify(record, ["" if text == NOTHING else text or None for text in own])
        self.finish(root)
        add_shortcuts(record)
        return record

    def fill(self, node: Node, table: SheetLayout, entry: FilledSet, holder: Node) -> None:
        """Fill a node from an entry and the entries below it.

        Cells under unknown headings are attached to `holder`. That is the node itself, or its
        parent if the node is a data documentation (1.2.14), which several exchanges may come to
        share.
        """
        record = self.record
        for answer in entry.answers:
            if route := table.fields.get(answer.slot.name):
                field, part = route[-1], _descend(node, route[:-1], entry)
                text = record.iris.data_set("flow", answer.text) if field.is_link else answer.text
                record.add(part, field.key, text, answer.slot.language, answer.origin)
            elif not answer.slot.name:
                self.keep(holder, table, answer)
        for child in table.children:
            for inner in entry.below.get(child, ()):
                if inner.answers:
                    part = _descend(node, child.route[:-1], entry).add_part(child.route[-1], inner)
                else:
                    part = _descend(node, child.route, entry)
                self.fill(part, child, inner, node if child.route[-1].shared else part)

    def keep(self, node: Node, table: SheetLayout, answer: FilledCell) -> None:
        """Keep a cell under an unknown heading as an extension, and note the heading once."""
        heading, text = (
            without_forbidden_characters(answer.slot.heading),
            without_forbidden_characters(answer.text),
        )
        element = etree.Element(UNKNOWN_TAG, name=heading)
        element.text = text
        self.record.remark("extension", node, "", xml=etree.tostring(element, encoding="unicode"))
        if (table, heading) not in self.reported:
            self.reported.add((table, heading))
            message = f"The sheet has no field {quoted(heading)}. It is kept."
            self.record.note(Note("iso14048/unknown", node, "", message, answer.origin, text))

    def finish(self, node: Node) -> None:
        """Merge equal sets of 1.2.14, keep the order of values, and note repeated fields."""
        record = self.record
        for values in node.values.values():
            field = values[0].field
            if field and len(values) > 1:
                Irregularities(record).keep_order(node, field, values)
                untagged = [value for value in values if not value.language]
                for again in untagged[1:] if field.per_language else ():
                    message = "The field stands twice. Name a language in one heading, as in [fr]."
                    record.note(Note("iso14048/repeated", node, field.path, message, again.origin))
        for key, parts in node.parts.items():
            is_shared = node.node_class.fields[key].shared
            if is_shared:
                node.parts[key] = []
            for part in parts:
                if is_shared:
                    part.fragment = ""
                    kept = record.unique(part)
                    record.share(node, kept)
                    if kept is not part:
                        continue
                self.finish(part)


def _descend(node: Node, route: tuple[Field, ...], entry: FilledSet) -> Node:
    """Return the node at the end of a route, making the parts that are missing."""
    for step in route:
        node = node.part(step.key, entry)
    return node
