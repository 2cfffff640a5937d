"""Export processes as the four tables of SPINE, in CSV files that a spreadsheet opens as is."""

import csv
import pickle
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from lcigraph.export.left_out import left_out
from lcigraph.export.neutral.summary import Summary
from lcigraph.export.restrictions import state_restriction
from lcigraph.export.spreadsheet import safe_cell
from lcigraph.export.target import Exported, OutputTarget
from lcigraph.formats.spine.activity import QUANTITIES
from lcigraph.formats.spine.columns import KEY, TABLES, columns_of, row_class
from lcigraph.formats.spine.from_iso import RowToWrite, rows_of
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.model.ntriples import RECORD
from lcigraph.model.tree import Node
from lcigraph.run import Run
from lcigraph.withhold.inheritance import with_inherited_restrictions


def export(run: Run, target: OutputTarget) -> Exported:
    """Write the run's processes to the target, and report what was left out."""
    counts: Counter[str] = Counter()
    headers = {table: dict.fromkeys(field.name for field in columns_of(table)) for table in TABLES}
    taken: set[str] = set()
    summary = Summary()
    # The rows wait on disk, since a header is known only when all its table's rows are.
    with TemporaryFile(dir=run.context.scratch) as waiting:
        for activities, lost in with_inherited_restrictions(run, _activities):
            summary.update(lost)
            for kind, identifier, rows in activities:
                counts[kind] += 1
                key = _free_key(identifier, taken)
                for table, cells in rows:
                    cells[KEY] = key
                    headers[table] |= dict.fromkeys(cells)
                pickle.dump(rows, waiting)
        for table in TABLES:
            path = run.context.scratch / f"{table}.csv"
            _write(path, list(headers[table]), _spooled_rows(waiting, counts.total(), table))
            target.write(path.name, path)
    return Exported(counts, notes=summary.lines())


def _free_key(identifier: str, taken: set[str]) -> str:
    """Return a key that is not yet taken, so that versions or equal numbers do not merge."""
    key, number = identifier, 1
    while key in taken:
        number += 1
        key = f"{identifier}~{number}"
    taken.add(key)
    return key


def _spooled_rows(stream: IO[bytes], activities: int, wanted: str) -> Iterator[dict[str, str]]:
    stream.seek(0)
    for _ in range(activities):
        yield from (cells for table, cells in pickle.load(stream) if table == wanted)


def _write(path: Path, header: list[str], rows: Iterator[dict[str, str]]) -> None:
    # Without the byte-order mark, Excel takes UTF-8 for a code page.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(map(safe_cell, header))
        writer.writerows([_cell(name, cells.get(name, "")) for name in header] for cells in rows)


def _cell(column: str, text: str) -> str:
    """Return a cell's text. An unread quantity such as 1,234 must not pass for a number now."""
    return f"'{text}" if column in QUANTITIES and "," in text else safe_cell(text)


def _activities(
    records: Iterable[Record], context: Context
) -> tuple[list[tuple[str, str, list[RowToWrite]]], Summary]:
    activities, lost = [], Summary()
    for record in records:
        lost.update(left_out(record, "spine"))
        if record.iso:
            activities.append((record.kind, record.identifier, _rows(record)))
    return activities, lost


def _rows(record: Record) -> list[RowToWrite]:
    assert record.iso
    if record.source and record.source.node_class is row_class("Activity"):
        return list(_as_read(record, record.source))
    state_restriction(record)
    return list(rows_of(record.iso, record.identifier))


def _as_read(record: Record, activity: Node) -> Iterator[RowToWrite]:
    """Yield the rows of an activity that came from SPINE, cell by cell, with unknown columns."""
    unknown: dict[str, dict[str, str]] = defaultdict(dict)
    for extension in record.core.nodes("extension"):
        unknown[extension.text("about")][extension.text("attribute")] = extension.text("text")
    parts = [part for key in activity.node_class.fields for part in activity.parts.get(key, ())]
    # General metadata comes before specific, as it does when the rows come from the ISO layer.
    parts.sort(key=lambda part: part.field is not activity.node_class.fields["generalMetaData"])
    for node in (node for part in parts for node in part.walk()):
        fields = node.node_class.fields
        cells = {fields[key].name: values[0].written for key, values in node.values.items()}
        yield node.node_class.name, unknown[RECORD + node.fragment] | cells
