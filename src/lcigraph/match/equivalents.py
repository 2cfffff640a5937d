"""How much of another quantity a flow has, where the flow itself says so."""

import re
from collections.abc import Iterable

from lcigraph.match.quantities import GROSS_MJ, is_gross
from lcigraph.match.substances import heating_value
from lcigraph.match.units import Measure, measure_of
from lcigraph.model.descriptions import Property
from lcigraph.model.values import Value

# Only these are the flow itself in another measure. Its carbon content, in kg too, is not.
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
    names = [" ".join(name.casefold().split()) for name in names]
    return next((base for base, words in _MEANINGS.items() if any(map(words.fullmatch, names))), "")


def equivalents(
    unit: str, name: str, properties: Iterable[Property], own_base: str = ""
) -> dict[str, float]:
    """By a base unit of another quantity, how many of it one `unit` of the flow is.

    `own_base` is the amount's base unit where `unit` alone does not tell it, as for gross MJ.
    """
    own = measure_of(unit)
    if own is None:
        return {}
    stated: dict[str, set[float]] = {}
    for measure in filter(None, (_measure(one, own) for one in properties)):
        stated.setdefault(measure.base, set()).add(measure.size)
    if heat := heating_value(name):
        stated.setdefault(f"MJ/{heat[1]}", {heat[0]})
    sure = {base: min(sizes) for base, sizes in stated.items() if max(sizes) < min(sizes) * 1.01}
    if own.base == "m2" and _THICKNESS in sure:
        sure.setdefault("m3/m2", sure[_THICKNESS])
    bases = (*_MEANINGS, GROSS_MJ)
    found = {base: sure[per] for base in bases if (per := f"{base}/{own.base}") in sure}
    if _DENSITY in sure and own.base == "kg":
        found.setdefault("m3", 1 / sure[_DENSITY])
    elif _DENSITY in sure and "m3" in found:
        found.setdefault("kg", found["m3"] * sure[_DENSITY])
    found.pop(own_base or own.base, None)
    return {base: size * own.size for base, size in found.items()}


def _measure(stated: Property, own: Measure) -> Measure | None:
    """A property in base units, such as 13.2 kg/m2."""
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
