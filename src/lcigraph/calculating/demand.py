"""Work out the functional unit: which product a result is for, and how much of it.

A `Function` is a product that a process makes or a waste that it treats, and has one column in the
matrix. Its `outflow` is the amount that the process states, in a base unit such as kg.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from lcigraph.calculating.chain.activities import Activity, Function, measures, newest
from lcigraph.calculating.chain.offers import Offers, folded
from lcigraph.errors import LcigraphError
from lcigraph.match.units import base_unit_of, measure_of, sure_measure_of
from lcigraph.rows.tables import Process
from lcigraph.search.nearest import did_you_mean

_AMOUNT = re.compile(
    r"\s*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?+)\s*+([^\d,.].*)?"
)
_LISTED = 10


class Amount(NamedTuple):
    """A number with a unit, as a user asks for it."""

    number: float
    unit: str  # empty for the process's own

    @classmethod
    def read(cls, text: str) -> "Amount":
        """Parse a text such as "1.5 t". Raises LcigraphError if it is no amount."""
        if not (match := _AMOUNT.fullmatch(text)):
            raise LcigraphError(f'the amount "{text}" is not a number with a unit, such as "1.5 t"')
        return cls(float(match[1]), (match[2] or "").strip())


class Demand(NamedTuple):
    """An amount of a function to calculate. `process` is the function's own, or a model."""

    process: Process
    function: Function
    amount: float | None  # as the user or the data set wrote it
    unit: str  # of `amount`
    size: float | None  # the amount in the unit of the matrix column; None if it does not convert
    base_amount: float | None = None  # the absolute amount in `base_unit`; None for an unknown unit
    base_unit: str = ""  # such as "kg" or "MJ"


def stated_demand(function: Function) -> Demand:
    """Return the demand for the amount of a function that its process states."""
    process = function.activity.process
    if function.outflow:
        first, size = function.exchanges[0], abs(function.outflow)
        amount = function.outflow / (first.outflow_per_unit or 1)
        amount = amount if function.exchanges[1:] else first.amount or amount
        is_known = measure_of(first.unit) or function.unit != first.unit
        base = (size, function.unit) if is_known else (None, "")
        return Demand(process, function, amount, first.unit, size, *base)
    number, measure = process.reference_amount, measure_of(process.reference_unit)
    if function.exchanges and function.exchanges[0].amount == 0:  # as a formula may make it
        number = 0
    base = (abs(number) * measure.size, measure.base) if number and measure else (None, "")
    return Demand(process, function, number, process.reference_unit, 1, *base)


def demand_for(stated: Demand, wanted: Amount) -> Demand:
    """Return the demand for another amount. Its `size` is None if the unit does not convert.

    For a waste treatment, a positive amount means that much waste treated.
    """
    unit = wanted.unit or stated.unit
    if stated.size is None or not (own := _in_unit(stated, unit)):
        return Demand(stated.process, stated.function, wanted.number, unit, None)
    return times(stated, wanted.number / own)._replace(amount=wanted.number, unit=unit)


def times(stated: Demand, factor: float) -> Demand:
    """Return a demand multiplied by a factor."""
    return stated._replace(
        amount=stated.amount and stated.amount * factor,
        size=stated.size and stated.size * factor,
        base_amount=stated.base_amount and stated.base_amount * abs(factor),
    )


def _in_unit(stated: Demand, unit: str) -> float | None:
    """Return the absolute amount of a demand in a unit. None or 0 if it does not convert."""
    if unit == stated.unit:
        return stated.amount and abs(stated.amount)
    if not (stated.base_amount and (measure := sure_measure_of(unit))):
        return None
    function = stated.function
    sizes = measures(function.exchanges[0]) if function.outflow else {stated.base_unit: 1}
    # A tonne of a product that is stated in kg of dry mass is a tonne of dry mass.
    is_own_quantity = base_unit_of(stated.unit) == measure.base and stated.base_unit in sizes
    size = sizes.get(stated.base_unit if is_own_quantity else measure.base, 0)
    return stated.base_amount * size / measure.size


def chosen_function(activities: Sequence[Activity], text: str) -> Function:
    """Return the function that `--process` names. Raises LcigraphError for none or several."""
    for activity in activities:
        if activity.process.record == text:
            return activity.reference
    offers = Offers(activities)
    called = offers.called(text)
    latest = set(newest(function.activity for function in called))
    called = [function for function in called if function.activity in latest]
    called = [f for f in called if f is f.activity.reference] or called
    if len(called) > 1:
        labels = [offers.label(function) for function in called]
        if len(set(labels)) < len(labels):
            labels = [function.activity.process.record for function in called]
        raise LcigraphError(
            f'"{text}" may mean {len(called)} processes. Give one of:{listed(labels)}'
        )
    if not called:
        names = sorted({activity.process.name for activity in activities})
        holding = [name for name in names if folded(text) in folded(name)]
        makers = [offers.label(f) for f in offers.functions if folded(f.name) == folded(text)]
        if makers:
            hint = f" It is a product of:{listed(makers)}"
        elif holding:
            hint = f" These names hold it:{listed(holding)}"
        else:
            hint = did_you_mean(text, names)
        raise LcigraphError(f'there is no process "{text}" in the data.{hint}')
    return called[0]


def listed(lines: Sequence[str]) -> str:
    """Format the first few items for an error message, each on an indented line."""
    more = [f"and {len(lines) - _LISTED:,} more"] if lines[_LISTED:] else []
    return "".join(f"\n  {line}" for line in (*lines[:_LISTED], *more))
