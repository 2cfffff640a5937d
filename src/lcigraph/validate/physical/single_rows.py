"""Find slips that one row shows: a doubled row, a unit of the wrong kind, a negative amount.

Each check yields its doubts with a correction. The later checks see the process so corrected, and
do not report the same slip again.

A *row* or *line* is one input or output of an `Inventory`, which is one process. A *slip* is one
mistake, and a `Doubt` a finding without its file and line. An *aggregated* process is the sum of a
supply chain.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import TypeAlias

from lcigraph.match.substances import CARBON_DIOXIDE, WATER
from lcigraph.model.descriptions import AVOIDED
from lcigraph.rows.tables import Role
from lcigraph.validate.findings import quoted
from lcigraph.validate.physical.flows import FOSSIL_FUELS, Kind, says_grown
from lcigraph.validate.physical.gathering import ExchangeField
from lcigraph.validate.physical.inventory import (
    Corrected,
    Doubt,
    Inventory,
    InventoryLine,
    doubt_of,
    stated,
)

Corrections: TypeAlias = Iterator[tuple[Doubt, Corrected]]

_QUANTITIES = {
    "kg": "a mass",
    "MJ": "an energy",
    "m": "a length",
    "m2": "an area",
    "m3": "a volume",
    "m2·a": "an area over time",
    "t·km": "a mass over a distance",
    "kBq": "a radioactivity",
}
_OF_MATTER = ("kg", "m3")
_SUMS = ("nox", "sox", "nmvoc", "voc", "cod", "bod", "pm", "pm2.5", "pm10", "pm2.5-10")  # groups
_WASTE = re.compile(
    r"waste|scrap|residue|sludge|slag|\bash\b|tailing|effluent|leachate|\b(used|spent)\b"
    r"|disposal|treatment|recycl"
)
_TRACE = 1e-5
_OWN_USE = 0.01  # the share of an electricity mix up to which a negative input is accepted
_BY_HABIT = 3  # this many cases in one process are taken as a pattern, not as separate slips


def doubled_rows(inventory: Inventory) -> Corrections:
    """Doubt rows that repeat an earlier one.

    Rows that differ in anything, even a comment, are meant to be two.
    """
    digests = inventory.particulars.digests if inventory.particulars else {}
    first: dict[tuple[str, float], InventoryLine] = {}
    copies = [
        line
        for line in inventory.lines
        if (digest := digests.get(line.exchange.part))
        and first.setdefault((digest, line.size), line) is not line
        and not _is_order_of_magnitude(line)
    ]
    # Many copies come from one slip, such as a block that was pasted twice.
    is_habit = len(copies) >= _BY_HABIT
    # In an aggregated process, these are flows of several regions whose locations were dropped.
    if is_habit and inventory.is_aggregated:
        return
    groups = [copies] if is_habit else [[copy] for copy in copies]
    for line, *others in groups:
        more = f" So do {len(others)} more rows." if others else ""
        message = (
            f"{stated(line.exchange)} repeats an earlier row in every entry, and so counts twice."
            f"{more} Remove the copy, or say how the two differ."
        )
        yield doubt_of(line.exchange, "doubled-row", message), dict.fromkeys([line, *others])


def _is_order_of_magnitude(line: InventoryLine) -> bool:
    """Whether an amount is a tiny power of ten.

    A trace such as 1E-7 stands for a confidential amount, and two sources may share it.
    """
    return line.size <= _TRACE and f"{line.size:e}".startswith("1.000000e")


def wrong_units(inventory: Inventory) -> Corrections:
    """Doubt a unit of the wrong kind, such as electricity in kg, once for each flow.

    A unit that the flow itself converts to a fitting one is no fault.
    """
    by_flow = defaultdict(list)
    for line in inventory.lines:
        units = _fitting_units(line)
        if units and line.unit in _QUANTITIES and line.sizes.keys().isdisjoint(units):
            by_flow[line.exchange.name, line.unit, units[0]].append(line)
    for (_, unit, fitting), lines in by_flow.items():
        exchange = lines[0].exchange
        more = f" It has this unit in {len(lines)} rows." if lines[1:] else ""
        message = (
            f"{stated(exchange)} is {_QUANTITIES[unit]}, but this flow is measured as "
            f"{_QUANTITIES[fitting]}, such as {fitting}.{more} Correct the unit or the flow."
        )
        corrected: Corrected = {line: line.without_unit() for line in lines}
        yield doubt_of(exchange, "wrong-unit", message, ExchangeField.UNIT), corrected


def _fitting_units(line: InventoryLine) -> tuple[str, ...]:
    """Return the base units in which a line's flow can be stated. Empty if that is unknown."""
    is_chemical = line.substance[:1].isdigit() or line.substance in _SUMS
    if line.kind == Kind.HYDROGEN:  # is often stated by its energy, even where it is let off
        return ()
    if line.is_emission and is_chemical and not line.is_steam and not line.flow.units:
        return (*_OF_MATTER, "kBq")
    if line.kind in FOSSIL_FUELS or line.is_steam:
        return (*_OF_MATTER, "MJ")
    if line.flow.units:
        return line.flow.units
    if line.kind == Kind.WATER or line.substance == WATER:
        return _OF_MATTER
    return ()


def negative_amounts(inventory: Inventory) -> Corrections:
    """Doubt negative amounts, unless a process has so many that they are meant.

    Waste, credits, uptake from the air and the net sums of a supply chain may be negative.
    """
    negative = [line for line in inventory.lines if (line.exchange.amount or 0) < 0]
    negative = [line for line in negative if not _may_be_negative(line, inventory)]
    if len(negative) >= _BY_HABIT:
        return
    for line in negative:
        exchange = line.exchange
        side, other = ("output", "input") if line.is_input else ("input", "output")
        credit = ", or as an avoided product" if exchange.role == Role.SUPPLIED else ""
        message = (
            f"An {side} of {stated(exchange)} is less than nothing. Remove the sign, "
            f"or state {quoted(exchange.name)} as an {other}{credit}."
        )
        yield doubt_of(exchange, "negative-amount", message), {line: line.times(-1)}


def _may_be_negative(line: InventoryLine, inventory: Inventory) -> bool:
    exchange, name = line.exchange, line.exchange.name.casefold()
    if line.is_elementary:
        is_uptake = line.substance == CARBON_DIOXIDE and not _is_fossil(line, inventory)
        return is_uptake or inventory.is_aggregated
    if exchange.group == AVOIDED or (inventory.is_aggregated and not exchange.is_reference):
        return True
    has_convention = inventory.particulars and inventory.particulars.has_negative_inputs
    if has_convention and (exchange.direction == "Inputs" or exchange.is_reference):
        return True
    # Data that came from such a format keeps its negative waste, and its treatments' references.
    if exchange.is_reference:
        return bool(_WASTE.search(inventory.names.casefold()))
    is_waste = exchange.direction == "Inputs" and _WASTE.search(name)
    return bool(is_waste) or _is_net_generation(line, inventory)


def _is_net_generation(line: InventoryLine, inventory: Inventory) -> bool:
    """Whether a negative amount is a small one of electricity, in a process that makes it.

    In a mix, pumped storage and plants on standby use a little more than they generate.
    """
    product = inventory.basis and inventory.basis.line
    if not (product and product.kind == line.kind == Kind.ELECTRICITY):
        return False
    return line.size < _OWN_USE * product.size


def _is_fossil(dioxide: InventoryLine, inventory: Inventory) -> bool:
    """Whether its name says so, or it is the only carbon dioxide from a fossil fuel."""
    if re.search(r"(?<!non-)(?<!non )fossil", dioxide.exchange.name.casefold()):
        return True
    is_alone = sum(line.substance == CARBON_DIOXIDE for line in inventory.lines) == 1
    has_fuel = any(line.kind in FOSSIL_FUELS for line in inventory.inputs)
    is_unspecified = "~fossil" in dioxide.exchange.elementary_flow
    return is_alone and has_fuel and is_unspecified and not says_grown(inventory.process.name)
