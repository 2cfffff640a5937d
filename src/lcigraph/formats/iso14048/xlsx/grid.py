"""Recognise which sheet of the questionnaire a sheet is, and collect its filled-in cells.

A *table* (`SheetLayout`) lists the fields that one sheet asks for. They are those of a *set*, the
standard's word for a group of fields, such as 1.2 (an input or output). A *slot* is the field that
one heading stands for. An *entry* (`FilledSet`) is one process, one exchange or the like, and its
*answers* are its cells that are not empty.

The sheet Processes is the *form*: its headings run down the left, and each entry is a column. The
other sheets are *lists*: their headings run along the top, and each entry is a row. A *key* is a
cell that names an entry, so that rows on other sheets can refer to it. Start at `grid_of`.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lcigraph.errors import InputError
from lcigraph.formats.iso14048.xlsx import words
from lcigraph.formats.iso14048.xlsx.layout import (
    EXCHANGES,
    PROCESSES,
    SheetLayout,
    Slot,
    as_key,
    base_of,
    tables,
)
from lcigraph.model.fields import Field
from lcigraph.read.copied_sheets import ComparedRow
from lcigraph.read.merged_cells import filled_across, filled_down
from lcigraph.read.tables import TOP_ROWS, Cell, Sheet, SheetRow, column_letters

# The score of a recognised sheet. No other format has ISO reference numbers in its headings.
_CERTAIN = 100
# Headings of a column that a user has added to the form for notes, such as "My comments".
_OF_REMARKS = re.compile(r"(my|our|mes)?(comment(aire)?|note|remar(k|que)|example|exemple)s?")
# The fields that identify an entry: the process's key, with the process's name (1.1.1), or with the
# exchange's direction (1.2.2) and name (1.2.10.1).
_SUBJECTS = {PROCESSES: ("process", "1.1.1"), EXCHANGES: ("process", "1.2.2", "1.2.10.1")}


class FilledCell(NamedTuple):
    """A cell that is not empty: what its heading stands for, its text, and where it is."""

    slot: Slot
    text: str
    origin: Cell


@dataclass(eq=False)
class Grid:
    """A sheet whose headings are recognised."""

    sheet: Sheet
    table: SheetLayout  # the questionnaire's sheet that it is recognised as
    header: SheetRow  # the row of headings; on the form, the row with the processes' keys
    slots: dict[int, Slot]  # by column number; on the form, by row number
    is_form: bool
    is_french: bool  # it has French headings, so its terms may be French too
    margin: tuple[int, ...] = ()  # the columns of a form that hold numbers, labels and help
    # Columns of the form that are empty but for merged cells that reach into them.
    spare: frozenset[int] = frozenset()

    def cell(self, entry: int, slot: int) -> Cell:
        """Return the address of the cell that an entry has under a slot.

        `entry` is a row number and `slot` a column number. On the form it is the other way round.
        """
        row, column = (slot, entry) if self.is_form else (entry, slot)
        return Cell(row, self.sheet.file, column)

    def unmerged(self) -> tuple["Grid", list[InputError]]:
        """Return the grid with a merged cell's value in each entry that it spans, and warnings."""
        start, spare = self.header[0], set[int]()
        if self.is_form:
            sheet, warnings = filled_across(self.sheet, start, self.margin)
            spare = _answered(sheet, start) - _answered(self.sheet, start)
        else:
            amounts = {at for at, slot in self.slots.items() if base_of(slot.name) == "double"}
            sheet, warnings = filled_down(self.sheet, start, amounts)
        header = start, dict(sheet.rows)[start]
        return replace(self, sheet=sheet, header=header, spare=frozenset(spare)), warnings

    def entries(self) -> list["FilledSet"]:
        """Return the entries: the filled rows, or on a form the filled columns."""
        start, headings = self.header
        below = [(line, cells) for line, cells in self.sheet.rows if line > start]
        by_index: dict[int, FilledSet] = {}
        key = Slot(self.table.key)
        rows = [self.header, *below] if self.is_form else below  # a form's header has the keys
        for line, cells in rows:
            # A long list may repeat its header further down.
            if not self.is_form and any(cells) and _filled(cells) == _filled(headings):
                continue
            for column, text in _filled(cells):
                if column in self.margin:
                    continue
                at, under = (column, line) if self.is_form else (line, column)
                slot = key if line == start else self.slots.get(under) or self.unnamed(under)
                if at not in by_index:
                    by_index[at] = FilledSet(self, at)
                by_index[at].answers.append(FilledCell(slot, text, self.cell(at, under)))
        return [by_index[at] for at in sorted(by_index)]

    def unnamed(self, index: int) -> Slot:
        """Return the slot for cells in a row or column that has no heading."""
        heading = f"row {index}" if self.is_form else f"column {column_letters(index)}"
        return Slot("", heading=heading)


@dataclass(eq=False)
class FilledSet:
    """An entry: one occurrence of a set, as a row or as a column of the form.

    It is also the origin of the nodes that are made of it, and so has a file and a line.
    """

    grid: Grid  # the sheet that it is on
    index: int  # its row number; on the form, its column number
    answers: list[FilledCell] = field(default_factory=list)
    # The entries that belong to it, by table, as exchanges do to a process. `linking.py` fills it.
    below: dict[SheetLayout, list["FilledSet"]] = field(default_factory=dict)

    def texts(self, name: str) -> list[str]:
        """Return the texts that the entry has for a field, such as "1.1.1"."""
        return [answer.text for answer in self.answers if answer.slot.name == name]

    def text(self, name: str) -> str:
        return next(iter(self.texts(name)), "")

    @property
    def has_data(self) -> bool:
        """Whether it has an answer other than keys. A `spare` column of the form has none."""
        if self.index in self.grid.spare:
            return False
        keys = {table.key for table in (*self.grid.table.above, self.grid.table)} - {""}
        return any(answer.slot.name not in keys for answer in self.answers)

    @property
    def is_remarks(self) -> bool:
        """Whether a column of the form is headed like one for notes."""
        return bool(_OF_REMARKS.fullmatch(words.fold(self.text(self.grid.table.key))))

    def compared(self) -> ComparedRow:
        """Return what identifies the entry and all that it holds, to detect a copied sheet."""
        table = self.grid.table.name
        content = frozenset((slot, text) for slot, text, _ in self.answers)
        if table in _SUBJECTS:
            subject = frozenset((name, as_key(self.text(name))) for name in _SUBJECTS[table])
        else:
            texts = (answer for answer in self.answers if base_of(answer.slot.name) != "double")
            subject = frozenset((slot.name, as_key(text)) for slot, text, _ in texts)
        return ComparedRow(self.sourceline, (table, subject), (table, content))

    @property
    def file(self) -> str:
        return self.grid.sheet.file

    @property
    def sourceline(self) -> int:
        return self.cell_of(None).sourceline

    def cell_of(self, wanted: Field | None) -> Cell:
        """Return the cell of a field or of a set's first field, or else the entry's first cell."""
        grid = self.grid
        for index, slot in grid.slots.items() if wanted else ():
            if wanted in grid.table.fields.get(slot.name, ()):
                return grid.cell(self.index, index)
        return self.answers[0].origin if self.answers else grid.cell(self.index, min(grid.slots))


def _filled(cells: list[str]) -> list[tuple[int, str]]:
    return [(column, text) for column, text in enumerate(cells, 1) if text]


def _answered(form: Sheet, header_line: int) -> set[int]:
    """Return the columns that hold something below the header."""
    return {at for line, cells in form.rows if line > header_line for at, _ in _filled(cells)}


def fit(sheet: Sheet) -> float:
    """Return a score for whether a sheet is one of this workbook's. 0 if it is not."""
    return _CERTAIN if grid_of(sheet._replace(rows=sheet.rows[:TOP_ROWS])) else 0


def grid_of(sheet: Sheet) -> Grid | None:
    """Return the sheet as a grid, or None if no row near the top is a known header.

    The best such row counts, as a title may have some of a header's words.
    """
    top = sheet.rows[:TOP_ROWS]
    candidates = [grid for row in top for grid in (*_as_form(sheet, row), *_as_lists(sheet, row))]
    return max(candidates, key=_score, default=None)


def _score(grid: Grid) -> tuple[int, bool, int]:
    """Rank a reading of a sheet: most known headings, then a fitting title, then fewest fields."""
    known = {slot.name for slot in grid.slots.values()} - {""}
    return len(known), words.has_title(grid.table.name, grid.sheet.title), -len(grid.table.fields)


def _as_lists(sheet: Sheet, header: SheetRow) -> Iterator[Grid]:
    """Yield a grid for each table whose column headings this row could be."""
    headings = _filled(header[1])
    numbered = [text for _, text in headings if words.has_number(text) and words.fold(text)]
    for table in tables().values() if numbered else ():
        # A number alone, or with any words after it, is also found in tables of other kinds.
        if sum(_has_known_label(table, text) for text in numbered):
            slots = {column: words.slot_of(table, text) for column, text in headings}
            if sum(bool(slot.name) for slot in slots.values()) > 1:
                is_french = any(words.is_french(table, text) for text in numbered)
                yield Grid(sheet, table, header, slots, False, is_french)


def _has_known_label(table: SheetLayout, heading: str) -> bool:
    name = words.slot_of(table, heading).name
    labels = (words.fold(words.label(name, language)) for language in words.LANGUAGES)
    return bool(name) and any(label in words.fold(heading) for label in labels)


def _as_form(sheet: Sheet, header: SheetRow) -> Iterator[Grid]:
    """Yield the sheet as the form for processes, if this row is that form's header."""
    start, cells = header
    margin = {
        name: next((column for column, text in _filled(cells) if words.is_word(name, text)), 0)
        for name in ("field", "number", "help")
    }
    if not margin["field"]:
        return
    table, slots, is_french, is_recognised = tables()[PROCESSES], {}, False, False
    for line, row in sheet.rows:
        label, number, _ = (row[at - 1] if 0 < at <= len(row) else "" for at in margin.values())
        if line > start and (label or number):
            slots[line] = words.slot_of(table, label, number)
            heading = f"{number} {label}".strip()
            if words.has_number(heading) and _has_known_label(table, heading):
                is_recognised, is_french = True, is_french or words.is_french(table, heading)
    if is_recognised:
        yield Grid(sheet, table, header, slots, True, is_french, tuple(margin.values()))
