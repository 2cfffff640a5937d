"""The type of a calculation's tables, and the helpers that several of them share.

A *demand* is a product and amount to calculate. A *function* is a product of a process, and a
column of the matrix. A loop is *impossible* if it needs at least what it makes.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from lcigraph.calculating.chain.loops import Numbers
from lcigraph.calculating.demand import Demand
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.errors import LcigraphError

Cell: TypeAlias = str | int | float | None  # None and "" both mean no value


class View(NamedTuple):
    """A table of a calculation, with the notes that go with it."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()


def number(value: float) -> float:
    """Round a value to 14 digits, which drops floating-point noise, and turn -0 into 0."""
    return float(f"{value:.14g}") + 0.0


def share(part: float, total: float) -> float | None:
    """Return a part's fraction of a total. None if the total is 0 or not finite."""
    return number(part / total) if total and math.isfinite(total) else None


def why_no_value(chain: SupplyChain, demand: Demand) -> str:
    """Return why a demand has no result under any method. Empty if it can be calculated."""
    if not chain.is_solvable[chain.system.column[demand.function]]:
        return "its supply chain has an impossible loop"
    if demand.size is None:
        return f"its product does not convert to {demand.unit or 'the amount asked for'}"
    if not demand.function.activity.has_inventory:
        return "it states results, but no inventory: `query epd-results` gives those of an EPD"
    return ""


def why_no_total(impacts: Impacts, method: int, total: float) -> str:
    """Return why a solvable demand has no result under one method. Empty if it has one."""
    if impacts.is_empty[method]:
        return "the method has no factors"
    return "" if math.isfinite(total) else "it is too large for a number"


def supply_of_one(chain: SupplyChain) -> tuple[Demand, Numbers]:
    """Return a chain's only demand, and how many units of each function it needs.

    Raises LcigraphError if the demand has no result.
    """
    (demand,) = chain.demands
    supply = chain.supply(demand)
    if (reason := why_no_value(chain, demand)) or supply is None:
        hint = "" if supply is not None or demand.size is None else ". --show gaps names the loop"
        raise LcigraphError(f"{demand.process.name} has no result, as {reason}{hint}")
    return demand, supply
