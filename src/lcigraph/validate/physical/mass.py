"""Mass in against mass out, with water and air apart, and transport against what there is to carry.

The side that seems too small counts with the most that it can weigh, and the other with the least.
"""

import re

from lcigraph.rows.tables import Role
from lcigraph.validate.physical.flows import (
    FUELS,
    Kind,
    says_burnt,
    says_grown,
    says_mined,
    says_rare,
)
from lcigraph.validate.physical.inventory import Doubt, Inventory, Line, doubt_of, figure, stated
from lcigraph.validate.physical.sums import Sum, is_matter, least_mass, most_mass, states_its_inputs

_RULE = "mass-balance"
_OXIDISED = 2  # sulfur leaves as SO2, with twice its mass
_CUT_OFF = 1.5  # small inputs are often left out
# Such products hold water or air that is seldom stated, as sulfuric acid does.
_TAKES_UP = re.compile(
    r"acid|oxide|hydrat|sul(?:f|ph)ate|nitrate|ammonia|urea|solution|slurry|sludge|pulp|\bwet\b"
    r"|concrete|mortar|beer|beverage|drink|juice|\bgas\b"
)
_WITH_WATER_AND_AIR = 10
_LOST = 100
_HEAVIEST_M2 = 100  # kg, which with _LOST allows for the floors and walls of a building
_HALF_THE_EQUATOR = 20_000  # km
_BY_SEA_OR_AIR = re.compile(r"ocean|sea\b|ship|tanker|freighter|vessel|marine|\bair|plane")


def _is_material(line: Line) -> bool:
    """An input that may end up in the product."""
    is_spent = line.kind in (*FUELS, Kind.WASTE) or says_burnt(line.exchange.name)
    return is_matter(line) and not is_spent and line.exchange.group != "Energy"


def emissions_outweigh(inventory: Inventory) -> Doubt | None:
    """More is emitted than comes in, even if the products came from an input that is not stated."""
    emitted = (n for n in inventory.outputs if n.is_emission and not n.exchange.is_reference)
    emissions = Sum.of(filter(is_matter, emitted), least_mass)
    made = [line for line in inventory.outputs if line.is_product and is_matter(line)]
    if not (emissions.terms and states_its_inputs(inventory, most_mass)):
        return None
    if any(most_mass(line) is None for line in made):
        return None
    may_come_in_water = not emissions.largest.goes_to_air
    taken = (line for line in inventory.inputs if is_matter(line) or may_come_in_water)
    inputs = Sum.of(
        (n for n in taken if n.kind != Kind.WASTE or n.exchange.is_reference), most_mass
    )
    products = Sum.of(made, most_mass).total
    if not (inputs.total or products) or emissions.total <= _OXIDISED * (inputs.total + products):
        return None
    message = (
        f"Apart from water and CO2, the emissions weigh {emissions}, but at most {inputs} comes "
        f"in, and the products weigh {figure(products)} kg. Check the amounts and their units."
    )
    return doubt_of(emissions.largest.exchange, _RULE, message)


def too_little_in(inventory: Inventory) -> Doubt | None:
    """Only where materials are stated. Farms and mines seldom list what they take from nature."""
    names = (inventory.process.name, *(line.exchange.name for line in inventory.inputs))
    if any(map(says_grown, names)) or says_mined(inventory.process.name):
        return None
    if inventory.is_aggregated or not states_its_inputs(inventory, most_mass):
        return None
    leaving = (n for n in inventory.outputs if n.exchange.role in (Role.FUNCTION, Role.SUPPLIED))
    outputs = Sum.of(filter(is_matter, leaving), least_mass)
    if not outputs.terms:
        return None
    materials = (n for n in inventory.inputs if _is_material(n) or n.kind == outputs.largest.kind)
    if not any(map(most_mass, materials)):
        return None
    inputs = Sum.of(inventory.inputs, most_mass)
    takes_up = _TAKES_UP.search(outputs.largest.exchange.name.casefold())
    if outputs.total <= (_WITH_WATER_AND_AIR if takes_up else _CUT_OFF) * inputs.total:
        return None
    message = (
        f"{outputs} goes out, but at most {inputs} comes in. "
        "Check the amounts, or add the missing inputs."
    )
    return doubt_of(outputs.largest.exchange, _RULE, message)


def too_little_out(inventory: Inventory) -> Doubt | None:
    """Ores and fuels leave little behind, but other materials do not vanish."""

    def most(line: Line) -> float | None:
        is_area = line.unit == "m2" and line.is_product and "kg" not in line.sizes
        return line.size * _HEAVIEST_M2 if is_area else most_mass(line)

    reference = inventory.basis and inventory.basis.line
    if not (reference and reference.is_product and most(reference)):
        return None
    if inventory.is_aggregated or says_rare(inventory.names):
        return None
    taken = (n for n in inventory.inputs if _is_material(n) and not n.is_elementary)
    inputs = Sum.of((line for line in taken if line.kind != Kind.ROCK), least_mass)
    # Some formats write waste as an input of its disposal.
    leaving = [*inventory.outputs, *(n for n in inventory.inputs if n.kind == Kind.WASTE)]
    outputs = Sum.of((n for n in leaving if is_matter(n) or n is reference), most)
    if inputs.total < _LOST * outputs.total:
        return None
    message = (
        f"{inputs} of materials comes in, {figure(inputs.total / outputs.total)} times the "
        f"{outputs} that goes out at most. Check the amounts, or add the missing outputs."
    )
    is_one_input = inputs.total - inputs.terms[0][0] < 10 * outputs.total
    return doubt_of((inputs.largest if is_one_input else reference).exchange, _RULE, message)


def impossible_distance(inventory: Inventory) -> Doubt | None:
    """A transport, divided by all that comes in or all that goes out, whichever weighs more."""
    made = sum(line.size for line in inventory.outputs if line.unit == "t·km")
    transports = [n for n in inventory.inputs if n.unit == "t·km" and n.size > 2 * made]
    goods = [n for n in inventory.lines if not n.is_elementary and n.kind != Kind.AIR]
    if not transports or any(most_mass(line) is None for line in goods):
        return None
    if any(exchange.role != Role.ELEMENTARY for exchange in inventory.void):
        return None
    goods = [n for n in goods if n.kind != Kind.WATER or n.exchange.role == Role.FUNCTION]
    if all(n.kind == Kind.WASTE and not n.exchange.is_reference for n in goods if most_mass(n)):
        return None
    sides = (Sum.of((n for n in goods if n.is_input == side), most_mass) for side in (True, False))
    load = max(sides, key=lambda side: side.total)
    for line in sorted(transports, key=lambda line: -line.size) if load.total else ():
        distance = line.size / load.total * 1000
        is_roundabout = _BY_SEA_OR_AIR.search(line.exchange.name.casefold())
        if distance > _HALF_THE_EQUATOR * (2 if is_roundabout else 1):
            message = (
                f"{stated(line.exchange)} would carry {load} over {figure(distance)} km, but no "
                "two places are more than 20,000 km apart. Check the masses, and kg·km for t·km."
            )
            return doubt_of(line.exchange, "distance", message)
    return None
