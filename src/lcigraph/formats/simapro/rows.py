"""Read a SimaPro file as its header and a stream of rows, also after a spreadsheet saved it."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple, TypeAlias

from lcigraph.errors import InputError
from lcigraph.formats.simapro.dialect import Dialect, letters_of
from lcigraph.formats.simapro.layout import END, block_heading, layout_of, section_heading
from lcigraph.read import limits, numbers
from lcigraph.read.tables import Sheet, SheetRow

NO_HEADER = (
    "it has SimaPro's blocks, but not the header that names its separator and decimal mark. "
    "Export it again, or put {SimaPro} and {CSV separator: …} lines above them"
)

_SEPARATORS = {"semicolon": ";", "comma": ",", "tab": "\t"}
_USUAL_SEPARATORS = ";\t,|"
_SAMPLED_LINES = 2000
_HEADER_LINE = re.compile(r'\s*"?\{(.*)\}"?([,;\t| "]*)')
_OWN_HEADER = re.compile(r"\{(SimaPro|CSV separator|CSV Format version)\b", re.IGNORECASE)
_OLD_HEADER = re.compile(r'"?SimaPro\b')

NumberedLine: TypeAlias = tuple[int, str]


class OpenedFile(NamedTuple):
    """A file's header and dialect, and the rows after the header that are not empty."""

    header: list[SheetRow]  # each entry as its name and value
    dialect: Dialect
    rows: Iterator[SheetRow]


def fit(top: Sheet) -> float:
    """Return a score for how surely the first rows of a table are SimaPro's. 0 if they are not."""
    firsts = [cells[0] for _, cells in top.rows]
    if any(map(_OWN_HEADER.match, firsts)):
        return 1000  # more than any header of another format's table
    for (_, cells), following in zip(top.rows, firsts[1:], strict=False):
        heading = "" if any(cells[1:]) else block_heading(cells[0])
        if heading and (
            _OLD_HEADER.match(firsts[0]) or section_heading(following, layout_of(heading))
        ):
            return 0.1
    return 0


def open_text(lines: Iterable[str], file: str, warnings: list[InputError]) -> OpenedFile:
    """Open a CSV text: find its separator, read its header, and split its lines into rows.

    What is doubtful in the rows is added to `warnings` as they are read.
    """
    numbered = enumerate((line.rstrip("\r\n\0\x1a") for line in lines), 1)
    top = list(islice(numbered, _SAMPLED_LINES))
    in_braces = [(line, match) for line, text in top if (match := _HEADER_LINE.fullmatch(text))]
    stated = _header_value(
        [(line, _name_and_value(match[1])) for line, match in in_braces], "separator"
    )
    separator = _separator(stated, [text for _, text in top if not _HEADER_LINE.fullmatch(text)])
    # A spreadsheet fills each row up to the longest, with the separator that it split them by.
    padding = next((match[2].strip(" ")[:1] for _, match in in_braces), "")
    body: Iterable[NumberedLine] = chain(top, numbered)
    if padding not in ("", separator):
        split_wrongly = _split(body, padding, file, warnings)
        body = ((line, padding.join(cells)) for line, cells in split_wrongly)
    return open_rows(_split(body, separator, file, warnings), separator, file)


def open_rows(rows: Iterator[SheetRow], separator: str, file: str) -> OpenedFile:
    """Take the header off the rows of a text or of a sheet, and work out the dialect."""
    top = list(islice(rows, _SAMPLED_LINES))
    header: list[SheetRow] = []
    has_braces = False
    for line, cells in top:
        if braced := _HEADER_LINE.fullmatch(separator.join(cells)):
            header.append((line, _name_and_value(braced[1])))
            has_braces = True
        elif has_braces or (len(cells) == 1 and block_heading(cells[0])):
            break
        else:
            header.append((line, [cells[0], " ".join(filter(None, cells[1:]))]))
    if not (has_braces or (header and _OLD_HEADER.match(header[0][1][0]))):
        raise InputError(file, NO_HEADER, top[0][0] if top else 1)
    body = top[len(header) :]
    stated_mark = _header_value(header, "decimalseparator")
    stated_mark = {"comma": ",", "point": ".", "dot": "."}.get(stated_mark.lower(), stated_mark)
    near_amounts = (cell for _, cells in body if len(cells) > 3 for cell in cells[1:5])
    with_one_mark = (cell for cell in near_amounts if cell.count(".") + cell.count(",") == 1)
    shown_mark = numbers.decimal_mark(with_one_mark)
    dialect = Dialect(
        separator,
        decimal_mark=shown_mark or stated_mark,
        formula_mark=stated_mark or shown_mark,
        date_format=_header_value(header, "shortdateformat"),
        is_old_layout=not has_braces,
    )
    return OpenedFile(header, dialect, chain(body, rows))


def _name_and_value(entry: str) -> list[str]:
    name, _, value = entry.partition(":")
    return [name.strip(), value.strip(" ") or value[1:]]  # the separator may be a space


def _header_value(header: list[SheetRow], name: str) -> str:
    values = (value for _, (own, value) in header if letters_of(own).removeprefix("csv") == name)
    return next(values, "")


def _separator(stated: str, lines: list[str]) -> str:
    """Return the separator that the header names, unless the rows clearly have another."""
    stated = _SEPARATORS.get(stated.lower(), stated.strip("'\""))
    stated = stated if len(stated) == 1 else ""

    def lines_split_by(mark: str) -> int:
        escaped = re.escape(mark)
        number_in_a_cell = re.compile(rf'{escaped} ?"?-?[0-9][0-9.,Ee+%-]{{0,30}}"?{escaped}')
        return sum(bool(number_in_a_cell.search(line)) for line in lines)

    counts = {mark: lines_split_by(mark) for mark in stated + _USUAL_SEPARATORS}
    likeliest = max(counts, key=counts.__getitem__)
    return stated if stated and counts[stated] * 2 >= counts[likeliest] else likeliest


def without_padding(cells: list[str]) -> list[str]:
    """Remove the empty cells from the end of a row, in place, and return the row."""
    while cells and not cells[-1].strip():
        cells.pop()
    return cells


def _split(
    lines: Iterable[NumberedLine], separator: str, file: str, warnings: list[InputError]
) -> Iterator[SheetRow]:
    """Split lines into rows of cells, and skip the empty ones.

    SimaPro writes a row on one line, but a spreadsheet may break it inside quotation marks.
    """
    csv.field_size_limit(limits.MAX_TEXT_LENGTH * 10)
    unread, put_back = iter(lines), deque[NumberedLine]()

    def next_line() -> NumberedLine | None:
        return put_back.popleft() if put_back else next(unread, None)

    for line, text in iter(next_line, None):
        cells = _quoted_cells(text, separator) if '"' in text else text.split(separator)
        if cells is None:
            taken = list(_up_to_closing_quote(iter(next_line, None), separator))
            cells = _cells_across_lines([text, *(more for _, more in taken)], separator)
        if cells is None:
            put_back.extendleft(reversed(taken))
            cause = "a quotation mark in this row is not closed, and is read as part of the text"
            warnings.append(InputError(file, cause, line))
            cells = text.split(separator)
        if without_padding(cells):
            yield line, cells


def _quoted_cells(text: str, separator: str) -> list[str] | None:
    """Return the cells of a line, or None if it ends inside quotation marks."""
    cells = next(csv.reader([text + "\n"], delimiter=separator))
    return None if cells[-1].endswith("\n") else cells


def _up_to_closing_quote(lines: Iterator[NumberedLine], separator: str) -> Iterator[NumberedLine]:
    """Yield the lines of a quoted cell after its first. No cell goes on beyond its block."""
    for line, text in lines:
        yield line, text
        is_closed = '"' in text and _quoted_cells(f'"{text}', separator) is not None
        if is_closed or text.rstrip(separator) == END:
            return


def _cells_across_lines(lines: list[str], separator: str) -> list[str] | None:
    """Return the cells of a row of several lines, or None if its quotes are malformed.

    It parses strictly, so that a stray quotation mark does not swallow the rows up to the next one.
    """
    try:
        return next(csv.reader(["\n".join(lines)], delimiter=separator, strict=True))
    except csv.Error:
        return None
