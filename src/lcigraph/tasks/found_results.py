"""The results that `find --method` adds: calculated for processes, and as declared for EPDs."""

from collections.abc import Container, Sequence
from typing import TypeAlias

from lcigraph.calculating.declared import Standing, standings
from lcigraph.errors import LcigraphError
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import Declared, Listing, Method
from lcigraph.search.data_sets import newest_listings
from lcigraph.search.nearest import did_you_mean
from lcigraph.tasks.data_source import DataSource

Cells: TypeAlias = dict[str, str | int | float | None]

_OF_CALCULATE = ("value_per_base_unit", "unit", "base_unit", "method")
_GAPS = ("cut_off", "left_out", "unallocated", "guessed", "note")
RESULT_COLUMNS = (*_OF_CALCULATE, "percentile", "like_ones", *_GAPS)
_OF_EPDS = (
    "An EPD's result is what it declares for A1-A3. Its percentile is among the EPDs with its "
    "category, indicator and base unit; without a category, among those that were found."
)
_OF_CHAINS = (
    "A process's result is with its supply chain, and lacks what was cut off or left out. "
    "`calculate --process` says what that is, and what was assumed."
)


def results_of(
    listings: Sequence[Listing],
    method: str,
    rows: Rows,
    source: DataSource,
    matches: Container[str],
    notes: list[str],
) -> list[Cells]:
    """The cells of each listing. `matches` are all records found. It adds to the notes."""
    declared = list(rows.select(Declared))
    epds = rows.select(Listing, "record IN (SELECT record FROM Declared)")
    of_epds = standings(declared, newest_listings(epds), method, matches)
    cells = {
        one.record: _declared(of_epds[one.record]) for one in listings if one.record in of_epds
    }
    if cells:
        notes.append(_OF_EPDS)
    others = {one.record for one in listings if one.kind == "process"} - cells.keys()
    if declared and not of_epds and not next(rows.select(Method), None):
        names = {name for result in declared for name in (result.standard, result.indicator)}
        hint = did_you_mean(method, filter(None, names))
        raise LcigraphError(f'no EPD declares "{method}", and the data has no LCIA method.{hint}')
    if others or not of_epds:
        try:
            cells |= _calculated(others, method, rows, source, notes)
        except LcigraphError as error:
            if not of_epds:
                raise
            notes.append(f"Only EPDs that declare it have a result, as {error}")
    return [cells.get(listing.record, {}) for listing in listings]


def _declared(standing: Standing) -> Cells:
    result, note = standing.declared, ""
    if standing.per_base_unit is None:
        lacking = "single number for A1-A3" if result.value is None else "amount in a known unit"
        note = f"no value, as it declares no {lacking}"
    return {
        "value_per_base_unit": standing.per_base_unit,
        "unit": result.unit,
        "base_unit": result.base_unit,
        "method": result.standard or result.indicator,
        "percentile": standing.percentile,
        "like_ones": standing.like_ones,
        "note": note,
    }


def _calculated(
    records: Container[str], method: str, rows: Rows, source: DataSource, notes: list[str]
) -> dict[str, Cells]:
    """By record, what `calculate` gives for it."""
    from lcigraph.calculating.impacts import Impacts
    from lcigraph.calculating.request import Request
    from lcigraph.calculating.supply_chain import SupplyChain
    from lcigraph.calculating.views.results import COLUMNS, ResultRows

    with source.reporter.progress_bar("Calculating") as on_progress:
        if on_progress:
            on_progress(0, 1)
        chain = SupplyChain(rows, Request(methods=[method], choices=source.choices()))
        if not chain.demands:
            raise LcigraphError("the data has no process")
        impacts = Impacts(chain, rows)
        if len(impacts.methods) > 1:
            names = "".join(f"\n  {category.name}" for category in impacts.methods)
            raise LcigraphError(f'"{method}" has several categories. Give one of:{names}')
        of_demand = ResultRows(chain, impacts).of_demand
    cells = {}
    for place, demand in enumerate(chain.demands):
        if demand.process.record in records:
            row = dict(zip(COLUMNS, next(of_demand(place)), strict=True))
            if row["value_per_base_unit"] is None and not row["note"]:
                row["note"] = "no value, as its reference amount is in no known unit"
            cells[demand.process.record] = {key: row[key] for key in (*_OF_CALCULATE, *_GAPS)}
    notes += [_OF_CHAINS, *map(str, impacts.notes)] if cells else []
    return cells
