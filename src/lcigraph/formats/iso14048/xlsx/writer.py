"""Processes as one workbook, and the empty questionnaire."""

import pickle
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import IO, NamedTuple

from lcigraph.export.target import Exported, Target
from lcigraph.formats.iso14048.xlsx.book import Content, workbook
from lcigraph.formats.iso14048.xlsx.layout import PROCESSES, Slot, tables
from lcigraph.formats.iso14048.xlsx.rows import Cells, rows_of
from lcigraph.formats.iso14048.xlsx.words import label
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.run import Run
from lcigraph.withhold.heirs import with_inherited_restrictions

_EMPTY_PROCESSES = 3
_LONGEST_KEY = 40
_KEY = Slot(tables()[PROCESSES].key)


class _Process(NamedTuple):
    kind: str
    name: str
    sheets: dict[str, list[Cells]]


def template(language: str = "en") -> bytes:
    contents = {name: Content(set(), 0, ()) for name in tables()}
    keys = (f"{label(_KEY.name, language)} {n + 1}" for n in range(_EMPTY_PROCESSES))
    contents[PROCESSES] = Content(set(), _EMPTY_PROCESSES, [{_KEY: key} for key in keys])
    return workbook(contents, language)


def export(run: Run, target: Target, language: str = "en") -> Exported:
    counts: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    slots: dict[str, set[Slot]] = {name: set() for name in tables()}
    with ExitStack() as stack:
        # The rows wait on disk, since a header is known only when all its sheet's rows are.
        waiting = {n: stack.enter_context(TemporaryFile(dir=run.context.scratch)) for n in tables()}
        for processes in with_inherited_restrictions(run, _processes):
            for kind, name, sheets in processes:
                counts[kind] += 1
                key = _key(counts.total(), name)
                for table, rows in sheets.items():
                    sizes[table] += len(rows)
                    slots[table].update(*rows)
                    pickle.dump([cells | {_KEY: key} for cells in rows], waiting[table])
        if counts:
            contents = {n: Content(slots[n], sizes[n], _rows(waiting[n])) for n in tables()}
            target.write("processes.xlsx", workbook(contents, language))
    return Exported(counts)


def _key(number: int, name: str) -> str:
    """The number keeps namesakes apart."""
    name = " ".join(name.split())
    short = name if len(name) <= _LONGEST_KEY else name[: _LONGEST_KEY - 1].rstrip() + "…"
    return f"P{number} {short}".strip()


def _rows(stream: IO[bytes]) -> Iterator[Cells]:
    end = stream.tell()
    stream.seek(0)
    while stream.tell() < end:
        yield from pickle.load(stream)


def _processes(records: Iterable[Record], context: Context) -> list[_Process]:
    return [
        _Process(record.kind, record.core.text("name"), rows_of(record))
        for record in records
        if record.iso
    ]
