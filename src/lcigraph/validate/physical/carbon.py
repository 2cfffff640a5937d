"""Balance carbon out against carbon in, and find carbon dioxide that is missing from a fire.

Each check returns a `Doubt`, a finding without its file and line, or None. An `Inventory` is one
process: its *lines* are its inputs and outputs, and its `basis` is its reference flow.
"""

import re

from lcigraph.match.substances import CARBON_DIOXIDE, CARBON_MONOXIDE
from lcigraph.validate.physical.flows import FUELS, Kind, head_of, says_burnt, says_rare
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
    carbon_emitted,
    fossil_energy,
    least_mass,
    most_carbon,
    states_its_inputs,
)

_RULE = "carbon-balance"
_MARGIN = 1.3  # for rounding, and for small fuels that are not listed
_MOST_FUEL = 100  # the most kg of carbon that unlisted fuels may bring for a kg of product
_LEAST_EMITTED = 0.02  # the least share of a fuel's carbon that goes out, even with capture
# The kg of NOx, SOx and CO per kg of CO2 that indicate a fire. More must have another source.
_LEAST_FLUE_GAS, _MOST_FLUE_GAS = 1e-5, 0.25
_DIOXIDE = re.compile(r"\bco2|co₂|carbon dioxide|greenhouse gas|global warming|\bghg|二氧化碳")
_FLUE_GASES = ("nox", "10102-44-0", CARBON_MONOXIDE, "sox", "7446-09-5")
_BURNER = re.compile(r"\b(boiler|furnace|kiln|burner|engine|turbine|power plant)s?\b")
_CALCINED = re.compile(r"(quick|burnt |calcined )?lime|(.* )?(clinker|cement)|calcium oxide")
# The typical kg of CO2 from a MJ of fuel.
_DIOXIDE_FROM = {Kind.GAS: 0.056, Kind.LIQUEFIED_GAS: 0.063, Kind.OIL: 0.074, Kind.COAL: 0.095}


def too_much_out(inventory: Inventory) -> Doubt | None:
    """Doubt emissions that hold more carbon than can have come in.

    As much as the products hold may come from an input that is not stated.
    """
    emitted = BalanceSum.of(inventory.outputs, carbon_emitted, "kg of carbon")
    if not (emitted.terms and states_its_inputs(inventory, most_carbon)):
        return None
    inputs = BalanceSum.of(inventory.inputs, most_carbon)
    sources = (line for line in inventory.inputs if line.kind in (*FUELS, Kind.CARBONATE))
    if any(not says_burnt(line.exchange.name) for line in sources):
        most = _MARGIN * (inputs.total + _carbon_in_products(inventory))
    else:  # its fuels may be left out, but would not weigh a hundred times its product
        products = (line for line in inventory.outputs if line.is_product)
        made = BalanceSum.of(products, least_mass).total
        is_known = made and not says_rare(inventory.names)
        most = _MARGIN * inputs.total + _MOST_FUEL * made if is_known else emitted.total
    if emitted.total <= most:
        return None
    share = emitted.terms[0][0] / least_mass(emitted.largest)
    message = (
        f"The emissions hold {emitted}, but the inputs at most {inputs}. Check the fuels, and "
        f"{stated(emitted.largest.exchange)}, of which {share:.0%} is carbon."
    )
    return doubt_of(emitted.largest.exchange, _RULE, message)


def too_little_out(inventory: Inventory) -> Doubt | None:
    """Doubt a process that is there to burn its fuel, but emits almost no carbon dioxide."""
    fuels = BalanceSum.of(inventory.inputs, _dioxide_from)
    dioxide = BalanceSum.of(
        (line for line in inventory.outputs if line.substance == CARBON_DIOXIDE), least_mass
    )
    if not (fuels.terms and dioxide.terms and _is_burner(inventory)):
        return None
    carbon = BalanceSum.of(inventory.outputs, carbon_emitted).total + _carbon_in_products(inventory)
    if carbon * 44 / 12 > _LEAST_EMITTED * fuels.total:
        return None
    message = (
        f"Burning the fuels gives about {fuels} of carbon dioxide, but only "
        f"{figure(dioxide.total)} kg goes out. Check the units of both."
    )
    return doubt_of(dioxide.largest.exchange, _RULE, message)


def missing_dioxide(inventory: Inventory) -> Doubt | None:
    """Doubt a process that burns a fossil fuel, but lists no carbon dioxide.

    A fuel may be a feedstock. So there must be a sign of fire, and the products must not account
    for its carbon.
    """
    fuels = BalanceSum.of(inventory.inputs, _dioxide_from)
    if not fuels.terms or inventory.process.has_results or states_dioxide(inventory):
        return None
    in_air = (
        line for line in inventory.outputs if line.substance in _FLUE_GASES and line.goes_to_air
    )
    gases = BalanceSum.of(in_air, least_mass)
    has_smoke = _LEAST_FLUE_GAS < gases.total / fuels.total < _MOST_FLUE_GAS
    is_for_energy = fuels.largest.exchange.group == "Energy"
    has_smoke = has_smoke or (is_for_energy and bool(gases.terms))
    if not (has_smoke or _is_burner(inventory)):
        return None
    held = _carbon_in_products(inventory) * 44 / 12
    if held / 3 < fuels.total < held * 2 and not says_burnt(inventory.process.name):
        return None
    sign = f" and {stated(gases.largest.exchange)} goes to the air" if has_smoke else ""
    message = (
        f"{stated(fuels.largest.exchange)} comes in{sign}, but no carbon dioxide goes out. "
        f"Burning that fuel gives about {figure(fuels.terms[0][0])} kg. Add it."
    )
    return doubt_of(fuels.largest.exchange, "missing-emission", message)


def missing_calcination(inventory: Inventory) -> Doubt | None:
    """Doubt a process that makes lime or clinker, but lists no carbon dioxide.

    Both are made by driving the carbon dioxide out of a carbonate.
    """
    product = inventory.basis and inventory.basis.line
    if not (product and product.is_product and _CALCINED.fullmatch(head_of(product.exchange.name))):
        return None
    stone = BalanceSum.of(
        (line for line in inventory.inputs if line.kind == Kind.CARBONATE), least_mass
    )
    if not 0 < least_mass(product) < stone.total / 1.1 or states_dioxide(inventory):
        return None
    message = (
        f"{stone} is burnt to {stated(product.exchange)}, but no carbon dioxide goes out. "
        f"Up to 44% of a carbonate leaves as that, here {figure(0.44 * stone.total)} kg. Add it."
    )
    return doubt_of(stone.largest.exchange, "missing-emission", message)


def states_dioxide(inventory: Inventory) -> bool:
    """Whether a process lists carbon dioxide as an output in any way, even without an amount."""
    listed = (*(line.exchange for line in inventory.lines), *inventory.without_amount)
    return any(
        f"/{CARBON_DIOXIDE}~" in exchange.elementary_flow
        or _DIOXIDE.search(exchange.name.casefold())
        for exchange in listed
        if exchange.direction != "Inputs"
    )


def _carbon_in_products(inventory: Inventory) -> float:
    """Return the most kg of carbon that the products and wastes of a process can hold."""
    goods = (line for line in inventory.outputs if not line.is_elementary and not line.flow.units)
    unburnt = (line for line in goods if not says_burnt(line.exchange.name))
    return BalanceSum.of(unburnt, most_carbon).total


def _dioxide_from(line: InventoryLine) -> float:
    """Return the kg of CO2 from burning an input. 0 if it is no fossil fuel, or comes burnt."""
    name = line.exchange.name
    if line.kind not in _DIOXIDE_FROM or says_burnt(name) or _BURNER.search(name.casefold()):
        return 0
    return fossil_energy(line) * _DIOXIDE_FROM[line.kind]


def _is_burner(inventory: Inventory) -> bool:
    """Whether its product is power, heat or transport, or its name says that it burns."""
    product = inventory.basis and inventory.basis.line
    if product and product.is_product and product.kind == Kind.TRANSPORT:
        return "pipeline" not in product.exchange.name.casefold()
    if product and product.is_product and product.kind in (Kind.ELECTRICITY, Kind.HEAT):
        return True
    return says_burnt(inventory.process.name)
