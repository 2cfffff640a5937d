"""Translate compartment names to the receiving environment of ISO/TS 14048 (1.2.4 and 1.2.5).

EcoSpold fixes no list of compartments. The table `ecospold.compartments` has the names of ecoinvent
2 and 3, of SimaPro, and of the U.S. Federal Elementary Flow List. An export of that list may keep
any two neighbouring steps of its long paths.
"""

import re
from functools import lru_cache

from lcigraph.match.compartments import says_salt
from lcigraph.model.table_text import rows_in

_LEAD_IN = re.compile(r"^(?:(?:emissions?|resources?) )?(?:to|from|in) |,? ?\(?unspecified\)?$")
_GENERIC_STEP = re.compile(
    "(emission|(natural )?resource)s?|raw|elementary flows|air|water|ground|soil|"
)
_MEDIA = {
    name: row for row in rows_in("ecospold.compartments") for name in row["names"].split("; ")
}


@lru_cache(maxsize=1024)
def environment(compartment: str, subcompartment: str) -> tuple[str, str]:
    """Return the receiving environment and its specification, or "" for what the names omit."""
    path = f"{compartment}/{subcompartment}".casefold().split("/")
    steps = [_LEAD_IN.sub("", " ".join(step.split())) for step in path]
    medium = next((_MEDIA[step] for step in steps if step in _MEDIA), None)
    if not medium:
        return "", ""
    # No term of the standard says that inland water is salt, or that an emission is long-term.
    is_salt = any(map(says_salt, steps)) and set(steps).isdisjoint(("ocean", "sea water"))
    for term in () if is_salt or "long-term" in steps else medium.children:
        if not set(steps).isdisjoint(term["names"].split("; ")):
            return medium.first, term.first
    specific_steps = (step for step in steps if not _GENERIC_STEP.fullmatch(step))
    return medium.first, ", ".join(specific_steps).capitalize()


def compartment_path(compartment: str, subcompartment: str, is_input: bool) -> tuple[str, ...]:
    """Return a compartment as the group, environment and specification of the ISO layer.

    The group is "Resource" or empty. Flows and factors get this path so that they can be matched
    with exchanges.
    """
    is_resource = is_input or re.search("resource|^raw", compartment.casefold())
    return "Resource" if is_resource else "", *environment(compartment, subcompartment)
