"""Build the index of pages from a ledger.

The statements that lists need are read into scratch tables. `building.sql` then joins those with
the ledger's rows to make the index's tables.

The *index of pages* is an SQLite file with what lists and links need to know of all records. A
*ledger* holds the N-Triples of each record and its *rows*, the typed tables such as Exchange. It
has an *account* for each collection, with an *entry* for each record that says where its N-Triples
are. A *path* is an IRI without the site's base.
"""

import hashlib
import json
import os
import re
import shutil
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import closing, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from lcigraph.drafts import draft_in
from lcigraph.errors import LcigraphError
from lcigraph.model.iris import KINDS, segment_text
from lcigraph.model.namespaces import HOME, LCI, STANDARD, expand
from lcigraph.model.ntriples import by_subject, join_lines, parse_literal, split_lines, topic_of
from lcigraph.model.spelling import shortest
from lcigraph.model.vocabulary import vocabularies
from lcigraph.rows.tables import Role
from lcigraph.run.archive import Account, Entry
from lcigraph.search.words import fold
from lcigraph.store.embedded import StoreSnapshot
from lcigraph.store.ledger import Ledger
from lcigraph.web.wording import excerpt

_SCRIPT = Path(__file__).with_suffix(".sql")
_SCRATCH_TABLE = re.compile(r"^-- (link|text) (\w+) +(\S+)$", re.MULTILINE)
_DERIVED_FROM = f"<{STANDARD['prov']}wasDerivedFrom>"
_ROWS_AT_ONCE = 50_000
_SCHEMA = """
PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA temp.cache_size = -64000;
CREATE TABLE packed (path PRIMARY KEY, file, offset, size, is_as_lifted) WITHOUT ROWID;
CREATE TABLE heads (path PRIMARY KEY, ntriples);  -- methods without their factors
CREATE TABLE shared (path, ntriples);  -- what is in no record
CREATE TABLE links (path, ntriples);  -- to products and elementary flows
"""


class _ScratchTable(NamedTuple):
    """A temporary table of one property's statements, declared in a comment of building.sql."""

    name: str
    is_link: bool  # its values are IRIs, which are stored as paths


def index_for(
    store: StoreSnapshot, scratch: Path, on_build: Callable[[], None] = lambda: None
) -> Path:
    """Return the file of a store's index, and build it first if there is none.

    It is kept with the store's data, and so goes when that is replaced. The index of a read-only
    store is built in `scratch`.
    """
    recipe = version("lcigraph").encode() + _SCRIPT.read_bytes() + Path(__file__).read_bytes()
    name = f"pages-{hashlib.sha256(recipe).hexdigest()[:12]}.sqlite"
    ledger = Ledger(store.directory)
    if (ledger.folder / name).is_file():
        return ledger.folder / name
    on_build()
    folder = ledger.folder if os.access(ledger.folder, os.W_OK) else scratch
    try:
        with draft_in(folder) as draft:
            build(ledger, draft, store.base, store.collections)
            for stale in set(folder.glob("pages-*.sqlite")) - {folder / name}:
                with suppress(OSError):
                    stale.unlink()
            return draft.replace(folder / name)
    except sqlite3.OperationalError as error:
        raise LcigraphError(f"cannot write the index of pages to {folder}: {error}") from error


def build(
    ledger: Ledger, target: Path, base: str, collections: Iterable[str], all_flows: bool = True
) -> int:
    """Write the index of these collections to `target`, and return how many flows it leaves out.

    Without `all_flows`, it leaves out the flows that nothing uses.
    """
    accounts = list(ledger.accounts(sorted(collections)).values())
    with closing(sqlite3.connect(target)) as database:
        database.executescript(_SCHEMA)
        database.execute("ATTACH ? AS typed", [str(ledger.rows_file)])
        unread = _Reader(database, ledger, base).read(accounts, all_flows)
        for name, function in _functions(base).items():
            database.create_function(name, -1, function, deterministic=True)
        database.executescript(_SCRIPT.read_text("utf-8"))
        _count_coverage(database)
        return 0 if all_flows else unread + _remove_unused_flows(database)


class _Reader:
    """Reads a ledger's statements into the script's scratch tables, and into those of `_SCHEMA`."""

    def __init__(self, database: sqlite3.Connection, ledger: Ledger, base: str) -> None:
        self._database, self._ledger, self._base = database, ledger, base
        self._tables: dict[str, _ScratchTable] = {}  # by property
        for sort, name, terms in _SCRATCH_TABLE.findall(_SCRIPT.read_text("utf-8")):
            database.execute(f"CREATE TEMP TABLE {name} (subject, value, language)")
            table = _ScratchTable(name, sort == "link")
            self._tables |= {f"<{expand(term)}>": table for term in terms.split("|")}
        self._waiting: dict[str, list[tuple[object, ...]]] = defaultdict(list)
        self._named_flows: set[str] = set()

    def read(self, accounts: list[Account], all_flows: bool) -> int:
        """Read the records of these collections, and return how many flows were skipped.

        Without `all_flows`, it skips those that no other record refers to, which are most of them.
        """
        entries = {iri: entry for account in accounts for iri, entry in account.records.items()}
        for entry in (entry for entry in entries.values() if entry.kind != "flow"):
            self._record(entry)
        named, unread = set(self._named_flows), 0
        for iri, data_set in self._database.execute("SELECT record, data_set FROM Flow").fetchall():
            if all_flows or f"<{data_set}>" in named:
                self._record(entries[iri])
            else:
                unread += 1
        for shared in (account.shared.decode() for account in accounts):
            self._statements(shared)
            for iri, ntriples in by_subject(shared).items():
                self._add("shared", iri.removeprefix(self._base), ntriples)
        for name in list(self._waiting):
            self._insert(name)
        for name in {table.name for table in self._tables.values()}:
            self._database.execute(f"CREATE INDEX temp.{name}_subject ON {name} (subject)")
        return unread

    def _record(self, entry: Entry) -> None:
        path, packed = entry.iri.removeprefix(self._base), self._ledger.ntriples(entry)
        self._add("packed", path, entry.file, entry.offset, entry.size, entry.is_as_lifted)
        for block in packed.blocks():
            self._statements(block.decode())
        if entry.kind == "method":
            self._add("heads", path, _without_factors(entry.iri, packed.read().decode()))

    def _statements(self, ntriples: str) -> None:
        base = self._base
        flow, with_pages = f"<{base}flow/", (f"<{base}product/", f"<{base}elementary/")
        for subject, predicate, term in split_lines(ntriples):
            if term.startswith(flow):
                self._named_flows.add(term)
            elif term.startswith(with_pages):
                self._add("links", term[len(base) + 1 : -1], f"{subject} {predicate} {term} .\n")
            table = self._tables.get(predicate)
            if table and subject.startswith(base, 1) and not subject.startswith(HOME, 1):
                value, language = parse_literal(term) if term[0] == '"' else (term[1:-1], "")
                value = value.removeprefix(base) if table.is_link else value
                self._add(table.name, subject[len(base) + 1 : -1], value, language)

    def _add(self, table: str, *row: object) -> None:
        self._waiting[table].append(row)
        if len(self._waiting[table]) == _ROWS_AT_ONCE:
            self._insert(table)

    def _insert(self, table: str) -> None:
        rows = self._waiting.pop(table)
        marks = ", ".join("?" * len(rows[0]))
        self._database.executemany(f"INSERT INTO {table} VALUES ({marks})", rows)


def _remove_unused_flows(database: sqlite3.Connection) -> int:
    """Delete the flows that nothing but other flows refers to, and return how many there were."""
    removed = database.execute(
        """DELETE FROM records WHERE kind = 'flow' AND NOT uses
        AND data_set NOT IN (SELECT flow FROM factors WHERE flow NOT NULL)
        AND NOT EXISTS (SELECT 1 FROM mentions m JOIN records r ON r.id = m.record
                        WHERE m.data_set = records.data_set AND r.kind != 'flow')"""
    ).rowcount
    _count_listed(database)
    return removed


def copy_with_unlisted(source: Path, target: Path, paths: Iterable[str]) -> None:
    """Copy an index, and mark the records at `paths` as not the newest.

    Lists and search then pass over them, as over old versions, but pages can still name them.
    """
    shutil.copyfile(source, target)
    with closing(sqlite3.connect(target)) as database:
        database.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;")
        database.executemany("UPDATE records SET is_newest = 0 WHERE path = ?", zip(paths))
        _count_listed(database)


def _count_listed(database: sqlite3.Connection) -> None:
    """Take unlisted records out of the lists, and count the rest again."""
    listed = "SELECT id FROM records WHERE is_newest"
    for table in "members", "mentions", "places":
        database.execute(f"DELETE FROM {table} WHERE record NOT IN ({listed})")
    _count_coverage(database)


def _count_coverage(database: sqlite3.Connection) -> None:
    """Count the listed records by collection, kind, place and year, and by category."""
    database.executescript(
        """DROP TABLE IF EXISTS coverage; DROP TABLE IF EXISTS sizes;
        CREATE TABLE coverage AS SELECT collection, kind, is_present, location, year,
            count(*) AS count FROM records WHERE is_newest GROUP BY 1, 2, 3, 4, 5;
        CREATE TABLE sizes (category PRIMARY KEY, count) WITHOUT ROWID;
        INSERT INTO sizes SELECT category, count(*) FROM members GROUP BY 1;"""
    )


def _without_factors(method: str, ntriples: str) -> str:
    """Return a method's N-Triples without its factors and the notes on them.

    A method may have 250,000 factors, which its page cannot wait for.
    """
    about = by_subject(ntriples)

    def triples_of(subject: str) -> list[list[str]]:
        return split_lines(about.get(subject, ""))

    own = triples_of(method)
    factor = next((term for _, predicate, term in own if predicate == f"<{LCI}factor>"), None)
    if factor is None:
        return ntriples
    # A factor is stated twice: in our terms, and in those of its format. Drop both properties.
    in_source = {
        term for _, predicate, term in triples_of(factor[1:-1]) if predicate == _DERIVED_FROM
    }
    dropped = {f"<{LCI}{term}>" for term in ("factor", "note", "extension", "valueOrder")}
    dropped |= {predicate for _, predicate, term in own if term in in_source}
    kept, seen = [triple for triple in own if triple[1] not in dropped], set()
    for _, _, term in kept:  # grows as parts are found
        if term.startswith(f"<{method}#") and term not in seen:
            seen.add(term)
            kept += triples_of(term[1:-1])
    return join_lines(kept)


def _functions(base: str) -> dict[str, Callable[..., Any]]:
    """Return the Python functions that building.sql calls, by their names there."""
    return {
        "record_of": topic_of,
        "path_of": lambda iri: (iri or "").removeprefix(base) or None,
        "as_text": lambda number: None if number is None else shortest(number),
        "step": lambda path, number: path and segment_text(path.split("/")[number]),
        "kind_order": list(KINDS).index,
        "label_of": lambda value: _code_values().get(value, value),
        "role_of": _role,
        "compartment_text": _compartment_text,
        "fold": fold,
        "excerpt": excerpt,
        "other_names": _other_names,
    }


@cache
def _code_values() -> dict[str, str]:
    """Return the value of each term of our code lists, by its IRI."""
    code_lists = (code_list for table in vocabularies() for code_list in table.lists.values())
    codes = (code for code_list in code_lists for code in code_list.codes)
    return {code.iri: code.value for code in codes if code.iri.startswith(HOME)}


def _role(role: str, direction: str, is_known: bool) -> str:
    """Return the verb under which a flow's page lists a process, such as "uses" or "emits".

    An output "gives" the flow if it states neither a group nor an environment (`is_known`).
    """
    if direction != "Outputs":
        return "uses" if direction == "Inputs" else "lists"
    if role == Role.ELEMENTARY:
        return "emits"
    return "makes" if is_known else "gives"


def _compartment_text(group: str, environment: str, specification: str | None) -> str:
    """Return where in nature an exchange comes from or goes to, in the words of its data set."""
    if environment == "Technosphere":
        return ""
    steps = group if group == "Resource" else "", environment, specification
    return " › ".join(dict.fromkeys(filter(None, steps)))


def _other_names(name: str | None, labels: str) -> str:
    """Return as JSON the (text, language) labels that differ from the name, by language."""
    others = sorted((pair for pair in json.loads(labels) if pair[0] != name), key=lambda p: p[1])
    return json.dumps(others, ensure_ascii=False)
