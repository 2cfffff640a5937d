"""Read a unit's symbol as a multiple of a base unit: "g" is 0.001 kg, and "kWh" is 3.6 MJ.

To add a unit, add a row to `match/tables/units.sizes`. A row holds the base unit, the size of the
unit in that base unit, and its symbols with "; " between them:

    unit kg | 0.001 | g; gram

For another spelling of a known unit, add a symbol to its row. A row that starts with `also` gives a
symbol such as "ton" a further meaning. The sizes in a data set's unit group then tell which is
meant. Products and quotients of listed units, such as "t*km", "m2a" and "kg/m3", need no row.
"""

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
_CARRIED = ("kg", "m3", "item", "person", "vehicle")  # can be multiplied by a distance


class Measure(NamedTuple):
    """A unit as a multiple of a base unit: a gram is `Measure("kg", 0.001)`."""

    base: str
    size: float


@cache
def _table() -> dict[str, tuple[str, Fraction]]:
    """Return the base unit and the size of each symbol in the table.

    Short symbols keep their case, as Mg and mg differ. Longer ones may have any case, and a plural.
    """
    exact = {
        symbol: (row.first, Fraction(row["size"]))
        for row in rows_in("units.sizes")
        if row.keyword == "unit"
        for symbol in row["symbols"].split("; ")
    }
    words = {text.casefold(): size for text, size in exact.items() if len(text) > 3}
    return {f"{word}s": size for word, size in words.items()} | words | exact


@cache
def _words_of_row(keyword: str) -> list[str]:
    """Return the words in the table's row with this keyword, "currencies" or "unsure"."""
    return next(row.first.split() for row in rows_in("units.sizes") if row.keyword == keyword)


@lru_cache(maxsize=1024)
def measure_of(symbol: str) -> Measure | None:
    """Return the usual meaning of a unit's symbol, or None if it is unknown."""
    text = unicodedata.normalize("NFKC", symbol).replace("μ", "u").replace("^", "")
    text = " ".join(text.split())
    if (money := _MONEY.fullmatch(text)) and money[1] in _words_of_row("currencies"):
        return Measure(" ".join(filter(None, money.groups())), 1)
    if len(text) >= _LONGEST_SYMBOL:
        return None
    unit = _listed_unit(text) or next(_compound_units(text), None)
    return Measure(unit[0], float(unit[1])) if unit else None


@cache
def _other_meanings() -> dict[str, list[Measure]]:
    meanings: dict[str, list[Measure]] = {}
    for row in (row for row in rows_in("units.sizes") if row.keyword == "also"):
        for symbol in row["symbols"].split("; "):
            meanings.setdefault(symbol, []).append(Measure(row.first, float(row["size"])))
    return meanings


def meanings_of(symbol: str) -> list[Measure]:
    """Return all units for which a symbol is known to stand, the usual one first."""
    usual, others = measure_of(symbol), _other_meanings()
    return [usual, *others.get(symbol, ())] if usual else others.get(symbol.casefold(), [])


def sure_measure_of(symbol: str) -> Measure | None:
    """As `measure_of`, but None for a symbol that is unsure by itself: "gr", a grain or a gram.

    It is for units that no unit group defines.
    """
    return None if symbol in _words_of_row("unsure") else measure_of(symbol)


def is_money(base: str) -> bool:
    """Whether a base unit is a currency, perhaps of one year."""
    return base.partition(" ")[0] in _words_of_row("currencies")


def base_unit_of(symbol: str) -> str:
    """Return the base unit of a symbol, such as "kg" for "g", or "" if it is unknown."""
    return measure.base if (measure := measure_of(symbol)) else ""


def _listed_unit(text: str) -> tuple[str, Fraction] | None:
    loose = text.casefold() if len(text) > 3 or text.casefold() == "kg" else text
    return _table().get(text) or _table().get(loose)


def _compound_units(text: str) -> Iterator[tuple[str, Fraction]]:
    """Yield the readings of a symbol as a unit times a time or a distance, or per another unit."""
    pairs = [(text[: mark.start()], text[mark.end() :]) for mark in _TIMES.finditer(text)]
    joined = _JOINED.fullmatch(text)
    for left, right in [*pairs, (joined[1], joined[2])] if joined else pairs:
        first, second = _listed_unit(left), _listed_unit(right)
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
    if (first := _listed_unit(above.strip())) and (second := _listed_unit(below.strip("() "))):
        yield f"{first[0]}/{second[0]}", first[1] / second[1]


def measure_in_group(reference: str, sizes: Sequence[tuple[str, str]]) -> Measure | None:
    """Return the measure of a unit group's reference unit, given each unit's symbol and size.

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
    # The base unit's size is the most reliable, and after it the size with the most digits.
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
    """Return the symbol's meaning that is closest to a stated size of the same quantity."""
    fitting = (meaning for meaning in meanings_of(symbol) if meaning.base == stated.base)
    return min(fitting, key=lambda meaning: abs(meaning.size - stated.size), default=None)


def _digits(number: float) -> int:
    return len(f"{number:.14e}".partition("e")[0].rstrip("0"))


def _known_sizes(sizes: Sequence[tuple[str, str]]) -> list[tuple[Measure, float]]:
    """Return the units that have one meaning, each with the size that its group states."""
    return [
        (measure, stated)
        for symbol, size in sizes
        if (measure := measure_of(symbol)) and len(meanings_of(symbol)) == 1
        if (stated := Value(size).number) and stated > 0
    ]


def is_upside_down(sizes: Sequence[tuple[str, str]]) -> bool:
    """Whether a group states how many of each unit make the reference unit, as some programs do."""
    votes = 0
    for (measure, stated), (other, other_stated) in combinations(_known_sizes(sizes)[:12], 2):
        votes += isclose(measure.size * stated, other.size * other_stated, rel_tol=0.01)
        votes -= isclose(measure.size / stated, other.size / other_stated, rel_tol=0.01)
    return votes > 0


def times(amount: float, size: float) -> float:
    """Multiply without noise in the last digit, so that 0.7 g is 0.0007 kg.

    A size of 1 or -1 keeps every digit of the amount.
    """
    return amount * size if abs(size) == 1 else float(f"{amount * size:.15g}")
