"""Make text safe for a spreadsheet's cell: not taken for a formula, and not too long."""

import re
from collections.abc import Iterator

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
LONGEST_CELL = 32_767  # in units of UTF-16


def looks_like_formula(text: str) -> bool:
    """Whether a spreadsheet might run the text as a formula."""
    return text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(_FORMULA_STARTS)


def safe_cell(text: str) -> str:
    """Put an apostrophe before what could run as a formula. Numbers stay numbers."""
    return "'" + text if looks_like_formula(text) and not _NUMBER.fullmatch(text) else text


def escaped(text: str) -> str:
    """Return the text with a workbook's _xHHHH_ for the characters that XML lacks or changes."""
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def fits_a_cell(text: str) -> bool:
    """Whether the text, once escaped, is short enough for one cell."""
    return len(escaped(text).encode("utf-16-le", "replace")) <= 2 * LONGEST_CELL


def split_into_cells(text: str) -> Iterator[str]:
    """Split the text into pieces that each fit in a cell."""
    while text:
        piece = text[:LONGEST_CELL]
        while not fits_a_cell(piece):
            piece = piece[: len(piece) * 3 // 4]
        yield piece
        text = text[len(piece) :]
