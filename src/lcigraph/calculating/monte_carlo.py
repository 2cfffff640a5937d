"""Monte Carlo simulation: repeat a calculation with amounts drawn from their distributions.

A `Spread` is a distribution with its parameters. A *demand* is a product and amount to calculate. A
`place` is an index into a list of exchanges or parameters.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from lcigraph.calculating.chain import loops
from lcigraph.calculating.chain.activities import Activity
from lcigraph.calculating.chain.loops import Numbers
from lcigraph.calculating.chain.parameters import with_formulas_evaluated
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.model.descriptions import Spread
from lcigraph.rows.tables import Parameter
from lcigraph.rows.uncertainty import LOG_NORMAL, NORMAL, TRIANGULAR, UNIFORM
from lcigraph.wording import counted


def _arguments(spread: Spread, number: float | None) -> tuple[float, ...] | None:
    """Return the arguments to draw a distribution with. None if some are missing or invalid."""
    shape, centre, deviation, low, mode, high = spread
    centre = number if centre is None else centre
    if shape == LOG_NORMAL and centre and deviation and deviation >= 1:
        # A negative amount is the mirror image of a log-normal, however its median is written.
        return float(np.copysign(centre, number or centre)), deviation
    if shape == NORMAL and centre is not None and deviation is not None and deviation >= 0:
        return centre, deviation
    if low is None or high is None or low >= high:
        return None
    mode = number if mode is None else mode
    if shape == TRIANGULAR and mode is not None and low <= mode <= high:
        return low, mode, high
    return (low, high) if shape == UNIFORM else None


class _Draws:
    """Draws values for a list of numbers. `places` indexes those with a usable distribution."""

    def __init__(self, numbers: Sequence[tuple[Spread, float | None]]) -> None:
        places, arguments = defaultdict(list), defaultdict(list)
        self.unusable = 0
        for place, (spread, number) in enumerate(numbers):
            if usable := _arguments(spread, number):
                places[spread.distribution].append(place)
                arguments[spread.distribution].append(usable)
            elif spread.distribution and number:
                self.unusable += 1
        self.places = [place for shape in places for place in places[shape]]
        self._arguments = {shape: np.array(rows).T for shape, rows in arguments.items()}

    def draw(self, random: np.random.Generator) -> Numbers:
        """Draw one number for each of `places`."""
        ways: dict[str, Callable[..., Numbers]] = {
            LOG_NORMAL: lambda median, deviation: median * random.lognormal(0, np.log(deviation)),
            NORMAL: random.normal,
            TRIANGULAR: random.triangular,
            UNIFORM: random.uniform,
        }
        drawn = [ways[shape](*arguments) for shape, arguments in self._arguments.items()]
        return np.concatenate([np.zeros(0), *drawn])


class MonteCarlo:
    """The Monte Carlo runs of one calculation.

    An exchange that has a distribution is drawn from it. Any other follows its formula, whose
    parameters may be drawn.
    """

    def __init__(self, chain: SupplyChain, impacts: Impacts) -> None:
        self._chain, self._impacts, system = chain, impacts, chain.system
        self._exchange_draws = _Draws([(e.spread, e.amount) for e in system.exchanges])
        with_formulas = [a for a in system.places if any(e.formula for e in a.exchanges)]
        shared = chain.parameters.shared if with_formulas else []
        own = (parameter for activity in with_formulas for parameter in activity.parameters)
        self._parameters = [p for p in dict.fromkeys([*shared, *own]) if p.spread.distribution]
        self._parameter_draws = _Draws([(p.spread, p.value) for p in self._parameters])
        self._dependent: list[Activity] = with_formulas if self._parameter_draws.places else []
        self._failed = Counter[str]()  # runs, by what went wrong in them

    def results(self, on_progress: Callable[[int, int], None] | None) -> Numbers:
        """Do the runs, and return the scores by run, demand and method. Failed runs are omitted."""
        chain, system, runs = self._chain, self._chain.system, self._chain.request.runs
        random = np.random.default_rng(chain.request.seed)
        columns = [system.column[demand.function] for demand in chain.demands]
        sizes = np.array([[demand.size or 0] for demand in chain.demands])
        results = []
        for run in range(1, runs + 1):
            if (amounts := self._amounts(random)) is None:
                self._failed["a formula had no value for the parameters that were drawn"] += 1
            elif (totals := self._totals(amounts)) is None:
                self._failed["a loop needed more than it made"] += 1
            else:
                results.append(totals[columns] * sizes)
            if on_progress:
                on_progress(run, runs)
        return np.array(results).reshape(-1, len(columns), len(self._impacts.methods))

    def _totals(self, amounts: Numbers) -> Numbers | None:
        """Solve the system for these amounts. None if they make a loop impossible."""
        needs = self._chain.system.needs(amounts)
        matrix = needs.only(self._chain.is_solvable[needs.consumers]).matrix()
        if not loops.is_possible(matrix):
            return None
        return loops.Solver(matrix).totals(self._impacts.direct_with(amounts))

    def _amounts(self, random: np.random.Generator) -> Numbers | None:
        """Draw an amount for each exchange. None if a formula then has no value."""
        chain, amounts = self._chain, self._chain.system.amounts.copy()
        uncertain = (self._parameters[place] for place in self._parameter_draws.places)
        values = self._parameter_draws.draw(random).tolist()
        drawn: dict[Parameter, float] = dict(zip(uncertain, values, strict=True))
        parameters = replace(chain.parameters, drawn=drawn)
        for activity in self._dependent:
            redrawn = with_formulas_evaluated(
                chain.stored[activity], chain.stated_parameters, parameters
            )
            if len(redrawn.broken_formulas) > len(activity.broken_formulas):
                return None
            amounts[chain.system.places[activity]] = [e.amount or 0 for e in redrawn.exchanges]
        amounts[self._exchange_draws.places] = self._exchange_draws.draw(random)
        return amounts

    def notes(self) -> list[str]:
        """Return the notes on what was drawn and which runs failed. Call it after `results`."""
        request, count = self._chain.request, len(self._chain.system.exchanges)
        had = f"{len(self._exchange_draws.places):,} of {counted(count, 'exchange')}"
        if parameters := len(self._parameter_draws.places):
            had += f" and {counted(parameters, 'parameter')}"
        notes = [
            f"note: {counted(request.runs, 'run')} with the seed {request.seed}. {had} had a "
            "distribution. All else was held fixed, so the true spread is wider."
        ]
        if unusable := self._exchange_draws.unusable + self._parameter_draws.unusable:
            notes.append(
                f"warning: did not draw from {counted(unusable, 'distribution')}, whose parameters "
                "are missing or impossible, or whose shape is not normal, log-normal, triangular "
                "or uniform."
            )
        for why, failed in self._failed.items():
            notes.append(f"warning: left out {counted(failed, 'run')} in which {why}.")
        return notes
