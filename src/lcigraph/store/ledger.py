"""A store's ledger: the archive of its records, their rows, and the memos of their load.

It tells a reload what to take out, and gives whole records far faster than Oxigraph's indexes do.
It lies in the folder of one state, so it changes with the store, all or nothing. One that is lost
is made again from the store's statements.

A *record* is one version of one data set, and the *archive* holds each as compressed N-Triples. An
*account* lists the records of one collection (database). *Rows* are their data in SQLite, with the
*verdicts*: which factor applies to which exchange. *Memos* are saved results, with which a reload
skips unchanged files. A *state* is one `data-N` folder of the store.
"""

import hashlib
import os
import shutil
import sqlite3
from collections.abc import Iterable, Mapping
from contextlib import closing, suppress
from pathlib import Path

from lcigraph.calculating.verdicts import fill_verdicts
from lcigraph.model.iris import Iris
from lcigraph.model.ntriples import by_topic
from lcigraph.read.documents import Document
from lcigraph.read.rdf_split import move, without_remade
from lcigraph.rows.database import Rows
from lcigraph.run import CutUp

# Keep Account and Entry importable from here: the pickles of store format 1 name this module.
from lcigraph.run.archive import Account, Archive, Entry
from lcigraph.run.memos import read_packed, write_packed
from lcigraph.store.embedded import StoreSnapshot
from lcigraph.store.manifest import ROWS, SEARCH_INDEX

_CONTENTS = "contents"


class Ledger(Archive):
    """The archive in a state's folder, with an account for each collection, listing its records."""

    def __init__(self, data: Path) -> None:
        """`data` is the folder of the state."""
        super().__init__(data / "ledger")
        self.rows_file, self.search_file = data / ROWS, data / SEARCH_INDEX

    def account(self, name: str) -> Account | None:
        """Return a collection's account, or None if it is missing or damaged."""
        account: Account | None = read_packed(self.folder / _account_file(name))
        return account if account and self.has_all(account.records.values()) else None

    def accounts(self, names: Iterable[str]) -> dict[str, Account]:
        """Return the accounts of those of the collections that have one, by name."""
        return {name: account for name in names if (account := self.account(name))}

    def is_whole(self, names: Iterable[str]) -> bool:
        """Whether it has its rows, its search index, and the account of each collection."""
        has_files = self.rows_file.is_file() and self.search_file.is_file()
        return has_files and all(map(self.account, names))

    def write(
        self,
        earlier: "Ledger",
        kept: Iterable[str],
        archive: Archive,
        loaded: Mapping[str, Account],
        memos: Iterable[str] = (),
    ) -> None:
        """Fill it with the `kept` collections of an earlier ledger, and the `loaded` ones.

        The files come from `archive`, as hard links where that is possible.
        """
        self.folder.mkdir()
        files = read_packed(earlier.folder / _CONTENTS) or {}
        contents = {name: files[name] for name in kept if name in files}
        for name, account in loaded.items():
            write_packed(self.folder / _account_file(name), account)
            pieces = {entry.file for entry in account.records.values()}
            contents[name] = [_account_file(name), *pieces, *memos]
        for file in set().union(*contents.values()).difference(os.listdir(self.folder)):
            if (path := archive.path(file)).exists():
                try:
                    os.link(path, self.folder / file)
                except OSError:
                    shutil.copyfile(path, self.folder / file)
        write_packed(self.folder / _CONTENTS, contents)

    def write_rows(self, earlier: "Ledger | None", accounts: Iterable[Account]) -> None:
        """Write the rows of all records, and the verdicts. Unchanged rows come from `earlier`."""
        entries = [entry for account in accounts for entry in account.records.values()]
        if earlier:
            with suppress(OSError, sqlite3.DatabaseError):
                shutil.copyfile(earlier.rows_file, self.rows_file)
                return self._renew_rows(entries)
        self.rows_file.unlink(missing_ok=True)
        return self._renew_rows(entries)

    def _renew_rows(self, entries: list[Entry]) -> None:
        with closing(Rows(self.rows_file)) as rows:
            database = rows.database
            database.execute("CREATE TABLE IF NOT EXISTS digests (record, digest)")
            held = dict(database.execute("SELECT record, digest FROM digests"))
            new = [entry for entry in entries if held.get(entry.iri) != entry.digest]
            rows.remove(iri for iri, _ in held.items() - {entry[:2] for entry in entries})
            rows.add(row for entry in new for row in self.rows(entry))
            database.execute("DELETE FROM digests")
            database.executemany("INSERT INTO digests VALUES (?, ?)", (e[:2] for e in entries))
            fill_verdicts(rows)


def records_of(store: StoreSnapshot, names: Iterable[str], base: str) -> CutUp:
    """Return collections of a store as the input of a run with that base.

    The store's ledger must be whole.
    """
    ledger = Ledger(store.directory)
    accounts = ledger.accounts(store.collection(name).name for name in names)
    by_place = {Iris(store.base, name): account for name, account in accounts.items()}
    return cut_up(ledger, by_place, str(store.path), base)


def cut_up(
    archive: Archive,
    accounts: Mapping[Iris, Account],
    name: str,
    base: str,
    is_outdated: bool = False,
) -> CutUp:
    """Return archived collections as the input of a run, which moves them to that base.

    Messages call the input `name`.
    """
    records, shared = [], {}
    for old, account in accounts.items():
        iris = Iris(base, old.collection)
        stated = b"".join(map(without_remade, by_topic(account.shared).values()))
        lines = move(stated.decode(), old, iris).split("\n")[:-1]
        shared[iris] = {f"{line}\n" for line in lines}
        template = Document(name, iris.collection, "", syntax="rdf", packed_under=old.base)
        template = template._replace(is_outdated=is_outdated)
        for entry in account.records.values():
            path, span = str(archive.path(entry.file)), (entry.offset, entry.size)
            records.append((entry.kind, template._replace(path=path, span=span)))
    return records, shared


def _account_file(name: str) -> str:
    return f"account-{hashlib.sha256(name.encode()).hexdigest()[:16]}"
