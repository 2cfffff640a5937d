"""The filters and the sorting of search results. static/search.js has them for a static site."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lcigraph.web.index.reading import Index, IndexedRecord

FILTERS = ("kind", "collection", "location", "year")
# The columns that sort, with the text by which each does.
COLUMNS = {
    "name": "name",
    "reference": "coalesce((SELECT name FROM bases WHERE record = records.id), '')",
    "location": "location",
    "year": "year",
}
_FOUND = "json_each(?) found CROSS JOIN records ON records.id = found.value"


class Matches(NamedTuple):
    total: int
    choices: dict[str, Counter[str]]  # for each filter, the matches that its values would give


class Hits:
    """The records that a search has found, by their ids and best first, under a page's filters."""

    def __init__(self, index: Index, ids: Sequence[int], filters: Mapping[str, str]) -> None:
        self._index, self._ids = index, json.dumps(ids)
        self.filters = {name: filters[name] for name in FILTERS if filters.get(name)}
        sort = filters.get("sort", "")  # a column, with a minus in front to run backwards
        self.sort = sort if sort.removeprefix("-") in COLUMNS else ""

    def count(self) -> Matches:
        columns = ", ".join(FILTERS)
        query = f"SELECT {columns}, count(*) FROM {_FOUND} GROUP BY {columns}"
        total, choices = 0, {name: Counter[str]() for name in FILTERS}
        for *values, count in self._index.rows(query, self._ids):
            row = dict(zip(FILTERS, values, strict=True))
            failed = {name for name, wanted in self.filters.items() if row[name] != wanted}
            total += 0 if failed else count
            for name in FILTERS:
                if row[name] and failed <= {name}:
                    choices[name][row[name]] += count
        return Matches(total, choices)

    def entries(self, start: int, size: int) -> list[IndexedRecord]:
        """A column that sorts goes before the rank. Rows that do not state it come last."""
        tests = " AND ".join(["true", *(f"{name} = ?" for name in self.filters)])
        order = "found.key"
        if text := COLUMNS.get(self.sort.removeprefix("-")):
            way = "DESC" if self.sort.startswith("-") else "ASC"
            order = f"nullif({text}, '') COLLATE NOCASE {way} NULLS LAST, {order}"
        query = f"SELECT records.id FROM {_FOUND} WHERE {tests} ORDER BY {order} LIMIT ? OFFSET ?"
        found = self._index.rows(query, self._ids, *self.filters.values(), size, start)
        return [self._index.numbered(number) for (number,) in found]
