"""An elementary flow as all databases share it, and the keys by which factors find it.

A key is a name or a substance in a compartment, after two digits that rank it: the narrowest
compartment first, and within one the flow's own name, then its substance, then a second reading.
"""

import hashlib
from functools import lru_cache
from typing import NamedTuple

from lcigraph.match.compartments import compartment_of, medium_of, with_broader
from lcigraph.match.substances import (
    CARBON_DIOXIDE,
    CARBON_MONOXIDE,
    METHANE,
    STATES,
    WATER,
    Substance,
    is_in_table,
    plain_name,
    readings,
)

FOSSIL = "fossil"
_ORIGINS = (FOSSIL, "biogenic", "land use")
# Kinds that a factor for the plain substance holds for.
_PARTS = {
    CARBON_MONOXIDE: _ORIGINS,
    WATER: ("fresh", "river", "lake", "ground", "cooling", "turbine"),
}


class Elementary(NamedTuple):
    name: str  # a digest, since a name may hold what must not be published
    substance: Substance | None
    compartment: str
    detail: str  # a digest of what the file says of the compartment beyond our terms
    is_taken_as_fossil: bool = False
    by_name: Substance | None = None  # where the name says something else than the CAS number

    @property
    def notation(self) -> str:
        """Empty unless both the substance and the compartment are known."""
        if not (self.substance and self.compartment):
            return ""
        parts = "~".join(filter(None, (*self.substance, self.compartment)))
        return parts.replace(", ", ".").replace("/", ".").replace(" ", "-")

    @property
    def keys(self) -> list[str]:
        """Those under which a factor for this flow stands."""
        # A method works a factor out for what it names, so a wrong number must not lead to it.
        meant = self.by_name or self.substance
        return self._keys(self._places[:1], meant, meant)

    @property
    def wanted_keys(self) -> list[str]:
        """Those under which a factor that applies to this flow may stand."""
        places, other = self._places, self.by_name
        key, qualifier = self.substance or ("", "")
        if qualifier in _PARTS.get(key, ()):
            other = Substance(key)
        if key == WATER and "/sea" in self.compartment:  # methods mean fresh water
            places = places[:-1]
        return self._keys(places, self.substance, other)

    @property
    def near_key(self) -> str:
        """The same for flows that may be this one, or hold it: those of a substance in a medium."""
        key, qualifier = self.substance or (self.name, "")
        is_kind = key in (WATER, CARBON_MONOXIDE) or key.startswith("land-")
        if qualifier in STATES or is_kind or self.is_taken_as_fossil:
            qualifier = ""
        key = "pm" if key.startswith("pm") else key
        # Some lists write the carbon that soil takes from the air as an emission to soil.
        medium = "air" if qualifier == "land use" else medium_of(self.compartment)
        return "|".join((key, qualifier, medium))

    @property
    def wanted_near_keys(self) -> list[str]:
        """A method's plain "methane" may have been meant for biogenic methane too."""
        key, qualifier, medium = self.near_key.split("|")
        other = FOSSIL if self.is_taken_as_fossil else "" if qualifier in _ORIGINS else qualifier
        return list(dict.fromkeys([self.near_key, f"{key}|{other}|{medium}"]))

    @property
    def _places(self) -> list[str]:
        if not self.compartment:
            return []
        beyond = [f"{self.compartment}/{self.detail}"] * bool(self.detail)
        return beyond + with_broader(self.compartment)

    def _keys(self, places: list[str], *substances: Substance | None) -> list[str]:
        names = [self.name, *("~".join(filter(None, one or ())) for one in substances)]
        return [
            f"{7 - place.count('/')}{rank} {name} {place}"
            for place in places
            for rank, name in enumerate(names)
            if name
        ]


@lru_cache(maxsize=16384)
def elementary(name: str, cas: str, *path: str) -> Elementary:
    """`path` names the compartment in any database's words."""
    compartment, detail = compartment_of(*path)
    is_resource = "resource" in compartment
    found = readings(name, cas, "resource" if is_resource else "land" * (compartment == "land"))
    key = found[0].key if found else ""
    if is_resource and key.startswith("land-"):
        compartment = "land"
    elif (key, compartment) == (WATER, "resource in ground"):
        compartment = "resource in water/ground"
    substance, by_name = [*(_as_fossil(one) for one in found), None, None][:2]
    is_assumed = bool(found) and substance != found[0]
    return Elementary(_name_key(name), substance, compartment, _digest(detail), is_assumed, by_name)


def _as_fossil(substance: Substance) -> Substance:
    is_unqualified = substance in (Substance(CARBON_DIOXIDE), Substance(METHANE))
    return substance._replace(qualifier=FOSSIL) if is_unqualified else substance


@lru_cache(maxsize=16384)
def _name_key(name: str) -> str:
    """A name in our table adds nothing to the substance that it means."""
    return "" if is_in_table(name) else _digest(plain_name(name))


def _digest(text: str) -> str:
    return text and "#" + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]
