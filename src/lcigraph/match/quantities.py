"""Keep apart quantities that share a unit but do not convert, such as gross and net energy.

Each gets a base unit of its own, such as "MJ (gross)", so that one never passes for the other.

A *base unit* is the one that all units of a quantity convert to. A `Measure` is a unit as a
multiple of its base unit: a gram is ("kg", 0.001).
"""

import re
from collections.abc import Iterable

from lcigraph.match.units import Measure, measure_of

GROSS_MJ = "MJ (gross)"
_GROSS = (
    r"\b(gross|higher|upper) (calorific|heating) value|\b(hhv|gcv)\b|高位(发热|热值)"
    r"|\b(calorific|heating) value,? \(?(gross|higher|upper)\b"
)
_IN_FLOW_NAME = re.compile(_GROSS, re.IGNORECASE)
# In a flow's name these words may mean other things: a "Brennwert" boiler is a condensing one.
_IN_QUANTITY_NAME = re.compile(rf"{_GROSS}|\bgross\b|brennwert|oberer heizwert", re.IGNORECASE)
# By base unit: whole names of quantities that are not the flow's plain mass or volume, each with
# the one name that all its spellings get.
_NOT_PLAIN = {
    "kg": (
        "dry mass",
        re.compile(
            r"((oven|bone|absolutely)[ -])?dry (mass|matter|weight|substance)( content)?"
            r"|(mass|weight),? \(?dry( matter| basis)?\)?|trocken(masse|gewicht|substanz)"
            r"|masse sèche|matière sèche|干重|干质量|干物质"
        ),
    ),
    "m3": (
        "normal volume",
        re.compile(r"(norm|normal|standard) ?volumen?|volume,? \(?(normal|standard)\)?|标准体积"),
    ),
}
_CONTENT = re.compile(r"\w+ content( \([\w -]+\))?")


def is_gross(quantity: str) -> bool:
    """Whether a quantity of energy with this name is a gross calorific value."""
    return bool(_IN_QUANTITY_NAME.search(quantity))


def with_quantity_base(measure: Measure, quantities: Iterable[str], flow_name: str = "") -> Measure:
    """Return the measure in gross MJ, kg of dry mass or the like, if its quantity's name says so.

    Gross energy may be told by the name of the flow too.
    """
    if measure.base == "MJ" and (any(map(is_gross, quantities)) or _IN_FLOW_NAME.search(flow_name)):
        return Measure(GROSS_MJ, measure.size)
    if measure.base in _NOT_PLAIN:
        usual_name, spellings = _NOT_PLAIN[measure.base]
        for name in (" ".join(quantity.casefold().split()) for quantity in quantities):
            if spellings.fullmatch(name):
                return qualified(measure, usual_name)
            if _CONTENT.fullmatch(name):
                return qualified(measure, name)
    return measure


def qualifier_of(measure: Measure, symbol: str) -> str:
    """Return what `qualified` has added to the base unit of a symbol, such as "gross", or ""."""
    return measure.base.removeprefix(unqualified(measure, symbol).base)[2:-1]


def qualified(measure: Measure, quantity: str) -> Measure:
    """Return the measure in a base unit that only this quantity has: "kg (carbon content)"."""
    return Measure(f"{measure.base.partition(' (')[0]} ({quantity.casefold()})", measure.size)


def unqualified(measure: Measure, symbol: str) -> Measure:
    """Return the measure of the unit alone, for formats that state the quantity apart from it."""
    own = measure_of(symbol)
    if measure.base == (own.base if own else symbol):
        return measure
    return Measure(measure.base.partition(" (")[0], measure.size)
