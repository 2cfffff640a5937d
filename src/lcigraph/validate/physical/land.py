"""Areas that cannot be, as when hectares and square metres are confused."""

import re

from lcigraph.validate.physical.flows import Kind, says_grown
from lcigraph.validate.physical.inventory import Doubt, Inventory, Line, doubt_of, figure
from lcigraph.validate.physical.sums import Sum, least_mass

_RULE = "land"
_LEAST_YIELD, _MOST_YIELD = 10, 5_000_000  # kg on a hectare in a year: spices, and greenhouses
_UNEQUAL = 100
_FIELD = re.compile(r"arable|crop|agricultur")
_SIDE = re.compile(r"\b(from|to)\b")


def impossible_yield(inventory: Inventory) -> Doubt | None:
    """Only for what is grown, by its own name or by that of its land."""
    occupied = Sum.of((n for n in inventory.lines if n.unit == "m2·a"), _size, "m2·a")
    harvest = Sum.of((line for line in inventory.outputs if line.is_product), least_mass)
    if not (occupied.terms and harvest.terms) or inventory.is_aggregated:
        return None
    is_field = _FIELD.search(occupied.largest.exchange.name.casefold())
    per_hectare = harvest.total / occupied.total * 10_000
    if not (is_field or says_grown(inventory.process.name)):
        return None
    if _LEAST_YIELD <= per_hectare <= _MOST_YIELD or (per_hectare > _MOST_YIELD and not is_field):
        return None
    message = (
        f"{harvest} from {occupied} is a yield of {figure(per_hectare)} kg for each hectare and "
        "year. Check the product's amount, and m2 for ha."
    )
    return doubt_of(occupied.largest.exchange, _RULE, message)


def unequal_transformation(inventory: Inventory) -> Doubt | None:
    """Land that is transformed from one use is transformed to another."""
    sides = (
        Sum.of((line for line in inventory.lines if _side(line) == side), _size, "m2")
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


def _size(line: Line) -> float:
    return line.size


def _side(line: Line) -> str:
    """ "from" or "to" for a transformation, and else empty."""
    is_transformation = line.kind == Kind.TRANSFORMATION or line.substance.startswith("land-")
    side = is_transformation and line.unit == "m2" and _SIDE.search(line.exchange.name.casefold())
    return side[1] if side else ""
