"""Work out a flow's mass, energy or volume per unit, from its own properties or its name.

With these, an amount in m3 can meet a factor or a supplier in kg.

A *base unit* is the one that all units of a quantity convert to: kg, MJ or m3 here.
"""

import re
from collections.abc import Iterable

from lcigraph.match.quantities import GROSS_MJ, is_gross
from lcigraph.match.substances import heating_value
from lcigraph.match.units import Measure, measure_of
from lcigraph.model.descriptions import Property
from lcigraph.model.values import Value

# By base unit, the names of properties that measure the whole flow. Its carbon content is in kg
# too, but is only a part of it.
_MEANINGS = {
    "kg": re.compile(
        r"(wet |total |net )?(mass|weight)( per .*)?|masse|gewicht|质量|grammage|flächengewicht"
        r"|(gross |raw |bulk |linear |area )?density|(roh|schütt)?dichte|stückgewicht"
        r"|längengewicht|conversion factor \[mass/declared unit\]"
    ),
    "MJ": re.compile(r"energy|net calorific value|lower heating value|heating value, net|heizwert"),
    "m3": re.compile(r"volumen?|layer thickness|schichtdicke"),
}
_DENSITY, _THICKNESS = "kg/m3", "m"


def is_the_flow_itself(quantity: str) -> bool:
    """Whether a property with this name is the flow's own mass, energy or volume."""
    return is_gross(quantity) or bool(_base_meant([quantity]))


def _base_meant(names: list[str]) -> str:
    """Return the base unit of the quantity that the names of a property mean, or ""."""
    names = [" ".join(name.casefold().split()) for name in names]
    return next((base for base, words in _MEANINGS.items() if any(map(words.fullmatch, names))), "")


def equivalents(
    unit: str, name: str, properties: Iterable[Property], own_base: str = ""
) -> dict[str, float]:
    """Return what one `unit` of a flow is in other base units, as in {"kg": 840} for m3 of oil.

    `own_base` is the amount's base unit where `unit` alone does not tell it, as for gross MJ.
    """
    own = measure_of(unit)
    if own is None:
        return {}
    stated: dict[str, set[float]] = {}
    for measure in filter(None, (_measure(flow_property, own) for flow_property in properties)):
        stated.setdefault(measure.base, set()).add(measure.size)
    if heat := heating_value(name):
        stated.setdefault(f"MJ/{heat[1]}", {heat[0]})
    # Properties of one quantity are used only if they agree within 1 %.
    agreed = {base: min(sizes) for base, sizes in stated.items() if max(sizes) < min(sizes) * 1.01}
    if own.base == "m2" and _THICKNESS in agreed:
        agreed.setdefault("m3/m2", agreed[_THICKNESS])
    bases = (*_MEANINGS, GROSS_MJ)
    converted = {base: agreed[per] for base in bases if (per := f"{base}/{own.base}") in agreed}
    if _DENSITY in agreed and own.base == "kg":
        converted.setdefault("m3", 1 / agreed[_DENSITY])
    elif _DENSITY in agreed and "m3" in converted:
        converted.setdefault("kg", converted["m3"] * agreed[_DENSITY])
    converted.pop(own_base or own.base, None)
    return {base: size * own.size for base, size in converted.items()}


def _measure(stated: Property, own: Measure) -> Measure | None:
    """Return a property in base units, such as 13.2 kg/m2. None unless it helps to convert."""
    names = [text.casefold() for text, _ in stated.names]
    meant = _base_meant(names)
    if not meant and any(map(is_gross, names)):
        energy = _measure(stated._replace(names=[("energy", "")]), own)
        return energy and Measure(energy.base.replace("MJ", GROSS_MJ, 1), energy.size)
    amount, measure = Value(stated.amount).number, measure_of(stated.unit)
    if not meant or not amount or amount < 0:
        return None
    if stated.unit == "-" and any("declared unit" in name for name in names):
        measure = Measure("kg", 1)
    if measure is None or not (measure.base.startswith(meant) or measure.base == _THICKNESS):
        return None
    if measure.base == meant:  # a plain kg is per one of the flow's own unit
        return Measure(f"{meant}/{own.base}", amount * measure.size / own.size)
    return Measure(measure.base, amount * measure.size)
