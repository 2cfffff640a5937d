"""A user's flow maps, and what they say of one flow."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from lcigraph.errors import InputError
from lcigraph.match.compartments import compartment_of
from lcigraph.match.flow_map_files import MapRow, read_rows
from lcigraph.match.substances import plain_name
from lcigraph.match.units import measure_of

_ANYWHERE = None


@dataclass
class FlowMap:
    # By a flow's id, or by its name and compartment. The rows of a later file come first.
    rows: dict[tuple[object, ...], list[list[MapRow]]] = field(default_factory=dict)
    warnings: list[InputError] = field(default_factory=list)

    def find(self, flow_id: str, name: str, path: tuple[str, ...], unit: str) -> list[MapRow]:
        """The rows that fit best. There are several only where they disagree."""
        plain = plain_name(name)
        for key in (flow_id,), (plain, compartment_of(*path)), (plain, _ANYWHERE):
            for of_one_file in self.rows.get(key, ()):
                fitting = [row for row in of_one_file if in_unit(unit, row.source.unit)]
                if fitting := [row for row in fitting if row.source.unit == unit] or fitting:
                    return list({_outcome(row): row for row in fitting}.values())
        return []


def in_unit(own: str, other: str) -> float | None:
    """How many of the other unit one of our own is. With none named, they are taken as one."""
    if own == other or not (own and other):
        return 1
    ours, theirs = measure_of(own), measure_of(other)
    return ours.size / theirs.size if ours and theirs and ours.base == theirs.base else None


def _outcome(row: MapRow) -> tuple[object, ...]:
    return row.target.id or row.target, row.factor


def read_flow_maps(paths: Iterable[Path]) -> FlowMap:
    found = FlowMap()
    for path in paths:
        own: dict[tuple[object, ...], list[MapRow]] = {}
        for row in read_rows(path, found.warnings):
            source = row.source
            if source.id:
                own.setdefault((source.id,), []).append(row)
            # Programs make up their own ids for flows that have none, so the name counts as well.
            if source.name and (source.path or not source.id):
                place = compartment_of(*source.path) if source.path else _ANYWHERE
                own.setdefault((plain_name(source.name), place), []).append(row)
        for key, rows in own.items():
            found.rows.setdefault(key, []).insert(0, rows)
    return found
