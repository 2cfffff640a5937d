"""What `validate` must know of EcoSpold 2 beyond its table."""

from lcigraph.validate.checks import Checks
from lcigraph.validate.places import Places


def _variables(places: Places, in_iso: set[str]) -> set[str]:
    """Any amount or property can have a name."""
    return in_iso | {
        node.text(key)
        for node in places.source
        for key in node.values
        if key.lower().endswith("variablename")
    }


CHECKS = Checks(variables=_variables)
