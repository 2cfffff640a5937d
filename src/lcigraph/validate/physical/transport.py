"""Find transports over an impossible distance, given all that there is to carry.

An `Inventory` is one process, and its *lines* are its inputs and outputs. A `Doubt` is a finding
without its file and line.
"""

import re

from lcigraph.rows.tables import Role
from lcigraph.validate.physical.flows import Kind
from lcigraph.validate.physical.inventory import Doubt, Inventory, doubt_of, figure, stated
from lcigraph.validate.physical.sums import (
    BalanceSum,
    handles_goods,
    is_material,
    least_mass,
    most_mass_with_area,
)

# In km, by words in the name of a transport. No two places are more than 20,000 km apart.
_LONGEST_ROUTES = (
    (r"ocean|sea\b|ship|tanker|freighter|vessel|marine|\bair|plane", 40_000),
    (r"truck|lorry|tractor|\bvan\b", 10_000),
    (r"", 20_000),
)


def _load(inventory: Inventory) -> BalanceSum | None:
    """Sum all that comes in or all that goes out, whichever weighs more. None if it is unknown."""
    lacks_amounts = any(exchange.role != Role.ELEMENTARY for exchange in inventory.without_amount)
    goods = [line for line in inventory.lines if not line.is_elementary and line.kind != Kind.AIR]
    goods = [
        line for line in goods if line.kind != Kind.WATER or line.exchange.role == Role.FUNCTION
    ]
    if lacks_amounts or not handles_goods(inventory):
        return None
    materials = [line for line in goods if line.is_input and is_material(line)]
    # A product weighs no more than its parts, so outputs of unknown mass can be left out.
    if len(BalanceSum.of(materials, least_mass).terms) >= 2:
        goods = [line for line in goods if line.is_input or least_mass(line)]
    if any(most_mass_with_area(line) is None for line in goods):
        return None
    sides = ([line for line in goods if line.is_input == side] for side in (True, False))
    return max(
        (BalanceSum.of(side, most_mass_with_area) for side in sides), key=lambda side: side.total
    )


def impossible_distance(inventory: Inventory) -> Doubt | None:
    """Doubt a transport whose t·km, divided by the whole load, is longer than any such route."""
    made = sum(line.size for line in inventory.outputs if line.unit == "t·km")
    # A process that itself delivers transport may pass its input on, so that input is skipped.
    transports = [line for line in inventory.inputs if line.unit == "t·km" and line.size > 2 * made]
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
