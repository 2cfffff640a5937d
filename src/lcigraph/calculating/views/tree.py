"""Make the hot-spot tree of `--show tree`: a product's suppliers, theirs and so on, by impact.

A *demand* is the product and amount at the root. A *column* of the matrix is one product of one
process. `cutoff` is the least share of the total for which a supplier gets a branch of its own.
"""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, zip_longest
from typing import Any

from lcigraph.calculating.chain.loops import Matrix, Numbers
from lcigraph.calculating.demand import Demand
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.calculating.views.contributions import needed_amount
from lcigraph.calculating.views.view import Cell, View, number, share, supply_of_one, why_no_total
from lcigraph.rows.tables import Method
from lcigraph.wording import counted

PROCESS, LOOP, REST, OWN = "process", "loop", "rest", "own"
COLUMNS = (
    *("level", "name", "method", "value", "unit", "share", "direct"),
    *("product", "amount", "amount_unit", "kind", "process_id", "location", "collection"),
)
_MOST_BRANCHES = 500
_FEW_BRANCHES = 14
_CUTOFFS = (0.02, 0.03, 0.05, 0.1, 0.2, 0.5)


@dataclass(eq=False)
class Branch:
    """A node of the tree: a process, a loop back to one above it, or a sum of small inputs.

    `value` includes all that is upstream. `direct` is `value` less that of the branches below.
    """

    kind: str  # PROCESS, LOOP or REST
    column: int  # its product's column; for REST, the number of suppliers that it sums
    units: float  # how much of that product is needed here
    value: float
    direct: float
    path: tuple[int, ...] = ()  # the columns of the branches above it
    below: list["Branch"] = field(default_factory=list)

    def walk(self) -> Iterator[tuple[int, "Branch"]]:
        """Yield this branch and all below it, depth first, each after its level."""
        waiting = [(0, self)]
        while waiting:
            level, branch = waiting.pop()
            yield level, branch
            waiting += ((level + 1, below) for below in reversed(branch.below))


def _grow(root: Branch, needs: Matrix, direct: Numbers, totals: Numbers, cutoff: float) -> None:
    """Add suppliers below the root, largest first. One that is already above ends as a loop."""
    least, order = abs(root.value) * cutoff, count()
    waiting, opened = [(0.0, next(order), root)], 0
    while waiting and opened < _MOST_BRANCHES:
        branch = heapq.heappop(waiting)[2]
        opened += 1
        column, path = branch.column, (*branch.path, branch.column)
        entries = slice(needs.indptr[column], needs.indptr[column + 1])
        branch.direct, small = float(direct[column]) * branch.units, []
        for supplier, per_unit in zip(
            needs.indices[entries].tolist(), needs.data[entries].tolist(), strict=True
        ):
            units = per_unit * branch.units
            value = float(totals[supplier]) * units
            below = Branch(
                LOOP if supplier in path else PROCESS, supplier, units, value, value, path
            )
            if value and abs(value) >= least:
                branch.below.append(below)
                if below.kind == PROCESS:
                    heapq.heappush(waiting, (-abs(value), next(order), below))
            elif value:
                small.append(below)
        branch.below.sort(key=lambda below: -abs(below.value))
        rest = sum(below.value for below in small)
        branch.below += [Branch(REST, len(small), 0, rest, rest)] if small[1:] else small


def branches(
    chain: SupplyChain, impacts: Impacts, demand: Demand, method: int, cutoff: float
) -> list[tuple[int, Branch]]:
    """Return the levels and branches of a solvable demand's tree, for the method at that index."""
    column, size = chain.system.column[demand.function], demand.size or 0
    total = float(impacts.totals[column, method]) * size
    root = Branch(PROCESS, column, size, total, total)
    _grow(root, chain.matrix, impacts.direct[:, method], impacts.totals[:, method], cutoff)
    return list(root.walk())


def short_tree(
    chain: SupplyChain, impacts: Impacts, demand: Demand, method: int
) -> list[tuple[int, Branch]]:
    """Return the most detailed tree that has only a few branches, or else the coarsest."""
    for cutoff in _CUTOFFS:
        drawn = branches(chain, impacts, demand, method, max(cutoff, chain.request.cutoff))
        if len(drawn) <= _FEW_BRANCHES:
            break
    return drawn


def tree(chain: SupplyChain, impacts: Impacts, demand: Demand | None = None) -> View:
    """Return the tree of a demand for each method. Its column `direct` adds up to the total."""
    rows: list[tuple[Cell, ...]] = []
    for index, method in enumerate(impacts.methods):
        demand = demand or supply_of_one(chain)[0]
        drawn = branches(chain, impacts, demand, index, chain.request.cutoff)
        if not why_no_total(impacts, index, drawn[0][1].value):
            rows += rows_of(chain, method, drawn)
    return View(COLUMNS, rows)


def rows_of(
    chain: SupplyChain, method: Method, drawn: list[tuple[int, Branch]]
) -> list[tuple[Cell, ...]]:
    """Return a row of `COLUMNS` for each branch of a tree."""
    total = drawn[0][1].value
    rows: list[tuple[Cell, ...]] = []
    for level, branch in drawn:
        value = number(branch.value), method.unit, share(branch.value, total)
        figures = method.name, *value, number(branch.direct)
        if branch.kind == REST:
            name = counted(branch.column, "smaller input")
            rows.append((level, name, *figures, *[None] * 3, REST, *[None] * 3))
            continue
        function = chain.system.functions[branch.column]
        process = function.activity.process
        needed = function.name, *needed_amount(function, branch.units)
        where = process.identifier, process.location, process.collection
        rows.append((level, process.name, *figures, *needed, branch.kind, *where))
    return rows


def with_own_parts(rows: Sequence[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Yield the rows, adding one for the own burdens of each process that has suppliers.

    The rows below a process then add up to its value.
    """
    total = rows[0]["value"]
    for row, following in zip_longest(rows, rows[1:]):
        yield row
        if following and following["level"] > row["level"] and row["direct"]:
            own = {
                "level": row["level"] + 1,
                "name": "its own emissions and resources",
                "kind": OWN,
            }
            yield row | own | {"value": row["direct"], "share": total and row["direct"] / total}
