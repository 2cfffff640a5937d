"""Make the default table of `calculate`: each process's result by method, and how complete it is.

A *demand* is a product and amount to calculate. Its *gaps* are the inputs that are cut off for lack
of a supplier, and the exchanges that are left out for lack of a usable factor.

To add a column, put its name last in `COLUMNS`, and its cell last in the row that
`ResultRows.of_demand` yields. The other `COLUMNS` then keep their positions. The four Monte Carlo
columns, `OF_RUNS`, come after them and so move right. docs/footprints.md describes the columns.
"""

from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from lcigraph.calculating.chain.loops import Numbers
from lcigraph.calculating.demand import Demand
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.monte_carlo import MonteCarlo
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.calculating.views.gaps import is_cut_off
from lcigraph.calculating.views.view import Cell, View, number, why_no_total, why_no_value

COLUMNS = (
    *("process_id", "name", "method", "value", "unit"),
    *("reference_flow", "reference_amount", "reference_unit", "value_per_base_unit", "base_unit"),
    *("direct", "chain", "cut_off", "left_out", "unallocated", "collection"),
    *("guessed", "location", "version", "method_id", "note"),
)
OF_RUNS = ("mean", "median", "low", "high")  # low and high are the percentiles 2.5 and 97.5


def results(
    chain: SupplyChain, impacts: Impacts, on_progress: Callable[[int, int], None] | None = None
) -> View:
    """Tabulate a row for each demand and method. Monte Carlo runs add the columns `OF_RUNS`."""
    of_demand, places = ResultRows(chain, impacts).of_demand, range(len(chain.demands))
    if not chain.request.runs:
        return View(COLUMNS, [row for place in places for row in of_demand(place)])
    spreads, notes = _spreads(chain, impacts, on_progress)
    rows: list[tuple[Cell, ...]] = []
    for place in places:
        for index, row in enumerate(of_demand(place)):
            is_void = row[COLUMNS.index("value")] is None
            spread = [] if is_void or spreads is None else spreads[:, place, index].tolist()
            rows.append(row + (tuple(map(number, spread)) or (None,) * len(OF_RUNS)))
    return View((*COLUMNS, *OF_RUNS), rows, notes)


class ResultRows:
    """Counts the gaps of all chains at once, and then gives the rows of any demand."""

    def __init__(self, chain: SupplyChain, impacts: Impacts) -> None:
        self._chain, self._impacts = chain, impacts
        self._counts, self._unallocated = _counts(chain, impacts), _unallocated(chain)

    def of_demand(self, place: int, resized: Demand | None = None) -> Iterator[tuple[Cell, ...]]:
        """Yield a row of `COLUMNS` per method, for the demand at the index `place`.

        `resized` is that same demand with another amount, which is then used instead.
        """
        chain, impacts, demand = self._chain, self._impacts, resized or self._chain.demands[place]
        process, column = demand.process, chain.system.column[demand.function]
        chain_fault, size = why_no_value(chain, demand), demand.size or 0
        remark, base = _remark(demand), demand.base_amount
        processes, cut_off, guessed, *left_out = map(round, self._counts[place].tolist())
        for index, method in enumerate(impacts.methods):
            total = float(impacts.totals[column, index]) * size
            fault = chain_fault or why_no_total(impacts, index, total)
            value = None if fault else number(total)
            direct = None if fault else number(impacts.direct[column, index] * size)
            per_base_unit = number(value / base) if base and value is not None else None
            doubt = _doubt_of_zero(left_out[index], cut_off) if value == 0 and size else ""
            note = f"no value, as {fault}" if fault else "; ".join(filter(None, (doubt, remark)))
            yield (
                *(process.identifier, process.name, method.name, value, method.unit),
                *(demand.function.name, demand.amount, demand.unit),
                *(per_base_unit, demand.base_unit),
                *(direct, processes, cut_off, left_out[index], self._unallocated[place]),
                *(process.collection, guessed, process.location, process.version),
                *(method.identifier, note),
            )


def _doubt_of_zero(left_out: int, cut_off: int) -> str:
    """Return the note for a result of 0 that may only be due to gaps. Empty without gaps."""
    gap = "exchanges were left out" if left_out else "inputs were cut off"
    return f"no true zero: nothing could be counted, and {gap}" if left_out or cut_off else ""


def _remark(demand: Demand) -> str:
    function = demand.function
    if not function.outflow:
        return "for the process as a whole, which states no amount of a reference flow"
    references = [f for f in function.activity.functions if f.exchanges[0].is_reference]
    return f"for one of its {len(references)} reference flows" if references[1:] else ""


def _roots(chain: SupplyChain) -> list[int]:
    return [chain.system.column[demand.function] for demand in chain.demands]


def _counts(chain: SupplyChain, impacts: Impacts) -> Numbers:
    """Count, by demand, its processes, cut-off inputs, guesses, and what each method leaves out."""
    system = chain.system
    left_out = [Counter(activity for activity, _ in pairs) for pairs in impacts.left_out]
    links = system.links.values()
    guessed = Counter(link.consumer for link in links if link.is_guess and link.exchange.amount)
    cut_off = Counter(link.consumer for link in links if is_cut_off(link))
    weights = [
        [1, *(counts.get(activity, 0) for counts in (cut_off, guessed, *left_out))]
        for activity in system.activities
    ]
    return chain.chains.sums(_roots(chain), system.owners, np.array(weights, np.float64))


def _unallocated(chain: SupplyChain) -> list[int]:
    """Count, by demand, the functions of its chain that lack allocation shares."""
    system = chain.system
    weights = np.zeros((len(system.functions), 1))
    weights[[system.column[function] for function in system.unallocated]] = 1
    sums = chain.chains.sums(_roots(chain), np.arange(len(weights)), weights)
    return [round(count) for count in sums[:, 0].tolist()]


def _spreads(
    chain: SupplyChain, impacts: Impacts, on_progress: Callable[[int, int], None] | None
) -> tuple[Numbers | None, list[str]]:
    """Run Monte Carlo, and return its statistics and notes.

    The statistics are by `OF_RUNS`, demand and method, or None if every run failed.
    """
    monte_carlo = MonteCarlo(chain, impacts)
    runs = monte_carlo.results(on_progress)
    if not len(runs):
        return None, monte_carlo.notes()
    percentiles = np.percentile(runs, [50, 2.5, 97.5], axis=0)
    return np.array([runs.mean(axis=0), *percentiles]), monte_carlo.notes()
