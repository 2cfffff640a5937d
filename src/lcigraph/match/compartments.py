"""One hierarchy of compartments, from whatever words a database has for them."""

import re
from functools import cache, lru_cache

from lcigraph.model.codes import code_lists

_MEDIA = {
    "air": r"air|troposphere|stratosphere|atmosphere",
    "water": r"water|groundwater|freshwater|seawater|ocean|river|lake",
    "soil": r"soil|ground|terrestrial|human dominated",
}
_RESOURCES = {"air": "resource in air", "water": "resource in water", "soil": "resource in ground"}
_IS_RESOURCE = re.compile(r"\b(resources?|raw|land use)\b")
_IS_LAND = re.compile(r"\bland( use| occupation| transformation)?$|\bland use\b")
_SALT = re.compile(
    r"(?<!non.)\b(salt|saltwater|saline|brine|brackish|sea|seawater|ocean|marine)\b"
    r"|(meer|salz|brack)wasser|eau (de mer|salée|saumâtre)|[海咸卤]水"
)
_INLAND = re.compile(r"\b(subterranean|ground|groundwater|lake|river|brackish)\b")
_SEA = re.compile(r"\b(sea|seawater|ocean|marine)\b")
_SAYS_NOTHING = re.compile(
    r"\b(elementary flows?|emissions?|to|in|other|unspecified|general|troposphere|long term"
    r"|terrestrial|human dominated|air|water|soil|ground|(?:in)?organic|heavy metals|radioactive"
    r"|halogenated|particles|pesticides|group \w+|analytical measures)\b"
)


@cache
def _terms() -> dict[str, list[tuple[str, re.Pattern[str]]]]:
    """By the broadest compartment, the narrower ones with their words."""
    found: dict[str, list[tuple[str, re.Pattern[str]]]] = {}
    for code in code_lists("core")["Compartment"].codes:
        terms = found.setdefault(code.value.partition("/")[0], [])
        if words := code.row["words"]:
            terms.append((code.value, re.compile(rf"\b(?:{words.replace('/', '|')})")))
    return found


@lru_cache(maxsize=1024)
def compartment_of(*names: str) -> tuple[str, str]:
    """The compartment, and what else the names say that no term covers. Empty without a medium.

    The names go from the broadest down, as in Emission, Air, Urban air.
    """
    if (path := "/".join(names)) and code_lists("core")["Compartment"].find(path):
        return path.casefold(), ""
    words = " ".join(re.findall(r"[^\W_]+", path.casefold()))
    places = {medium: re.search(rf"\b(?:{signs})\b", words) for medium, signs in _MEDIA.items()}
    starts = {medium: place.start() for medium, place in places.items() if place}
    medium = min(starts, key=starts.__getitem__, default="")
    if _IS_RESOURCE.search(words):
        if re.search(r"\bbio(tic|sphere)\b", words):
            return "biotic resource", ""
        if _IS_LAND.search(words):
            return "land", ""
        top = _RESOURCES.get(medium, "")
    else:
        top = f"long-term {medium}" if medium and "long term" in words else medium
    if not top:
        return "", ""
    # No term is for salt water that is not the sea, and it must not pass for fresh water.
    is_salt_inland = says_salt(words) and _INLAND.search(words) and not _SEA.search(words)
    if medium == "water" and is_salt_inland:
        return top, " ".join(_IS_RESOURCE.sub("", _SAYS_NOTHING.sub("", words)).split())
    if fitting := [value for value, signs in _terms()[top] if signs.search(words)]:
        return fitting[-1], ""
    return top, "" if top in _RESOURCES.values() else " ".join(_SAYS_NOTHING.sub("", words).split())


def says_salt(text: str) -> bool:
    """Whether a name or a compartment says that water is salt or brackish."""
    return bool(_SALT.search(text.casefold()))


def with_broader(compartment: str) -> list[str]:
    """From the compartment itself up to its medium."""
    steps = compartment.split("/")
    return ["/".join(steps[:depth]) for depth in range(len(steps), 0, -1)]


def medium_of(compartment: str) -> str:
    return compartment.partition("/")[0].removeprefix("long-term ")


def usual_direction(compartment: str) -> str:
    """The way that its flows go: resources in, and emissions out. Empty for no compartment."""
    if not compartment:
        return ""
    return "Inputs" if "resource" in compartment or compartment == "land" else "Outputs"
