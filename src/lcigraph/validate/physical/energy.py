"""Balance the energy that leaves a process against the energy that enters it.

Each check returns a `Doubt`, a finding without its file and line, or None. An `Inventory` is one
process: its *lines* are its inputs and outputs, and its `basis` is its reference flow. `least_` and
`most_` give the lower and upper bound of a line's energy or mass.
"""

import re

from lcigraph.validate.physical.flows import Kind, says_mined, says_rare
from lcigraph.validate.physical.inventory import Doubt, Inventory, doubt_of, figure
from lcigraph.validate.physical.sums import (
    BalanceSum,
    carries_energy,
    fossil_energy,
    least_energy,
    least_mass,
    most_energy,
    most_mass,
    states_its_inputs,
)

_RULE = "energy-balance"
_CONDENSING = 1.11  # a boiler may give so many times the net calorific value of its gas
_GRID_LOSSES = 1.4  # the most electricity that a grid takes in for each unit that it delivers
_STORAGE = re.compile(r"storage|batter|pump|charg")
# Few data sets list the energy that such processes take from nature or waste. Heat from
# co-generation is allocated less fuel than it holds.
_UNLISTED_SOURCE = re.compile(
    r"hydro(?!gen)|wind|solar|photovolt|\bpv\b|geotherm|nuclear|uranium|heat pump|tidal|wave"
    r"|cool|chill|recover|co-?generat|\bchp\b|combined heat|incinerat"
)


def too_much_out(inventory: Inventory) -> Doubt | None:
    """Doubt products that hold more energy than comes in.

    It looks only at products that are stated as an energy, and only if a source is stated.
    """
    made = (line for line in inventory.outputs if line.is_product and line.unit == "MJ")
    outputs = BalanceSum.of(made, least_energy, "MJ")
    names = inventory.names.casefold()
    if not outputs.terms or _UNLISTED_SOURCE.search(names) or says_mined(names):
        return None
    has_source = any(map(carries_energy, inventory.inputs))
    if not (has_source and states_its_inputs(inventory, most_energy)):
        return None
    inputs = BalanceSum.of(inventory.inputs, most_energy, "MJ")
    if outputs.total <= _CONDENSING * inputs.total:
        return None
    message = (
        f"{outputs} goes out, but at most {inputs} comes in. Check the amounts and their units."
    )
    return doubt_of(outputs.largest.exchange, _RULE, message)


def too_much_in(inventory: Inventory) -> Doubt | None:
    """Doubt a bulk good, such as cement, that takes more energy than `physical.flows` allows."""
    product = inventory.basis and inventory.basis.line
    if not (product and product.is_product and product.flow.making and least_mass(product)):
        return None
    if says_rare(inventory.names):
        return None
    made = BalanceSum.of((line for line in inventory.outputs if line.is_product), most_mass).total
    used = BalanceSum.of(
        inventory.inputs, lambda line: least_energy(line) or fossil_energy(line), "MJ"
    )
    bound = product.flow.making * made
    if used.total <= bound:
        return None
    message = (
        f"{used} for {figure(made)} kg of products is {figure(used.total / made)} MJ per kg. "
        f"Making such a good takes under {figure(product.flow.making)}. Check kg for t."
    )
    is_one_input = 0 < used.total - used.terms[0][0] < bound / 10
    return doubt_of((used.largest if is_one_input else product).exchange, _RULE, message)


def lost_electricity(inventory: Inventory) -> Doubt | None:
    """Doubt a process that makes only electricity, and takes in far more of it.

    A mix or a grid passes electricity on, and loses only a part of it. Storage may lose two thirds.
    """
    products = [line for line in inventory.outputs if line.is_product]
    if any(line.kind != Kind.ELECTRICITY for line in products):
        return None
    outputs = BalanceSum.of(products, least_energy, "MJ")
    inputs = BalanceSum.of(
        (line for line in inventory.inputs if line.kind == Kind.ELECTRICITY), least_energy, "MJ"
    )
    most = 3 if _STORAGE.search(inventory.process.name.casefold()) else _GRID_LOSSES
    if not outputs.terms or inputs.total <= most * outputs.total:
        return None
    ratio = inputs.total / outputs.total
    is_unit = 3.5 < ratio < 4.4
    advice = "Is the product in MJ where kWh was meant?" if is_unit else "Check the amounts."
    message = (
        f"{inputs} of electricity comes in, {figure(ratio)} times the {outputs} that goes out. "
        f"{advice}"
    )
    return doubt_of((outputs if is_unit else inputs).largest.exchange, _RULE, message)
