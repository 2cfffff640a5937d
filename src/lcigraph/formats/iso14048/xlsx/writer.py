"""Export processes as one workbook, and make the empty questionnaire."""

import pickle
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple

from lcigraph.export.left_out import left_out
from lcigraph.export.neutral.summary import Summary
from lcigraph.export.target import Exported, OutputTarget
from lcigraph.formats.iso14048.xlsx.book import ResultsSheet, SheetContent, workbook
from lcigraph.formats.iso14048.xlsx.layout import PROCESSES, Slot, tables
from lcigraph.formats.iso14048.xlsx.results import SHEET, ResultRow, result_rows
from lcigraph.formats.iso14048.xlsx.rows import Cells, rows_of
from lcigraph.formats.iso14048.xlsx.words import label
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.run import Run
from lcigraph.withhold.inheritance import with_inherited_restrictions

_EMPTY_PROCESSES = 3
_LONGEST_KEY = 40
_KEY = Slot(tables()[PROCESSES].key)


class _Process(NamedTuple):
    """The rows that one process adds to the workbook, as a worker sends them back."""

    kind: str  # the kind of record, for the export's counts
    name: str
    sheets: dict[str, list[Cells]]  # its rows, by the name of the sheet's layout
    results: list[ResultRow]  # its rows for the sheet Results


def template(language: str = "en") -> bytes:
    """Return the empty questionnaire as the bytes of an .xlsx file."""
    contents = {name: SheetContent(set(), 0, ()) for name in tables()}
    keys = (f"{label(_KEY.name, language)} {n + 1}" for n in range(_EMPTY_PROCESSES))
    contents[PROCESSES] = SheetContent(set(), _EMPTY_PROCESSES, [{_KEY: key} for key in keys])
    return workbook(contents, language)


def export(run: Run, target: OutputTarget, language: str = "en") -> Exported:
    """Write the run's processes to `processes.xlsx`, and report what was left out."""
    counts: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    slots: dict[str, set[Slot]] = {name: set() for name in tables()}
    summary, modules = Summary(), set[str]()
    with ExitStack() as stack:
        # The rows wait on disk, since a header is known only when all its sheet's rows are.
        waiting = {n: stack.enter_context(TemporaryFile(dir=run.context.scratch)) for n in tables()}
        waiting_results = stack.enter_context(TemporaryFile(dir=run.context.scratch))
        job = partial(_processes, language=language)
        for processes, lost in with_inherited_restrictions(run, job):
            summary.update(lost)
            for kind, name, sheets, results in processes:
                counts[kind] += 1
                key = _key(counts.total(), name)
                for table, rows in sheets.items():
                    sizes[table] += len(rows)
                    slots[table].update(*rows)
                    pickle.dump([cells | {_KEY: key} for cells in rows], waiting[table])
                sizes[SHEET] += len(results)
                for row in results:
                    row.cells["process"] = key
                    modules.update(row.amounts)
                pickle.dump(results, waiting_results)
        if counts:
            contents = {
                n: SheetContent(slots[n], sizes[n], _spooled_rows(waiting[n])) for n in tables()
            }
            stated = ResultsSheet(modules, sizes[SHEET], _spooled_rows(waiting_results))
            target.write("processes.xlsx", workbook(contents, language, stated))
    return Exported(counts, notes=summary.lines())


def _key(number: int, name: str) -> str:
    """Return the key by which rows name a process. The number keeps equal names apart."""
    name = " ".join(name.split())
    short = name if len(name) <= _LONGEST_KEY else name[: _LONGEST_KEY - 1].rstrip() + "…"
    return f"P{number} {short}".strip()


def _spooled_rows(stream: IO[bytes]) -> Iterator[Any]:
    end = stream.tell()
    stream.seek(0)
    while stream.tell() < end:
        yield from pickle.load(stream)


def _processes(
    records: Iterable[Record], context: Context, language: str
) -> tuple[list[_Process], Summary]:
    """Return the rows of a group of records, and a count of what a workbook cannot hold."""
    processes, lost = [], Summary()
    for record in records:
        lost.update(left_out(record, "iso14048", holds_results=True))
        if record.iso:
            name, results = record.core.text("name"), result_rows(record, language)
            processes.append(_Process(record.kind, name, rows_of(record), results))
    return processes, lost
