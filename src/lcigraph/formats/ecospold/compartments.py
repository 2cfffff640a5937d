"""From the names that databases give to compartments, to 1.2.4 and 1.2.5 of ISO/TS 14048.

EcoSpold fixes no list. These are the names of ecoinvent 2 and 3, of SimaPro, and of the U.S.
Federal Elementary Flow List, of whose long paths an export keeps any two neighbouring steps.
"""

import re
from functools import lru_cache

_LEAD_IN = re.compile(r"^(?:(?:emissions?|resources?) )?(?:to|from|in) |,? ?\(?unspecified\)?$")
_SAYS_NOTHING = frozenset(
    [
        *("", "emission", "emissions", "resource", "resources", "natural resource", "raw"),
        *("elementary flows", "air", "water", "ground", "soil"),
    ]
)
# The first step of a path that is listed here gives the medium.
_MEDIA = {
    name: medium
    for medium, names in {
        "Air": "air; troposphere; stratosphere; indoor; ground-level; low; high; very high",
        "Water": "water; fresh water body; saline water body; brackish water body; ocean; river; "
        "lake",
        "Ground": "ground; soil; land; biotic; terrestrial; human-dominated; agricultural; "
        "industrial; commercial; residential",
    }.items()
    for name in names.split("; ")
}
# The first of these terms that any step means is the specification.
_SPECIFICATIONS = {
    "Air": {
        "Indoor air": "indoor",
        "High altitudes (> 1 000 m)": "stratosphere; lower stratosphere + upper troposphere; "
        "stratosphere + troposphere",
        "Urban air": "urban; urban air close to ground; high population density; high. pop.",
        "Rural air": "rural; non-urban air or from high stacks; low population density; low. pop.",
    },
    "Water": {
        "Fossil water": "fossil; fossil-; fossil well; fossilwater",
        "Ground water": "subterranean; ground; ground-; ground water; groundwater",
        "River": "river",
        "Lake": "lake",
        "Ocean": "ocean; sea water",
        "Surface water": "surface water; fresh water; fresh water body",
    },
    "Ground": {
        "Agricultural ground": "agricultural",
        "Forest ground": "forest; forestry",
        "Grassland ground": "grassland",
        "Industrial ground": "industrial",
        "Urban ground": "urban",
        "Rural ground": "rural",
    },
}


@lru_cache(maxsize=1024)
def environment(compartment: str, subcompartment: str) -> tuple[str, str]:
    """The receiving environment and its specification. What the names do not tell is void."""
    path = f"{compartment}/{subcompartment}".casefold().split("/")
    steps = [_LEAD_IN.sub("", " ".join(step.split())) for step in path]
    medium = next((_MEDIA[step] for step in steps if step in _MEDIA), "")
    if not medium:
        return "", ""
    for term, names in _SPECIFICATIONS[medium].items():
        if not set(steps).isdisjoint(names.split("; ")):
            return medium, term
    return medium, ", ".join(step for step in steps if step not in _SAYS_NOTHING).capitalize()
