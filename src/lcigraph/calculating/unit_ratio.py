"""Convert the unit of an exchange to the unit for which a characterisation factor is given.

An `ExchangeKind` stands for the exchange. A *base unit* is the one that all units of a quantity
convert to, such as kg. `flow_unit` is the base unit of the flow's reference quantity. A user's
*flow map* may state a conversion: one of the exchange's unit is `map_factor` of `map_unit`.
"""

from lcigraph.match.quantities import GROSS_MJ
from lcigraph.match.units import Measure, meanings_of, measure_of
from lcigraph.rows.tables import ExchangeKind, Factor


def unit_ratio(kind: ExchangeKind, factor: Factor, is_own: bool, is_mapped: bool) -> float | None:
    """Return how many of the factor's unit one of the exchange's is. None if that is unknown.

    `is_own` says that the factor is for the exchange's own flow, and `is_mapped` that it is for the
    flow that a flow map names.
    """
    per_factor_unit = _sizes(factor, with_flow_unit=is_own or is_mapped)
    if not is_own and kind.map_factor is not None:
        if kind.map_unit and factor.unit:
            if kind.map_unit == factor.unit and not measure_of(kind.map_unit):
                return kind.map_factor
            base, size = measure_of(kind.map_unit) or Measure(kind.map_unit, 1)
            return _ratio({base: kind.map_factor * size}, per_factor_unit)
        if is_mapped:  # the map gives the flow's reference unit, which the factor may not be in
            return None if factor.in_base_unit or factor.flow_unit else kind.map_factor
    if not (kind.unit and factor.unit):
        if is_own:
            return 1  # a flow's own factor is for its own unit, even where that is not stated
    elif kind.unit == factor.unit:
        bases = {kind.base_unit, factor.base_unit}
        if len(meanings_of(kind.unit)) < 2 and len(bases - {""}) < 2:
            return 1
        if "" in bases:  # a ton in one database need not be a ton in another
            return 1 if is_own or is_mapped else None
    stated = {"kg": kind.mass, "MJ": kind.energy, GROSS_MJ: kind.gross_energy, "m3": kind.volume}
    per_unit = _sizes(kind, with_flow_unit=True)
    per_unit |= {base: size for base, size in stated.items() if size and base not in per_unit}
    return _ratio(per_unit, per_factor_unit)


def _sizes(row: ExchangeKind | Factor, with_flow_unit: bool) -> dict[str, float]:
    """Return the size of the row's unit in each base unit. Its own base unit comes first."""
    sizes = {row.base_unit: row.in_base_unit or 1} if row.base_unit else {}
    if row.flow_unit and row.in_flow_unit and with_flow_unit:
        sizes.setdefault(row.flow_unit, row.in_flow_unit)
    if row.unit and not row.base_unit and len(meanings_of(row.unit)) < 2:
        sizes.setdefault(row.unit, 1)
    return sizes


def _ratio(ours: dict[str, float], theirs: dict[str, float]) -> float | None:
    """Divide two units' sizes in the first base unit that both have. None if they share none."""
    return next((ours[base] / size for base, size in theirs.items() if base in ours), None)
