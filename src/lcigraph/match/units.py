"""A unit as so many of the base unit of its quantity."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations
from math import isclose
from typing import NamedTuple

from lcigraph.model.rows import rows_in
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
def _currencies() -> list[str]:
    return next(row.first.split() for row in rows_in("units.sizes") if row.keyword == "currencies")


@lru_cache(maxsize=1024)
def measure_of(symbol: str) -> Measure | None:
    text = unicodedata.normalize("NFKC", symbol).replace("μ", "u").replace("^", "")
    text = " ".join(text.split())
    if (money := _MONEY.fullmatch(text)) and money[1] in _currencies():
        return Measure(" ".join(filter(None, money.groups())), 1)
    found = _simple(text) or next(_products(text), None) if len(text) < _LONGEST_SYMBOL else None
    return found and Measure(found[0], float(found[1]))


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
        if second[0] == "m" and first[0] in _CARRIED:
            yield ("t·km", size / 10**6) if first[0] == "kg" else (f"{first[0]}·km", size / 1000)
        elif second[0] == "a" and first[0] == "kW":
            yield "MJ", size * 31536
        elif second[0] == "a" and first[0] in (*_CARRIED, "m", "m2"):
            yield f"{first[0]}·a", size
    above, _, below = text.partition("/")
    if (first := _simple(above.strip())) and (second := _simple(below.strip("() "))):
        yield f"{first[0]}/{second[0]}", first[1] / second[1]


def measure_in_group(reference: str, sizes: Sequence[tuple[str, str]]) -> Measure | None:
    """That of a unit group's reference unit, by the units beside it that we know."""
    ours = measure_of(reference)
    known = [
        (measure, stated)
        for symbol, size in sizes
        if (measure := measure_of(symbol)) and (stated := Value(size).number) and stated > 0
    ]
    # Some programs write how many of each unit make the reference unit.
    if _is_upside_down(known):
        known = [(measure, 1 / stated) for measure, stated in known]
    others = [pair for pair in known if pair[0] != ours and (not ours or pair[0].base == ours.base)]
    if not others or len({measure.base for measure, _ in others}) > 1:
        return ours
    measure, stated = min(others, key=lambda pair: pair[0].size != 1)
    own = Measure(measure.base, measure.size / stated)
    # A slight difference is rounding and a great one a mistake. Between them is another definition.
    is_variant = ours and 1e-4 < abs(own.size / ours.size - 1) < 0.25
    return own if is_variant or not ours else ours


def _is_upside_down(known: Iterable[tuple[Measure, float]]) -> bool:
    votes = 0
    for (one, stated), (other, other_stated) in combinations(list(known)[:12], 2):
        votes += isclose(one.size * stated, other.size * other_stated, rel_tol=0.01)
        votes -= isclose(one.size / stated, other.size / other_stated, rel_tol=0.01)
    return votes > 0


def times(amount: float, size: float) -> float:
    """Without the noise in the last digit, so that 0.7 g is 0.0007 kg."""
    return amount if size == 1 else float(f"{amount * size:.15g}")
