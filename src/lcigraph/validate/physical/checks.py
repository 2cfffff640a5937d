"""Run the physical checks in order, and see that one slip gives one finding.

Suppliers and allocation come first, then single rows, then balances, and last the comparison with
like processes.

A *slip* is one mistake in the data, and a `Doubt` a finding without its file and line. An
`Inventory` is one process, and a *row* one of its inputs or outputs. Its *peers* are the processes
like it, and an *outlier* is an amount far from theirs. Only processes that are being checked have
`particulars`: those of `--reference` have none.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias

from lcigraph.calculating.request import Request
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.rows.database import Rows
from lcigraph.validate.physical import (
    allocation,
    carbon,
    energy,
    land,
    mass,
    single_rows,
    suppliers,
    transport,
)
from lcigraph.validate.physical.gathering import Particulars
from lcigraph.validate.physical.inventory import Doubt, Inventory
from lcigraph.validate.physical.omissions import usual_emission_missing
from lcigraph.validate.physical.outliers import Outlier, outliers
from lcigraph.validate.physical.peers import comparisons

Balance: TypeAlias = Callable[[Inventory], Doubt | None]

OF_SINGLE_ROWS = (single_rows.doubled_rows, single_rows.wrong_units, single_rows.negative_amounts)
BALANCES: tuple[Balance, ...] = (
    carbon.too_much_out,
    carbon.too_little_out,
    carbon.missing_dioxide,
    carbon.missing_calcination,
    mass.emissions_outweigh,
    mass.too_little_in,
    mass.too_little_out,
    energy.too_much_out,
    energy.lost_electricity,
    energy.too_much_in,
    transport.impossible_distance,
    land.impossible_yield,
    land.impossible_dose,
    land.unequal_transformation,
)


def doubts(rows: Rows, checked: Mapping[str, Particulars]) -> Iterator[Doubt]:
    """Yield the doubts about the processes in `checked`. Others serve as peers and suppliers."""
    chain = SupplyChain(rows, Request())
    inventories = []
    for activity in chain.stored:
        particulars = checked.get(activity.process.record)
        inventories.append(Inventory.of(activity.process, activity.exchanges, particulars))
        if particulars:
            yield from suppliers.wrong_suppliers(activity, chain)
            yield from allocation.incomplete_shares(activity)
    yield from suppliers.impossible_loops(chain, checked)
    yield from _check_amounts(inventories)


def _check_amounts(stated: list[Inventory]) -> Iterator[Doubt]:
    """Check single rows, then the balances of the corrected processes, and then their peers."""
    inventories = []
    for inventory in stated:
        for check in OF_SINGLE_ROWS if inventory.particulars else ():
            for doubt, corrected in list(check(inventory)):
                yield doubt
                inventory = inventory.replacing(corrected)
        inventories.append(inventory)
    unbalanced = {
        inventory: failed for inventory in inventories if (failed := _failed_balances(inventory))
    }
    outliers_of: dict[Inventory, list[Outlier]] = {}
    for comparison in comparisons(inventories, unsound=unbalanced):
        inventory = comparison.own.inventory
        outliers_of[inventory] = outliers(comparison)
        if inventory not in unbalanced and (missing := usual_emission_missing(comparison)):
            yield missing
    for inventory in inventories:
        if inventory.particulars:
            yield from _one_for_each_slip(
                inventory, unbalanced.get(inventory, {}), outliers_of.get(inventory, [])
            )


def _failed_balances(inventory: Inventory) -> dict[Balance, Doubt]:
    return {check: doubt for check in BALANCES if (doubt := check(inventory))}


def _one_for_each_slip(
    inventory: Inventory, failed: dict[Balance, Doubt], candidates: list[Outlier]
) -> Iterator[Doubt]:
    """Merge each failed balance with the outlier that explains it, and yield the other outliers.

    An outlier explains a balance if correcting it makes the balance pass. A failed balance is
    skipped if an earlier one has the same rule or points at the same row.
    """
    unreported, reported = list(candidates), set[str]()
    for check, doubt in failed.items():
        if reported & {doubt.rule, doubt.part}:
            continue
        reported |= {doubt.rule, doubt.part}
        explaining = (
            outlier for outlier in candidates if not check(inventory.replacing(outlier.corrected))
        )
        cause = next(explaining, None)
        if cause is None:
            yield doubt
        elif cause in unreported:
            unreported.remove(cause)
            message = f"{doubt.message} {cause.doubt.message}"
            yield cause.doubt._replace(rule=doubt.rule, message=message)
    yield from (outlier.doubt for outlier in unreported)
