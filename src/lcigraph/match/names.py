"""Read what a flow's name says beside its substance: its place, and what its mass is stated as.

"Water, DE" ends in a place. "Nitrate, as N" counts only the nitrogen; N is then called the basis.
"""

import re
from functools import cache
from typing import NamedTuple

from lcigraph.match.places import places_of
from lcigraph.match.substances import (
    CARBON_DIOXIDE,
    Substance,
    formula_of,
    is_element,
    is_in_table,
    readings,
    substance_of_formula,
    without_category,
)
from lcigraph.model.codes import code_lists

_PLACE_CODE = re.compile(r"[A-Z]{2,}(?:-[A-Z0-9]+)*|Ro[WE]")
# In g/mol. A mass is converted by the first of these elements that its basis has.
_ATOMIC_MASSES = {"N": 14.007, "P": 30.974, "S": 32.06, "F": 18.998, "Cl": 35.45, "C": 12.011}
_ALL_MASSES = _ATOMIC_MASSES | {"H": 1.008, "O": 15.999}
_ATOMS = re.compile(r"(Cl|[NPSFCHO])([0-9]{0,2})")
_SYMBOL = re.compile(r"[A-Z][a-z]?")
_EQUIVALENT = r"(?P<equivalent>[ -]?(?:eq|equiv|equivalents?)\.?|(?<=[0-9])[ -]?e)"
_END = r"[)\]]?(?P<rest>, .*)?"
_STATED_AS = (
    r"(?P<stem>.+?)[,; ]+[(\[]?(?:unspecified, )?(?:(?:measured|expressed|calculated|reported) )?"
    rf"(?:as|kg) (?:total )?(?P<basis>(?:[^,()]|,(?! ))+?){_EQUIVALENT}?{_END}",
    rf"(?P<stem>.+?)[,; ]+[(\[]?(?:in )?(?P<basis>CO2){_EQUIVALENT}{_END}",
)
_ELEMENT_AT_END = re.compile(
    r"(.+?)(?:-| \(|,? )([NPSC]|(?i:nitrogen|phosphorus))\)?(, (?:total|unspecified))?"
)
# Other ways and languages to say so, each with its English.
_IN_ENGLISH = (
    (r"^([NPSC])-(N[HO][234]|N2O|[PSC]O[24]|CH4)[+-]?$", r"\2-\1"),
    (r"(?i)^(ammonium|ammoniak|nitrat|nitrit)-?stickstoff", r"\1-N"),
    (r"(?i)^((?:ortho)?phosphat)-?phosphor\b", r"\1-P"),
    (r"^氨态?氮", "ammonia-N"),
    (r"^铵态?氮", "ammonium-N"),
    (r"^硝(?:酸盐|态)氮", "nitrate-N"),
    (r"^亚硝(?:酸盐|态)氮", "nitrite-N"),
    (r"(?<!-N) ?\(以 ?(?:N|氮) ?计\)", ", as N"),
    (r" ?\(以 ?(?:P|磷) ?计\)", ", as P"),
    (r"(?<=-N) ?\((?:以 ?(?:N|氮) ?计|NH[34]-N)\)", ""),
)


class Weighed(NamedTuple):
    """A flow's substance, where its name may state the mass as that of something else."""

    name: str  # without words such as "as N"
    # What it may be, best first; empty if the mass cannot convert.
    substances: tuple[Substance, ...]
    per_mass: float = 1  # kg of the substance in one kg of the flow


@cache
def _codes_of_places() -> dict[str, str]:
    places = code_lists("iso14048")["Area"].codes + code_lists("core")["Region"].codes
    return {
        name.casefold(): code.value for code in places for name in (code.label, *code.spellings)
    }


def split_place(name: str) -> tuple[str, str]:
    """Split "Water, DE", as SimaPro writes it, into the name and the place's code, if any."""
    stem, _, end = without_category(name).rpartition(", ")
    is_code = _PLACE_CODE.fullmatch(end) and places_of(end)
    place = end if is_code else _codes_of_places().get(end.casefold())
    if not (stem and place) or is_in_table(name):
        return name, ""
    is_formula = substance_of_formula(end) in readings(stem, "")  # "Carbon monoxide, CO"
    return stem, "" if is_formula else place


def weighed(name: str, cas: str, kind: str) -> Weighed:
    """Read a name such as "Nitrate, as N" or "NH3-N". `kind` is "land", "resource" or empty."""
    plain = Weighed(name, readings(name, cas, kind))
    if kind == "land" or is_in_table(name):
        return plain
    text = without_category(name)
    for foreign, english in _IN_ENGLISH:
        text = re.sub(foreign, english, text)
    for pattern in _STATED_AS:
        if stated := re.fullmatch(pattern, text, re.IGNORECASE):
            stem, basis = stated["stem"] + (stated["rest"] or ""), stated["basis"]
            meant = _substance_named(basis)
            if not (meant or _atoms(basis) or _SYMBOL.fullmatch(basis)):
                return plain
            # "As CO2" is nearly always an equivalent by warming potential.
            is_mass = not stated["equivalent"] and meant != CARBON_DIOXIDE
            if converted := is_mass and _converted(stem, cas, kind, basis):
                return converted
            substances = readings(stem, cas, kind)
            key = substances[0].key if substances else ""
            # Our table lacks the symbols of some elements.
            is_the_basis = key == meant or (not meant and is_element(key))
            return Weighed(stem, substances if is_the_basis else ())
    short = _ELEMENT_AT_END.fullmatch(text)
    return (short and _converted(short[1], cas, kind, short[2])) or plain


def _substance_named(text: str) -> str:
    """Return the key of the substance that a name, a formula or an element's symbol means."""
    substance = substance_of_formula(text) or next(iter(readings(text, "")), None)
    return substance.key if substance else ""


def _converted(stem: str, cas: str, kind: str, basis: str) -> Weighed | None:
    """Convert a mass stated as `basis` to that of the substance, by molar masses.

    None unless the substance and the basis have known formulas that share an element.
    """
    of_basis = _atoms(basis) or _atoms(formula_of(_substance_named(basis)))
    element = next((symbol for symbol in _ATOMIC_MASSES if symbol in of_basis), "")
    # The CAS number may be that of the basis, so the name comes first.
    substances = readings(stem, "", kind) or readings(stem, cas, kind)
    if not substances and (ion := substance_of_formula(f"{stem}-", f"{stem}+")):
        substances = (ion,)
    of_substance = _atoms(formula_of(substances[0].key)) if substances else {}
    if element not in of_substance:
        return None
    per_mass = _mass_per_atom(of_substance, element) / _mass_per_atom(of_basis, element)
    return Weighed(stem, substances, round(per_mass, 4))


def _atoms(formula: str) -> dict[str, int]:
    """Count the atoms of each element in a formula. Empty unless we know the mass of all."""
    formula = formula.rstrip("+-")
    if formula.islower():
        formula = formula.upper()
    atoms: dict[str, int] = {}
    for symbol, count in () if _ATOMS.sub("", formula) else _ATOMS.findall(formula):
        atoms[symbol] = atoms.get(symbol, 0) + (int(count or 1) or 1)
    return atoms


def _mass_per_atom(atoms: dict[str, int], element: str) -> float:
    """Return the molar mass of a formula for each atom of one element in it."""
    return sum(_ALL_MASSES[symbol] * count for symbol, count in atoms.items()) / atoms[element]
