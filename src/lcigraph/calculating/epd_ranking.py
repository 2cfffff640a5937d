"""Rank what EPDs declare for the product stage (A1-A3) among comparable EPDs, for `find`.

An EPD is an environmental product declaration. A *standard* indicator is one of EN 15804, and its
`marks` are its abbreviations, such as "GWP".
"""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Container, Iterable
from typing import NamedTuple

from lcigraph.model.codes import code_lists
from lcigraph.rows.tables import Declared, Listing


class Standing(NamedTuple):
    """One EPD's result for an indicator, and its rank among comparable EPDs."""

    declared: Declared
    per_base_unit: float | None  # per kg, m2 or the like; None without a value or a product amount
    percentile: float | None  # per cent of the others that are lower (ties half); None if none
    like_ones: int  # how many other EPDs it is compared with


def standings(
    declared: Iterable[Declared], epds: Iterable[Listing], indicator: str, matches: Container[str]
) -> dict[str, Standing]:
    """Return the standing of each EPD that has the indicator, by the IRI of its record.

    EPDs are comparable if they have the same category, indicator and base unit. Those without a
    category are compared in two groups: the `matches` of the search, and the rest.
    """
    categories = {epd.record: epd.category for epd in epds}
    chosen: dict[str, tuple[tuple[int, int], Declared]] = {}
    for result in declared:
        fit = _fit(result, _normalised(indicator)) if result.record in categories else None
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
    """Rate how well a result's indicator fits the wanted one: lower is better, None is no fit.

    A whole name or id comes before the start of one, and a total before its parts.
    """
    indicators = code_lists("core")["Indicator"]
    code = indicators.find(result.standard)
    names = [result.indicator, result.standard, result.standard.partition(" ")[0]]
    names += [code.label, *code.row["marks"].split("; ")] if code else []
    marks = [_normalised(name) for name in names]
    order = indicators.codes.index(code) if code else len(indicators.codes)
    if wanted and wanted in (*marks, _normalised(result.indicator_id)):
        return 0, order
    return (1, order) if any(mark.startswith(f"{wanted} ") for mark in marks) else None


def _normalised(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


def _scale(result: Declared) -> str:
    """Return the unit to compare by. Of a standard indicator it is the first word, such as "kg".

    Publishers spell the rest in many ways.
    """
    return _normalised(result.unit).partition(" ")[0] if result.standard else result.unit
