"""Identify an elementary flow by its substance and compartment, which all databases share.

`elementary` takes a flow's name, CAS number and compartment as a file has them. Its result gives
the keys (see `keys.py`) by which an exchange and a characterisation factor find each other.

A *match key* finds a factor that applies. A *near key* finds one that does not, but may have been
meant for the flow, so that a result can warn of it. A substance's *qualifier* narrows it, as
"fossil" does methane. A *second reading* is another substance that the flow may mean.
"""

import hashlib
from functools import lru_cache
from typing import NamedTuple

from lcigraph.match.compartments import compartment_of, medium_of, says_salt, with_broader
from lcigraph.match.keys import OF_NAME, OF_SECOND_READING, OF_SUBSTANCE, match_key, near_key
from lcigraph.match.names import split_place, weighed
from lcigraph.match.substances import (
    CARBON_DIOXIDE,
    CARBON_MONOXIDE,
    METHANE,
    STATES,
    WATER,
    Substance,
    assumed_in,
    is_in_table,
    plain_name,
)

FOSSIL = "fossil"
_ORIGINS = (FOSSIL, "biogenic", "land use")
# A factor for the plain substance also applies to these kinds of it.
_COVERED_QUALIFIERS = {
    CARBON_MONOXIDE: _ORIGINS,
    WATER: ("fresh", "river", "lake", "ground", "cooling", "turbine"),
}
# Groups and substances that lists use for one another.
_PAIRS = {
    "nox": "10102-44-0",
    "sox": "7446-09-5",
    "voc": "nmvoc",
    "total-nitrogen": "7727-37-9",
    "total-phosphorus": "7723-14-0",
}
_RELATED = _PAIRS | {other: group for group, other in _PAIRS.items()}


class Elementary(NamedTuple):
    """An elementary flow in shared terms: its substance, its compartment and what was assumed."""

    name: str  # a digest of its name, which may be confidential; empty if our table has the name
    substance: Substance | None
    compartment: str
    detail: str  # a digest of the compartment's words that our compartments do not cover
    is_taken_as_fossil: bool = False  # it is CO2 or methane of no stated origin
    by_name: Substance | None = None  # what its name means, if the CAS number means another
    place: str = ""  # the code of the place at the end of its name, as in "Water, DE"
    per_mass: float = 1  # kg of the substance in one kg of the flow, which may be "as N"
    assumptions: tuple[str, ...] = ()  # names from `assumptions.py`

    @property
    def notation(self) -> str:
        """The last step of its IRI. Empty unless both substance and compartment are known."""
        if not (self.substance and self.compartment):
            return ""
        parts = "~".join(filter(None, (*self.substance, self.compartment)))
        return parts.replace(", ", ".").replace("/", ".").replace(" ", "-")

    @property
    def keys(self) -> list[str]:
        """The match keys under which a factor for this flow is filed."""
        # If name and CAS number disagree, trust the name: the factor was worked out for that.
        meant = self.by_name or self.substance
        return self._keys(self._compartments[:1], meant, meant)

    @property
    def wanted_keys(self) -> list[str]:
        """The match keys under which an exchange of this flow looks for its factor."""
        compartments, second_reading = self._compartments, self.by_name
        key, qualifier = self.substance or ("", "")
        if qualifier in _COVERED_QUALIFIERS.get(key, ()):
            second_reading = Substance(key)
        # A factor for water in general means fresh water, so sea water must not fall back on it.
        if key == WATER and "/sea" in self.compartment:
            compartments = compartments[:-1]
        keys = self._keys(compartments, self.substance, second_reading)
        if self.substance and (key, self.compartment) == (CARBON_DIOXIDE, "resource in air"):
            keys.append(match_key(OF_SUBSTANCE, _key_text(self.substance), "air"))  # to be negated
        return keys

    @property
    def near_key(self) -> str:
        """The key that it shares with flows that may be the same, or may include it."""
        key, qualifier = self.substance or (self.name, "")
        is_kind = key in (WATER, CARBON_MONOXIDE) or key.startswith("land-")
        if qualifier in STATES or is_kind or self.is_taken_as_fossil:
            qualifier = ""
        key = "pm" if key.startswith("pm") else key
        # Some lists write the carbon that soil takes from the air as an emission to soil.
        medium = "air" if qualifier == "land use" else medium_of(self.compartment)
        return near_key(key, qualifier, medium)

    @property
    def wanted_near_keys(self) -> list[str]:
        """The near keys under which to look for factors that may have been meant for this flow.

        A method's plain "methane" may have been meant for biogenic methane too.
        """
        key, qualifier, medium = self.near_key.split("|")
        other = FOSSIL if self.is_taken_as_fossil else "" if qualifier in _ORIGINS else qualifier
        keys = [self.near_key, near_key(key, other, medium)]
        if key in _RELATED and not qualifier:
            keys.append(near_key(_RELATED[key], "", medium))
        if (key, medium) == (CARBON_DIOXIDE, "biotic resource"):
            keys += [near_key(key, origin, "air") for origin in (qualifier, other)]
        return list(dict.fromkeys(keys))

    @property
    def _compartments(self) -> list[str]:
        """Its compartment and the broader ones, the narrowest first."""
        if not self.compartment:
            return []
        beyond = [f"{self.compartment}/{self.detail}"] if self.detail else []
        return beyond + with_broader(self.compartment)

    def _keys(
        self, compartments: list[str], substance: Substance | None, second: Substance | None
    ) -> list[str]:
        names = {
            OF_NAME: self.name,
            OF_SUBSTANCE: _key_text(substance),
            OF_SECOND_READING: _key_text(second),
        }
        return [
            match_key(reading, name, compartment)
            for compartment in compartments
            for reading, name in names.items()
            if name
        ]


def _key_text(substance: Substance | None) -> str:
    return "~".join(filter(None, substance or ()))


@lru_cache(maxsize=16384)
def elementary(name: str, cas: str, *path: str) -> Elementary:
    """Identify the flow with this name and CAS number. `path` is its compartment in any words."""
    compartment, detail = compartment_of(*path)
    kind = "resource" if "resource" in compartment else "land" if compartment == "land" else ""
    stem, place = split_place(name)
    stem, substances, per_mass = weighed(stem, cas, kind)
    assumed = assumed_in(stem, kind, substances)
    key = substances[0].key if substances else ""
    if kind == "resource" and key.startswith("land-"):
        compartment = "land"
    elif key == WATER:
        if compartment == "resource in ground":
            compartment = "resource in water/ground"
        # Mark salt water, unless only its compartment says so and that is the sea already.
        is_salt = says_salt(stem) or (says_salt("/".join(path)) and "/sea" not in compartment)
        if is_salt and substances[0].qualifier != "fresh":
            substances = (Substance(WATER, "salt"),)
    substance, by_name = [*map(_as_fossil, substances), None, None][:2]
    return Elementary(
        _name_key(name),
        substance,
        compartment,
        _digest(detail),
        is_taken_as_fossil=bool(substances) and substance != substances[0],
        by_name=by_name,
        place=place,
        per_mass=per_mass,
        assumptions=tuple(assumed),
    )


def _as_fossil(substance: Substance) -> Substance:
    """Take carbon dioxide and methane of no stated origin as fossil."""
    is_unqualified = substance in (Substance(CARBON_DIOXIDE), Substance(METHANE))
    return substance._replace(qualifier=FOSSIL) if is_unqualified else substance


@lru_cache(maxsize=16384)
def _name_key(name: str) -> str:
    """Return a digest of a name, or "" if our table has it, since its substance then says all."""
    return "" if is_in_table(name) else _digest(plain_name(name))


def _digest(text: str) -> str:
    return text and "#" + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]
