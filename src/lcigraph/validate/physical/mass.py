"""Balance the mass that enters a process against the mass that leaves, with water and air apart.

The side that seems too small counts with the most that it can weigh, and the other with the least.

Each check returns a `Doubt`, a finding without its file and line, or None. An `Inventory` is one
process: its *lines* are its inputs and outputs, and its `basis` is its reference flow. *Matter* is
all but water and air, and a *material* is matter that is neither fuel nor waste.
"""

import re

from lcigraph.rows.tables import Role
from lcigraph.validate.physical.flows import (
    Kind,
    head_of,
    says_burnt,
    says_grown,
    says_mined,
    says_rare,
)
from lcigraph.validate.physical.inventory import (
    Doubt,
    Inventory,
    InventoryLine,
    doubt_of,
    figure,
    stated,
)
from lcigraph.validate.physical.sums import (
    BalanceSum,
    handles_goods,
    is_material,
    is_matter,
    least_mass,
    most_mass,
    most_mass_with_area,
    states_its_inputs,
)

_RULE = "mass-balance"
_ROUNDING = 1.1
# The share of an emission's mass that comes from the process and is not oxygen from the air: for
# sulfur oxides, nitrogen oxides, and chemical oxygen demand.
_OWN_SHARES = {"sox": 0.5, "7446-09-5": 0.5, "nox": 0.3, "10102-44-0": 0.3, "cod": 0.25}
_CUT_OFF = 1.5  # outputs may weigh this many times the inputs, as small inputs are often left out
# Such products hold water or air that is seldom stated, as sulfuric acid does.
_TAKES_UP = re.compile(
    r"acid|oxide|hydrat|sul(?:f|ph)ate|nitrate|ammonia|urea|solution|slurry|sludge|pulp|\bwet\b"
    r"|concrete|mortar|beer|beverage|drink|juice|\bgas\b"
)
_WITH_WATER_AND_AIR = 10  # replaces _CUT_OFF for those products
_SERVICE = re.compile(r"(\w{3}ing|[st]ion|treatment|work|service)( (of|for|by) .*)?$")
_LOST = 100  # materials that weigh this many times the outputs are reported


def _without_oxygen(emission: InventoryLine) -> float:
    """Return the least mass that an emission has taken from the process, and not from the air."""
    share = _OWN_SHARES.get(emission.substance, 1 if is_matter(emission) else 0)
    return least_mass(emission) * share


def emissions_outweigh(inventory: Inventory) -> Doubt | None:
    """Doubt emissions that weigh more than the inputs and the products together.

    The products count, since they may come from an input that is not stated. Several rows of one
    emission may be alternatives, so only the largest counts.
    """
    emitted = (
        line for line in inventory.outputs if line.is_emission and not line.exchange.is_reference
    )
    largest = {line.exchange.name: line for line in sorted(emitted, key=least_mass)}
    emissions = BalanceSum.of(largest.values(), _without_oxygen)
    made = [line for line in inventory.outputs if line.is_product and is_matter(line)]
    if not (emissions.terms and states_its_inputs(inventory, most_mass)):
        return None
    if any(most_mass(line) is None for line in made) or not handles_goods(inventory):
        return None
    may_come_in_water = not emissions.largest.goes_to_air
    inputs = BalanceSum.of(
        (line for line in inventory.inputs if is_matter(line) or may_come_in_water), most_mass
    )
    products = BalanceSum.of(made, most_mass).total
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


def _is_service(product: InventoryLine) -> bool:
    """Whether a product is work or treatment, rather than a material.

    Work such as "Wire drawing" is stated by the mass of a material that is no input of it.
    """
    name = product.exchange.name
    is_work = product.kind == Kind.WASTE or says_burnt(name) or _SERVICE.search(head_of(name))
    return product.is_product and bool(is_work)


def too_little_in(inventory: Inventory) -> Doubt | None:
    """Doubt products and wastes that weigh far more than all inputs.

    It looks only at processes that state materials. Farms and mines seldom list what they take from
    nature.
    """
    names = (inventory.process.name, *(line.exchange.name for line in inventory.inputs))
    if any(map(says_grown, names)) or says_mined(inventory.process.name):
        return None
    if inventory.is_aggregated or not states_its_inputs(inventory, most_mass):
        return None
    leaving = (
        line for line in inventory.outputs if line.exchange.role in (Role.FUNCTION, Role.SUPPLIED)
    )
    outputs = BalanceSum.of(filter(is_matter, leaving), least_mass)
    makes_water = any(line.kind == Kind.WATER and line.is_product for line in inventory.outputs)
    if not outputs.terms or makes_water:
        return None  # a water works' sludge came in with the water, which is not weighed
    if _is_service(outputs.largest):
        return None
    materials = (
        line for line in inventory.inputs if is_material(line) or line.kind == outputs.largest.kind
    )
    if not any(map(most_mass, materials)):
        return None
    inputs = BalanceSum.of(inventory.inputs, most_mass)
    takes_up = _TAKES_UP.search(outputs.largest.exchange.name.casefold())
    if outputs.total <= (_WITH_WATER_AND_AIR if takes_up else _CUT_OFF) * inputs.total:
        return None
    message = (
        f"{outputs} goes out, but at most {inputs} comes in. "
        "Check the amounts, or add the missing inputs."
    )
    return doubt_of(outputs.largest.exchange, _RULE, message)


def too_little_out(inventory: Inventory) -> Doubt | None:
    """Doubt materials that weigh far more than all that goes out.

    Ores and fuels leave little behind, but other materials do not vanish.
    """
    reference = inventory.basis and inventory.basis.line
    if not (reference and reference.is_product and most_mass_with_area(reference)):
        return None
    if inventory.is_aggregated or says_rare(inventory.names):
        return None
    taken = (line for line in inventory.inputs if is_material(line) and not line.is_elementary)
    inputs = BalanceSum.of((line for line in taken if line.kind != Kind.ROCK), least_mass)
    # Some formats write waste as an input of its disposal.
    leaving = [*inventory.outputs, *(line for line in inventory.inputs if line.kind == Kind.WASTE)]
    outputs = BalanceSum.of(
        (line for line in leaving if is_matter(line) or line is reference), most_mass_with_area
    )
    if inputs.total < _LOST * outputs.total:
        return None
    message = (
        f"{inputs} of materials comes in, {figure(inputs.total / outputs.total)} times the "
        f"{outputs} that goes out at most. Check the amounts, or add the missing outputs."
    )
    is_one_input = inputs.total - inputs.terms[0][0] < 10 * outputs.total
    return doubt_of((inputs.largest if is_one_input else reference).exchange, _RULE, message)
