"""Lay out the sheet Results: a row for each indicator and scenario, a column for each module.

The modules are the life cycle stages of an EPD, such as A1-A3. ISO/TS 14048 has no entry for
results, so the sheet is written from the core layer and read into it.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lcigraph.export.neutral.entries import best
from lcigraph.export.results import StatedResult, declared_unit, in_order, stated_results
from lcigraph.formats.iso14048.xlsx import words
from lcigraph.lift.record import Record
from lcigraph.match.declarations import module_name

SHEET = "results"
NOT_DECLARED = "ND"
# The columns before and after those of the modules, by their names in workbook.words.
LEADING = ("process", "indicator", "unit", "per", "scenario")
TRAILING = ("total", "is impact", "id", "subtype", "mass")
NUMERIC = ("total", "mass")
_MODULE = re.compile(r"[A-D][1-7]?(?:-[A-D]?[1-7])?", re.IGNORECASE)
_NAMED_MODULE = re.compile(r"Module\b\s*(.*)", re.IGNORECASE | re.DOTALL)


class ResultRow(NamedTuple):
    """The texts of one row."""

    cells: dict[str, str]  # by the name of the column
    amounts: dict[str, str]  # by module
    origins: dict[str, object]  # by module, the amount's cell, in a row that was read


def result_rows(record: Record, language: str) -> list[ResultRow]:
    """Return the rows for a process's stated results. The caller adds the process's key."""
    core, rows = record.core, []
    shared = {"per": declared_unit(record), "subtype": core.text("subtype")}
    for result in stated_results(record):
        cells = shared | {
            "indicator": best(result.names, language),
            "unit": result.unit,
            "is impact": words.word("true" if result.is_impact else "false", language),
            "id": result.indicator_id,
        }
        if not result.amounts:
            rows.append(ResultRow(cells | {"total": result.value or NOT_DECLARED}, {}, {}))
        for scenario, amounts in _by_scenario(result):
            own = {"scenario": scenario, "mass": core.text("referenceMass")}
            rows.append(ResultRow(cells | own, amounts, {}))
    return rows


def _by_scenario(result: StatedResult) -> Iterator[tuple[str, dict[str, str]]]:
    """Yield each scenario with its amounts by module. A module stated twice takes another row."""
    rows: dict[str, list[dict[str, str]]] = defaultdict(list)
    for amount in result.declared:
        own = rows[amount.scenario]
        if all(amount.module in row for row in own):
            own.append({})
        free = next(row for row in own if amount.module not in row)
        free[amount.module] = amount.value or NOT_DECLARED
    for scenario in sorted(rows):
        yield from ((scenario, row) for row in rows[scenario])


def module_headings(modules: set[str]) -> dict[str, str]:
    """Return the heading of each module, in the order of the life cycle."""
    return {
        module: module if _MODULE.fullmatch(module) else f"Module {module}".strip()
        for module, _ in in_order((module, "") for module in modules)
    }


def module_under(heading: str) -> str | None:
    """Return the module that a heading stands for, or None."""
    if named := _NAMED_MODULE.fullmatch(heading):
        return named[1]
    module = module_name(heading)
    return module if _MODULE.fullmatch(module) else None
