"""The lists of the processes that make, use or emit a flow, a substance or a product.

A *use* is one exchange of a process, whether input or output. Its *role* is a key of `_ROLES`, and
decides in which list it stands.
"""

import math
from functools import partial
from typing import NamedTuple

from lcigraph.web import wording
from lcigraph.web.index.reading import Index, IndexedRecord
from lcigraph.web.pages.page import Page

_ROLES = {
    "makes": "Made by",
    "uses": "Used by",
    "emits": "Emitted by",
    "gives": "An output of",  # where it goes is not known
    "lists": "Listed by",
}
_SIZE = 25  # rows on one page of a list


class Quantity(NamedTuple):
    """An amount in a base unit, so that those of different processes can be compared."""

    value: float
    unit: str


class Use(NamedTuple):
    """One input or output of a process."""

    process: IndexedRecord
    amount: str | None
    unit: str
    compartment: str
    is_by_module: bool  # an indicator of an EPD, whose modules state the amounts
    per: str  # the reference of the process, such as "1 t Steel"
    in_base_unit: Quantity | None  # the amount in kg, MJ or another base unit
    per_unit: Quantity | None  # that per one base unit of the reference, as in kg/kg


def list_uses(page: Page, column: str, value: str) -> None:
    """Add a list for each role of the exchanges that have this value in that column.

    `column` is one of the index's table `exchanges`: "flow", "cas", "product" or "elementary".
    """
    index = page.site.index
    query = f"""SELECT role, count(*), count(DISTINCT record) FROM exchanges
        WHERE {column} = ? GROUP BY role"""
    totals = {role: counts for role, *counts in index.rows(query, value)}
    for role, title in _ROLES.items():
        rows, processes = totals.get(role, (0, 0))
        fetch = partial(_uses, index, column, value, role)
        listing = page.add_listing(role, title, "uses", rows, fetch, _SIZE)
        listing.tally = wording.processes_in_rows(processes, rows)


def _uses(index: Index, column: str, value: str, role: str, start: int, size: int) -> list[Use]:
    query = f"""SELECT record, e.amount, e.unit, compartment, is_by_module,
            b.amount, b.unit, b.name, e.base_amount, e.base_unit,
            e.base_amount / abs(b.base_amount), e.base_unit || '/' || b.base_unit
        FROM exchanges e LEFT JOIN bases b USING (record)
        WHERE {column} = ? AND role = ? ORDER BY e.rowid LIMIT ? OFFSET ?"""
    uses = []
    for row in index.rows(query, value, role, size, start):
        process_id, amount, unit, compartment, is_by_module = row[:5]
        reference, in_base_unit, per_unit = row[5:8], row[8:10], row[10:]
        uses.append(
            Use(
                index.by_id(process_id),
                amount,
                unit,
                compartment,
                bool(is_by_module),
                wording.per(*reference),
                _quantity(*in_base_unit),
                _quantity(*per_unit) if unit else None,
            )
        )
    return uses


def _quantity(value: float | None, unit: str | None) -> Quantity | None:
    return Quantity(value, unit or "") if value is not None and math.isfinite(value) else None
