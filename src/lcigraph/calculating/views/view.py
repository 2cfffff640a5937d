"""What every table of a calculation is, and the cells that several share."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from lcigraph.calculating.chain.loops import Numbers
from lcigraph.calculating.demand import Demand
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.errors import LcigraphError

Cell: TypeAlias = str | int | float | None  # None, like an empty text, is a void


class View(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()


def number(value: float) -> float:
    """Without the noise in the last digits, and never -0."""
    return float(f"{value:.14g}") + 0.0


def share(part: float, total: float) -> float | None:
    return number(part / total) if total and math.isfinite(total) else None


def why_no_value(chain: SupplyChain, demand: Demand) -> str:
    """Empty if it has one."""
    if not chain.is_solvable[chain.system.column[demand.function]]:
        return "its supply chain has an impossible loop"
    if demand.size is None:
        return f"its product does not convert to {demand.unit or 'the amount asked for'}"
    if not demand.function.activity.has_inventory:
        return "it states results, but no inventory: `query epd-results` gives those of an EPD"
    return ""


def why_no_total(impacts: Impacts, method: int, total: float) -> str:
    """The same for the method at that place, where the chain itself has a solution."""
    if impacts.is_empty[method]:
        return "the method has no factors"
    return "" if math.isfinite(total) else "it is too large for a number"


def supply_of_one(chain: SupplyChain) -> tuple[Demand, Numbers]:
    """For the tables that explain one result. Raises LcigraphError if there is none."""
    (demand,) = chain.demands
    supply = chain.supply(demand)
    if (reason := why_no_value(chain, demand)) or supply is None:
        hint = "" if supply is not None or demand.size is None else ". --show gaps names the loop"
        raise LcigraphError(f"{demand.process.name} has no result, as {reason}{hint}")
    return demand, supply
