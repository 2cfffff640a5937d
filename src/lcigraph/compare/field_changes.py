"""Find the fields in which two versions of a data set, or of one of its exchanges, differ.

An *item* is one field as a tuple: its label, its text, the "kind/id" that it refers to, and the
items below it. A *part* is an item that has others below it. So `item[2]` is its target, and
`item[3]` its content. A *line* is an exchange, a characterisation factor or a result that an EPD
states.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from math import isclose
from typing import NamedTuple

from lcigraph.compare.contents import ComparedAmount
from lcigraph.compare.fields import Item, Items, described
from lcigraph.compare.pairing import grouped
from lcigraph.model.values import Value

_LONGEST_TITLE = 60
_MAX_CANDIDATE_PAIRS = 40_000  # pairs of parts that are weighed against each other
_ABSENT: Item = ("", "", "", ())


class FieldChange(NamedTuple):
    """One value before and after. An empty text is a value that is not stated."""

    field: str  # the labels that lead to it
    old: str
    new: str
    exchange: str = ""  # the name of the exchange or factor that it belongs to


class FieldComparer:
    """Compares the fields of one pair of data sets."""

    def __init__(self, is_same_target: Callable[[str, str, str], bool]) -> None:
        self._is_same_target = is_same_target
        # The old and new text of each edited part. A field that points at a part shows that text.
        self._edited: set[tuple[str, str]] = set()

    def changes(self, old: Items, new: Items) -> list[FieldChange]:
        """Return the changed fields.

        An edit of a part is reported at the part, and not again where a field points at it.
        """
        changes = list(self._changes_below("", old, new))
        return [change for change in changes if (change.old, change.new) not in self._edited]

    def _changes_below(self, path: str, old: Items, new: Items) -> Iterator[FieldChange]:
        olds, news = (grouped(dict.fromkeys(items), lambda item: item[0]) for items in (old, new))
        for label in olds | news:
            for was, now in self._differing_pairs(olds.get(label, []), news.get(label, [])):
                _, _, old_target, old_below = was
                _, new_text, new_target, new_below = now
                if old_below and new_below and not (old_target or new_target):
                    self._note_edit(was, now)
                    title = f' "{shortened(new_text, _LONGEST_TITLE)}"' if new_text else ""
                    yield from self._changes_below(f"{path}{label}{title} › ", old_below, new_below)
                else:
                    yield FieldChange(f"{path}{label}", *_texts(was, now))

    def _differing_pairs(
        self, olds: Sequence[Item], news: Sequence[Item]
    ) -> Iterator[tuple[Item, Item]]:
        """Pair the differing items of one field. An added or removed one gets `_ABSENT`."""
        waiting, unmatched_olds = grouped(news, _without_references), []
        for old in olds:
            equal = waiting.get(_without_references(old), [])
            if same := next((new for new in equal if self._is_same(old, new)), None):
                equal.remove(same)
                if old[3] and same != old:
                    self._note_edit(old, same)
            else:
                unmatched_olds.append(old)
        unmatched_news = [new for equal in waiting.values() for new in equal]
        if len(olds) == len(news) == 1 or (
            len(unmatched_olds) == len(unmatched_news) == 1 and not unmatched_olds[0][3]
        ):
            yield from zip(unmatched_olds, unmatched_news, strict=True)
            return
        is_few = len(unmatched_olds) * len(unmatched_news) <= _MAX_CANDIDATE_PAIRS
        candidates = (
            [(old, new) for old in unmatched_olds for new in unmatched_news] if is_few else []
        )
        # Parts that are at least half alike count as one edited part, the most alike first.
        for old, new in sorted(candidates, key=_likeness, reverse=True):
            if _likeness((old, new)) >= 0.5 and old in unmatched_olds and new in unmatched_news:
                unmatched_olds.remove(old)
                unmatched_news.remove(new)
                yield old, new
        yield from ((old, _ABSENT) for old in unmatched_olds)
        yield from ((_ABSENT, new) for new in unmatched_news)

    def _note_edit(self, old: Item, new: Item) -> None:
        self._edited.add((_tidy(described(old)), _tidy(described(new))))

    def _is_same(self, old: Item, new: Item) -> bool:
        """Tell whether two items that are otherwise equal also refer to the same data sets."""
        if old[2]:
            (kind, _, old_key), new_key = old[2].partition("/"), new[2].partition("/")[2]
            return self._is_same_target(kind, old_key, new_key)
        return not (old[3] and any(self._changes_below("", old[3], new[3])))


def _without_references(item: Item) -> object:
    """Return a key for an item that ignores which data sets it refers to."""
    label, text, target, below = item
    if target or below:
        return label, target.partition("/")[0], frozenset(map(_without_references, below))
    return label, _tidy(text)


def _likeness(pair: tuple[Item, Item]) -> float:
    """Return the share of their values that two parts have in common, plus 0.5 for equal titles."""
    old, new = pair
    if not (old[3] and new[3]):
        return 0
    shared = (Counter(old[3]) & Counter(new[3])).total()
    return 2 * shared / (len(old[3]) + len(new[3])) + (0.5 if old[1] and old[1] == new[1] else 0)


def _texts(old: Item, new: Item) -> tuple[str, str]:
    """Return the texts to show for two items. References of equal names get their ids added."""
    before, after = (_tidy(described(item)) or item[2] for item in (old, new))
    if before == after and old[2]:
        return f"{before} [{old[2]}]", f"{after} [{new[2]}]"
    return before, after


def _tidy(text: str) -> str:
    return " ".join(text.split())


def shortened(text: str, length: int) -> str:
    """Return the text on one line, cut to that length."""
    text = _tidy(text)
    return text if len(text) <= length else f"{text[: length - 1]}…"


def follows_from(change: FieldChange, old: ComparedAmount, new: ComparedAmount) -> bool:
    """Tell whether a field's change only repeats a change of the line itself.

    That is so if it is the line's name, unit or location, or a number that scaled with the amount.
    """
    repeated = [(line.name, line.unit, line.location) for line in (old, new)]
    if any(
        (change.old, change.new) == tuple(map(_tidy, pair)) for pair in zip(*repeated, strict=True)
    ):
        return True
    numbers = Value(change.old).number, Value(change.new).number
    stated = [line.amount if line.stored is None else line.stored for line in (old, new)]
    if numbers[0] and numbers[1] and stated[0] and stated[1]:
        return isclose(numbers[1] / numbers[0], stated[1] / stated[0], rel_tol=1e-6) and (
            stated[0] != stated[1]
        )
    return list(numbers) == stated and stated[0] != stated[1]
