"""Place a database's own words for a compartment in one shared hierarchy.

A compartment is a path such as "air/urban". They are listed in `tables/core.compartments.codes`.

The *medium* is the air, water or soil that a compartment lies in.
"""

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
_FILLER_WORDS = re.compile(
    r"\b(elementary flows?|emissions?|to|in|other|unspecified|general|troposphere|long term"
    r"|terrestrial|human dominated|air|water|soil|ground|(?:in)?organic|heavy metals|radioactive"
    r"|halogenated|particles|pesticides|group \w+|analytical measures)\b"
)


@cache
def _narrower_compartments() -> dict[str, list[tuple[str, re.Pattern[str]]]]:
    """Return, for each broadest compartment, the narrower ones with the words that mark them."""
    by_broadest: dict[str, list[tuple[str, re.Pattern[str]]]] = {}
    for code in code_lists("core")["Compartment"].codes:
        terms = by_broadest.setdefault(code.value.partition("/")[0], [])
        if words := code.row["words"]:
            terms.append((code.value, re.compile(rf"\b(?:{words.replace('/', '|')})")))
    return by_broadest


@lru_cache(maxsize=1024)
def compartment_of(*names: str) -> tuple[str, str]:
    """Return the compartment that the names mean, and their words that no term covers.

    The names go from the broadest down, as in Emission, Air, Urban air. Both results are empty if
    the names tell no medium.
    """
    if (path := "/".join(names)) and code_lists("core")["Compartment"].find(path):
        return path.casefold(), ""
    words = " ".join(re.findall(r"[^\W_]+", path.casefold()))
    mentions = {medium: re.search(rf"\b(?:{signs})\b", words) for medium, signs in _MEDIA.items()}
    starts = {medium: mention.start() for medium, mention in mentions.items() if mention}
    medium = min(starts, key=starts.__getitem__, default="")
    if _IS_RESOURCE.search(words):
        if re.search(r"\bbio(tic|sphere)\b", words):
            return "biotic resource", ""
        if _IS_LAND.search(words):
            return "land", ""
        broadest = _RESOURCES.get(medium, "")
    else:
        broadest = f"long-term {medium}" if medium and "long term" in words else medium
    if not broadest:
        return "", ""
    # Salt water that is not the sea has no compartment of its own. It gets the broadest one, so
    # that it does not pass for fresh ground, lake or river water.
    is_salt_inland = says_salt(words) and _INLAND.search(words) and not _SEA.search(words)
    if medium == "water" and is_salt_inland:
        return broadest, " ".join(_IS_RESOURCE.sub("", _FILLER_WORDS.sub("", words)).split())
    if fitting := [
        value for value, signs in _narrower_compartments()[broadest] if signs.search(words)
    ]:
        return fitting[-1], ""
    return broadest, "" if broadest in _RESOURCES.values() else " ".join(
        _FILLER_WORDS.sub("", words).split()
    )


def says_salt(text: str) -> bool:
    """Whether a name or a compartment says that water is salt or brackish."""
    return bool(_SALT.search(text.casefold()))


def with_broader(compartment: str) -> list[str]:
    """Return the compartment and each that it lies in, from itself up to its medium."""
    steps = compartment.split("/")
    return ["/".join(steps[:depth]) for depth in range(len(steps), 0, -1)]


def medium_of(compartment: str) -> str:
    """Return the medium of a compartment: "air" for both "air/urban" and "long-term air"."""
    return compartment.partition("/")[0].removeprefix("long-term ")


def usual_direction(compartment: str) -> str:
    """Return "Inputs" for resources and land, "Outputs" for emissions, "" for no compartment."""
    if not compartment:
        return ""
    return "Inputs" if "resource" in compartment or compartment == "land" else "Outputs"
