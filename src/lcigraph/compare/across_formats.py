"""Compare data sets of two different formats. What one format cannot hold is no change.

A *line* is an exchange, a characterisation factor or a result that an EPD states. An *item* is one
field, as a tuple that starts with its label and its text.
"""

import re
from collections.abc import Iterator

from lcigraph.calculating.chain.offers import folded
from lcigraph.compare.amounts import is_same_amount
from lcigraph.compare.contents import RESULT, ComparedAmount, DataSetContent
from lcigraph.compare.field_changes import FieldChange
from lcigraph.compare.fields import Items
from lcigraph.compare.line_pairing import PairedLines
from lcigraph.compare.pairing import grouped

_DAY = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}")
_WORD = re.compile(r"\w+")


def comparable_lines(paired: PairedLines, old: DataSetContent, new: DataSetContent) -> PairedLines:
    """Drop the added and removed lines that only one of the formats can hold.

    These are reminder flows, and the results that an EPD states.
    """
    indicators = {folded(line.name) for line in (*old.lines, *new.lines) if line.sort == RESULT}
    have_results = all(any(line.sort == RESULT for line in side.lines) for side in (old, new))

    def is_comparable(line: ComparedAmount) -> bool:
        if line.sort == RESULT:
            return have_results
        # In a format without results, an indicator is a mere exchange.
        return not (line.is_informational or folded(line.name) in indicators)

    removed, added = (
        list(filter(is_comparable, lines)) for lines in (paired.removed, paired.added)
    )
    return PairedLines(paired.pairs, removed, added)


def is_same_across_formats(old: ComparedAmount, new: ComparedAmount) -> bool:
    """Tell whether two amounts agree, allowing that formats differ on formulas and unit sizes."""
    if old.is_informational or new.is_informational:
        return True
    is_written_alike = (old.amount, old.unit, old.direction) == (
        new.amount,
        new.unit,
        new.direction,
    )
    return is_written_alike or any(
        is_same_amount(before, after)
        for before in _possible_amounts(old)
        for after in _possible_amounts(new)
    )


def _possible_amounts(line: ComparedAmount) -> list[ComparedAmount]:
    """Return the line with its formula's value and, if that differs, with its stored number."""
    return [line] if line.stored is None else [line, line._replace(amount=line.stored)]


def shared_changes(old: Items, new: Items) -> Iterator[FieldChange]:
    """Yield a change for each field that both sides fill, and in which they disagree."""
    olds, news = (grouped(items, lambda item: item[0]) for items in (old, new))
    for label in (label for label in olds if label in news):
        before, after = ("; ".join(item[1] for item in side[label]) for side in (olds, news))
        if not _says_the_same(str(label), before, after):
            yield FieldChange(str(label), before, after)


def _says_the_same(label: str, old: str, new: str) -> bool:
    """Tell whether two texts agree, allowing for what a conversion does to them.

    A format with fewer fields joins texts, and one that knows only years turns a date into the
    first or last day of its year.
    """
    if _DAY.fullmatch(old) and _DAY.fullmatch(new) and {old[5:], new[5:]} & {"01-01", "12-31"}:
        return old[:4] == new[:4]
    old_words, new_words = (set(_WORD.findall(text.casefold())) for text in (old, new))
    if label == "Name":
        return old_words == new_words
    return old_words <= new_words or new_words <= old_words
