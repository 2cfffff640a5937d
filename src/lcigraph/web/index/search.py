"""Search by name, synonym, CAS number and id. static/search.js does the same for a static site."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from lcigraph.model.spelling import read_cas
from lcigraph.web.index.reading import Index, IndexedRecord

FILTERS = ("kind", "collection", "location", "year")
# The columns that sort, with the text by which each does.
COLUMNS = {
    "name": "(SELECT name FROM records r WHERE r.id = found.id)",
    "reference": "coalesce((SELECT name FROM bases WHERE record = found.id), '')",
    "location": "location",
    "year": "year",
}
_MOST_WORDS = 12
_ACCENTS = re.compile("[\u0300-\u036f]")
SHORTEST_ID = 8  # of an id's start; a shorter text has to be the whole id


def fold(text: str) -> str:
    """Without what a person does not type alike: case, accents, full-width forms, spacing."""
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return " ".join(text.lower().split())


class Matches(NamedTuple):
    total: int
    choices: dict[str, Counter[str]]  # for each filter, the matches that its values would give


class Search:
    """Every word must occur somewhere in a record's names, synonyms, CAS number or hint."""

    def __init__(self, index: Index, text: str, filters: Mapping[str, str]) -> None:
        self._index = index
        self.filters = {name: filters[name] for name in FILTERS if filters.get(name)}
        sort = filters.get("sort", "")  # a column, with a minus in front to run backwards
        self.sort = sort if sort.removeprefix("-") in COLUMNS else ""
        words = [read_cas(word) or word for word in fold(text.replace("\0", " ")).split()]
        self._phrase = " ".join(words)
        self._source, self._values = self._candidates(text.strip(), words[:_MOST_WORDS])

    def _candidates(self, text: str, words: list[str]) -> tuple[str, list[str]]:
        """A table of the matching records, each with the names that rank it."""
        plain = "(SELECT *, '' AS names FROM records WHERE is_newest AND {})"
        if not words:
            return plain.format("true"), []
        if len(words) == 1 and read_cas(words[0]):
            return plain.format("cas = ?"), words
        by_id = "identifier COLLATE NOCASE BETWEEN ? AND ?"
        span = [text, text + "\uffff" * (len(text) >= SHORTEST_ID)]
        tests = " AND ".join(["instr(text, ?)"] * len(words))
        wordings = f"SELECT json_group_array(id) FROM wordings WHERE {tests}"
        found = self._index.value(wordings, *words)
        by_words = """SELECT r.id, kind, collection, location, year, uses, names
            FROM json_each(?) j CROSS JOIN wordings w ON w.id = j.value
            CROSS JOIN records r ON wording = w.id WHERE is_newest"""
        if not self._index.value(f"SELECT 1 FROM records WHERE {by_id}", *span):
            return f"({by_words})", [found]
        with_id = f"""SELECT id, kind, collection, location, year, uses, names FROM (
            SELECT r.*, names FROM records r JOIN wordings w ON wording = w.id
            WHERE {by_id} AND is_newest)"""
        return f"({by_words} UNION {with_id})", [found, *span]

    def count(self) -> Matches:
        columns = ", ".join(FILTERS)
        if self._phrase:
            query = f"SELECT {columns}, count(*) FROM {self._source} GROUP BY {columns}"
        else:
            query = f"SELECT {columns}, count FROM coverage"
        total, choices = 0, {name: Counter[str]() for name in FILTERS}
        for *values, count in self._index.rows(query, *self._values):
            row = dict(zip(FILTERS, values, strict=True))
            failed = {name for name, wanted in self.filters.items() if row[name] != wanted}
            total += 0 if failed else count
            for name in FILTERS:
                if row[name] and failed <= {name}:
                    choices[name][row[name]] += count
        return Matches(total, choices)

    def entries(self, start: int, size: int) -> list[IndexedRecord]:
        """Whole names first, then names that start so or hold it; the most used flows first.

        A column that sorts goes before all that. Rows that do not state it come last.
        """
        tests = " AND ".join(["true", *(f"{name} = ?" for name in self.filters)])
        values: list[object] = [*self._values, *self.filters.values()]
        order = "id"
        if self._phrase:
            order = """CASE WHEN instr(names, ?) THEN 0 WHEN instr(names, ?) THEN 1
                WHEN instr(names, ?) THEN 2 ELSE 3 END, kind != 'process', uses DESC, id"""
            values += [f"\n{self._phrase}\n", f"\n{self._phrase}", self._phrase]
        if text := COLUMNS.get(self.sort.removeprefix("-")):
            way = "DESC" if self.sort.startswith("-") else "ASC"
            order = f"nullif({text}, '') COLLATE NOCASE {way} NULLS LAST, {order}"
        query = f"SELECT id FROM {self._source} found WHERE {tests} ORDER BY {order}"
        found = self._index.rows(f"{query} LIMIT ? OFFSET ?", *values, size, start)
        return [self._index.numbered(number) for (number,) in found]
