"""Resolve the references between data sets, and report those whose target is missing.

The workers gather the references (see `references.py`). They wait in SQLite until all records are
in the catalog.

A *want* is an `ExpectedTarget`: something that a record refers to. Its *places* are the files and
lines that refer to it. An *offer* is what may be referred to in a process: its exchanges or its
products. A *spare* is a data set that is reported if nothing refers to it. The *catalog* lists all
records of the run, with those of `--reference`, which are not checked themselves.
"""

import pickle
import sqlite3
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from lcigraph.lift.catalog import CatalogEntry
from lcigraph.lift.context import Context
from lcigraph.model.descriptions import Lists, ProcessDescription
from lcigraph.model.versions import version_key
from lcigraph.run.opener import read_again
from lcigraph.validate.checks.format_checks import checks_of
from lcigraph.validate.checks.references import SUPPLIER, ExpectedTarget, Packed, a_noun, noun
from lcigraph.validate.findings import FullFinding, did_you_mean, quoted
from lcigraph.validate.places import Place

_ADVICE = "Add it, or name its database with --reference."
_CHOOSE = " Choose one from that list, or add it to the list."


class Miss(NamedTuple):
    """Why a reference cannot be resolved. It gives a finding at each place that has it."""

    value: str  # the id, version or name that is wrong
    message: Callable[[str], str]  # makes the message from the reference's name for its target
    rule: str = ""  # if set, it replaces the rule that was noted with the reference
    severity: str = ""  # if set, it replaces the rule's severity
    has_one_version: bool = False  # the target has just one other version, so `fix` can use it


class Links:
    """Keeps the references of a whole run, and checks them at its end."""

    def __init__(self, context: Context) -> None:
        self.context, self.catalog = context, context.catalog
        self.database = sqlite3.connect("")  # a scratch file, which SQLite removes
        self.database.executescript(
            f"""PRAGMA journal_mode = OFF;
            CREATE TABLE wants ({", ".join(ExpectedTarget._fields)}, places);
            CREATE TABLE offers (name, collection, connections);
            CREATE TABLE spare (kind, key, finding);
            CREATE INDEX by_name ON offers (name);"""
        )
        self.miss = lru_cache(maxsize=4096)(self._miss)
        self.listed = lru_cache(maxsize=64)(self._listed)
        self.read_products = lru_cache(maxsize=4096)(self._read_products)

    def add(self, packed: Packed) -> None:
        """Keep what a worker has gathered."""
        wants, offers, spare = packed
        self.database.executemany("INSERT INTO wants VALUES (?, ?, ?, ?, ?, ?)", wants)
        self.database.executemany("INSERT INTO offers VALUES (?, ?, ?)", offers)
        self.database.executemany("INSERT INTO spare VALUES (?, ?, ?)", spare)

    def close(self) -> None:
        self.database.close()

    def findings(self) -> Iterator[FullFinding]:
        """Report the references that cannot be resolved, and the data sets that nothing uses."""
        for *want, places in self.database.execute("SELECT * FROM wants WHERE places NOT NULL"):
            if miss := self.miss(ExpectedTarget(*want)):
                for rule, name, fix, *place in pickle.loads(places):
                    message = miss.message(name)
                    broken_rule = miss.rule or rule
                    finding = Place(*place).row(broken_rule, miss.value, message, miss.severity)
                    yield finding._replace(fix=fix) if miss.has_one_version else finding
        # Report unused data sets only if the input has a process: otherwise all would be unused.
        if any(self.catalog.select("kind = 'process' AND NOT is_reference")):
            self.database.execute("CREATE INDEX by_key ON wants (key, kind)")
            unused = """SELECT finding FROM spare WHERE NOT EXISTS
                (SELECT 1 FROM wants WHERE key = spare.key AND kind = spare.kind)"""
            for (finding,) in self.database.execute(unused):
                yield FullFinding(*pickle.loads(finding))

    def _miss(self, want: ExpectedTarget) -> Miss | None:
        """Return why a want is not met, or None if it is."""
        checks = {
            "data-set": self._data_set,
            "category": self._category,
            "compartment": self._category,
            "location": self._location,
            "included": self._included,
            "connection": self._connection,
            "supplier": self._supplier,
        }
        return checks[want.what](want)

    def _entries(self, kind: str, key: str) -> list[CatalogEntry]:
        return list(self.catalog.select("kind = ? AND key = ?", kind, key))

    @cached_property
    def _kinds(self) -> list[str]:
        query = "SELECT DISTINCT kind FROM entries"
        return [kind for (kind,) in self.catalog.database.execute(query)]

    def _data_set(self, want: ExpectedTarget) -> Miss | None:
        key, wanted = want.key, noun(want.kind)
        if entries := self._entries(want.kind, key):
            versions = sorted({entry.version for entry in entries} - {""}, key=version_key)
            keys = set(map(version_key, versions))
            if not (want.detail and versions) or version_key(want.detail) in keys:
                return None
            there = f"This refers to version {want.detail}, but the database has only "
            there += " and ".join(versions)
            return Miss(
                want.detail,
                lambda name: f"{there} of the {wanted} {_called(name, key)}.",
                "links/wrong-version",
                has_one_version=len(keys) == 1,
            )
        if other := next((kind for kind in self._kinds if self._entries(kind, key)), None):
            message = f"{key} is the id of {a_noun(other)}, but {a_noun(want.kind)} belongs here."
            # Only a warning for a template's all-zero id, or for a source or a contact, on which
            # no amount depends.
            is_mild = want.kind in ("source", "contact") or not key.strip("0-")
            return Miss(key, lambda name: message, "links/wrong-kind", "warning" if is_mild else "")
        return Miss(key, lambda name: f"The {wanted} {_called(name, key)} is not there. {_ADVICE}")

    def _included(self, want: ExpectedTarget) -> Miss | None:
        if self._offers(want) or self._entries("process", want.key) or want.key in self._referenced:
            return None
        return Miss(
            want.key, lambda name: f"The process {quoted(want.key)} is not there. {_ADVICE}"
        )

    @cached_property
    def _referenced(self) -> dict[str, list[tuple[str, str]]]:
        """The kinds and keys of the processes of `--reference`, by id: a key without its scope."""
        query = """SELECT DISTINCT kind, key FROM entries
            WHERE kind IN ('process', 'variant') AND is_reference"""
        keys = defaultdict(list)
        for kind, key in self.catalog.database.execute(query):
            keys[key.rpartition("~")[2]].append((kind, key))
        return keys

    def _supplier(self, want: ExpectedTarget) -> Miss | None:
        is_there = False
        for products in self._products(want.key):
            if products is None or want.detail in products:
                return None
            is_there = True
        if not is_there:
            gone = f"is not there. {_ADVICE}"
            return Miss(want.key, lambda name: f"The activity {want.key}, named for {name}, {gone}")
        return Miss(
            want.key,
            lambda name: f"The activity {want.key} does not supply {name}. Name one that does.",
            "links/wrong-supplier",
        )

    def _products(self, key: str) -> Iterator[set[str] | None]:
        """Yield the products of each data set with that id.

        Those of `--reference` were not checked and so made no offer. They are read again.
        """
        query = "SELECT connections FROM offers WHERE name = ?"
        for (packed,) in self.database.execute(query, (SUPPLIER + key,)):
            yield pickle.loads(packed)
        for scoped in self._referenced.get(key, ()):
            for entry in self._entries(*scoped):
                if entry.is_reference:
                    yield self.read_products(entry)

    def _read_products(self, entry: CatalogEntry) -> set[str] | None:
        root = read_again(self.context, entry.document, entry.stage)[entry.number].root
        return checks_of(root.node_class).products(root)

    def _offers(self, want: ExpectedTarget) -> list[set[str]]:
        """Return the exchanges by which each process of that name can be connected.

        Processes of the same collection hide all others.
        """
        query = "SELECT collection, connections FROM offers WHERE name = ?"
        offers = [
            (collection, pickle.loads(ends))
            for collection, ends in self.database.execute(query, (want.key,))
        ]
        for entry in self._entries("process", want.key):
            if isinstance(process := entry.known.description, ProcessDescription):
                ends = {f"{port.direction} {port.flow_id}" for port in process.ports}
                offers.append((entry.collection, ends | {port.number for port in process.ports}))
        own = [ends for collection, ends in offers if collection == want.collection]
        return own or [ends for _, ends in offers]

    def _connection(self, want: ExpectedTarget) -> Miss | None:
        offers = self._offers(want) if want.key else []
        if not offers or any(want.detail in ends for ends in offers):
            return None
        value = want.detail.rpartition(" ")[2]
        return Miss(value, lambda name: f"The process {quoted(want.key)} has no {name}.")

    @cached_property
    def _lists(self) -> dict[str, list[CatalogEntry]]:
        """The lists of categories and locations by collection. "" has those of `--reference`."""
        lists = defaultdict(list)
        for entry in self.catalog.select("kind = 'list'"):
            lists["" if entry.is_reference else entry.collection].append(entry)
        return lists

    def _listed(
        self, collection: str, kind: str, system: str, purpose: str
    ) -> dict[tuple[str, ...], str]:
        """Return each listed category of that kind and system, with the file that lists it.

        Without a kind, it returns the locations. It is empty if no list covers the `purpose`,
        which is "category" or "compartment".
        """
        files: dict[tuple[str, ...], str] = {}
        is_covered = not kind
        for entry in self._lists[""] + self._lists[collection]:
            lists, file = entry.known.description, entry.file.replace("\\", "/").rpartition("/")[2]
            if isinstance(lists, Lists) and not kind:
                files |= {(code,): file for code in lists.locations}
            elif isinstance(lists, Lists) and lists.system == system:
                own = [category for category in lists.categories if category.kind == kind]
                files |= {category.path: file for category in own}
                is_covered |= any(category.purpose in ("", purpose) for category in own)
        return files if is_covered else {}

    def _category(self, want: ExpectedTarget) -> Miss | None:
        listed = self.listed(want.collection, want.kind, want.detail, want.what)
        path = tuple(want.key.split("\n"))
        if not listed or path in listed:
            return None
        depth = next(n for n in range(len(path)) if path[: n + 1] not in listed)
        siblings = {other[-1]: file for other, file in listed.items() if other[:-1] == path[:depth]}
        files = " or ".join(sorted({*siblings.values()} or {listed[path[:depth]]}))
        where = f"under {quoted(path[depth - 1])}" if depth else "at the top level"
        message = f"{quoted(path[depth])} is not a category {where} in {files}."
        message += did_you_mean(path[depth], siblings, 0.9) or _CHOOSE
        return Miss(" / ".join(path), lambda name: message)

    def _location(self, want: ExpectedTarget) -> Miss | None:
        listed = self.listed(want.collection, "", "", "")
        if not listed or (want.key,) in listed:
            return None
        message = f"{quoted(want.key)} is not in {' or '.join(sorted({*listed.values()}))}."
        hint = did_you_mean(want.key, (code for (code,) in listed), 0.85)
        return Miss(want.key, lambda name: message + (hint or _CHOOSE))


def _called(name: str, key: str) -> str:
    return f"{quoted(name)} (id {key})" if name else f"with the id {quoted(key)}"
