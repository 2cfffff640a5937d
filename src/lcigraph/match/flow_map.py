"""Look up a flow in the user's flow maps, which say what flow of another list it stands for.

`flow_map_files.py` reads the files, and this module indexes their rows.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

from lcigraph.errors import InputError
from lcigraph.match.compartments import compartment_of
from lcigraph.match.flow_map_files import MapRow, read_rows
from lcigraph.match.substances import plain_name

_ANYWHERE = None  # in place of the compartment, for a row that names none


@dataclass
class FlowMap:
    """The rows of all the user's flow maps, indexed by their source flow."""

    # By a flow's id, or by its name and compartment: a list of rows for each file, the last first.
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
        """Return the rows that fit a flow best. There are several only where they disagree.

        `path` is the flow's compartment. Rows are sought by id, then by name and compartment, then
        by name alone. `converts` tells whether `unit` converts to a row's source unit.
        """
        plain = plain_name(name)
        for key in (flow_id,), (plain, compartment_of(*path)), (plain, _ANYWHERE):
            for of_one_file in self.rows.get(key, ()):
                fitting = list(filter(converts, of_one_file))
                if fitting := [row for row in fitting if row.source.unit == unit] or fitting:
                    return list({_outcome(row): row for row in fitting}.values())
        return []


def _outcome(row: MapRow) -> tuple[object, ...]:
    """Return what a row maps to, so that rows which agree count as one."""
    units = () if row.factor is None else (row.source.unit, row.target.unit)
    return row.target.id or row.target, row.factor, *units


def read_flow_maps(paths: Iterable[Path]) -> FlowMap:
    """Read the files into one map, in which a later file overrides an earlier one."""
    flow_map = FlowMap()
    for path in paths:
        rows_of_file: dict[tuple[object, ...], list[MapRow]] = {}
        for row in read_rows(path, flow_map.warnings):
            source = row.source
            if source.id:
                rows_of_file.setdefault((source.id,), []).append(row)
            # Programs make up their own ids for flows that have none, so the name counts as well.
            if source.name and (source.path or not source.id):
                compartment = compartment_of(*source.path) if source.path else _ANYWHERE
                rows_of_file.setdefault((plain_name(source.name), compartment), []).append(row)
        for key, rows in rows_of_file.items():
            flow_map.rows.setdefault(key, []).insert(0, rows)
    return flow_map
