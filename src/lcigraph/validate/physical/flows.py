"""Tell from its name what kind of flow an exchange has: electricity, water, a fuel and so on.

The names, and the bounds that the balances use, are in `validate/tables/physical.flows`.
"""

import re
from enum import StrEnum
from functools import cache, lru_cache
from typing import NamedTuple

from lcigraph.model.table_text import rows_in

_LONGEST_NAME = 200
_LEAD = re.compile(r"^(?:market (?:group )?for|dummy|cut-?off|proxy)[\W_]+")
_BREAK = re.compile(r" ?[,;(\[{|/] ?| - ")
_BURNT = re.compile(
    r"\b(?:combust(?:ed|ion)|burn(?:ed|t|ing)|incinerat(?:ed|ion)|flar(?:ed|ing))\b"
)
_GROWN = re.compile(
    r"\b(?:field|farm\w*|forest\w*|planting|cultivat\w*|harvest\w*|growing|crops?|greenhouse"
    r"|nursery|orchard|plantation|fishing|fertili[sz]er|seeds?|seedlings?|pesticides?)\b"
)
_MINED = re.compile(r"\b(?:mines?|mining|quarry\w*|extract\w*|wells?|excavat\w*|drilling)\b")
_RARE = re.compile(
    r"\b(?:gold|silver|platinum|palladium|rhodium|iridium|precious|rare earth|ree|scandium"
    r"|(?:dyspros|europ|terb|neodym|gall|german|ind|uran|rhen)ium|xenon|krypton|nuclear|diamond"
    r"|wafer|chips?|circuit|semiconductor|nano\w*|graphene|drugs?|pharma\w*|vaccines?|antibod\w*)\b"
)


class Kind(StrEnum):
    """The kinds of flow in the table, and OTHER for all that it does not know."""

    ELECTRICITY = "electricity"
    HEAT = "heat"
    TRANSPORT = "transport"
    OCCUPATION = "occupation"
    TRANSFORMATION = "transformation"
    WATER = "water"
    AIR = "air"
    HYDROGEN = "hydrogen"
    GAS = "gas"
    LIQUEFIED_GAS = "liquefied"
    OIL = "oil"
    COAL = "coal"
    BIOMASS = "biomass"
    CARBONATE = "carbonate"
    ROCK = "rock"
    MINERAL = "mineral"
    METAL = "metal"
    WASTE = "waste"
    OTHER = "other"


FOSSIL_FUELS = (Kind.GAS, Kind.LIQUEFIED_GAS, Kind.OIL, Kind.COAL)
FUELS = (*FOSSIL_FUELS, Kind.BIOMASS, Kind.HYDROGEN)


class FlowTraits(NamedTuple):
    """What the table says of a flow.

    The numbers are upper bounds. Without a row, they are those of any common material.
    """

    kind: Kind = Kind.OTHER
    units: tuple[str, ...] = ()  # for a flow without mass, the base units that it may be stated in
    carbon: float = 1  # kg of carbon in a kg
    heat: float = 56  # heating value, in MJ per kg
    density: float | None = None  # kg in a m3
    making: float | None = None  # MJ to make a kg


@cache
def _table() -> list[tuple[re.Pattern[str], FlowTraits]]:
    table = []
    for row in rows_in("physical.flows"):
        bounds = float(row["carbon"] or 0), float(row["heat"] or 0)
        density, making = (float(row[n]) if row[n] else None for n in ("density", "making"))
        flow = FlowTraits(Kind(row.first), tuple(row["units"].split()), *bounds, density, making)
        table.append((re.compile(row["names"].replace("; ", "|")), flow))
    return table


@lru_cache(maxsize=16384)
def known_flow(name: str) -> FlowTraits:
    """Return the traits in the first row of the table that a name fits, or else the defaults."""
    head, second, *_ = *_phrases(name), ""
    for tried in f"{second} {head}", head:
        for names, flow in _table():
            if names.fullmatch(tried):
                return flow
    return FlowTraits()


def head_of(name: str) -> str:
    """Return a name without its details: "portland cement" for "Portland cement, at plant"."""
    return _phrases(name)[0]


def _phrases(name: str) -> list[str]:
    return _BREAK.split(_LEAD.sub("", " ".join(name[:_LONGEST_NAME].casefold().split())))


def says_burnt(name: str) -> bool:
    """Whether a name tells of burning, as "Diesel, burned in building machine" does."""
    return bool(_BURNT.search(name.casefold()))


def says_grown(name: str) -> bool:
    """Whether the name of a process or an input tells of farming."""
    return bool(_GROWN.search(name.casefold()))


def says_mined(name: str) -> bool:
    """Whether the name of a process tells of mining or drilling."""
    return bool(_MINED.search(name.casefold()))


def says_rare(name: str) -> bool:
    """Whether a name tells of a product of which a kg may take tonnes, such as gold or a chip."""
    return bool(_RARE.search(name.casefold().replace("wood chip", "")))
