"""Filling in merged cells, whose value a workbook keeps in the first cell but shows for all."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator

from lcigraph.errors import InputError
from lcigraph.read import limits
from lcigraph.read.tables import Cell, CellRange, Sheet

_Rows = dict[int, list[str]]  # by line


def filled_down(
    sheet: Sheet, header_line: int, amount_columns: Collection[int] = ()
) -> tuple[Sheet, list[InputError]]:
    """Copy a merged cell's value into each row that it spans, for a table with one item per row.

    An amount is not copied, since it may be the total of those rows: it stays in the first, with a
    warning. A row that is otherwise empty is only the lower half of a tall one, and stays empty.
    """
    ranges = [merged for merged in sheet.merged if merged.top > header_line]
    if not ranges:
        return sheet, []
    rows, warnings = _as_shown(sheet, ranges)
    lines = sorted(rows)
    for merged in ranges:
        text = _text_at(rows, merged.top, merged.left)
        below = _lines_in(merged, lines)[1:] if text else []
        empty = [line for line in below if not _text_at(rows, line, merged.left)]
        if empty and merged.left in amount_columns:
            cause = (
                f"the number in the merged cells {merged.name} counts once, in row {merged.top}. "
                "Unmerge them, and give each row its own"
            )
            warnings.append(InputError(sheet.file, cause, merged.top))
        else:
            for line in empty:
                _put(rows[line], merged.left, text)
    return sheet._replace(rows=list(rows.items())), warnings


def filled_across(
    sheet: Sheet, header_line: int, label_columns: Collection[int]
) -> tuple[Sheet, list[InputError]]:
    """Copy a merged cell's value into each column that it spans, for a form with one item in each.

    A merged cell that starts in a column of labels is left alone.
    """
    ranges = [m for m in sheet.merged if m.top >= header_line and m.left not in label_columns]
    if not ranges:
        return sheet, []
    rows, warnings = _as_shown(sheet, ranges)
    in_form = (cells for line, cells in rows.items() if line >= header_line)
    used = {column for cells in in_form for column, text in enumerate(cells, 1) if text}
    for merged in ranges:
        text = _text_at(rows, merged.top, merged.left)
        for column in used if text else ():
            if merged.left < column <= merged.right and not _text_at(rows, merged.top, column):
                _put(rows[merged.top], column, text)
    return sheet._replace(rows=list(rows.items())), warnings


def _as_shown(sheet: Sheet, ranges: list[CellRange]) -> tuple[_Rows, list[InputError]]:
    """Return the rows without the copies hidden under merged cells, and warn of other values there.

    LibreOffice and Excel's format painter keep what the covered cells held.
    """
    rows, warnings = {line: list(cells) for line, cells in sheet.rows}, []
    for merged, cell in _covered(sheet, ranges, rows):
        cells = rows[cell.sourceline]
        hidden = cells[cell.column - 1]
        if hidden == _text_at(rows, merged.top, merged.left):
            cells[cell.column - 1] = ""
        else:
            cause = (
                f'cell {cell.name}: "{hidden[:40]}" lies hidden under the merged cells '
                f"{merged.name}, and is read all the same. Unmerge them to see it"
            )
            warnings.append(InputError(sheet.file, cause, cell.sourceline))
    return {line: cells for line, cells in rows.items() if any(cells)}, warnings


def _covered(
    sheet: Sheet, ranges: list[CellRange], rows: _Rows
) -> Iterator[tuple[CellRange, Cell]]:
    """Yield each filled cell of a merged range, except its first."""
    lines, visited = sorted(rows), 0
    for merged in ranges:
        for line in _lines_in(merged, lines):
            visited += merged.right - merged.left + 1
            if visited > limits.MAX_SHEET_CELLS:
                cause = f"it has more than {limits.MAX_SHEET_CELLS:,} merged cells"
                raise InputError(sheet.file, cause, line)
            for column, text in enumerate(rows[line][merged.left - 1 : merged.right], merged.left):
                if text and (line, column) != (merged.top, merged.left):
                    yield merged, Cell(line, sheet.file, column)


def _lines_in(merged: CellRange, lines: list[int]) -> list[int]:
    return lines[bisect_left(lines, merged.top) : bisect_right(lines, merged.bottom)]


def _text_at(rows: _Rows, line: int, column: int) -> str:
    cells = rows.get(line, ())
    return cells[column - 1] if column <= len(cells) else ""


def _put(cells: list[str], column: int, text: str) -> None:
    cells += [""] * (column - len(cells))
    cells[column - 1] = text
