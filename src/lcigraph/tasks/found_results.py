"""Work out the result columns that `find --method` adds to the data sets it lists.

A process gets its calculated life cycle result, and an EPD the result that it declares.

A *listing* is the search row of one data set. Values are per *base unit* of the product, such as 1
kg, so that they compare. `like_ones` counts the EPDs among which the percentile is taken.
"""

from collections.abc import Container, Sequence
from typing import TypeAlias

from lcigraph.calculating.epd_ranking import Standing, standings
from lcigraph.errors import LcigraphError
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import Declared, Listing, Method
from lcigraph.search.data_sets import newest_listings
from lcigraph.search.nearest import did_you_mean
from lcigraph.tasks.data_source import DataSource

Cells: TypeAlias = dict[str, str | int | float | None]

_VALUE_COLUMNS = ("value_per_base_unit", "unit", "base_unit", "method")
_GAP_COLUMNS = ("cut_off", "left_out", "unallocated", "guessed", "note")
RESULT_COLUMNS = (*_VALUE_COLUMNS, "percentile", "like_ones", *_GAP_COLUMNS)
_EPD_NOTE = (
    "An EPD's result is what it declares for A1-A3. Its percentile is among the EPDs with its "
    "category, indicator and base unit; without a category, among those that were found."
)
_PROCESS_NOTE = (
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
    """Return the result cells of each listing, and append to `notes` how to read them.

    `matches` holds every record that the search found, listed or not. EPDs without a category are
    ranked among these.
    """
    declared = list(rows.select(Declared))
    epds = rows.select(Listing, "record IN (SELECT record FROM Declared)")
    epd_standings = standings(declared, newest_listings(epds), method, matches)
    cells = {
        listing.record: _declared(epd_standings[listing.record])
        for listing in listings
        if listing.record in epd_standings
    }
    if cells:
        notes.append(_EPD_NOTE)
    to_calculate = {
        listing.record for listing in listings if listing.kind == "process"
    } - cells.keys()
    if declared and not epd_standings and not next(rows.select(Method), None):
        names = {name for result in declared for name in (result.standard, result.indicator)}
        hint = did_you_mean(method, filter(None, names))
        raise LcigraphError(f'no EPD declares "{method}", and the data has no LCIA method.{hint}')
    if to_calculate or not epd_standings:
        try:
            cells |= _calculated(to_calculate, method, rows, source, notes)
        except LcigraphError as error:
            if not epd_standings:
                raise
            notes.append(f"Only EPDs that declare it have a result, as {error}")
    return [cells.get(listing.record, {}) for listing in listings]


def _declared(standing: Standing) -> Cells:
    """Return the cells for an EPD's declared result and its rank among similar EPDs."""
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
    """Return the cells that `calculate` gives for these processes, by record."""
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
            cells[demand.process.record] = {
                key: row[key] for key in (*_VALUE_COLUMNS, *_GAP_COLUMNS)
            }
    if cells:
        notes += [_PROCESS_NOTE, *map(str, impacts.notes)]
    return cells
