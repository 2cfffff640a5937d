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
_ROUNDING = 1.1
# What is not oxygen: in sulfur and nitrogen oxides, and in the matter that has an oxygen demand.
_OWN_SHARES = {"sox": 0.5, "7446-09-5": 0.5, "nox": 0.3, "10102-44-0": 0.3, "cod": 0.25}
_CUT_OFF = 1.5  # small inputs are often left out
# Such products hold water or air that is seldom stated, as sulfuric acid does.
_TAKES_UP = re.compile(
    r"acid|oxide|hydrat|sul(?:f|ph)ate|nitrate|ammonia|urea|solution|slurry|sludge|pulp|\bwet\b"
    r"|concrete|mortar|beer|beverage|drink|juice|\bgas\b"
)
_WITH_WATER_AND_AIR = 10
_LOST = 100
_HEAVIEST_M2 = 100  # kg, which with _LOST allows for the floors and walls of a building
# In km, by words in the name of a transport. No two places are more than 20,000 km apart.
_LONGEST_ROUTES = (
    (r"ocean|sea\b|ship|tanker|freighter|vessel|marine|\bair|plane", 40_000),
    (r"truck|lorry|tractor|\bvan\b", 10_000),
    (r"", 20_000),
)


def _is_material(line: Line) -> bool:
    """An input that may end up in the product."""
    is_spent = line.kind in (*FUELS, Kind.WASTE) or says_burnt(line.exchange.name)
    return is_matter(line) and not is_spent and line.exchange.group != "Energy"


def _without_oxygen(emission: Line) -> float:
    """The least mass that an emission has taken from the process."""
    share = _OWN_SHARES.get(emission.substance, 1 if is_matter(emission) else 0)
    return least_mass(emission) * share


def _handles_goods(inventory: Inventory) -> bool:
    """Whether its reference has a mass, or it states an input that has one and is no waste."""
    reference = [inventory.basis.line] if inventory.basis and inventory.basis.line else []
    taken = (line for line in inventory.inputs if is_matter(line) and line.kind != Kind.WASTE)
    return any(map(most_mass, (*reference, *taken)))


def emissions_outweigh(inventory: Inventory) -> Doubt | None:
    """More is emitted than comes in, even if the products came from an input that is not stated.

    Several rows of one emission may be alternatives, so only the largest counts.
    """
    emitted = (n for n in inventory.outputs if n.is_emission and not n.exchange.is_reference)
    largest = {line.exchange.name: line for line in sorted(emitted, key=least_mass)}
    emissions = Sum.of(largest.values(), _without_oxygen)
    made = [line for line in inventory.outputs if line.is_product and is_matter(line)]
    if not (emissions.terms and states_its_inputs(inventory, most_mass)):
        return None
    if any(most_mass(line) is None for line in made) or not _handles_goods(inventory):
        return None
    may_come_in_water = not emissions.largest.goes_to_air
    inputs = Sum.of((n for n in inventory.inputs if is_matter(n) or may_come_in_water), most_mass)
    products = Sum.of(made, most_mass).total
    if not 0 < _ROUNDING * (inputs.total + products) < emissions.total:
        return None
    if says_rare(inventory.names) and not inputs.terms:
        return None
    message = (
        f"Without water, CO2 and oxygen from the air, the emissions weigh {emissions}. But at most "
        f"{inputs} comes in, and the products weigh {figure(products)} kg. "
        f"Check {stated(emissions.largest.exchange)}."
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
    if not outputs.terms or any(n.kind == Kind.WATER and n.is_product for n in inventory.outputs):
        return None  # what is taken out of water came in with it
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
    reference = inventory.basis and inventory.basis.line
    if not (reference and reference.is_product and _most_with_area(reference)):
        return None
    if inventory.is_aggregated or says_rare(inventory.names):
        return None
    taken = (n for n in inventory.inputs if _is_material(n) and not n.is_elementary)
    inputs = Sum.of((line for line in taken if line.kind != Kind.ROCK), least_mass)
    # Some formats write waste as an input of its disposal.
    leaving = [*inventory.outputs, *(n for n in inventory.inputs if n.kind == Kind.WASTE)]
    outputs = Sum.of((n for n in leaving if is_matter(n) or n is reference), _most_with_area)
    if inputs.total < _LOST * outputs.total:
        return None
    message = (
        f"{inputs} of materials comes in, {figure(inputs.total / outputs.total)} times the "
        f"{outputs} that goes out at most. Check the amounts, or add the missing outputs."
    )
    is_one_input = inputs.total - inputs.terms[0][0] < 10 * outputs.total
    return doubt_of((inputs.largest if is_one_input else reference).exchange, _RULE, message)


def _most_with_area(line: Line) -> float | None:
    """As `most_mass`, and with a bound for goods that are stated by their area."""
    mass = most_mass(line)
    return line.size * _HEAVIEST_M2 if mass is None and line.unit == "m2" else mass


def _load(inventory: Inventory) -> Sum | None:
    """All that comes in or all that goes out, whichever weighs more. None if that is unknown."""
    is_void = any(exchange.role != Role.ELEMENTARY for exchange in inventory.void)
    goods = [n for n in inventory.lines if not n.is_elementary and n.kind != Kind.AIR]
    goods = [n for n in goods if n.kind != Kind.WATER or n.exchange.role == Role.FUNCTION]
    if is_void or not _handles_goods(inventory):
        return None
    materials = [line for line in goods if line.is_input and _is_material(line)]
    if len(Sum.of(materials, least_mass).terms) >= 2:  # a product weighs no more than its parts
        goods = [line for line in goods if line.is_input or least_mass(line)]
    if any(_most_with_area(line) is None for line in goods):
        return None
    sides = ([line for line in goods if line.is_input == side] for side in (True, False))
    return max((Sum.of(side, _most_with_area) for side in sides), key=lambda side: side.total)


def impossible_distance(inventory: Inventory) -> Doubt | None:
    """A transport, divided by all that the process can have had carried."""
    made = sum(line.size for line in inventory.outputs if line.unit == "t·km")
    transports = [n for n in inventory.inputs if n.unit == "t·km" and n.size > 2 * made]
    if not (transports and (load := _load(inventory)) and load.total):
        return None
    for line in sorted(transports, key=lambda line: -line.size):
        distance, name = line.size / load.total * 1000, line.exchange.name.casefold()
        longest = next(km for words, km in _LONGEST_ROUTES if re.search(words, name))
        if distance > longest:
            message = (
                f"{stated(line.exchange)} would carry {load} over {figure(distance)} km, but such "
                f"a route has at most {longest:,} km. Check the masses, and kg·km for t·km."
            )
            return doubt_of(line.exchange, "distance", message)
    return None
