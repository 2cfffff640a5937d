"""Keep the search index of data sets in an SQLite file, with their listings, and search it.

A *listing* is the row of facts on one data set that results show. An *entry* is a data set in the
index, known by its number from 0. The table `postings` holds the keys and JSON values that
`index.py` makes. `places` maps a place name to the locations in the data: with `is_inside` the
location lies in that place, and without it the location is a region that contains it.
"""

import json
import sqlite3
from collections.abc import Sequence
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lcigraph.rows.tables import Listing
from lcigraph.search.ranking import Search
from lcigraph.search.words import all_words

if TYPE_CHECKING:
    from lcigraph.search.data_sets import DataSets

_REMEMBERED_KEYS = 4096
_SCHEMA = f"""PRAGMA journal_mode = OFF;
    CREATE TABLE postings (key PRIMARY KEY, value);
    CREATE TABLE places (name, location, is_inside);  -- or else a region with that country
    CREATE TABLE Listing ({", ".join(Listing._fields)});"""
# Results do not show these columns, so they are left NULL to save space.
_UNSHOWN = ("data_set", "version_key", "labels", "synonyms", "formula", "description")
_SHOWN = [column for column in Listing._fields if column not in _UNSHOWN]
# An entry's number is one less than the rowid of its listing.
_OF_ENTRIES = "FROM json_each(?) entry CROSS JOIN Listing ON Listing.rowid = entry.value + 1"


class Finder:
    """Searches the index in the file at `path`. Without a path, it uses a temporary database."""

    def __init__(self, path: Path | None = None) -> None:
        self._database = sqlite3.connect(path or "")
        self._look_up = lru_cache(_REMEMBERED_KEYS)(self._read)

    def close(self) -> None:
        self._database.commit()
        self._database.close()

    def fill(self, data_sets: "DataSets") -> None:
        """Make the index. The file must be new."""
        from lcigraph.search.index import make_index
        from lcigraph.search.places import member_names

        index = make_index(data_sets.entries())
        self._database.executescript(_SCHEMA)
        encode = json.JSONEncoder(check_circular=False, separators=(",", ":")).encode
        postings = zip(index, map(encode, index.values()), strict=True)
        self._database.executemany("INSERT INTO postings VALUES (?, ?)", postings)
        insert = (
            f"INSERT INTO Listing ({', '.join(_SHOWN)}) VALUES ({', '.join('?' * len(_SHOWN))})"
        )
        self._database.executemany(insert, map(attrgetter(*_SHOWN), data_sets.listings))
        for location in sorted({listing.location for listing in data_sets.listings} - {""}):
            inside = ((name, True) for name in data_sets.place_names(location))
            members = ((name, False) for name in member_names(location))
            rows = ((_place_key(name), location, flag) for name, flag in (*inside, *members))
            self._database.executemany("INSERT INTO places VALUES (?, ?, ?)", rows)

    def _read(self, key: str) -> Any:
        # A command line that is not UTF-8 has surrogates, which SQLite does not take.
        key = key.encode(errors="replace").decode()
        row = self._database.execute("SELECT value FROM postings WHERE key = ?", [key]).fetchone()
        return row and json.loads(row[0])

    def search(self, text: str) -> tuple[list[int], list[str]]:
        """Return the numbers of the entries found, best first, and notes on what was assumed."""
        return Search(self._look_up, text).best_first()

    def cells(self, entries: Sequence[int], *columns: str) -> list[Any]:
        """Return those columns of each entry's listing."""
        query = f"SELECT {', '.join(f'Listing.{column}' for column in columns)} {_OF_ENTRIES}"
        return self._database.execute(query, [json.dumps(entries)]).fetchall()

    def listings(self, entries: Sequence[int]) -> list[Listing]:
        """Return the listing of each entry, with only the columns that results show filled."""
        return list(map(Listing._make, self.cells(entries, *Listing._fields)))

    def locations_of(self, place: str) -> tuple[set[str], set[str]]:
        """Return the data's locations that lie in a place, and those that are regions around it."""
        query = "SELECT location, is_inside FROM places WHERE name = ?"
        rows = self._database.execute(query, [_place_key(place)]).fetchall()
        inside = {location for location, is_inside in rows if is_inside}
        return inside, {location for location, _ in rows} - inside


def _place_key(name: str) -> str:
    return " ".join(word for word in all_words(name) if word != "the")
