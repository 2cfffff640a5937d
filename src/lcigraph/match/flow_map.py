"""A user's flow maps, and what they say of one flow."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from lcigraph.errors import InputError
from lcigraph.match.compartments import compartment_of
from lcigraph.match.flow_map_files import MapRow, read_rows
from lcigraph.match.substances import plain_name

_ANYWHERE = None


@dataclass
class FlowMap:
    # By a flow's id, or by its name and compartment. The rows of a later file come first.
    rows: dict[tuple[object, ...], list[list[MapRow]]] = field(default_factory=dict)
    warnings: list[InputError] = field(default_factory=list)

    def find(
        self,
        flow_id: str,
        name: str,
        path: tuple[str, ...],
        unit: str,
        converts: Callable[[MapRow], bool],
    ) -> list[MapRow]:
        """The rows that fit best. There are several only where they disagree.

        `converts` tells whether an amount in `unit` can be given in a row's source unit.
        """
        plain = plain_name(name)
        for key in (flow_id,), (plain, compartment_of(*path)), (plain, _ANYWHERE):
            for of_one_file in self.rows.get(key, ()):
                fitting = list(filter(converts, of_one_file))
                if fitting := [row for row in fitting if row.source.unit == unit] or fitting:
                    return list({_outcome(row): row for row in fitting}.values())
        return []


def _outcome(row: MapRow) -> tuple[object, ...]:
    units = () if row.factor is None else (row.source.unit, row.target.unit)
    return row.target.id or row.target, row.factor, *units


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
