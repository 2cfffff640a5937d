"""One row for each process and method: the life cycle result, and how complete it is."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from lcigraph.calculating.chain.loops import Numbers
from lcigraph.calculating.demand import Demand
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.sampling import MonteCarlo
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.calculating.views.gaps import is_cut_off
from lcigraph.calculating.views.view import Cell, View, number, why_no_value

COLUMNS = (
    *("process_id", "name", "method", "value", "unit"),
    *("reference_flow", "reference_amount", "reference_unit", "value_per_base_unit", "base_unit"),
    *("direct", "chain", "cut_off", "left_out", "unallocated", "collection"),
    *("guessed", "location", "version", "method_id", "note"),
)
OF_RUNS = ("mean", "median", "low", "high")
_NO_TRUE_ZERO = "no true zero: nothing could be counted, and exchanges were left out"


def results(
    chain: SupplyChain, impacts: Impacts, on_progress: Callable[[int, int], None] | None = None
) -> View:
    counts, unallocated = _counts(chain, impacts), _unallocated(chain)
    spreads, notes = _spreads(chain, impacts, on_progress) if chain.request.runs else (None, [])
    rows: list[tuple[Cell, ...]] = []
    for place, demand in enumerate(chain.demands):
        process, column = demand.process, chain.system.column[demand.function]
        fault, size = why_no_value(chain, demand), demand.size or 0
        remark = _remark(demand)
        processes, cut_off, guessed, *left_out = map(round, counts[place].tolist())
        for index, method in enumerate(impacts.methods):
            value = None if fault else number(impacts.totals[column, index] * size)
            direct = None if fault else number(impacts.direct[column, index] * size)
            base = demand.base_amount
            per_base_unit = number(value / base) if base and value is not None else None
            doubt = _NO_TRUE_ZERO if value == 0 and left_out[index] else ""
            note = f"no value, as {fault}" if fault else "; ".join(filter(None, (doubt, remark)))
            row: tuple[Cell, ...] = (
                *(process.identifier, process.name, method.name, value, method.unit),
                *(
                    demand.function.name,
                    demand.amount,
                    demand.unit,
                    per_base_unit,
                    demand.base_unit,
                ),
                *(direct, processes, cut_off, left_out[index], unallocated[place]),
                *(process.collection, guessed, process.location, process.version),
                *(method.identifier, note),
            )
            if chain.request.runs:
                spread = [] if fault or spreads is None else spreads[:, place, index].tolist()
                row += tuple(map(number, spread)) or (None,) * len(OF_RUNS)
            rows.append(row)
    return View((*COLUMNS, *OF_RUNS) if chain.request.runs else COLUMNS, rows, notes)


def _remark(demand: Demand) -> str:
    function = demand.function
    if not function.outflow:
        return "for the process as a whole, which states no amount of a reference flow"
    references = [f for f in function.activity.functions if f.exchanges[0].is_reference]
    return f"for one of its {len(references)} reference flows" if references[1:] else ""


def _roots(chain: SupplyChain) -> list[int]:
    return [chain.system.column[demand.function] for demand in chain.demands]


def _counts(chain: SupplyChain, impacts: Impacts) -> Numbers:
    """By demand: its processes, cut-off inputs, guessed links, and by method what is left out."""
    system, methods = chain.system, range(len(impacts.methods))
    guessed = Counter(k.consumer for k in system.links.values() if k.is_guess and k.exchange.amount)
    cut_off = Counter(link.consumer for link in system.links.values() if is_cut_off(link))
    weights = [
        [1, cut_off[activity], guessed[activity]]
        + [sum(impacts.is_left_out(e, method) for e in activity.exchanges) for method in methods]
        for activity in system.places
    ]
    places = {activity: place for place, activity in enumerate(system.places)}
    owners = np.array([places[function.activity] for function in system.functions])
    return chain.chains.sums(_roots(chain), owners, np.array(weights, np.float64))


def _unallocated(chain: SupplyChain) -> list[int]:
    system = chain.system
    weights = np.zeros((len(system.functions), 1))
    weights[[system.column[function] for function in system.unallocated]] = 1
    sums = chain.chains.sums(_roots(chain), np.arange(len(weights)), weights)
    return [round(count) for count in sums[:, 0].tolist()]


def _spreads(
    chain: SupplyChain, impacts: Impacts, on_progress: Callable[[int, int], None] | None
) -> tuple[Numbers | None, list[str]]:
    """By each of `OF_RUNS`, demand and method. None if every run failed."""
    monte_carlo = MonteCarlo(chain, impacts)
    runs = monte_carlo.results(on_progress)
    if not len(runs):
        return None, monte_carlo.notes()
    percentiles = np.percentile(runs, [50, 2.5, 97.5], axis=0)
    return np.array([runs.mean(axis=0), *percentiles]), monte_carlo.notes()
