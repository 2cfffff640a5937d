"""Find sizes in a unit group that differ from the known size of the unit.

A *unit group* is a data set that gives each of its units as a multiple of one reference unit.
"""

from collections.abc import Iterator
from math import isclose

from lcigraph.match.units import Measure, is_upside_down, nearest_meaning
from lcigraph.model.descriptions import UnitDescription
from lcigraph.model.tree import Node
from lcigraph.validate.findings import FullFinding, quoted
from lcigraph.validate.places import Places

_RULE = "links/unit-size"
_ROUNDING = 5e-4
_DEFINITIONS = 1e-3  # a wider tolerance, as the calorie, the Btu and the year have several sizes


def wrong_sizes(places: Places, units: list[Node], key: str) -> Iterator[FullFinding]:
    """Check the units of a unit group. `key` is the field that holds a unit's size."""
    group = places.record.description
    if not (units and isinstance(group, UnitDescription) and group.measure):
        return
    reference = Measure(*group.measure)
    tolerance = _DEFINITIONS if reference.base.rpartition("·")[2] in ("MJ", "a") else _ROUNDING
    is_inverse = is_upside_down(group.sizes)
    if is_inverse:
        message = (
            f"The sizes say how many of each unit make one {group.unit}. "
            f"They must say how many {group.unit} each unit is: give their reciprocals."
        )
        yield places.of(units[0]).row(_RULE, "", message)
    for unit in units:
        symbol = unit.text("name")
        for value in (value for value in unit.get(key)[:1] if value.number is not None):
            size = 1 / value.number if is_inverse and value.number else value.number or 0
            stated = Measure(reference.base, size * reference.size)
            known = nearest_meaning(symbol, stated)
            if known and not isclose(stated.size, known.size, rel_tol=tolerance):
                message = (
                    f"{quoted(symbol)} is {known.size / reference.size:.10g} {group.unit}, "
                    f"but this group gives it as {value.shown}. Correct the size."
                )
                yield places.of_value(unit, value).row(_RULE, value.text, message)
