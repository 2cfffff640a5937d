"""Keeping rows in SQLite, with a table for each class of row.

The classes are the NamedTuples of `tables.py`: processes, exchanges, factors and so on. Most rows
belong to a *record*, one version of one data set. An `ExchangeKind` is shared by all exchanges that
get the same characterisation factors. Columns that hold tuples are stored as JSON.
"""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeVar, get_args, get_type_hints

from lcigraph.model.descriptions import Spread
from lcigraph.rows.tables import ExchangeKind, OfRecord, Row, Texts

R = TypeVar("R", bound=Row)

_ROWS_AT_ONCE = 20_000
_IN_JSON = Texts, Spread
# The size of the caches of texts. Most cells repeat an earlier one, so they save time and memory.
_REMEMBERED = 2**16
_as_json = lru_cache(_REMEMBERED)(json.dumps)
_READERS: dict[object, Callable[[Any], Any]] = {
    bool: bool,
    Texts: lru_cache(_REMEMBERED)(lambda text: tuple(json.loads(text))),
    Spread: lru_cache(maxsize=64)(lambda text: Spread(*json.loads(text))),
}


def _table(row_class: Any) -> str:
    """Return the SQL that makes the table for a class of row, with an index on its first column."""
    name, columns = row_class.__name__, ", ".join(f'"{column}"' for column in row_class._fields)
    index = "UNIQUE INDEX" if row_class is ExchangeKind else "INDEX"
    return f"""CREATE TABLE IF NOT EXISTS {name} ({columns});
        CREATE {index} IF NOT EXISTS {name}_key ON {name} ({row_class._fields[0]});"""


@cache
def _columns_of_type(row_class: Any, wanted: object) -> list[int]:
    return [n for n, stated in enumerate(get_type_hints(row_class).values()) if stated == wanted]


class Rows:
    """A database of rows, in the file at `path`, or else in a temporary one."""

    def __init__(self, path: Path | None = None) -> None:
        self.database = sqlite3.connect(path or "")
        self.database.text_factory = lru_cache(_REMEMBERED)(bytes.decode)
        # No journal is needed: rows are written only to a temporary file or to a store's
        # uncommitted next state, and either is thrown away after a failure.
        self.database.execute("PRAGMA journal_mode = OFF")
        self._added_kinds: set[str] = set()  # most exchanges give one that an earlier one gave
        self.database.executescript(f"BEGIN; {''.join(map(_table, get_args(Row)))} COMMIT;")

    def close(self) -> None:
        self.database.commit()
        self.database.close()

    def add(self, rows: Iterable[Row]) -> None:
        """Insert rows of any classes. An `ExchangeKind` that is already there is skipped."""
        waiting: dict[Any, list[Row]] = defaultdict(list)
        for count, row in enumerate(rows, 1):
            if not (isinstance(row, ExchangeKind) and self._is_known(row)):
                waiting[type(row)].append(row)
            if count % _ROWS_AT_ONCE == 0:
                self._insert(waiting)
        self._insert(waiting)

    def _is_known(self, kind: ExchangeKind) -> bool:
        """Whether the kind has been added before. From now on it has."""
        is_known = kind.id in self._added_kinds
        self._added_kinds.add(kind.id)
        return is_known

    def _insert(self, waiting: dict[Any, list[Any]]) -> None:
        while waiting:
            row_class, rows = waiting.popitem()
            for n in (n for wanted in _IN_JSON for n in _columns_of_type(row_class, wanted)):
                rows = [(*row[:n], _as_json(row[n]), *row[n + 1 :]) for row in rows]
            marks = ", ".join("?" * len(rows[0]))
            insert = f"INSERT OR IGNORE INTO {row_class.__name__} VALUES ({marks})"
            self.database.executemany(insert, rows)

    def remove(self, records: Iterable[str]) -> None:
        """Delete the rows of these records, and each `ExchangeKind` that is then unused."""
        iris = list(zip(records))
        self._added_kinds.clear()
        for row_class in get_args(OfRecord):
            self.database.executemany(f"DELETE FROM {row_class.__name__} WHERE record = ?", iris)
        self.database.execute(
            "DELETE FROM ExchangeKind WHERE id NOT IN (SELECT kind FROM Exchange)"
        )

    def select(
        self, row_class: Callable[..., R], condition: str = "1", *values: object
    ) -> Iterator[R]:
        """Yield the rows of one class that meet an SQL condition, with a ? for each value."""
        readers = [
            (n, read) for t, read in _READERS.items() for n in _columns_of_type(row_class, t)
        ]
        query = f"SELECT * FROM {row_class.__name__} WHERE {condition}"
        make: Callable[[list[Any]], R] = row_class._make  # type: ignore[attr-defined]
        for cells in map(list, self.database.execute(query, values)):
            for column, read in readers:
                cells[column] = read(cells[column])
            yield make(cells)
