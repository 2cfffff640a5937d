"""Parse numbers, formulas and dates by the conventions that a SimaPro file's header states."""

import re
import unicodedata
from datetime import date, datetime
from functools import cache, lru_cache
from itertools import accumulate
from typing import NamedTuple

from lcigraph.model.spelling import read_date, read_double
from lcigraph.model.table_text import rows_in
from lcigraph.read.numbers import has_two_meanings

_FUNCTION_CALL = re.compile(r"\w\s*\(")
_DAY = re.compile(r"[12][0-9]{3}-[01][0-9]-[0-3][0-9]")
_LAST_SHORT_YEAR = 68  # as in POSIX, 69 is 1969


@lru_cache(maxsize=4096)
def letters_of(text: str) -> str:
    """Return a text without letter case, accents, spaces and punctuation, for comparing."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


@cache
def other_spellings(keyword: str) -> dict[str, list[str]]:
    """Return the other spellings of each English heading or answer, as `keyword` chooses."""
    rows = (row for row in rows_in("simapro.spellings") if row.keyword == keyword)
    return {row.first: row["others"].split("; ") for row in rows}


def truth_of(text: str) -> str:
    """Return "true" or "false" for Yes or No in a known language. Another text stays as it is."""
    for truth, answers in other_spellings("answer").items():
        if letters_of(text) in map(letters_of, answers):
            return truth
    return text


class Dialect(NamedTuple):
    """The conventions of one file. A mark is empty where nothing tells it."""

    separator: str
    decimal_mark: str  # of numbers, which a spreadsheet may have respelt
    formula_mark: str  # the decimal mark in formulas, which a spreadsheet leaves alone
    date_format: str  # such as M/d/yyyy
    is_old_layout: bool  # a value stands beside its heading, and an amount before its unit

    def number(self, text: str) -> str | None:
        """Return a cell's number with a decimal point. None for a formula or a doubtful cell."""
        if self.doubt_about(text):
            return None
        return read_double(text.replace(",", ".") if has_two_meanings(text) else text)

    def doubt_about(self, text: str) -> str:
        """Return why a cell that looks like a number cannot be trusted, or "" if it can."""
        mark = self.decimal_mark
        if has_two_meanings(text) and mark not in text:
            return f'is unclear, since the decimal mark is "{mark}"'
        if _DAY.fullmatch(text) or (mark and text.count(mark) > 1 and read_double(text)):
            return "is what a spreadsheet makes of a number with another decimal mark than its own"
        return ""

    def number_or_formula(self, text: str) -> tuple[str, str]:
        """Return (number, "") or ("", formula), with decimal points. Both are empty in doubt."""
        if number := self.number(text):
            return number, ""
        return "", "" if self.doubt_about(text) else self._formula(text)

    def _formula(self, text: str) -> str:
        text = text.removeprefix("=")  # which a spreadsheet puts before a minus sign
        commas_may_separate = _FUNCTION_CALL.search(text) and ";" not in text
        has_decimal_commas = self.formula_mark == "," or not (
            self.formula_mark or commas_may_separate
        )
        return text.replace(",", ".") if has_decimal_commas else text

    def with_whole_formula(self, cells: list[str], start: int) -> list[str]:
        """Return the row with the formula at `start` rejoined, if lack of quotes split it."""
        if "(" in "".join(cells[start : start + 1]):
            open_brackets = accumulate(cell.count("(") - cell.count(")") for cell in cells[start:])
            for end, count in enumerate(open_brackets, start + 1):
                if not count:
                    return [*cells[:start], self.separator.join(cells[start:end]), *cells[end:]]
        return cells

    def unit_then_amount(self, first: str, second: str) -> tuple[str, str]:
        """Return two cells as (unit, amount). A number marks the amount, or else the layout."""
        if read_double(second.strip()):
            return first, second
        is_amount_first = self.is_old_layout or read_double(first.strip())
        return (second, first) if is_amount_first else (first, second)

    def day(self, text: str) -> str:
        """Return a date as year-month-day. A text that is no date stays as it is."""
        order = "".join(dict.fromkeys(re.findall("[dmy]", self.date_format.lower())))
        pieces = re.findall(r"[0-9]+|[A-Za-z]{3,}", text)
        if len(order) == len(pieces) == 3:
            try:
                return _day_of(dict(zip(order, pieces, strict=True))).isoformat()
            except ValueError:
                pass  # a spreadsheet may have written it in its own way
        return read_date(text) or text


def _day_of(pieces: dict[str, str]) -> date:
    year, month, day = pieces["y"], pieces["m"], pieces["d"]
    if len(year) not in (2, 4) or max(len(day), len(month) if month.isdigit() else 0) > 2:
        raise ValueError("the pieces are in another order")
    century = 0
    if len(year) == 2:
        century = 2000 if int(year) <= _LAST_SHORT_YEAR else 1900
    number = int(month) if month.isdigit() else datetime.strptime(month[:3], "%b").month
    return date(century + int(year), number, int(day))
