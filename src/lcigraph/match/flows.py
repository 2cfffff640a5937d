"""An elementary flow as all databases share it, and the keys by which factors find it.

A key starts with two digits that rank it: the narrowest compartment first, and within one the
flow's own name, then its substance, then that without its origin.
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
    substance_of,
)

FOSSIL = "fossil"
_ORIGINS = (FOSSIL, "biogenic", "land use")


class Elementary(NamedTuple):
    name: str  # a digest, since a name may hold what must not be published
    substance: Substance | None
    compartment: str
    detail: str  # a digest of what the file says of the compartment beyond our terms
    is_taken_as_fossil: bool = False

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
        return self._keys(self._places[:1], [])

    @property
    def wanted_keys(self) -> list[str]:
        """Those under which a factor that applies to this flow may stand."""
        found = self.substance
        is_part = found and found.key == CARBON_MONOXIDE and found.qualifier in _ORIGINS
        return self._keys(self._places, [CARBON_MONOXIDE] * bool(is_part))

    @property
    def near_key(self) -> str:
        """The same for flows that may be this one, or hold it: those of a substance in a medium."""
        key, qualifier = self.substance or (self.name, "")
        is_kind = key in (WATER, CARBON_MONOXIDE) or key.startswith("land-")
        if qualifier in STATES or is_kind or self.is_taken_as_fossil:
            qualifier = ""
        key = "pm" if key.startswith("pm") else key
        return "|".join((key, qualifier, medium_of(self.compartment)))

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

    def _keys(self, places: list[str], wider: list[str]) -> list[str]:
        substances = [self.name, "~".join(filter(None, self.substance or ())), *wider]
        return [
            f"{7 - place.count('/')}{rank} {substance} {place}"
            for place in places
            for rank, substance in enumerate(substances)
            if substance
        ]


@lru_cache(maxsize=16384)
def elementary(name: str, cas: str, *path: str) -> Elementary:
    """`path` names the compartment in any database's words."""
    compartment, detail = compartment_of(*path)
    is_resource = "resource" in compartment
    substance = substance_of(
        name, cas, "resource" if is_resource else "land" * (compartment == "land")
    )
    if substance and substance.key.startswith("land-") and is_resource:
        compartment = "land"
    is_unqualified = substance in (Substance(CARBON_DIOXIDE), Substance(METHANE))
    return Elementary(
        _name_key(name),
        substance._replace(qualifier=FOSSIL) if substance and is_unqualified else substance,
        compartment,
        _digest(detail),
        is_unqualified,
    )


@lru_cache(maxsize=16384)
def _name_key(name: str) -> str:
    """A name in our table adds nothing to the substance that it means."""
    return "" if is_in_table(name) else _digest(plain_name(name))


def _digest(text: str) -> str:
    return text and "#" + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]
