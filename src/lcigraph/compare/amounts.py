"""Compare two amounts across their units, and spot changes that look like a slip of units.

A *line* is an exchange, a characterisation factor or a result that an EPD states. Its `size` is one
of its unit in the base unit. A *slip* is a mistake such as kg for t.
"""

from math import isclose

from lcigraph.compare.contents import ComparedAmount

_SAME_UNIT_TOLERANCE = 1e-12
_CONVERSION_TOLERANCE = 1e-6  # since the sizes of units are often rounded
_SLIP_TOLERANCE = 0.005
# Ratios that suggest a wrong unit or a misplaced decimal point, with the units that would fit.
_SLIPS = {
    3.6: "MJ and kWh",
    10: "",
    100: "",
    1000: "kg and t, or g and kg",
    10_000: "m2 and ha",
    1_000_000: "mg and kg",
}


def in_common_unit(old: ComparedAmount, new: ComparedAmount) -> tuple[float, float] | None:
    """Return both amounts in a common unit, signed by direction. None if they share no unit."""
    if old.base_amount is None or new.base_amount is None:
        return None
    if not (old.unit and new.unit):
        return old.base_amount / abs(old.size), new.base_amount / abs(new.size)
    if old.base_unit == new.base_unit:
        return old.base_amount, new.base_amount
    old_sizes = {old.base_unit: 1.0, **dict(old.measures)}
    new_sizes = {new.base_unit: 1.0, **dict(new.measures)}
    for unit in (unit for unit in old_sizes if unit in new_sizes):
        return old.base_amount * old_sizes[unit], new.base_amount * new_sizes[unit]
    return None


def is_same_amount(old: ComparedAmount, new: ComparedAmount) -> bool:
    """Tell whether two lines state the same quantity, as 1000 kg and 1 t do."""
    if not (old.amount or new.amount):
        return old.amount == new.amount
    tolerance = _SAME_UNIT_TOLERANCE if old.unit == new.unit else _CONVERSION_TOLERANCE
    both = in_common_unit(old, new)
    return both is not None and isclose(*both, rel_tol=tolerance)


def ratio_of(old: ComparedAmount, new: ComparedAmount) -> float | None:
    """Return the new amount over the old. None if they do not convert, or the old one is zero."""
    both = in_common_unit(old, new)
    return float(f"{both[1] / both[0]:.12g}") if both and both[0] else None


def hints(old: ComparedAmount, new: ComparedAmount) -> list[str]:
    """Return remarks on a changed amount: a suspect ratio, or another direction, sign or unit."""
    remarks, ratio = [], ratio_of(old, new)
    if ratio and (slip := _slip_hint(abs(ratio))):
        remarks.append(slip)
    if old.direction != new.direction and old.direction and new.direction:
        remarks.append(f"was an {old.direction}, is an {new.direction}")
    elif ratio and ratio < 0:
        remarks.append("sign turned")
    if old.unit != new.unit and old.unit and new.unit:
        stayed = ", and the number stayed" if old.amount == new.amount else ""
        remarks.append(f"unit changed from {old.unit} to {new.unit}{stayed}")
    elif not isclose(abs(old.size), abs(new.size)) and old.unit and new.unit:
        remarks.append(f"the unit {new.unit} has another size")
    return remarks


def _slip_hint(ratio: float) -> str:
    for factor, units in _SLIPS.items():
        if isclose(max(ratio, 1 / ratio), factor, rel_tol=_SLIP_TOLERANCE):
            written = f"{factor:,}" if factor > 1000 else str(factor)
            size = f"{written} times {'as much' if ratio > 1 else 'less'}"
            return f"{size}, as between {units}" if units else size
    return ""
