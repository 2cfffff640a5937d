"""Numbers such as 1,234 that have two meanings, unless the rest of their table settles it."""

import re
from collections.abc import Iterable

from lcigraph.model.spelling import narrowed, read_double
from lcigraph.read.tables import Typed

_TWO_MEANINGS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def has_two_meanings(text: str) -> bool:
    return not isinstance(text, Typed) and bool(_TWO_MEANINGS.fullmatch(narrowed(text)))


def decimal_mark(texts: Iterable[str]) -> str:
    """The point or the comma, if all numbers that show their decimal mark agree."""
    marks = set()
    for text in texts:
        found = re.findall("[.,]", narrowed(text))
        if found and not (isinstance(text, Typed) or has_two_meanings(text)) and read_double(text):
            groups_thousands = found.count(found[-1]) > 1
            marks.add(".,".replace(found[-1], "") if groups_thousands else found[-1])
    return marks.pop() if len(marks) == 1 else ""


def settled(text: str, mark: str) -> str:
    """A number with two meanings as the table's mark decides it. Without one, as it stands."""
    if not mark:
        return text
    return text.replace(",", ".") if mark in text else re.sub("[.,]", "", text)


def read_number(text: str, mark: str) -> str | None:
    """Its proper spelling, if it is a number and its table's decimal mark leaves no doubt."""
    return read_double(settled(narrowed(text), mark) if has_two_meanings(text) else text)
