"""From the names that databases give to compartments, to 1.2.4 and 1.2.5 of ISO/TS 14048.

EcoSpold fixes no list. These are the names of ecoinvent 2 and 3, of SimaPro, and of the U.S.
Federal Elementary Flow List, of whose long paths an export keeps any two neighbouring steps.
"""

import re
from functools import lru_cache

from lcigraph.match.compartments import says_salt
from lcigraph.model.table_text import rows_in

_LEAD_IN = re.compile(r"^(?:(?:emissions?|resources?) )?(?:to|from|in) |,? ?\(?unspecified\)?$")
_PLAIN_STEP = re.compile(
    "(emission|(natural )?resource)s?|raw|elementary flows|air|water|ground|soil|"
)
_MEDIA = {
    name: row for row in rows_in("ecospold.compartments") for name in row["names"].split("; ")
}


@lru_cache(maxsize=1024)
def environment(compartment: str, subcompartment: str) -> tuple[str, str]:
    """The receiving environment and its specification. What the names do not tell is void."""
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
    telling = (step for step in steps if not _PLAIN_STEP.fullmatch(step))
    return medium.first, ", ".join(telling).capitalize()


def compartment_path(compartment: str, subcompartment: str, is_input: bool) -> tuple[str, ...]:
    """In the words that an input or output with this compartment has in the ISO layer."""
    is_resource = is_input or re.search("resource|^raw", compartment.casefold())
    return "Resource" if is_resource else "", *environment(compartment, subcompartment)
