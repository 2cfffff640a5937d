"""The SPINE tables in CSV files and workbooks, as spreadsheets really save them."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime, time
from itertools import islice
from typing import Any

from lcigraph.errors import InputError
from lcigraph.lift.formats.spine.columns import Header, header_in
from lcigraph.model.spelling import shortest
from lcigraph.read import limits
from lcigraph.read.documents import Document, check_size, opened, read_bytes
from lcigraph.read.encoding import decode, decode_head

_DELIMITERS = ",;\t|"
_ROWS_ABOVE_HEADER = 30
_LONGEST_CELL = 2**31 - 1

Row = tuple[int, list[str]]  # with the line on which it starts


class Typed(str):
    """A number that a workbook holds as one, so that its point is surely a decimal point."""


@dataclass
class Sheet:
    file: str
    header: Header
    rows: list[Row]
    guessed_encoding: str = ""


def recognises(document: Document, head: bytes) -> bool:
    if not head.startswith(b"PK"):
        return _delimiter(decode_head(head[:65536]), document.stem) is not None
    if not _is_workbook(document):
        return False
    return any(_header(rows, title) for title, rows in _worksheets(document, _ROWS_ABOVE_HEADER))


def read_sheets(document: Document) -> list[Sheet]:
    if read_bytes(document, 2) != b"PK":
        return [_csv_sheet(table) for table in (document, *document.companions)]
    sheets = (_sheet(f"{document.name}[{t}]", rows, t) for t, rows in _worksheets(document, None))
    return [sheet for sheet in sheets if sheet]


def _header(rows: Iterable[Row], title: str) -> tuple[int, Header] | None:
    """The best row near the top, as a title may have some of a header's words."""
    found = ((line, header_in(cells, title)) for line, cells in islice(rows, _ROWS_ABOVE_HEADER))
    headers = [(line, header) for line, header in found if header]
    return max(headers, key=lambda pair: pair[1].score, default=None)


def _sheet(file: str, rows: list[Row], title: str) -> Sheet | None:
    found = _header(rows, title)
    if found is None:
        return None
    start, header = found
    headings = next(cells for line, cells in rows if line == start)
    below = [(line, cells) for line, cells in rows if line > start and cells != headings]
    return Sheet(file, header, below)


def _csv_rows(text: str, delimiter: str, file: str = "") -> Iterator[Row]:
    """The rows that are not empty. With a file's name, faulty quoting is an error."""
    csv.field_size_limit(_LONGEST_CELL)
    # Spaces after a closing quotation mark do no harm, but a strict reader refuses them.
    text = re.sub(rf'(?<=[^"{delimiter}\s])" +(?=[{delimiter}]|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=bool(file)
    )
    line = 1
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        cause = 'a quotation mark in this row is not closed. Inside a cell, write it twice: ""'
        raise InputError(file, cause, line) from error


def _lines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\0\x1a")


def _delimiter(text: str, title: str) -> str | None:
    top = _lines(text[:65536])
    found = {mark: _header(_csv_rows(top, mark), title) for mark in _DELIMITERS if mark in top}
    scores = {mark: header[1].score for mark, header in found.items() if header}
    return max(scores, key=scores.__getitem__, default=None)


def _csv_sheet(document: Document) -> Sheet:
    try:
        text, guess = decode(read_bytes(document))
    except UnicodeError as error:
        raise InputError(document.name, "its UTF-16 text is damaged or cut short") from error
    rows = _csv_rows(_lines(text), _delimiter(text, document.stem) or ",", document.name)
    sheet = _sheet(document.name, list(rows), document.stem)
    if sheet is None:
        raise InputError(document.name, "its header cannot be read. Save it as UTF-8", 1)
    sheet.guessed_encoding = guess
    return sheet


def _is_workbook(document: Document) -> bool:
    with opened(document) as stream, suppress(zipfile.BadZipFile, UnicodeError):
        members = zipfile.ZipFile(stream).infolist()
        if any(member.filename == "xl/workbook.xml" for member in members):
            for member in members:
                check_size(document, member.file_size, member.compress_size)
            return True
    return False


def _worksheets(document: Document, at_most: int | None) -> list[tuple[str, list[Row]]]:
    from openpyxl import load_workbook

    data = read_bytes(document)
    try:
        with (
            warnings.catch_warnings(action="ignore"),  # about styles, which we do not read
            closing(load_workbook(io.BytesIO(data), read_only=True)) as book,
            closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as results,
        ):
            return [
                (sheet.title, _sheet_rows(sheet, results[sheet.title], at_most))
                for sheet in book.worksheets
            ]
    except Exception as error:  # openpyxl has no error class for a damaged file
        raise InputError(document.name, f"it is a damaged workbook: {error}") from error


def _sheet_rows(sheet: Any, results: Any, at_most: int | None) -> list[Row]:
    """A formula gives its result. One that was never calculated stays, so as not to be a void."""
    sheet.reset_dimensions()
    rows = dict(islice(_filled_rows(sheet), at_most))
    if any(map(_is_formula, (value for row in rows.values() for value in row))):
        results.reset_dimensions()
        for line, row in enumerate(results.iter_rows(max_row=max(rows), values_only=True), 1):
            if line in rows:
                pairs = zip(rows[line], row, strict=False)
                rows[line] = [stated if result is None else result for stated, result in pairs]
    texts = ((line, list(map(_text, row))) for line, row in rows.items())
    return [(line, cells) for line, cells in texts if any(cells)]


def _filled_rows(sheet: Any) -> Iterator[tuple[int, Any]]:
    """A few bytes can place a cell far away, and openpyxl makes all the empty ones before it."""
    cells = 0
    for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if line > limits.MAX_SHEET_ROWS:
            raise ValueError(f"a sheet has more than {limits.MAX_SHEET_ROWS:,} rows")
        if row.count(None) < len(row):
            cells += len(row)
            if cells > limits.MAX_SHEET_CELLS:
                raise ValueError(f"a sheet has more than {limits.MAX_SHEET_CELLS:,} cells")
            yield line, row


def _is_formula(value: object) -> bool:
    return value.startswith("=") if isinstance(value, str) else hasattr(value, "ref")


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return Typed(shortest(value) if isinstance(value, float) else value)
    if isinstance(value, datetime) and value.time() == time():
        return value.date().isoformat()
    return "" if value is None else _lines(str(value).replace("_x000D_", "\r")).strip()
