"""Write query results to a CSV, Excel, JSON or Turtle file, which appears whole or not at all."""

import io
import math
from contextlib import closing
from datetime import date, datetime
from pathlib import Path
from typing import Any, BinaryIO

import pyoxigraph as ox

from lcigraph.errors import LcigraphError
from lcigraph.export.spreadsheet import LONGEST_CELL, escaped, fits_a_cell, safe_cell
from lcigraph.output import whole_file
from lcigraph.querying.results import Results, Term, as_text, python_value
from lcigraph.querying.writers import WRITERS
from lcigraph.read.limits import MAX_SHEET_ROWS

_FORMATS = {".csv": "csv", ".xlsx": "xlsx", ".json": "json", ".ttl": "turtle"}
_MAX_COLUMNS, _EXACT_DIGITS = 2**14, 15  # as in Excel
_ADVICE = "Write .csv or .json instead"


def format_of(target: Path, stated: str | None) -> str:
    """Return the format that the file's ending implies, or else the `stated` one."""
    by_ending = _FORMATS.get(target.suffix.lower())
    if by_ending and stated not in (None, by_ending):
        raise LcigraphError(f"--format {stated} does not fit the ending of {target}: leave it out")
    if chosen := by_ending or stated:
        return chosen
    raise LcigraphError(f"{target} must end in .csv, .xlsx, .json or .ttl, or else give --format")


def write_file(results: Results, target: Path, format: str) -> int:
    """Write the results to a file in that format, and return the number of rows."""
    with whole_file(target) as stream:
        if format == "xlsx":
            return _write_workbook(results, stream, target)
        return write_text(results, stream, format)


def write_text(results: Results, stream: BinaryIO, format: str) -> int:
    """Write CSV, JSON or Turtle to a binary stream, close it, and return the number of rows."""
    # Without the byte-order mark, Excel takes CSV to be in the computer's own code page.
    encoding = "utf-8-sig" if format == "csv" else "utf-8"
    with io.TextIOWrapper(stream, encoding, newline="") as text:
        return WRITERS[format](results, text)


def _write_workbook(results: Results, stream: BinaryIO, target: Path) -> int:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def refusal(cause: str) -> LcigraphError:
        return LcigraphError(f"cannot write {target}: {cause}. {_ADVICE}")

    if len(results.columns) > _MAX_COLUMNS:
        raise refusal(f"a sheet has room for {_MAX_COLUMNS:,} columns")
    book, count = Workbook(write_only=True), 0
    with closing(book.create_sheet("Results")) as sheet:
        sheet.freeze_panes = "A2"
        header = [WriteOnlyCell(sheet, name) for name in results.columns]
        for number, cell in enumerate(header, 1):
            cell.font = Font(bold=True)
            sheet.column_dimensions[get_column_letter(number)].width = max(18, len(cell.value) + 2)
        sheet.append(header)
        for count, row in enumerate(results.rows, 1):
            if count >= MAX_SHEET_ROWS:
                raise refusal(f"a sheet has room for {MAX_SHEET_ROWS - 1:,} rows of results")
            for name, term in zip(results.columns, row, strict=True):
                if not fits_a_cell(as_text(term)):
                    too_long = f"is longer than the {LONGEST_CELL:,} characters of a cell"
                    raise refusal(f"{name} in row {count:,} {too_long}")
            sheet.append([_filled(WriteOnlyCell(sheet), term) for term in row])
    if results.notes:
        with closing(book.create_sheet("Notes")) as sheet:
            sheet.column_dimensions["A"].width = 120
            for line in "\n".join(results.notes).split("\n"):
                sheet.append([_filled(WriteOnlyCell(sheet), ox.Literal(line))])
    book.save(stream)
    return count


def _filled(cell: Any, term: Term | None) -> Any:
    """Put a term into a workbook's cell, as a number, date or boolean where that loses nothing."""
    if term is None:
        return None
    value = python_value(term)
    is_local = not (isinstance(value, datetime) and value.tzinfo)  # a workbook knows no zones
    if isinstance(value, bool) or (isinstance(value, date) and value.year > 1900 and is_local):
        cell.value = value
    elif (isinstance(value, int) and abs(value) < 10**_EXACT_DIGITS) or (
        isinstance(value, float) and math.isfinite(value)
    ):
        cell.value, cell.data_type = repr(value), "n"  # openpyxl would round to 16 digits
    else:
        text = as_text(term)
        cell.value, cell.data_type = escaped(text), "s"
        if safe_cell(text) != text:
            cell.quotePrefix = True  # so that it is still text after somebody has edited it
    return cell
