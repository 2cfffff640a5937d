"""Making the index: the statements that lists and search need, taken into SQLite."""

import csv
import hashlib
import json
import os
import re
import shutil
import sqlite3
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import pyoxigraph as ox

from lcigraph.errors import LcigraphError
from lcigraph.model.iris import KINDS, segment_text
from lcigraph.model.namespaces import HOME, ISO, LCI, STANDARD, prefixes
from lcigraph.model.ntriples import split_lines
from lcigraph.model.vocabulary import vocabularies
from lcigraph.store.embedded import Store
from lcigraph.web.data import matching
from lcigraph.web.index.search import fold
from lcigraph.web.wording import excerpt
from lcigraph.workers import processors

_SCRIPT = Path(__file__).with_suffix(".sql")
_NATURE = {f"{ISO}ReceivingEnvironment_{medium}" for medium in ("Air", "Water", "Ground")}

_SCRATCH_TABLE = re.compile(r"^-- (link|text) (\w+) +(\S+)$", re.MULTILINE)
_DERIVED_FROM = f"<{STANDARD['prov']}wasDerivedFrom>"

Row = tuple[str, str, str]  # subject, value and language
About = Callable[[str], Iterable[str]]  # the statements that have an IRI as their subject


class ScratchTable(NamedTuple):
    name: str
    terms: str  # with prefixes, and | between them
    is_link: bool
    has_language: bool


def index_for(store: Store, scratch: Path, on_build: Callable[[], None] = lambda: None) -> Path:
    """The store's index. It is kept with the store's data, and so goes when that is replaced."""
    recipe = version("lcigraph").encode() + _SCRIPT.read_bytes() + Path(__file__).read_bytes()
    name = f"pages-{hashlib.sha256(recipe).hexdigest()[:12]}.sqlite"
    if (store.directory / name).is_file():
        return store.directory / name
    on_build()
    folder = store.directory if os.access(store.directory, os.W_OK) else scratch
    draft = folder / f"{name}.{os.getpid()}.part"
    try:
        with (
            closing(sqlite3.connect(draft)) as database,
            closing(_scratch_rows(store, scratch)) as rows,
        ):
            build(database, store.base, rows, lambda method: partial(matching, store))
        for stale in set(folder.glob("pages-*.sqlite")) - {folder / name}:
            with suppress(OSError):
                stale.unlink()
        return draft.replace(folder / name)
    except sqlite3.OperationalError as error:
        raise LcigraphError(f"cannot write the index of pages to {folder}: {error}") from error
    finally:
        draft.unlink(missing_ok=True)


def remove_unused_flows(database: sqlite3.Connection) -> int:
    """Returns how many records that was."""
    removed = database.execute(
        """DELETE FROM records WHERE kind = 'flow' AND NOT uses
        AND data_set NOT IN (SELECT flow FROM factors WHERE flow NOT NULL)
        AND NOT EXISTS (SELECT 1 FROM mentions m JOIN records r ON r.id = m.record
                        WHERE m.data_set = records.data_set AND r.kind != 'flow')"""
    ).rowcount
    _count_listed(database)
    return removed


def copy_with_unlisted(source: Path, target: Path, paths: Iterable[str]) -> None:
    """Lists and search pass over those records, as over old versions. Pages can still name them."""
    shutil.copyfile(source, target)
    with closing(sqlite3.connect(target)) as database:
        database.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;")
        database.executemany("UPDATE records SET is_newest = 0 WHERE path = ?", zip(paths))
        _count_listed(database)


def _count_listed(database: sqlite3.Connection) -> None:
    listed = "SELECT id FROM records WHERE is_newest"
    for table in "members", "mentions", "places":
        database.execute(f"DELETE FROM {table} WHERE record NOT IN ({listed})")
    _count_coverage(database)


def scratch_tables() -> list[ScratchTable]:
    found = _SCRATCH_TABLE.findall(_SCRIPT.read_text("utf-8"))
    return [ScratchTable(n, terms, sort == "link", n.endswith("label")) for sort, n, terms in found]


def build(
    database: sqlite3.Connection,
    base: str,
    rows: Iterable[tuple[str, Iterable[Row]]],
    opened: Callable[[str], About],
) -> None:
    """From rows for the scratch tables, by their names. `opened` is given the IRI of a method."""
    database.executescript(
        "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA temp.cache_size = -64000;"
    )
    names = [table.name for table in scratch_tables()]
    for name in names:
        database.execute(f"CREATE TEMP TABLE {name} (subject, value, language)")
    for name, some in rows:
        database.executemany(f"INSERT INTO {name} VALUES (?, ?, ?)", some)
    for name in names:
        database.execute(f"CREATE INDEX temp.{name}_subject ON {name} (subject)")
    for name, function in _functions().items():
        database.create_function(name, -1, function, deterministic=True)
    database.executescript(_SCRIPT.read_text("utf-8"))
    database.execute("CREATE TABLE heads (path PRIMARY KEY, ntriples)")
    for (path,) in database.execute("SELECT DISTINCT subject FROM factor").fetchall():
        head = _without_factors(base + path, opened(base + path))
        database.execute("INSERT INTO heads VALUES (?, ?)", (path, head))
    _count_coverage(database)


def _count_coverage(database: sqlite3.Connection) -> None:
    database.executescript(
        """DROP TABLE IF EXISTS coverage; DROP TABLE IF EXISTS sizes;
        CREATE TABLE coverage AS SELECT collection, kind, is_present, location, year,
            count(*) AS count FROM records WHERE is_newest GROUP BY 1, 2, 3, 4, 5;
        CREATE TABLE sizes (category PRIMARY KEY, count) WITHOUT ROWID;
        INSERT INTO sizes SELECT category, count(*) FROM members GROUP BY 1;"""
    )


def _scratch_rows(store: Store, scratch: Path) -> Generator[tuple[str, Iterator[Row]], None, None]:
    """Nearly all the time goes on Oxigraph's look-ups of texts, which threads can share out."""

    def selected(table: ScratchTable) -> Path:
        language = "LANG(?value)" if table.has_language else '""'
        pattern = f"?subject {table.terms} ?value"
        query = f"SELECT ?subject ?value ({language} AS ?language) {{ GRAPH ?g {{ {pattern} }} }}"
        solutions: Any = store.engine.query(query, prefixes=prefixes())
        solutions.serialize(scratch / f"{table.name}.csv", ox.QueryResultsFormat.CSV)
        return scratch / f"{table.name}.csv"

    csv.field_size_limit(2**31 - 1)
    tables, threads = scratch_tables(), ThreadPoolExecutor(processors())
    try:
        for table, path in zip(tables, threads.map(selected, tables), strict=True):
            yield table.name, _rows(path, store.base, store.base if table.is_link else "")
            path.unlink()
    finally:
        threads.shutdown(cancel_futures=True)


def _rows(path: Path, base: str, base_of_values: str) -> Iterator[Row]:
    with path.open(encoding="utf-8", newline="") as stream:
        for subject, value, language in csv.reader(stream):
            if subject.startswith(base) and not subject.startswith(HOME):
                yield subject[len(base) :], value.removeprefix(base_of_values), language


def _without_factors(method: str, about: About) -> str:
    """A method may have 250,000 factors, and notes on them, which its page cannot wait for."""

    def said(subject: str) -> list[list[str]]:
        return split_lines("".join(about(subject)))

    own = said(method)
    factor = next(term for _, predicate, term in own if predicate == f"<{LCI}factor>")
    in_source = {term for _, predicate, term in said(factor[1:-1]) if predicate == _DERIVED_FROM}
    many = {f"<{LCI}{term}>" for term in ("factor", "note", "extension", "valueOrder")}
    many |= {predicate for _, predicate, term in own if term in in_source}
    kept, seen = [one for one in own if one[1] not in many], set()
    for _, _, term in kept:  # grows as parts are found
        if term.startswith(f"<{method}#") and term not in seen:
            seen.add(term)
            kept += said(term[1:-1])
    return "".join(f"{' '.join(one)} .\n" for one in kept)


def _functions() -> dict[str, Callable[..., Any]]:
    return {
        "record_of": lambda subject: subject.partition("#")[0],
        "step": lambda path, number: path and segment_text(path.split("/")[number]),
        "kind_order": list(KINDS).index,
        "label_of": lambda value: _code_values().get(value, value),
        "role_of": _role,
        "fold": fold,
        "excerpt": excerpt,
        "other_names": _other_names,
        "search_names": _search_names,
        "search_text": lambda *texts: "\n".join(map(fold, filter(None, texts))),
    }


@cache
def _code_values() -> dict[str, str]:
    lists = (found for table in vocabularies() for found in table.lists.values())
    return {c.iri: c.value for found in lists for c in found.codes if c.iri.startswith(HOME)}


def _role(direction: str | None, environment: str | None, group: str | None) -> str:
    if direction == ISO + "Direction_Inputs":
        return "uses"
    if direction != ISO + "Direction_Outputs":
        return "lists"
    if environment in _NATURE or group == ISO + "Group_Emission":
        return "emits"
    return "makes" if environment or group else "gives"


def _other_names(name: str | None, labels: str) -> str:
    others = sorted((pair for pair in json.loads(labels) if pair[0] != name), key=lambda p: p[1])
    return json.dumps(others, ensure_ascii=False)


def _search_names(name: str | None, labels: str) -> str:
    """Each name on a line of its own, so that a search can ask for a whole one."""
    names = {fold(text) for text, _ in json.loads(labels)} | {fold(name or "")}
    return "\n" + "".join(f"{text}\n" for text in sorted(names) if text)
