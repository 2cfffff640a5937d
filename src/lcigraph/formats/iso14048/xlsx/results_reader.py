"""Read the sheet Results into the core layer of the processes that its rows name.

That sheet has a row for each indicator and scenario, and a column for each life cycle module of an
EPD, such as A1-A3. A process is known here by its column on the sheet Processes (a `FilledSet`).
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from lcigraph.errors import InputError
from lcigraph.formats.ilcd.epd import is_not_declared
from lcigraph.formats.iso14048.xlsx import words
from lcigraph.formats.iso14048.xlsx.answers import cell_error
from lcigraph.formats.iso14048.xlsx.grid import FilledSet
from lcigraph.formats.iso14048.xlsx.layout import PROCESSES, tables
from lcigraph.formats.iso14048.xlsx.linking import RowLinker
from lcigraph.formats.iso14048.xlsx.results import (
    LEADING,
    NUMERIC,
    TRAILING,
    ResultRow,
    module_under,
)
from lcigraph.lift.enrich.core import add_results
from lcigraph.lift.record import Record
from lcigraph.model.access import quoted
from lcigraph.model.descriptions import ModuleAmount, StatedResult
from lcigraph.model.spelling import read_double
from lcigraph.read import numbers
from lcigraph.read.copied_sheets import ComparedRow, find_copies
from lcigraph.read.merged_cells import filled_down
from lcigraph.read.tables import TOP_ROWS, Cell, Sheet, SheetRow

# These tell the sheet Results from a sheet that a user has added.
_REQUIRED_HEADINGS = {"indicator", "scenario", "is impact"}


def header_of(sheet: Sheet) -> SheetRow | None:
    """Return the row of headings if this is a sheet of results, and else None."""
    headers = (
        row for row in sheet.rows[:TOP_ROWS] if set(map(_column_name, row[1])) >= _REQUIRED_HEADINGS
    )
    return next(headers, None)


def _column_name(heading: str) -> str:
    return _columns_by_heading().get(words.fold(heading), "")


@cache
def _columns_by_heading() -> dict[str, str]:
    return {
        words.fold(words.label(name, language, "result")): name
        for name in (*LEADING, *TRAILING)
        for language in words.LANGUAGES
    }


def _compared(sheet: Sheet, header: SheetRow) -> list[ComparedRow]:
    """Return what each row is about and all that it holds, to detect a copied sheet."""
    start, headings = header
    naming = [at for at, text in enumerate(headings) if _column_name(text) in LEADING]
    return [
        ComparedRow(line, tuple(cells[at] for at in naming if at < len(cells)), tuple(cells))
        for line, cells in sheet.rows
        if line > start
    ]


class ResultSheets:
    """The results in a workbook, by the column of their process."""

    def __init__(self, linker: RowLinker) -> None:
        self._linker = linker
        self._rows: dict[FilledSet, list[ResultRow]] = defaultdict(list)

    def read(self, sheets: list[tuple[Sheet, SheetRow]]) -> Iterator[InputError]:
        """Take in the sheets, each with its header. Yields a warning for what cannot be read."""
        copies, warnings = find_copies(
            (sheet, _compared(sheet, header)) for sheet, header in sheets
        )
        yield from warnings
        for sheet, header in sheets:
            if sheet.file not in copies:
                yield from self._read_sheet(sheet, header)

    def _read_sheet(self, sheet: Sheet, header: SheetRow) -> Iterator[InputError]:
        start, headings = header
        names = dict(enumerate(map(_column_name, headings), 1))
        modules = {at: module_under(text) for at, text in enumerate(headings, 1) if not names[at]}
        numeric = {at for at in names if names[at] in NUMERIC or modules.get(at) is not None}
        sheet, warnings = filled_down(sheet, start, numeric)
        yield from warnings
        body = [(line, dict(enumerate(cells, 1))) for line, cells in sheet.rows if line > start]
        mark = numbers.decimal_mark(cells.get(at, "") for _, cells in body for at in numeric)
        unknown: dict[int, Cell] = {}
        for line, cells in body:
            row = ResultRow({}, {}, {})
            for column, text in cells.items():
                if not text:
                    continue
                cell, value = Cell(line, sheet.file, column), text
                if column in numeric:
                    value = numbers.read_number(text, mark) or text
                    if not (numbers.read_number(text, mark) or is_not_declared(text)):
                        cause = f"{quoted(text)} is no number with one meaning, such as 1.5"
                        yield cell_error(cell, f"{cause}. It is read as not declared")
                    elif numbers.has_two_meanings(text) and "." not in value:
                        yield cell_error(
                            cell, f'{text} is read as {value}, by the decimal mark "{mark}"'
                        )
                if name := names.get(column):
                    row.cells[name] = value
                elif (module := modules.get(column)) is not None:
                    row.amounts[module], row.origins[module] = value, cell
                else:
                    unknown.setdefault(column, cell)
            yield from self._place(row, Cell(line, sheet.file, 1))
        for cell in unknown.values():
            yield cell_error(cell, "this column is no module such as A1-A3, and is not read")

    def _place(self, row: ResultRow, cell: Cell) -> Iterator[InputError]:
        table, key = tables()[PROCESSES], row.cells.get("process", "")
        owners = self._linker.named(None, table, key)
        if len(owners) == 1:
            self._rows[owners[0]].append(row)
        else:
            fault = self._linker.fault(None, table, key, len(owners))
            yield cell_error(cell, f"{fault[0].lower()}{fault[1:]} It is not read")

    def add_to(self, record: Record, process: FilledSet) -> None:
        """Give the record the results of the process in that column."""
        results: dict[tuple[str, ...], StatedResult] = {}
        rows = self._rows.get(process, [])
        for cells, amounts, origins in rows:
            key, name, unit, scenario, total = (
                cells.get(column, "") for column in ("id", "indicator", "unit", "scenario", "total")
            )
            is_impact = not words.is_word("false", cells.get("is impact", ""))
            result = StatedResult(None, key, [(name, "")], unit, is_impact)
            if total:
                results[key, name, unit, total] = result._replace(value=read_double(total) or "")
            if amounts:
                result = results.get((key, name, unit), result)
                added = (
                    ModuleAmount(
                        module, scenario, text, read_double(text) or "", False, origins[module]
                    )
                    for module, text in amounts.items()
                )
                results[key, name, unit] = result._replace(amounts=(*result.amounts, *added))
        add_results(record, list(results.values()))
        if declared := next((row.cells for row in rows if row.amounts), None):
            record.add(record.core, "dataSetType", "EPD")
            record.add(record.core, "subtype", declared.get("subtype", ""))
            if "referenceMass" not in record.core.values:
                record.add(
                    record.core, "referenceMass", read_double(declared.get("mass", "")) or ""
                )
