"""The flow properties and unit groups of a package: the input's own, standard or new."""

from collections.abc import Iterable, Iterator
from math import isclose

from lcigraph.export.neutral.data_sets import (
    DataSet,
    ExportQuantity,
    ExportUnit,
    UnitGroup,
    made_up,
)
from lcigraph.export.neutral.entries import best
from lcigraph.match.units import Measure, measure_of
from lcigraph.model.descriptions import Texts
from lcigraph.model.table_text import TableRow, rows_in

_ROWS = rows_in("standard.quantities")
_GROUPS = {row.first: row for row in _ROWS if row.keyword == "group"}
_UNIT_IDS = {
    (row["id"], unit.first): unit["id"] for row in _GROUPS.values() for unit in row.children
}


def ratio(one: float, other: float) -> float:
    """Without the noise in the last digit."""
    return float(f"{one / other:.15g}")


def unit_for(group: UnitGroup, symbol: str, scale: float) -> ExportUnit:
    """The unit that is `scale` times the reference unit, else the reference unit."""
    fitting = [one for one in group.units if one.id and isclose(one.size, scale, rel_tol=1e-12)]
    return min(fitting, key=lambda one: one.symbol != symbol, default=group.units[0])


def _unit_id(group: UnitGroup, unit: ExportUnit) -> str:
    if group.is_native:  # its file is not ours to add to
        return ""
    return _UNIT_IDS.get((group.id, unit.symbol)) or made_up("unit", group.id, unit.symbol)


def _measured(symbol: str) -> Measure:
    measure = measure_of(symbol)
    assert measure, symbol
    return measure


class Quantities:
    """`dialect` is the target format, for the few standard data sets in which formats differ."""

    def __init__(self, records: Iterable[DataSet], dialect: str) -> None:
        self.groups = {one.id: one for one in records if isinstance(one, UnitGroup)}
        self.properties = {one.id: one for one in records if isinstance(one, ExportQuantity)}
        self._by_name: dict[str, list[ExportQuantity]] = {}
        self._dialect = dialect
        self._standard: dict[str, list[TableRow]] = {}  # by base unit
        for row in self._preferred(row for row in _ROWS if row.keyword == "property"):
            base = _measured(_GROUPS[row["group"]].children[0].first).base
            self._standard.setdefault(base, []).append(row)
        for group in self.groups.values():
            group.units = [one._replace(id=one.id or _unit_id(group, one)) for one in group.units]
        for own in self.properties.values():
            if own.measure:
                linked = (self.groups[key] for key in sorted(own.linked & self.groups.keys()))
                own.group = next(linked, None) or self._plain_group(own.symbol, own.measure)
                self._by_name.setdefault(own.name, []).append(own)

    def data_sets(self) -> Iterator[DataSet]:
        yield from self.properties.values()
        yield from self.groups.values()

    def known(
        self, names: Texts, base: str, linked: frozenset[str] = frozenset()
    ) -> ExportQuantity | None:
        """The input's flow property of that name, else a standard one.

        `linked` are the ids that a flow's record refers to, which decide between namesakes.
        """
        named = self._by_name.get(best(names), ())
        fitting = (one for one in named if one.group and one.group.measure.base == base)
        if own := min(fitting, key=lambda one: (one.id not in linked, one.id), default=None):
            return own
        rows, name = self._standard.get(base, []), best(names).casefold()
        referred = [row for row in rows if row["id"] in linked]
        meant = [row for row in rows if row.first.casefold() == name] or referred
        return self._standard_property(meant[0], base) if len(meant) == 1 else None

    def usual(self, base: str) -> ExportQuantity:
        """For whatever is measured in this base unit."""
        rows = self._standard.get(base)
        standard = self._standard_property(rows[0], base) if rows else None
        return standard or self.new(((f"Amount in {base}", "en"),), base)

    def new(self, names: Texts, base: str, key: str = "") -> ExportQuantity:
        key = key or made_up("flow property", best(names), base)
        if key not in self.properties:
            group = self._group(base)
            self.properties[key] = ExportQuantity(
                kind="flowproperty", id=key, names=names, group=group
            )
        return self.properties[key]

    def _standard_property(self, row: TableRow, base: str) -> ExportQuantity | None:
        """None if the input uses its id for something else."""
        found = self.new(((row.first, "en"),), base, row["id"])
        return found if found.group and found.group.measure.base == base else None

    def indicator(self, unit: str) -> ExportQuantity:
        """For the results of an LCIA method."""
        key, names = made_up("indicator", unit), ((f"Indicator in {unit}", "en"),)
        new = ExportQuantity(
            kind="flowproperty", id=key, names=names, group=self.group_of_one(unit)
        )
        return self.properties.setdefault(key, new)

    def group_of_one(self, unit: str) -> UnitGroup:
        """A unit group that has only this unit, such as kg CO2-eq."""
        return self._plain_group(unit, Measure(unit, 1))

    def _preferred(self, rows: Iterable[TableRow]) -> list[TableRow]:
        return sorted(rows, key=lambda row: row["first in"] != self._dialect)

    def _group(self, base: str) -> UnitGroup:
        if base in self._standard:
            row = _GROUPS[self._standard[base][0]["group"]]
            if row["id"] not in self.groups:
                rows = self._preferred(row.children)
                measure = _measured(rows[0].first)
                units = [
                    ExportUnit(one.first, ratio(_measured(one.first).size, measure.size), one["id"])
                    for one in rows
                ]
                self._add_group(row["id"], row.first, units, measure)
            if self.groups[row["id"]].measure.base == base:
                return self.groups[row["id"]]
        return self._plain_group(base, Measure(base, 1))

    def _plain_group(self, symbol: str, measure: Measure) -> UnitGroup:
        key = made_up("unit group", symbol)
        if key not in self.groups:
            units = [ExportUnit(symbol, 1, made_up("unit", key, symbol))]
            self._add_group(key, f"Units of {symbol}", units, measure)
        return self.groups[key]

    def _add_group(self, key: str, name: str, units: list[ExportUnit], measure: Measure) -> None:
        names = ((name, "en"),)
        group = UnitGroup(kind="unitgroup", id=key, names=names, units=units, measure=measure)
        self.groups[key] = group
