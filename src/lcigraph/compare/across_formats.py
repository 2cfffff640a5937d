"""What compares between two formats. What one of them cannot hold is no change."""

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


def carried_lines(paired: PairedLines, old: DataSetContent, new: DataSetContent) -> PairedLines:
    """Without the reminders and the stated results that only one side has a place for."""
    indicators = {folded(line.name) for line in (*old.lines, *new.lines) if line.sort == RESULT}
    have_results = all(any(line.sort == RESULT for line in side.lines) for side in (old, new))

    def is_carried(line: ComparedAmount) -> bool:
        if line.sort == RESULT:
            return have_results
        # In a format without results, an indicator is a mere exchange.
        return not (line.is_aside or folded(line.name) in indicators)

    removed, added = (list(filter(is_carried, lines)) for lines in paired[1:])
    return PairedLines(paired.pairs, removed, added)


def is_carried_amount(old: ComparedAmount, new: ComparedAmount) -> bool:
    """Whether an amount is the same, where formats differ on formulas and the sizes of units."""
    if old.is_aside or new.is_aside:
        return True
    is_written_alike = (old.amount, old.unit, old.direction) == (
        new.amount,
        new.unit,
        new.direction,
    )
    return is_written_alike or any(
        is_same_amount(before, after) for before in _readings(old) for after in _readings(new)
    )


def _readings(line: ComparedAmount) -> list[ComparedAmount]:
    return [line] if line.stored is None else [line, line._replace(amount=line.stored)]


def shared_changes(old: Items, new: Items) -> Iterator[FieldChange]:
    """The entries that both sides fill, and that say different things."""
    olds, news = (grouped(items, lambda item: item[0]) for items in (old, new))
    for label in (label for label in olds if label in news):
        before, after = ("; ".join(item[1] for item in side[label]) for side in (olds, news))
        if not _says_the_same(str(label), before, after):
            yield FieldChange(str(label), before, after)


def _says_the_same(label: str, old: str, new: str) -> bool:
    """A format with fewer fields joins texts, and one that knows only years widens a day."""
    if _DAY.fullmatch(old) and _DAY.fullmatch(new) and {old[5:], new[5:]} & {"01-01", "12-31"}:
        return old[:4] == new[:4]
    old_words, new_words = (set(_WORD.findall(text.casefold())) for text in (old, new))
    if label == "Name":
        return old_words == new_words
    return old_words <= new_words or new_words <= old_words
