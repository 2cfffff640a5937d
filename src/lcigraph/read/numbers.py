"""Reading numbers such as 1,234, which have two meanings unless the rest of their table decides."""

import re
from collections.abc import Iterable

from lcigraph.model.spelling import narrowed, read_double
from lcigraph.read.tables import Typed

_TWO_MEANINGS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def has_two_meanings(text: str) -> bool:
    """Whether the point or comma in a number could mark either decimals or thousands."""
    return not isinstance(text, Typed) and bool(_TWO_MEANINGS.fullmatch(narrowed(text)))


def decimal_mark(texts: Iterable[str]) -> str:
    """Return "." or ",", if all numbers that show their decimal mark agree; else empty."""
    marks = set()
    for text in texts:
        separators = re.findall("[.,]", narrowed(text))
        if (
            separators
            and not (isinstance(text, Typed) or has_two_meanings(text))
            and read_double(text)
        ):
            groups_thousands = separators.count(separators[-1]) > 1
            marks.add(".,".replace(separators[-1], "") if groups_thousands else separators[-1])
    return marks.pop() if len(marks) == 1 else ""


def settled(text: str, mark: str) -> str:
    """Respell an ambiguous number by its table's decimal mark. Without a mark it stays as it is."""
    if not mark:
        return text
    return text.replace(",", ".") if mark in text else re.sub("[.,]", "", text)


def read_number(text: str, mark: str) -> str | None:
    """Return a number's proper spelling, by its table's decimal mark, as `read_double` does."""
    return read_double(settled(narrowed(text), mark) if has_two_meanings(text) else text)
