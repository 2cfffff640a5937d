"""The fields in which two versions of a data set, or of one of its exchanges, differ."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from math import isclose
from typing import NamedTuple

from lcigraph.compare.contents import ComparedAmount
from lcigraph.compare.fields import Item, Items, described
from lcigraph.compare.pairing import grouped
from lcigraph.model.values import Value

_LONGEST_TITLE = 60
_MOST_RIVALS = 40_000  # pairs of parts that are weighed against each other
_NOTHING: Item = ("", "", "", ())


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
        # Parts that were edited, as a field that points at one of them shows it.
        self._edited: set[tuple[str, str]] = set()

    def changes(self, old: Items, new: Items) -> list[FieldChange]:
        """An edit of a part is told there, and not again where a field points at the part."""
        changes = list(self._below("", old, new))
        return [change for change in changes if (change.old, change.new) not in self._edited]

    def _below(self, path: str, old: Items, new: Items) -> Iterator[FieldChange]:
        olds, news = (grouped(dict.fromkeys(items), lambda item: item[0]) for items in (old, new))
        for label in olds | news:
            for was, now in self._paired(olds.get(label, []), news.get(label, [])):
                if was[3] and now[3] and not (was[2] or now[2]):
                    self._note_edit(was, now)
                    title = f' "{shortened(now[1], _LONGEST_TITLE)}"' if now[1] else ""
                    yield from self._below(f"{path}{label}{title} › ", was[3], now[3])
                else:
                    yield FieldChange(f"{path}{label}", *_texts(was, now))

    def _paired(self, olds: Sequence[Item], news: Sequence[Item]) -> Iterator[tuple[Item, Item]]:
        """Those of one field that differ. What was added or removed is paired with nothing."""
        waiting, left = grouped(news, _without_references), []
        for old in olds:
            equal = waiting.get(_without_references(old), [])
            if same := next((new for new in equal if self._is_same(old, new)), None):
                equal.remove(same)
                if old[3] and same != old:
                    self._note_edit(old, same)
            else:
                left.append(old)
        others = [new for equal in waiting.values() for new in equal]
        if len(olds) == len(news) == 1 or (len(left) == len(others) == 1 and not left[0][3]):
            yield from zip(left, others, strict=True)
            return
        is_few = len(left) * len(others) <= _MOST_RIVALS
        rivals = [(old, new) for old in left for new in others] if is_few else []
        for old, new in sorted(rivals, key=_likeness, reverse=True):
            if _likeness((old, new)) >= 0.5 and old in left and new in others:
                left.remove(old)
                others.remove(new)
                yield old, new
        yield from ((old, _NOTHING) for old in left)
        yield from ((_NOTHING, new) for new in others)

    def _note_edit(self, old: Item, new: Item) -> None:
        self._edited.add((_tidy(described(old)), _tidy(described(new))))

    def _is_same(self, old: Item, new: Item) -> bool:
        """For two items that are equal but for their references."""
        if old[2]:
            (kind, _, old_key), new_key = old[2].partition("/"), new[2].partition("/")[2]
            return self._is_same_target(kind, old_key, new_key)
        return not (old[3] and any(self._below("", old[3], new[3])))


def _without_references(item: Item) -> object:
    label, text, target, below = item
    if target or below:
        return label, target.partition("/")[0], frozenset(map(_without_references, below))
    return label, _tidy(text)


def _likeness(pair: tuple[Item, Item]) -> float:
    """The share of their values that two parts have in common. An equal title counts as half."""
    old, new = pair
    if not (old[3] and new[3]):
        return 0
    shared = (Counter(old[3]) & Counter(new[3])).total()
    return 2 * shared / (len(old[3]) + len(new[3])) + (0.5 if old[1] and old[1] == new[1] else 0)


def _texts(old: Item, new: Item) -> tuple[str, str]:
    """References of one name are told apart by their ids."""
    before, after = (_tidy(described(item)) or item[2] for item in (old, new))
    if before == after and old[2]:
        return f"{before} [{old[2]}]", f"{after} [{new[2]}]"
    return before, after


def _tidy(text: str) -> str:
    return " ".join(text.split())


def shortened(text: str, length: int) -> str:
    """On one line, and cut to that length."""
    text = _tidy(text)
    return text if len(text) <= length else f"{text[: length - 1]}…"


def follows_from(change: FieldChange, old: ComparedAmount, new: ComparedAmount) -> bool:
    """Whether a field only repeats the line's name, unit or place, or grew with its number."""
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
