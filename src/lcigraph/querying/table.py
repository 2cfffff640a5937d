"""Show query results as a table: for a program, a notebook or a terminal."""

import re
import shutil
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, TextIO

import pyoxigraph as ox
from rich.cells import cell_len, chop_cells

from lcigraph.errors import LcigraphError
from lcigraph.model.namespaces import prefixed
from lcigraph.querying.results import PythonValue, Results, Term, as_text, python_value
from lcigraph.wording import counted

if TYPE_CHECKING:
    import pandas

_ROWS_IN_A_NOTEBOOK, _LONGEST_IN_A_NOTEBOOK = 50, 300
_GAP = "  "
_NARROWEST = 20  # text is not wrapped to less than this
_MINOR_COLUMN = re.compile(
    "version$|method_collection|^matched$|taken_as_fossil|^assumed$|^base_amount"
)
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]+")


class Table(list[dict[str, PythonValue]]):
    """The rows of a query, each a dict of Python values by column. What is not stated is None.

    `notes` says what they leave out or assume.
    """

    def __init__(self, results: Results) -> None:
        super().__init__(results)
        self.columns = results.columns
        self.notes = list(results.notes)

    def to_pandas(self) -> "pandas.DataFrame":
        return data_frame(self, self.columns)

    def _repr_html_(self) -> str:
        shown = self[:_ROWS_IN_A_NOTEBOOK]
        count = counted(len(self), "row")
        if len(shown) < len(self):
            count = f"The first {len(shown)} of {count}"
        head = "".join(_html_cell(name, "th") for name in self.columns)
        rows = ("".join(_html_cell(row.get(name)) for name in self.columns) for row in shown)
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        below = "".join(f"<p>{escape(text)}</p>" for text in (f"{count}.", *self.notes))
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'  # or text between $ signs is a formula
            f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{below}</div>"
        )


def _html_cell(value: object, tag: str = "td") -> str:
    text = "" if value is None else str(value)
    if len(text) > _LONGEST_IN_A_NOTEBOOK:
        text = text[:_LONGEST_IN_A_NOTEBOOK] + "…"
    side = "right" if type(value) in (int, float) else "left"
    return f'<{tag} style="text-align: {side}">{escape(text)}</{tag}>'


@dataclass
class _Column:
    name: str
    cells: list[str]
    is_numeric: bool
    is_iri: bool
    width: int
    least: int  # its smallest width. Numbers and ids are never wrapped, since people copy them


def write_table(results: Results, stream: TextIO, width: int | None = None) -> int:
    """Write the results as aligned text, and return the number of rows.

    On a terminal the table is fitted to its width. Elsewhere each row is one whole line. Rich's own
    tables are too slow for 60,000 rows.
    """
    rows = list(results.rows)
    if not rows:
        return 0
    columns = [_column(name, [row[i] for row in rows]) for i, name in enumerate(results.columns)]
    if width is None and stream.isatty():
        width = shutil.get_terminal_size().columns
    below, left_out = _fit(columns, width) if width else ([], [])
    _write_row(stream, columns, [column.name for column in columns])
    _write_row(stream, columns, ["-" * column.width for column in columns])
    for index in range(len(rows)):
        _write_row(stream, columns, [column.cells[index] for column in columns])
        stream.writelines(f"  ({c.name} {c.cells[index]})\n" for c in below if c.cells[index])
    if left_out:
        note = f"No room for: {', '.join(left_out)}. --format csv gives every column."
        stream.write(f"\n{textwrap.fill(note, width or len(note))}\n")
    return len(rows)


def _column(name: str, terms: list[Term | None]) -> _Column:
    texts = {term: _shown(term) for term in set(terms)}
    present = [term for term in texts if term is not None]
    is_numeric = all(type(python_value(term)) in (int, float) for term in present)
    is_iri = bool(present) and all("://" in texts[term] for term in present)
    width = max(map(cell_len, [name, *texts.values()]))
    is_id = name.endswith("_id") or is_iri
    least = width if is_numeric or is_id else min(width, max(_NARROWEST, cell_len(name)))
    return _Column(name, [texts[term] for term in terms], is_numeric, is_iri, width, least)


def _shown(term: Term | None) -> str:
    if isinstance(term, ox.NamedNode) and (short := prefixed(term.value)):
        return short
    return printable_text(as_text(term))


def printable_text(text: str) -> str:
    """Replace line breaks and control characters, since data must not steer the terminal."""
    return _CONTROLS.sub(" ", text)


def _fit(columns: list[_Column], width: int) -> tuple[list[_Column], list[str]]:
    """Take out columns until the rest fit, then wrap the widest.

    Returns the ids, which move to a line below each row, and the names of what is left out.
    """
    names = [column.name for column in columns]
    below: list[_Column] = []

    def room() -> int:
        return width - len(_GAP) * (len(columns) - 1)

    while len(columns) > 1 and sum(column.least for column in columns) > room():
        # IRIs go first, since they say least to a reader; then ids and minor columns; then the
        # rest from the right.
        taken = max(
            reversed(columns),
            key=lambda c: (c.is_iri, c.name.endswith("_id"), bool(_MINOR_COLUMN.search(c.name))),
        )
        columns.remove(taken)
        if taken.name.endswith("_id"):
            below.append(taken)
    for column in columns:
        column.width = min(column.width, width)
    while sum(column.width for column in columns) > room():
        max((c for c in columns if c.width > c.least), key=lambda c: c.width).width -= 1
    shown = {column.name for column in columns + below}
    return below, [name for name in names if name not in shown]


def _write_row(stream: TextIO, columns: list[_Column], cells: list[str]) -> None:
    wrapped = (_wrap(cell, column.width) for column, cell in zip(columns, cells, strict=True))
    for line in zip_longest(*wrapped, fillvalue=""):
        padded = []
        for column, text in zip(columns, line, strict=True):
            padding = " " * (column.width - cell_len(text))
            padded.append(padding + text if column.is_numeric else text + padding)
        stream.write(_GAP.join(padded).rstrip() + "\n")


def _wrap(text: str, width: int) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    return [part for line in textwrap.wrap(text, width) for part in chop_cells(line, width)]


def data_frame(rows: Iterable[Any], columns: Iterable[str]) -> "pandas.DataFrame":
    """Return the rows as a pandas DataFrame. Raises LcigraphError if pandas is missing."""
    try:
        import pandas
    except ImportError as error:
        raise LcigraphError("to_pandas needs pandas: pip install pandas") from error
    return pandas.DataFrame(list(rows), columns=list(columns))
