"""Interpret cells as people fill them in: numbers as text, French terms, a cross for yes.

An *entry* is one filled-in row, or one column of the sheet Processes. Its *answers* are its cells
that are not empty, and an answer's `slot` names the ISO field that its heading stands for.
"""

import re
from collections.abc import Iterator
from decimal import Decimal

from lcigraph.errors import InputError
from lcigraph.formats.iso14048.xlsx import words
from lcigraph.formats.iso14048.xlsx.grid import FilledCell, FilledSet, Grid
from lcigraph.formats.iso14048.xlsx.layout import Slot, base_of, field_of
from lcigraph.model.access import quoted
from lcigraph.model.spelling import READERS, narrowed, read_date, shortest
from lcigraph.read import numbers
from lcigraph.read.tables import Cell, Percentage, Untidy

_TRUTHS = dict.fromkeys(("yes", "y", "oui", "o", "x", "vrai", "1", "✓", "✔", "☑"), "true")
_TRUTHS |= dict.fromkeys(("no", "n", "non", "faux", "0", "-", "☐"), "false")
_NOUNS = {
    "double": "a number",
    "integer": "a whole number",
    "date": "a date with one meaning, such as 2024-03-01",
    "interval": "a period such as 2024-01-01/2024-12-31",
    "boolean": "yes or no",
}
_BETWEEN_DAYS = re.compile(r" (?:[-–/]|to|au|à) ")


def cell_error(origin: Cell, cause: str) -> InputError:
    """Return an error or a warning that names the cell."""
    return InputError(origin.file, f"cell {origin.name}: {cause}", origin.sourceline)


def tidy(grid: Grid, entries: list[FilledSet]) -> Iterator[InputError]:
    """Give each answer the text that its field expects, in place, and yield the warnings."""
    answers = (answer for entry in entries for answer in entry.answers)
    amounts = (answer for answer in answers if base_of(answer.slot.name) == "double")
    mark = numbers.decimal_mark(answer.text for answer in amounts)
    unread: list[FilledCell] = []
    for entry in entries:
        entry.answers = _joined(entry.answers)
        for index, answer in enumerate(entry.answers):
            text = _normalised(answer, grid.is_french)
            if base_of(answer.slot.name) == "double" and numbers.has_two_meanings(text):
                text = numbers.settled(narrowed(text), mark)
                if not re.search("[.,]", text):
                    cause = f'{answer.text} is read as {text}, as the decimal mark is "{mark}"'
                    yield cell_error(answer.origin, cause)
            if (base := base_of(answer.slot.name)) in _NOUNS and not READERS[base][0](text):
                unread.append(answer)
            entry.answers[index] = answer._replace(text=text)
    if unread:
        text = unread[0].text
        base = base_of(unread[0].slot.name)
        cause = f"{quoted(text)} is not {_NOUNS[base]}"
        if base == "double" and numbers.has_two_meanings(text):
            cause = f"{text} can mean {text.replace(',', '.')} or {text.replace(',', '')}"
        cause += ". It is kept as text, and counts in no result"
        more = f". validate lists all {len(unread):,} such cells" if len(unread) > 1 else ""
        yield cell_error(unread[0].origin, cause + more)


def _joined(answers: list[FilledCell]) -> list[FilledCell]:
    """Return the answers trimmed, with each text that was split over several cells joined again."""
    whole: list[FilledCell] = []
    starts: dict[Slot, int] = {}
    in_order = sorted(answers, key=lambda answer: (answer.slot.occurrence, answer.slot.part))
    for slot, text, origin in in_order:
        exact = text.exact if isinstance(text, Untidy) else text
        start = slot._replace(part=1)
        if slot.part > 1 and start in starts:
            first = whole[starts[start]]
            whole[starts[start]] = first._replace(text=first.text + exact)
        else:
            starts[start] = len(whole)
            whole.append(FilledCell(start, exact, origin))
    # A text that needs no trimming is left as it is, since it may be marked as a typed number.
    trimmed = (
        cell if cell.text == cell.text.strip() else cell._replace(text=cell.text.strip())
        for cell in whole
    )
    return [answer for answer in trimmed if answer.text]


def _normalised(answer: FilledCell, is_french: bool) -> str:
    """Return an answer in its field's own spelling: a truth value, per cent, period or term."""
    text, field, base = answer.text, field_of(answer.slot.name), base_of(answer.slot.name)
    if field is None:
        return text
    if base in ("double", "integer", "date", "interval") and text.startswith("'"):
        text = text[1:].strip() or text
    if base == "boolean":
        return _TRUTHS.get(text.casefold(), text)
    if base == "double" and "per cent" in field.definition:
        if isinstance(text, Percentage):
            return shortest(float(Decimal(text) * 100))
        return text.removesuffix("%").strip() or text
    if base == "interval":
        days = [read_date(day.strip()) or "" for day in _BETWEEN_DAYS.split(text)]
        return f"{days[0]}/{days[-1]}" if all(days) and len(days) < 3 else text
    # Translate a French term. But an open list allows new terms, so there a French word on an
    # English sheet stays as it is.
    if field.terms and (is_french or field.terms.is_closed) and not field.terms.find(text):
        return words.from_french(field.terms).get(words.fold(text), text)
    return text
