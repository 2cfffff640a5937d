"""What EPDs declare for the product stage, per base unit, and how each stands among its like."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Container, Iterable
from typing import NamedTuple

from lcigraph.model.codes import code_lists
from lcigraph.rows.tables import Declared, Listing


class Standing(NamedTuple):
    """One EPD's result. Both numbers are None where it has none per base unit."""

    declared: Declared
    per_base_unit: float | None
    percentile: float | None  # of the like ones, the per cent that are lower; an equal one is half
    like_ones: int


def standings(
    declared: Iterable[Declared], epds: Iterable[Listing], indicator: str, matches: Container[str]
) -> dict[str, Standing]:
    """By the record of each of the EPDs that has the indicator.

    Like ones have the same category, indicator and base unit. Without a category nothing tells what
    is alike, so only such EPDs are compared as are among the `matches` of the search.
    """
    categories = {epd.record: epd.category for epd in epds}
    chosen: dict[str, tuple[tuple[int, int], Declared]] = {}
    for result in declared:
        fit = _fit(result, _mark(indicator)) if result.record in categories else None
        if fit and (result.record not in chosen or fit < chosen[result.record][0]):
            chosen[result.record] = fit, result
    groups: dict[tuple[object, ...], list[tuple[Declared, float]]] = defaultdict(list)
    by_record = {}
    for record, (_, result) in chosen.items():
        by_record[record] = Standing(result, None, None, 0)
        if result.value is not None and result.base_amount:
            products = categories[record] or record in matches
            key = products, result.standard or result.indicator, _scale(result), result.base_unit
            # Without the noise in the last digits, so that equal results are equal.
            groups[key].append((result, float(f"{result.value / abs(result.base_amount):.14g}")))
    for group in groups.values():
        values, others = sorted(value for _, value in group), len(group) - 1
        for result, value in group:
            lower = (bisect_left(values, value) + bisect_right(values, value) - 1) / 2
            percentile = round(100 * lower / others, 1) if others else None
            by_record[result.record] = Standing(result, value, percentile, others)
    return by_record


def _fit(result: Declared, wanted: str) -> tuple[int, int] | None:
    """Lower is better: a whole name or id before the start of one, and a total before its parts."""
    indicators = code_lists("core")["Indicator"]
    code = indicators.find(result.standard)
    names = [result.indicator, result.standard, result.standard.partition(" ")[0]]
    names += [code.label, *code.row["marks"].split("; ")] if code else []
    marks = [_mark(name) for name in names]
    order = indicators.codes.index(code) if code else len(indicators.codes)
    if wanted and wanted in (*marks, _mark(result.indicator_id)):
        return 0, order
    return (1, order) if any(mark.startswith(f"{wanted} ") for mark in marks) else None


def _mark(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def _scale(result: Declared) -> str:
    """What its unit starts with, such as "kg". Publishers spell the rest of it in many ways."""
    return _mark(result.unit).partition(" ")[0] if result.standard else result.unit
