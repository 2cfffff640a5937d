"""Make the table of `--show gaps`: all that is missing from a result or doubtful in it.

An input is *cut off* if it has no supplier. An exchange is *left out* if it may have an impact but
gets no usable factor. A product is *unallocated* if it bears its co-products' burdens too. A loop
is *impossible* if it needs at least what it makes. SHARES is for allocation shares that do not add
up, and FORMULA for a formula that fails or disagrees with the stored amount.
"""

from collections.abc import Iterator
from typing import NamedTuple

from lcigraph.calculating.chain.activities import Activity, Function
from lcigraph.calculating.chain.allocation import wrong_sum
from lcigraph.calculating.chain.linking import Link
from lcigraph.calculating.chain.loops import ImpossibleLoop
from lcigraph.calculating.demand import Demand
from lcigraph.calculating.factors import REASONS
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.calculating.views.contributions import needed_amount
from lcigraph.calculating.views.view import View, number
from lcigraph.rows.tables import Exchange
from lcigraph.wording import counted

IMPOSSIBLE, CUT_OFF, LEFT_OUT = "impossible loop", "cut off", "left out"
UNALLOCATED, SHARES, FORMULA = "unallocated", "shares", "formula"


class Gap(NamedTuple):
    """One thing that is missing or doubtful. `kind` is one of the constants above."""

    kind: str
    activity: Activity  # the process that has the gap
    flow: str  # the name of the exchange or product
    amount: float | None
    unit: str
    reason: str
    method: str = ""  # the name of the method that leaves it out
    detail: str = ""  # such as the possible suppliers, or the co-products
    exchange: Exchange | None = None  # the one that is cut off or left out
    function: Function | None = None  # if set, only chains that need this product have the gap


def is_cut_off(link: Link) -> bool:
    """Whether an input has no supplier although its amount is not zero."""
    return link.supplier is None and link.exchange.amount != 0


class NeededAmounts:
    """The amounts of exchanges and products that one demand's supply chain needs.

    Without a demand, or without a solution, they are the amounts that each process states.
    """

    def __init__(self, chain: SupplyChain, demand: Demand | None) -> None:
        system = self._system = chain.system
        supply = chain.supply(demand) if demand else None
        self.is_of_chain, outputs = supply is not None, system.outputs(system.amounts)
        self._units = outputs if supply is None else supply
        self._runs = self._units / outputs  # of each column's process

    def of(self, activity: Activity, exchange: Exchange) -> tuple[float | None, str]:
        """Return the needed amount of an exchange, and its unit."""
        if exchange.amount is None or not self.is_of_chain:
            return exchange.amount, exchange.unit
        system = self._system
        columns = {f: system.column.get(f) for f in (activity.reference, *activity.functions)}
        parts = (
            system.needed(function, exchange) * float(self._runs[column])
            for function, column in columns.items()
            if column is not None
        )
        return number(sum(parts)), exchange.unit

    def of_function(self, function: Function) -> tuple[float, str]:
        """Return the needed amount of a product, and its unit."""
        return needed_amount(function, self._units[self._system.column[function]])


def every_gap(chain: SupplyChain, impacts: Impacts) -> Iterator[Gap]:
    """Yield the gaps of a whole calculation."""
    system, amounts = chain.system, NeededAmounts(chain, chain.only_demand)
    for loop in chain.impossible:
        link = system.links[loop.suspect]
        flow = link.consumer, link.exchange.name, link.exchange.amount, link.exchange.unit
        supplier = chain.offers.label(link.supplier) if link.supplier else ""
        detail = f"{_described(loop)}. This link, to {supplier}, is the most likely to be wrong"
        reason = "stated links close an impossible loop"
        yield Gap(IMPOSSIBLE, *flow, reason, detail=detail, function=link.supplier)
    for link in filter(is_cut_off, system.links.values()):
        consumer, exchange = link.consumer, link.exchange
        detail = "; ".join(map(chain.offers.label, link.rivals[:3]))
        if cut := chain.cut.get((consumer, exchange.part)):
            detail += f": {_described(cut[1])}"
        elif link.rivals[3:]:
            detail += f"; and {len(link.rivals) - 3:,} more"
        needed = amounts.of(consumer, exchange)
        yield Gap(
            CUT_OFF, consumer, exchange.name, *needed, link.reason, detail=detail, exchange=exchange
        )
    for index, method in enumerate(impacts.methods):
        for activity, exchange in impacts.left_out[index]:
            verdict = impacts.verdict(exchange, index)
            assert verdict
            needed, reason = amounts.of(activity, exchange), REASONS[verdict.reason]
            yield Gap(LEFT_OUT, activity, exchange.name, *needed, reason, method.name, "", exchange)
    for function in system.unallocated:
        others = "; ".join(f.name for f in function.activity.functions if f is not function)
        reason = "it bears burdens that it has in common with other products"
        needed = amounts.of_function(function)
        gap = Gap(UNALLOCATED, function.activity, function.name, *needed, reason, detail=others)
        yield gap._replace(function=function)
    for activity in system.places:
        if (total := wrong_sum(activity, chain.request.allocation)) is not None:
            reason = f"its allocation shares add up to {100 * total:.6g} %, not 100 %"
            yield Gap(SHARES, activity, activity.reference.name, None, "", reason)
        yield from (
            Gap(FORMULA, activity, name, None, "", why) for name, why in activity.formula_doubts
        )


def _described(loop: ImpossibleLoop) -> str:
    size = counted(len(loop.columns), "process", "processes")
    gain = f"{loop.gain:.3g}"
    how_much = "all that" if gain == "1" else f"{gain} times what"
    return f"a loop of {size} needs {how_much} it makes"


def gaps(chain: SupplyChain, impacts: Impacts) -> View:
    """Tabulate the gaps. Within each kind, method and unit, the largest amounts come first."""
    kinds = [IMPOSSIBLE, CUT_OFF, LEFT_OUT, UNALLOCATED, SHARES, FORMULA]
    ranked = sorted(
        every_gap(chain, impacts),
        key=lambda gap: (kinds.index(gap.kind), gap.method, gap.unit, -abs(gap.amount or 0)),
    )
    rows = [
        (
            gap.kind,
            gap.flow,
            gap.amount,
            gap.unit,
            gap.reason,
            gap.activity.process.name,
            gap.method,
            gap.detail,
            gap.activity.process.identifier,
            gap.activity.process.collection,
        )
        for gap in ranked
    ]
    columns = "gap flow_name amount unit reason name method detail process_id collection"
    return View(columns.split(), rows)
