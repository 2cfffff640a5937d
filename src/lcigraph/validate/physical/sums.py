"""Estimate and add up the mass, carbon and energy in inputs and outputs, for the balances.

`least_` functions give lower bounds. `most_` functions give upper bounds, or None where the line's
unit tells nothing.

A *line* is one input or output of an `Inventory`, which is one process. Its `sizes` are its amount
in each base unit that it converts to, and its `flow` has the bounds from `tables/physical.flows`.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

from lcigraph.match.substances import CARBON_DIOXIDE, CARBON_MONOXIDE, METHANE, WATER
from lcigraph.validate.findings import quoted
from lcigraph.validate.physical.flows import FUELS, Kind, says_burnt
from lcigraph.validate.physical.inventory import Inventory, InventoryLine, figure

Measure: TypeAlias = Callable[[InventoryLine], float | None]

_CARBON_SHARES = {CARBON_DIOXIDE: 12 / 44, CARBON_MONOXIDE: 12 / 28, METHANE: 12 / 16}
# Most of their mass is oxygen from the air, or they measure a demand for it.
_OF_AIR_OR_WATER = (CARBON_DIOXIDE, CARBON_MONOXIDE, WATER, "cod", "bod")
_WITHOUT_MASS = ("kBq", "t·km", "person·km", "m2·a")
_HEAVY_GAS, _HEAVY_MATERIAL = 2.7, 3000  # kg in a m3
_HEAVIEST_M2 = 100  # kg, as of a thick panel
_POOREST_FUEL = 2.5  # MJ in a kg of blast furnace gas
# The most kg of carbon in a MJ of fuel, and behind a MJ of power or a t·km.
_CARBON_OF_FUEL, _CARBON_OF_POWER, _CARBON_OF_TRANSPORT = 0.035, 0.09, 0.1
# Typical MJ in a unit of fuel.
_HEATING_VALUES: dict[Kind, dict[str, float]] = {
    Kind.GAS: {"MJ": 1, "kg": 48, "m3": 35, "Nm3": 36, "Sm3": 35},
    Kind.LIQUEFIED_GAS: {"MJ": 1, "kg": 46},
    Kind.OIL: {"MJ": 1, "kg": 42, "m3": 35_000},
    Kind.COAL: {"MJ": 1, "kg": 23},
}


class BalanceSum(NamedTuple):
    """One side of a balance: lines, each with what it adds to the sum. The largest comes first."""

    terms: list[tuple[float, InventoryLine]]
    unit: str

    @classmethod
    def of(cls, lines: Iterable[InventoryLine], measure: Measure, unit: str = "kg") -> "BalanceSum":
        """Sum up the lines for which `measure` gives neither 0 nor None."""
        terms = [(size, line) for line in lines if (size := measure(line))]
        return cls(sorted(terms, key=lambda term: -term[0]), unit)

    @property
    def total(self) -> float:
        return sum(size for size, _ in self.terms)

    @property
    def largest(self) -> InventoryLine:
        return self.terms[0][1]

    def __str__(self) -> str:
        """As in `4.2 kg (3 "Mercury" + 1 "Cement" + 0.2 in 5 more rows)`."""
        total = f"{figure(self.total)} {self.unit}"
        if len(self.terms) < 2:
            return f"{total} ({quoted(self.largest.exchange.name)})" if self.terms else total
        named, rest = (self.terms[:2], self.terms[2:]) if self.terms[3:] else (self.terms, [])
        shown = [f"{figure(size)} {quoted(line.exchange.name)}" for size, line in named]
        if rest:
            shown.append(f"{figure(sum(size for size, _ in rest))} in {len(rest)} more rows")
        return f"{total} ({' + '.join(shown)})"


def states_its_inputs(inventory: Inventory, measure: Measure) -> bool:
    """Whether every input has an amount, and a unit that the measure can use."""
    lacks_amounts = any(exchange.direction != "Outputs" for exchange in inventory.without_amount)
    return not lacks_amounts and all(measure(line) is not None for line in inventory.inputs)


def is_matter(line: InventoryLine) -> bool:
    """Whether a line is neither water nor air, nor mostly made of them."""
    return line.kind not in (Kind.WATER, Kind.AIR) and line.substance not in _OF_AIR_OR_WATER


def least_mass(line: InventoryLine) -> float:
    """Return a line's mass in kg where that is stated, and else 0."""
    return line.sizes.get("kg", 0)


def most_mass(line: InventoryLine) -> float | None:
    """Return a line's mass in kg, or an upper bound from its volume or its energy."""
    sizes = line.sizes
    if line.flow.units or line.unit in _WITHOUT_MASS or line.substance.startswith("land-"):
        return 0
    if "kg" in sizes:
        return sizes["kg"]
    if line.unit in ("Nm3", "Sm3"):
        return line.size * _HEAVY_GAS
    if "m3" in sizes:
        density = line.flow.density or (_HEAVY_GAS if line.kind == Kind.AIR else _HEAVY_MATERIAL)
        return sizes["m3"] * density
    return line.size / _POOREST_FUEL if line.unit.startswith("MJ") else None


def most_mass_with_area(line: InventoryLine) -> float | None:
    """As `most_mass`, and with a bound for goods that are stated by their area."""
    mass = most_mass(line)
    return line.size * _HEAVIEST_M2 if mass is None and line.unit == "m2" else mass


def is_material(line: InventoryLine) -> bool:
    """Whether an input may end up in the product, unlike fuel, waste, water and air."""
    is_spent = line.kind in (*FUELS, Kind.WASTE) or says_burnt(line.exchange.name)
    return is_matter(line) and not is_spent and line.exchange.group != "Energy"


def handles_goods(inventory: Inventory) -> bool:
    """Whether a process's reference has a mass, or it has an input with one that is no waste."""
    reference = [inventory.basis.line] if inventory.basis and inventory.basis.line else []
    taken = (line for line in inventory.inputs if is_matter(line) and line.kind != Kind.WASTE)
    return any(map(most_mass, (*reference, *taken)))


def carbon_emitted(line: InventoryLine) -> float:
    """Return the kg of carbon in an emission of CO2, CO or methane, and else 0."""
    return least_mass(line) * _CARBON_SHARES.get(line.substance, 0) if line.is_emission else 0


def most_carbon(line: InventoryLine) -> float | None:
    """Return the most kg of carbon that a line can stand for.

    Power and transport count too, since some data sets add their emissions to their own.
    """
    if line.substance in _CARBON_SHARES and "kg" in line.sizes:
        return line.sizes["kg"] * _CARBON_SHARES[line.substance]
    if line.kind in (Kind.ELECTRICITY, Kind.HEAT):
        return line.sizes.get("MJ", 0) * _CARBON_OF_POWER
    if line.unit == "t·km":
        return line.size * _CARBON_OF_TRANSPORT
    if not line.flow.carbon:
        return 0
    if line.unit.startswith("MJ"):
        return line.size * (_CARBON_OF_FUEL if line.kind in FUELS else _CARBON_OF_POWER)
    mass = most_mass(line)
    return None if mass is None else mass * line.flow.carbon


def carries_energy(line: InventoryLine) -> bool:
    """Whether a line is electricity, heat, steam or a fuel."""
    return line.kind in (Kind.ELECTRICITY, Kind.HEAT, *FUELS) or line.is_steam


def least_energy(line: InventoryLine) -> float:
    """Return the MJ of a carrier of energy where they are stated, and else 0."""
    return line.sizes.get("MJ", 0) if carries_energy(line) else 0


def fossil_energy(line: InventoryLine) -> float:
    """Return the typical MJ of heat in a fossil fuel, and 0 for all else."""
    values = _HEATING_VALUES.get(line.kind, {})
    return next((line.sizes[unit] * values[unit] for unit in values if unit in line.sizes), 0)


def most_energy(line: InventoryLine) -> float | None:
    """Return a line's energy in MJ, or an upper bound from its mass."""
    if line.unit.startswith("MJ"):
        return line.size
    if line.kind in (Kind.ELECTRICITY, Kind.HEAT):
        return line.sizes.get("MJ")
    if line.kind == Kind.WATER and not line.is_steam:
        return 0
    if line.kind in FUELS and "MJ" in line.sizes:
        return line.sizes["MJ"]
    mass = most_mass(line)
    return None if mass is None else mass * line.flow.heat
