"""Work out which exchange or factor of an old data set became which of the new one.

A *line* is an exchange, a characterisation factor or a result that an EPD states. Lines are paired
in rounds. Each round has a *key*, which identifies the flow, and a *scope*, which says whether
direction and location must agree too.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from math import inf, log
from typing import NamedTuple, TypeAlias

from lcigraph.calculating.chain.offers import folded
from lcigraph.compare.amounts import is_same_amount, ratio_of
from lcigraph.compare.contents import ComparedAmount
from lcigraph.compare.pairing import grouped
from lcigraph.compare.reading import FlowName, flow_name

Key: TypeAlias = Callable[[ComparedAmount], Hashable]

_MAX_CANDIDATE_PAIRS = 10_000  # pairs of lines with one key that are weighed against each other


class PairedLines(NamedTuple):
    """The lines of two data sets: the pairs of old and new, and those without a partner."""

    pairs: list[tuple[ComparedAmount, ComparedAmount]]
    removed: list[ComparedAmount]
    added: list[ComparedAmount]


def pair_lines(
    old: Sequence[ComparedAmount],
    new: Sequence[ComparedAmount],
    new_id: Callable[[str], str],
    renamed: Mapping[FlowName, FlowName],
) -> PairedLines:
    """Pair the lines of two data sets by their flows, trying the surest evidence first.

    `new_id` gives the id that an old flow has in the new release, or nothing if it cannot tell.
    """

    def new_name(line: ComparedAmount) -> FlowName:
        return renamed.get(name := flow_name(line), name)

    # A key for the old line and one for the new: by id and name, name, id, and substance.
    flow_keys: list[tuple[Key, Key]] = [
        (
            lambda line: (new_id(line.flow), new_name(line)),
            lambda line: (line.flow, flow_name(line)),
        ),
        (lambda line: line.name and new_name(line), lambda line: flow_name(line)),
        (lambda line: new_id(line.flow), lambda line: line.flow),
        (lambda line: line.substance, lambda line: line.substance),
    ]
    paired = PairedLines([], list(old), list(new))
    for scope in _in_place_and_direction, _in_direction, _anywhere:
        for old_key, new_key in flow_keys:
            paired = _pair_by_key(paired, old_key, new_key, scope)
    paired = _pair_by_key(paired, _name_and_amount, _name_and_amount, _in_direction, is_strict=True)
    return _pair_by_key(paired, _is_reference, _is_reference, _anywhere)


def pair_by_amount(paired: PairedLines) -> list[tuple[ComparedAmount, ComparedAmount]]:
    """Pair removed with added lines that have the same amount, where no other line has it."""
    removed, added = (grouped(lines, _amount) for lines in (paired.removed, paired.added))
    return [
        (olds[0], added[key][0])
        for key, olds in removed.items()
        if key and len(olds) == len(added.get(key, ())) == 1
    ]


def _in_place_and_direction(line: ComparedAmount) -> Hashable:
    return line.sort, line.direction, line.location


def _in_direction(line: ComparedAmount) -> Hashable:
    """Ignore the location of an exchange. That of a factor or result always counts."""
    return line.sort, line.direction, line.sort != "exchange" and line.location


def _anywhere(line: ComparedAmount) -> Hashable:
    return line.sort, line.sort != "exchange" and line.location


def _is_reference(line: ComparedAmount) -> Hashable:
    return line.is_reference


def _amount(line: ComparedAmount) -> Hashable:
    return line.base_amount and (line.sort, f"{line.base_amount:.9g}", line.base_unit)


def _name_and_amount(line: ComparedAmount) -> Hashable:
    return folded(line.name), line.base_amount and f"{line.base_amount:.9g}"


def _pair_by_key(
    paired: PairedLines, old_key: Key, new_key: Key, scope: Key, is_strict: bool = False
) -> PairedLines:
    """Pair further lines that agree in their key and their scope.

    With `is_strict`, lines that both have a compartment are not paired.
    """
    if not (paired.removed and paired.added):
        return paired
    news = grouped(paired.added, lambda line: (new_key(line), scope(line)))
    keyed = ((key, line) for line in paired.removed if (key := old_key(line)))
    pairs = [
        (old, new)
        for key, olds in grouped(keyed, lambda both: (both[0], scope(both[1]))).items()
        for old, new in _pair_closest([line for _, line in olds], news.get(key, []))
        if not (is_strict and old.compartment and new.compartment)
    ]
    old_parts, new_parts = {old.part for old, _ in pairs}, {new.part for _, new in pairs}
    return PairedLines(
        [*paired.pairs, *pairs],
        [line for line in paired.removed if line.part not in old_parts],
        [line for line in paired.added if line.part not in new_parts],
    )


def _pair_closest(
    olds: list[ComparedAmount], news: list[ComparedAmount]
) -> Iterable[tuple[ComparedAmount, ComparedAmount]]:
    """Among lines of one flow, pair those that are most alike, whatever their order."""
    if not news or len(olds) == len(news) == 1:
        return zip(olds, news, strict=False)
    olds, news = (sorted(lines, key=_order) for lines in (olds, news))
    if len(olds) * len(news) > _MAX_CANDIDATE_PAIRS:
        return _pair_equal_first(olds, news)
    pairs, old_parts, new_parts = [], set(), set()
    for old, new in sorted(((old, new) for old in olds for new in news), key=_distance):
        if old.part not in old_parts and new.part not in new_parts:
            pairs.append((old, new))
            old_parts.add(old.part)
            new_parts.add(new.part)
    return pairs


def _pair_equal_first(
    olds: list[ComparedAmount], news: list[ComparedAmount]
) -> list[tuple[ComparedAmount, ComparedAmount]]:
    """Pair equal amounts, then the rest by size. For lists too long to weigh every pair."""
    waiting, pairs, others = grouped(reversed(news), _amount), [], []
    for old in olds:
        if equal := waiting.get(_amount(old)):
            pairs.append((old, equal.pop()))
        else:
            others.append(old)
    left = sorted((line for lines in waiting.values() for line in lines), key=_order)
    return [*pairs, *zip(others, left, strict=False)]


def _order(line: ComparedAmount) -> tuple[object, ...]:
    return line.base_amount or 0, line.supplier, line.fields


def _distance(pair: tuple[ComparedAmount, ComparedAmount]) -> tuple[object, ...]:
    old, new = pair
    ratio = ratio_of(old, new)
    return (
        not is_same_amount(old, new),
        old.is_reference != new.is_reference,
        old.supplier != new.supplier,
        len(set(old.fields) ^ set(new.fields)),
        abs(log(abs(ratio))) if ratio else inf,
    )
