"""Text that a spreadsheet will not take for a formula."""

import re

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def safe_cell(text: str) -> str:
    """Put an apostrophe before what could run as a formula. Numbers stay numbers."""
    could_run = text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(_FORMULA_STARTS)
    return "'" + text if could_run and not _NUMBER.fullmatch(text) else text
