"""Find areas of land that cannot be right, as when hectares and square metres are confused.

Each check returns a `Doubt`, a finding without its file and line, or None. An `Inventory` is one
process: its *lines* are its inputs and outputs, and its `basis` is its reference flow.
"""

import re

from lcigraph.validate.physical.flows import Kind, says_grown
from lcigraph.validate.physical.inventory import (
    Doubt,
    Inventory,
    InventoryLine,
    doubt_of,
    figure,
    stated,
)
from lcigraph.validate.physical.sums import BalanceSum, is_matter, least_mass

_RULE = "land"
_LEAST_YIELD, _MOST_YIELD = 10, 5_000_000  # kg on a hectare in a year: spices, and greenhouses
_MOST_DOSE = 30_000  # kg on a hectare, twice a heavy liming
_UNEQUAL = 100  # the ratio between the two sides of a transformation at which it is reported
_FIELD = re.compile(r"arable|crop|agricultur")
_FIELD_WORK = re.compile(
    r"\b(tillage|plough|plow|harrow|sowing|planting|fertili[sz]|pesticide|mowing|baling|harvest"
    r"|agricultur)"
)
_BULKY = re.compile(r"manure|slurry|compost|digestate|sludge|mulch|greenhouse")
_SIDE = re.compile(r"\b(from|to)\b")


def impossible_yield(inventory: Inventory) -> Doubt | None:
    """Doubt a harvest that is far too small or too large for its area.

    That is the land that a crop occupies, or else the area that is ploughed or harvested.
    """
    harvest = BalanceSum.of((line for line in inventory.outputs if line.is_product), least_mass)
    if not harvest.terms or inventory.is_aggregated:
        return None
    area = BalanceSum.of((line for line in inventory.lines if line.unit == "m2·a"), _size, "m2·a")
    if area.terms:
        is_field = bool(_FIELD.search(area.largest.exchange.name.casefold()))
    else:
        area, is_field = BalanceSum.of(filter(_is_field_work, inventory.inputs), _size, "m2"), True
    if not area.terms or not (is_field or says_grown(inventory.process.name)):
        return None
    per_hectare = harvest.total / area.total * 10_000
    if per_hectare >= _LEAST_YIELD and (per_hectare <= _MOST_YIELD or not is_field):
        return None
    message = (
        f"{harvest} from {area} is a yield of {figure(per_hectare)} kg for each hectare. "
        "Check the product's amount, and m2 for ha."
    )
    return doubt_of(area.largest.exchange, _RULE, message)


def impossible_dose(inventory: Inventory) -> Doubt | None:
    """Doubt work on a field, stated per area, that spreads too much on each hectare.

    Manure, soil and water may weigh far more, and do not count.
    """
    area = inventory.basis and inventory.basis.line
    if not (area and _is_field_work(area)):
        return None
    spread = (line for line in inventory.inputs if is_matter(line) and line.kind != Kind.ROCK)
    doses = BalanceSum.of(
        (line for line in spread if not _BULKY.search(line.exchange.name.casefold())), least_mass
    )
    per_hectare = doses.total / area.size * 10_000
    if per_hectare <= _MOST_DOSE:
        return None
    message = (
        f"{doses} for {stated(area.exchange)} is {figure(per_hectare)} kg on each hectare. "
        "Check m2 for ha."
    )
    return doubt_of(area.exchange, _RULE, message)


def _is_field_work(line: InventoryLine) -> bool:
    is_area = line.unit == "m2" and not line.is_elementary
    return is_area and bool(_FIELD_WORK.search(line.exchange.name.casefold()))


def unequal_transformation(inventory: Inventory) -> Doubt | None:
    """Doubt a process that transforms far more land from one use than to another, or far less."""
    sides = (
        BalanceSum.of((line for line in inventory.lines if _side(line) == side), _size, "m2")
        for side in ("from", "to")
    )
    before, after = sides
    smaller, larger = sorted((before, after), key=lambda side: side.total)
    if not smaller.terms or larger.total < _UNEQUAL * smaller.total:
        return None
    message = (
        f"{before} of land is transformed, but it becomes {after}. "
        "Make both sides equal, and check m2 for ha."
    )
    return doubt_of(larger.largest.exchange, _RULE, message)


def _size(line: InventoryLine) -> float:
    return line.size


def _side(line: InventoryLine) -> str:
    """Return "from" or "to" for a transformation of land, and else ""."""
    is_transformation = line.kind == Kind.TRANSFORMATION or line.substance.startswith("land-")
    side = is_transformation and line.unit == "m2" and _SIDE.search(line.exchange.name.casefold())
    return side[1] if side else ""
