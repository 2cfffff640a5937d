"""Whether two amounts are the same, and what a change of one looks like."""

from math import isclose

from lcigraph.compare.contents import ComparedAmount

_IN_ONE_UNIT = 1e-12
_CONVERTED = 1e-6  # since the sizes of units are often rounded
_ROUNDED = 0.005
_SLIPS = {
    3.6: "MJ and kWh",
    10: "",
    100: "",
    1000: "kg and t, or g and kg",
    10_000: "m2 and ha",
    1_000_000: "mg and kg",
}


def in_one_unit(old: ComparedAmount, new: ComparedAmount) -> tuple[float, float] | None:
    """Both amounts in a common unit, with the signs of their directions. None if there is none."""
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
    """Whether two lines state one quantity, as 1000 kg and 1 t do."""
    if not (old.amount or new.amount):
        return old.amount == new.amount
    tolerance = _IN_ONE_UNIT if old.unit == new.unit else _CONVERTED
    both = in_one_unit(old, new)
    return both is not None and isclose(*both, rel_tol=tolerance)


def ratio_of(old: ComparedAmount, new: ComparedAmount) -> float | None:
    """The new amount over the old, where they convert."""
    both = in_one_unit(old, new)
    return float(f"{both[1] / both[0]:.12g}") if both and both[0] else None


def hints(old: ComparedAmount, new: ComparedAmount) -> list[str]:
    """What to point out about an amount that has changed."""
    said, ratio = [], ratio_of(old, new)
    if ratio and (slip := _slip(abs(ratio))):
        said.append(slip)
    if old.direction != new.direction and old.direction and new.direction:
        said.append(f"was an {old.direction}, is an {new.direction}")
    elif ratio and ratio < 0:
        said.append("sign turned")
    if old.unit != new.unit and old.unit and new.unit:
        stayed = ", and the number stayed" if old.amount == new.amount else ""
        said.append(f"unit changed from {old.unit} to {new.unit}{stayed}")
    elif not isclose(abs(old.size), abs(new.size)) and old.unit and new.unit:
        said.append(f"the unit {new.unit} has another size")
    return said


def _slip(ratio: float) -> str:
    for factor, units in _SLIPS.items():
        if isclose(max(ratio, 1 / ratio), factor, rel_tol=_ROUNDED):
            written = f"{factor:,}" if factor > 1000 else str(factor)
            size = f"{written} times {'as much' if ratio > 1 else 'less'}"
            return f"{size}, as between {units}" if units else size
    return ""
