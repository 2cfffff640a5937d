"""Allocation: work out the share of a process's burdens that each of its functions bears.

A *function* is a product that the process makes, or a waste that it treats. Its *burdens* are all
its other exchanges. The allocation "stated" uses the method that each process names itself.
"""

from collections.abc import Mapping
from typing import NamedTuple

from lcigraph.calculating.chain.activities import Activity, Function, measures
from lcigraph.rows.tables import Exchange, Role

ALLOCATIONS = ("stated", "none", "physical", "economic", "causal", "mass")
_ROUNDING = 0.02  # shares are often given in whole per cent


class Shares(NamedTuple):
    """A function's allocation shares: one for all exchanges, or one for each exchange."""

    of_all: float | None = None  # from 0 to 1, for any exchange that `by_exchange` lacks
    by_exchange: Mapping[str, float] = {}  # by the exchange's `part`, the fragment of its IRI

    def of(self, exchange: Exchange) -> float:
        """Return the share of an exchange that the function bears. Without any, that is all."""
        return self.by_exchange.get(exchange.part, 1 if self.of_all is None else self.of_all)


def shares_of(function: Function, allocation: str) -> Shares:
    """Return a function's shares under one of the `ALLOCATIONS`."""
    if allocation == "mass":
        return Shares(_share_by_mass(function))
    activity = function.activity
    method = activity.process.allocation if allocation == "stated" else allocation
    parts = {exchange.part for exchange in function.exchanges}
    values = {
        share.exchange: share.value
        for share in activity.shares
        if share.product in parts and method in ("", share.method) and share.value is not None
    }
    return Shares(values.pop("", None), values)


def is_unallocated(function: Function, shares: Shares) -> bool:
    """Whether a function bears the whole of a burden that it has in common with co-products."""
    activity = function.activity
    if shares.of_all is not None or not function.exchanges or not _co_products(function):
        return False
    burdens = (e for e in activity.exchanges if e.amount and e.role != Role.FUNCTION)
    return any(exchange.part not in shares.by_exchange for exchange in burdens)


def wrong_sum(activity: Activity, allocation: str) -> float | None:
    """Return the first sum of all products' shares of a burden that is not 1, or else None."""
    functions = (function for function in activity.functions if function.outflow)
    shares = [shares_of(function, allocation) for function in functions if activity.shares]
    for exchange in activity.exchanges if shares else ():
        is_shared = all(s.of_all is not None or exchange.part in s.by_exchange for s in shares)
        if is_shared and exchange.amount and exchange.role != Role.FUNCTION:
            total = sum(share.of(exchange) for share in shares)
            if abs(total - 1) > _ROUNDING:
                return total
    return None


def _co_products(function: Function) -> list[Function]:
    return [other for other in function.activity.functions if other.outflow and other != function]


def _share_by_mass(function: Function) -> float | None:
    """Return a function's share of its process's output by mass. None unless all have a mass."""
    masses = [
        output.outflow * measures(output.exchanges[0]).get("kg", 0) if output.exchanges else 0
        for output in (function, *_co_products(function))
    ]
    return masses[0] / sum(masses) if min(masses) > 0 else None
