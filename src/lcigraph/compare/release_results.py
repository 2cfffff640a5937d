"""Calculate the life cycle results of one release, and what each exchange adds to them.

A *function* is a product that a process makes or a waste that it treats: one column of the matrix.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lcigraph.calculating.chain.activities import Function
from lcigraph.calculating.chain.loops import Numbers
from lcigraph.calculating.chain.system import kind_key
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.request import Request
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.calculating.views.results import results
from lcigraph.compare.outcomes import ReleaseResult
from lcigraph.compare.reading import Release
from lcigraph.errors import LcigraphError
from lcigraph.rows.tables import Role


class Contribution(NamedTuple):
    """What one exchange adds to the result of one unit of a function."""

    name: str
    quantity: float  # the exchange's amount for one unit of the function, in `unit`
    unit: str
    score: Numbers  # its impact, with one number for each method
    is_supplied: bool  # it needs a supplier, whether or not it has one
    supplier: str  # the supplier's name; empty if there is none


class ReleaseResults:
    """The solved product system of one release.

    `values` maps the IRI of each process to its results, one for each method.
    """

    def __init__(self, release: Release, methods: Sequence[str]) -> None:
        try:
            self.chain = SupplyChain(
                release.rows, Request(methods=methods, choices=release.choices)
            )
            if not self.chain.demands:
                raise LcigraphError("the data has no process")
            self.impacts = Impacts(self.chain, release.rows)
        except LcigraphError as error:
            cause = str(error).replace("as an INPUT too", "with --reference")
            raise LcigraphError(f"{release.name}: {cause}") from error
        self.system = self.chain.system
        self.demands = {demand.process.record: demand for demand in self.chain.demands}
        view, count = results(self.chain, self.impacts), len(self.impacts.methods)
        rows = [dict(zip(view.columns, row, strict=True)) for row in view.rows]
        self.values = {
            record: list(map(_value, rows[place * count : (place + 1) * count]))
            for place, record in enumerate(self.demands)
        }
        self.outputs = self.system.outputs(self.system.amounts)

    def has_result(self, function: Function) -> bool:
        """Tell whether a function is in the system, with a chain free of impossible loops."""
        column = self.system.column.get(function)
        return column is not None and bool(self.chain.is_solvable[column])

    def contributions(
        self, function: Function, totals: Numbers, factors: Numbers
    ) -> dict[str, Contribution]:
        """Return what each exchange adds to a function's result, by the exchange's fragment.

        The suppliers' results are taken from `totals`.
        """
        system, needs, by_part = self.system, self.chain.needs, {}
        column = system.column[function]
        own = needs.only(needs.consumers == column)
        drawn = dict(
            zip(own.links.tolist(), own.amounts[:, None] * totals[own.suppliers], strict=True)
        )
        for place in system.places[function.activity]:
            exchange, link = system.exchanges[place], system.links.get(place)
            if exchange.role == Role.FUNCTION:
                continue
            amount = system.needed(function, exchange) / self.outputs[column]
            supplier = link.supplier.activity.process.name if link and link.supplier else ""
            if link and link.supplier:
                score = drawn.get(place, np.zeros(totals.shape[1]))
            else:
                score = amount * factors[system.kinds[kind_key(exchange)]]
            quantity = amount * (exchange.outflow_per_unit or 1)
            by_part[exchange.part] = Contribution(
                exchange.name, quantity, exchange.outflow_unit, score, bool(link), supplier
            )
        return by_part


def _value(row: dict[str, Any]) -> ReleaseResult:
    amount = row["reference_amount"]
    return ReleaseResult(
        row["value"],
        row["value_per_base_unit"],
        row["base_unit"],
        "" if amount is None else f"{amount:g} {row['reference_unit']}".strip(),
        row["cut_off"],
        row["left_out"],
        row["unallocated"],
        row["note"] if row["value"] is None else "",
    )
