"""Search inputs or a store for data sets by their names: the task behind `find`.

An *entry* is a data set's number in the search index, and its *listing* is the row of facts shown
for it. A *kind* is "process", "flow" and so on.
"""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import pyoxigraph as ox

from lcigraph.errors import LcigraphError
from lcigraph.querying.files import write_file
from lcigraph.querying.results import Results
from lcigraph.querying.table import Table
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import Listing, Row
from lcigraph.search.finder import Finder
from lcigraph.search.words import fold
from lcigraph.store.manifest import ROWS, SEARCH_INDEX, Need
from lcigraph.tasks.data_source import DataSource
from lcigraph.tasks.querying import output_format
from lcigraph.wording import KIND_NOUNS, counted

if TYPE_CHECKING:
    from lcigraph.lift.context import Context
    from lcigraph.lift.record import Record

Cells = dict[str, str | int | float | None]

COLUMNS = (
    *("id", "name", "kind", "collection", "location", "year", "reference_flow", "exchanges"),
    *("review", "licence", "documentation", "category", "area", "cas", "version"),
)
_LONGEST_REMARK = 80


@dataclass(frozen=True, kw_only=True)
class Wanted:
    """What a user looks for: words, filters, and an LCIA method whose results to add."""

    words: str
    place: str = ""
    after: int | None = None  # only data sets with a later year
    kind: str = ""
    method: str = ""
    limit: int = 25  # 0 for all


def find(source: DataSource, wanted: Wanted) -> Results:
    """Return the data sets that fit, best first, with notes on what was assumed or left out."""
    source.check("collection")
    kind = _kind_called(wanted.kind)
    if wanted.limit < 0:
        raise LcigraphError("the limit cannot be negative: give 0 for all")
    with _index_and_rows(source) as (finder, rows):
        entries, notes = finder.search(wanted.words)
        collection = source.settings.collection if source.store else None
        for column, value in ("kind", kind), ("collection", collection):
            if value:
                cells = zip(entries, finder.cells(entries, column), strict=True)
                entries = [entry for entry, (cell,) in cells if cell == value]
        if wanted.place or wanted.after is not None:
            entries = _in_place_and_time(finder, entries, wanted, notes)
        listings = finder.listings(entries[: wanted.limit or None])
        columns: tuple[str, ...] = COLUMNS
        shown = list(map(_cells, listings))
        if wanted.method:
            from lcigraph.tasks.found_results import RESULT_COLUMNS, results_of

            matches = {record for (record,) in finder.cells(entries, "record")}
            results = results_of(listings, wanted.method, rows, source, matches, notes)
            columns += RESULT_COLUMNS
            shown = [row | result for row, result in zip(shown, results, strict=True)]
    if len(listings) < len(entries):
        notes.append(
            f"These are the best {len(listings)} of {len(entries):,}. --limit 0 gives all."
        )
    if not entries:
        notes.append("Nothing was found. Try fewer words, part of a word, or no filter.")
    terms = [tuple(_term(row.get(column)) for column in columns) for row in shown]
    return Results(columns, terms, notes=notes)


def table(source: DataSource, wanted: Wanted, columns: Sequence[str], file: Path | None) -> Table:
    """Search and return a table for the Python API, and write it to `file` if one is given."""
    format = output_format(None, file, columns, source.inputs)
    results = find(source, wanted)
    shown = results.only(columns) if columns else results
    shown.rows = list(shown.rows)
    if file and format:
        write_file(shown, file, format)
    return Table(shown)


def _kind_called(text: str) -> str:
    """Return the kind of data set that a text names, in the singular or plural; "" for none."""
    for kind, nouns in KIND_NOUNS.items():
        if fold(text) in (kind, f"{kind}s", *map(fold, nouns)):
            return kind
    if text:
        raise LcigraphError(f'there is no kind "{text}". There are: {", ".join(KIND_NOUNS)}')
    return ""


def _in_place_and_time(
    finder: Finder, entries: list[int], wanted: Wanted, notes: list[str]
) -> list[int]:
    """Return the entries that pass `--in` and `--after`, and add notes on the near misses."""
    locations, regions = finder.locations_of(wanted.place)
    if wanted.place and not locations:
        notes.append(f'No data set is in "{wanted.place}". Give a place by its code or its name.')
    kept, undecided, in_regions = [], 0, Counter[str]()
    cells = finder.cells(entries, "kind", "location", "year")
    for entry, (kind, location, year) in zip(entries, cells, strict=True):
        # A test is None if the data set states no place or no year.
        tests = [location in locations if location else None] if wanted.place else []
        if wanted.after is not None:
            tests.append(None if year is None else year > wanted.after)
        if all(tests):
            kept.append(entry)
        elif kind == "process" and False not in tests:
            undecided += 1
        elif location in regions and all(tests[1:]):
            in_regions[location] += 1
    for region, count in in_regions.items():
        notes.append(f"--in {region} gives {count:,} more, for the region that it lies in.")
    if undecided:
        asked = {"place": wanted.place, "year": wanted.after is not None}
        unstated = " or ".join(name for name in asked if asked[name])
        notes.append(f"Left out {counted(undecided, 'process', 'processes')} with no {unstated}.")
    return kept


def _cells(listing: Listing) -> Cells:
    score = listing.documentation
    return listing._asdict() | {
        "id": listing.identifier,
        "documentation": None if score is None else round(100 * score),
        **{
            column: _shortened(getattr(listing, column)) for column in ("review", "licence", "area")
        },
    }


def _shortened(text: str) -> str:
    """Return the text on one line, cut short if it is long."""
    text = " ".join(text.split())
    return text if len(text) <= _LONGEST_REMARK else text[: _LONGEST_REMARK - 1] + "…"


def _term(cell: str | int | float | None) -> ox.Literal | None:
    return None if cell is None or cell == "" else ox.Literal(cell)


def _rows_and_listings(records: "Iterable[Record]", context: "Context") -> list[Row]:
    from lcigraph.rows.listing import listing_rows
    from lcigraph.rows.making import rows_of

    return [row for record in records for row in (*rows_of(record), *listing_rows(record))]


@contextmanager
def _index_and_rows(source: DataSource) -> Iterator[tuple[Finder, Rows]]:
    """Yield the search index and the rows: a store's own, or new ones made from the inputs."""
    with ExitStack() as stack:
        files: Sequence[Path | None] = None, None
        if source.store:
            # Checking the whole ledger is slower than a search, so do it only if a file is missing.
            for need in Need.VERDICTS, Need.LEDGER:
                store = stack.enter_context(source.open_store(need))
                files = paths = store.directory / SEARCH_INDEX, store.directory / ROWS
                if all(path.is_file() for path in paths):
                    break
            if source.settings.collection:
                store.collection(source.settings.collection)  # raises if there is none
        finder = stack.enter_context(closing(Finder(files[0])))
        rows = stack.enter_context(closing(Rows(files[1])))
        if not source.store:
            from lcigraph.search.data_sets import DataSets

            with source.lifting() as run:
                for batch in run.map(_rows_and_listings):
                    rows.add(batch)
                shared = [ntriples for _, ntriples in run.shared_statements()]
            with source.reporter.progress_bar("Indexing") as on_progress:
                if on_progress:
                    on_progress(0, 1)
                finder.fill(DataSets(rows, shared))
        try:
            yield finder, rows
        except sqlite3.DatabaseError as error:
            cure = f"Remove {files[0]}, which will be made again" if source.store else "Try again"
            raise LcigraphError(f"cannot read the search index: {error}. {cure}") from error
