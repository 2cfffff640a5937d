"""A unit as so many of the base unit of its quantity."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations
from math import isclose
from typing import NamedTuple

from lcigraph.model.table_text import rows_in
from lcigraph.model.values import Value

_LONGEST_SYMBOL = 40
_TIMES = re.compile(r" ?[*·⋅×] ?| x |[ .-]")
_JOINED = re.compile(r"(.+?)(a|y|d|yr|year|day|km|mi)")
_MONEY = re.compile(r"([A-Z]{3})[ _]?([12][0-9]{3})?")
_CARRIED = ("kg", "m3", "item", "person", "vehicle")


class Measure(NamedTuple):
    base: str
    size: float


@cache
def _table() -> dict[str, tuple[str, Fraction]]:
    """A symbol keeps its case, as Mg and mg differ. A word may have any, and a plural."""
    exact = {
        symbol: (row.first, Fraction(row["size"]))
        for row in rows_in("units.sizes")
        if row.keyword == "unit"
        for symbol in row["symbols"].split("; ")
    }
    words = {text.casefold(): size for text, size in exact.items() if len(text) > 3}
    return {f"{word}s": size for word, size in words.items()} | words | exact


@cache
def _listed(keyword: str) -> list[str]:
    return next(row.first.split() for row in rows_in("units.sizes") if row.keyword == keyword)


@lru_cache(maxsize=1024)
def measure_of(symbol: str) -> Measure | None:
    text = unicodedata.normalize("NFKC", symbol).replace("μ", "u").replace("^", "")
    text = " ".join(text.split())
    if (money := _MONEY.fullmatch(text)) and money[1] in _listed("currencies"):
        return Measure(" ".join(filter(None, money.groups())), 1)
    found = _simple(text) or next(_products(text), None) if len(text) < _LONGEST_SYMBOL else None
    return found and Measure(found[0], float(found[1]))


@cache
def _other_meanings() -> dict[str, list[Measure]]:
    meanings: dict[str, list[Measure]] = {}
    for row in (row for row in rows_in("units.sizes") if row.keyword == "also"):
        for symbol in row["symbols"].split("; "):
            meanings.setdefault(symbol, []).append(Measure(row.first, float(row["size"])))
    return meanings


def meanings_of(symbol: str) -> list[Measure]:
    """All units for which the symbol is known to stand, the usual one first."""
    usual, others = measure_of(symbol), _other_meanings()
    return [usual, *others.get(symbol, ())] if usual else others.get(symbol.casefold(), [])


def sure_measure_of(symbol: str) -> Measure | None:
    """The measure of a unit that no unit group defines. None for "gr", a grain or a gram."""
    return None if symbol in _listed("unsure") else measure_of(symbol)


def is_money(base: str) -> bool:
    """Whether a base unit is a currency, perhaps of one year."""
    return base.partition(" ")[0] in _listed("currencies")


def base_unit_of(symbol: str) -> str:
    return measure.base if (measure := measure_of(symbol)) else ""


def _simple(text: str) -> tuple[str, Fraction] | None:
    loose = text.casefold() if len(text) > 3 or text.casefold() == "kg" else text
    return _table().get(text) or _table().get(loose)


def _products(text: str) -> Iterator[tuple[str, Fraction]]:
    """Something over a time or a distance, or per something else."""
    pairs = [(text[: mark.start()], text[mark.end() :]) for mark in _TIMES.finditer(text)]
    joined = _JOINED.fullmatch(text)
    for one, other in [*pairs, (joined[1], joined[2])] if joined else pairs:
        first, second = _simple(one), _simple(other)
        if not (first and second):
            continue
        size = first[1] * second[1]
        # Nothing is carried for less than a metre, and "kg dm" is dry matter.
        if second[0] == "m" and second[1] >= 1 and first[0] in _CARRIED:
            yield ("t·km", size / 10**6) if first[0] == "kg" else (f"{first[0]}·km", size / 1000)
        elif second[0] == "a" and first[0] == "kW":
            yield "MJ", size * 31536
        elif second[0] == "a" and first[0] in (*_CARRIED, "m", "m2"):
            yield f"{first[0]}·a", size
    above, _, below = text.partition("/")
    if (first := _simple(above.strip())) and (second := _simple(below.strip("() "))):
        yield f"{first[0]}/{second[0]}", first[1] / second[1]


def measure_in_group(reference: str, sizes: Sequence[tuple[str, str]]) -> Measure | None:
    """The measure of a unit group's reference unit, given each unit's symbol and stated size.

    The other units decide only where the symbol is unknown or has several meanings. Their sizes are
    often rounded, so they never redefine a unit such as the kilogram.
    """
    meanings = meanings_of(reference)
    if measure_of(reference) and len(meanings) == 1:
        return meanings[0]
    bases = {meaning.base for meaning in meanings}
    neighbours = [pair for pair in _known_sizes(sizes) if not bases or pair[0].base in bases]
    if len({measure.base for measure, _ in neighbours}) != 1:
        return sure_measure_of(reference)
    # The base unit is the best witness, and after it the size with the most digits.
    neighbour, stated = min(
        neighbours, key=lambda pair: (pair[0].size != 1, -_digits(pair[1]), pair)
    )
    size = neighbour.size * stated if is_upside_down(sizes) else neighbour.size / stated
    implied = Measure(neighbour.base, size)
    nearest = nearest_meaning(reference, implied)
    if nearest and (measure_of(reference) or isclose(nearest.size, size, rel_tol=0.01)):
        return nearest
    return implied


def nearest_meaning(symbol: str, stated: Measure) -> Measure | None:
    """The symbol's meaning that comes closest to a stated size, if it has one of that quantity."""
    fitting = (meaning for meaning in meanings_of(symbol) if meaning.base == stated.base)
    return min(fitting, key=lambda meaning: abs(meaning.size - stated.size), default=None)


def _digits(number: float) -> int:
    return len(f"{number:.14e}".partition("e")[0].rstrip("0"))


def _known_sizes(sizes: Sequence[tuple[str, str]]) -> list[tuple[Measure, float]]:
    """The units that have one meaning, each with the size that its group states."""
    return [
        (measure, stated)
        for symbol, size in sizes
        if (measure := measure_of(symbol)) and len(meanings_of(symbol)) == 1
        if (stated := Value(size).number) and stated > 0
    ]


def is_upside_down(sizes: Sequence[tuple[str, str]]) -> bool:
    """Whether a group states how many of each unit make the reference unit, as some programs do."""
    votes = 0
    for (one, stated), (other, other_stated) in combinations(_known_sizes(sizes)[:12], 2):
        votes += isclose(one.size * stated, other.size * other_stated, rel_tol=0.01)
        votes -= isclose(one.size / stated, other.size / other_stated, rel_tol=0.01)
    return votes > 0


def times(amount: float, size: float) -> float:
    """Without the noise in the last digit, so that 0.7 g is 0.0007 kg."""
    return amount if size == 1 else float(f"{amount * size:.15g}")
