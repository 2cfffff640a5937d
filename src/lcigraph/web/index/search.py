"""Filter and sort search results in the server. static/search.js does so on a static site."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lcigraph.web.index.reading import Index, IndexedRecord

FILTERS = ("kind", "collection", "location", "year")
# The columns by which results can be sorted, each with the SQL expression to sort by.
COLUMNS = {
    "name": "name",
    "reference": "coalesce((SELECT name FROM bases WHERE record = records.id), '')",
    "location": "location",
    "year": "year",
}
_HITS = "json_each(?) hit CROSS JOIN records ON records.id = hit.value"


class Matches(NamedTuple):
    """How many hits pass the filters, and how many would with each other value of a filter."""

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
        """Count the hits that pass all filters, and those that each filter value would give."""
        columns = ", ".join(FILTERS)
        query = f"SELECT {columns}, count(*) FROM {_HITS} GROUP BY {columns}"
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
        """Return one page of the hits that pass the filters.

        They are in the order of their rank, unless a column sorts them. Empty cells then come last.
        """
        tests = " AND ".join(["true", *(f"{name} = ?" for name in self.filters)])
        order = "hit.key"
        if text := COLUMNS.get(self.sort.removeprefix("-")):
            direction = "DESC" if self.sort.startswith("-") else "ASC"
            order = f"nullif({text}, '') COLLATE NOCASE {direction} NULLS LAST, {order}"
        query = f"SELECT records.id FROM {_HITS} WHERE {tests} ORDER BY {order} LIMIT ? OFFSET ?"
        rows = self._index.rows(query, self._ids, *self.filters.values(), size, start)
        return [self._index.by_id(record_id) for (record_id,) in rows]
