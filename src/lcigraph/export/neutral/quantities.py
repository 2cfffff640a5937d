"""Provide the flow properties and unit groups of a package: the input's own, standard or new.

The standard ones, which LCA programs know by their UUIDs, are in `tables/standard.quantities`.

The *package* is the ILCD or openLCA data being written. A *quantity* is a flow property, such as
Mass. A *base unit* is the one to which lcigraph converts all units of a quantity, such as kg.
"""

from collections.abc import Iterable, Iterator
from math import isclose

from lcigraph.export.neutral.data_sets import (
    DataSet,
    ExportQuantity,
    ExportUnit,
    UnitGroup,
    stable_uuid,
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


def ratio(numerator: float, denominator: float) -> float:
    """Divide, and round away the noise in the last digit."""
    return float(f"{numerator / denominator:.15g}")


def unit_for(group: UnitGroup, symbol: str, scale: float) -> ExportUnit:
    """Return the unit that is `scale` times the reference unit, else the reference unit."""
    fitting = [unit for unit in group.units if unit.id and isclose(unit.size, scale, rel_tol=1e-12)]
    return min(fitting, key=lambda unit: unit.symbol != symbol, default=group.units[0])


def _unit_id(group: UnitGroup, unit: ExportUnit) -> str:
    if group.is_native:  # its file is written back unchanged, so a new id would not be in it
        return ""
    return _UNIT_IDS.get((group.id, unit.symbol)) or stable_uuid("unit", group.id, unit.symbol)


def _measured(symbol: str) -> Measure:
    measure = measure_of(symbol)
    assert measure, symbol
    return measure


class Quantities:
    """The flow properties and unit groups of a package, which grow as flows ask for them.

    `dialect` is the target format, for the few standard data sets in which formats differ.
    """

    def __init__(self, records: Iterable[DataSet], dialect: str) -> None:
        self.groups = {record.id: record for record in records if isinstance(record, UnitGroup)}
        self.properties = {
            record.id: record for record in records if isinstance(record, ExportQuantity)
        }
        self._by_name: dict[str, list[ExportQuantity]] = {}
        self._dialect = dialect
        self._standard: dict[str, list[TableRow]] = {}  # by base unit
        for row in self._preferred(row for row in _ROWS if row.keyword == "property"):
            base = _measured(_GROUPS[row["group"]].children[0].first).base
            self._standard.setdefault(base, []).append(row)
        for group in self.groups.values():
            group.units = [
                unit._replace(id=unit.id or _unit_id(group, unit)) for unit in group.units
            ]
        for quantity in self.properties.values():
            if quantity.measure:
                linked = (self.groups[key] for key in sorted(quantity.linked & self.groups.keys()))
                own_group = next(linked, None)
                quantity.group = own_group or self._plain_group(quantity.symbol, quantity.measure)
                self._by_name.setdefault(quantity.name, []).append(quantity)

    def data_sets(self) -> Iterator[DataSet]:
        yield from self.properties.values()
        yield from self.groups.values()

    def known(
        self, names: Texts, base: str, linked: frozenset[str] = frozenset()
    ) -> ExportQuantity | None:
        """Return the input's flow property of that name and base unit, else a standard one.

        `linked` are the ids that a flow's record refers to, which decide between namesakes.
        """
        named = self._by_name.get(best(names), ())
        fitting = [
            quantity for quantity in named if quantity.group and quantity.group.measure.base == base
        ]
        if fitting:
            return min(fitting, key=lambda quantity: (quantity.id not in linked, quantity.id))
        rows, name = self._standard.get(base, []), best(names).casefold()
        referred = [row for row in rows if row["id"] in linked]
        meant = [row for row in rows if row.first.casefold() == name] or referred
        return self._standard_property(meant[0], base) if len(meant) == 1 else None

    def usual(self, base: str) -> ExportQuantity:
        """Return the default flow property for a base unit, such as Mass for kg."""
        rows = self._standard.get(base)
        standard = self._standard_property(rows[0], base) if rows else None
        return standard or self.new(((f"Amount in {base}", "en"),), base)

    def new(self, names: Texts, base: str, key: str = "") -> ExportQuantity:
        """Return the flow property with this id or name, adding it if the package lacks it."""
        key = key or stable_uuid("flow property", best(names), base)
        if key not in self.properties:
            group = self._group(base)
            self.properties[key] = ExportQuantity(
                kind="flowproperty", id=key, names=names, group=group
            )
        return self.properties[key]

    def _standard_property(self, row: TableRow, base: str) -> ExportQuantity | None:
        """Return a standard flow property, or None if the input uses its id for another."""
        quantity = self.new(((row.first, "en"),), base, row["id"])
        return quantity if quantity.group and quantity.group.measure.base == base else None

    def indicator(self, unit: str) -> ExportQuantity:
        """Return the flow property for the results of an LCIA method in this unit."""
        key, names = stable_uuid("indicator", unit), ((f"Indicator in {unit}", "en"),)
        new = ExportQuantity(
            kind="flowproperty", id=key, names=names, group=self.group_of_one(unit)
        )
        return self.properties.setdefault(key, new)

    def group_of_one(self, unit: str) -> UnitGroup:
        """Return a unit group that has only this unit, such as kg CO2-eq."""
        return self._plain_group(unit, Measure(unit, 1))

    def _preferred(self, rows: Iterable[TableRow]) -> list[TableRow]:
        return sorted(rows, key=lambda row: row["first in"] != self._dialect)

    def _group(self, base: str) -> UnitGroup:
        """Return the standard unit group for a base unit, or else a group of that unit alone."""
        if base in self._standard:
            row = _GROUPS[self._standard[base][0]["group"]]
            if row["id"] not in self.groups:
                rows = self._preferred(row.children)
                measure = _measured(rows[0].first)
                units = [
                    ExportUnit(
                        unit.first, ratio(_measured(unit.first).size, measure.size), unit["id"]
                    )
                    for unit in rows
                ]
                self._add_group(row["id"], row.first, units, measure)
            if self.groups[row["id"]].measure.base == base:
                return self.groups[row["id"]]
        return self._plain_group(base, Measure(base, 1))

    def _plain_group(self, symbol: str, measure: Measure) -> UnitGroup:
        key = stable_uuid("unit group", symbol)
        if key not in self.groups:
            units = [ExportUnit(symbol, 1, stable_uuid("unit", key, symbol))]
            self._add_group(key, f"Units of {symbol}", units, measure)
        return self.groups[key]

    def _add_group(self, key: str, name: str, units: list[ExportUnit], measure: Measure) -> None:
        names = ((name, "en"),)
        group = UnitGroup(kind="unitgroup", id=key, names=names, units=units, measure=measure)
        self.groups[key] = group
