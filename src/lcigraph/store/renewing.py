"""One load. A collection that the store has costs only what has changed in it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, groupby

from lcigraph.errors import LcigraphError
from lcigraph.export.syntaxes import render
from lcigraph.model.iris import Iris
from lcigraph.run import Run
from lcigraph.run.memory import Memory, circumstances
from lcigraph.store.change import Change
from lcigraph.store.draft import Draft
from lcigraph.store.ledger import Account, Entry, Ledger, WritePiece, is_usable
from lcigraph.store.manifest import Collection

# Taking a statement out costs several times as much as loading it, and slows later queries.
MOST_TO_CHANGE_IN_PLACE = 0.2


@dataclass(frozen=True)
class Loaded(Collection):
    is_new: bool
    # How many records are the "same", "changed", "added" and "removed". Empty if it is not known.
    changes: Counter[str]


class Loader:
    def __init__(self, run: Run, draft: Draft) -> None:
        self.run, self.draft = run, draft
        self._new = run.context.scratch / "ledger"
        self._ledger = Ledger(draft.current or draft.folder, self._new)
        self._held = set(draft.manifest.collections)
        self._records: dict[Iris, dict[str, Entry]] = defaultdict(dict)
        self._accounts: dict[str, Account] = {}

    def load(self) -> list[Loaded]:
        draft, after = self.draft, self._accounts
        draft.add(self._lift())
        graphs = {iris.collection: iris.graph for iris in self._records}
        counted = {name: Collection(name, graphs[name], _counts(after[name])) for name in graphs}
        before = {name: self._ledger.account(name) for name in after if name in self._held}
        changes = {
            name: Change(old, after[name], self._ledger) for name, old in before.items() if old
        }
        patches = {
            name: patch
            for name, change in changes.items()
            if (patch := change.patch(MOST_TO_CHANGE_IN_PLACE))
        }
        whole = [name for name in before if name not in patches]

        draft.manifest.collections |= counted
        draft.remove(whole)
        draft.manifest.collections |= counted
        for name, patch in patches.items():
            for gone in _nquads(patch.gone, graphs[name]):
                draft.take_out(gone)
        wanted = {name: self._ledger.ntriples(after[name]) for name in whole}
        wanted |= {name: patch.added for name, patch in patches.items()}
        draft.add(chain.from_iterable(_nquads(wanted[name], graphs[name]) for name in wanted))

        self._ledger.write(draft.folder, self._held - after.keys(), after, self.run.memos)
        figures = defaultdict(Counter, {name: one.figures() for name, one in changes.items()})
        return [
            Loaded(name, found.graph, found.counts, name not in self._held, figures[name])
            for name, found in counted.items()
        ]

    def _lift(self) -> Iterator[bytes]:
        """Gives the statements of new collections. The others wait until it is known what goes."""
        self._new.mkdir()
        earlier, settings = self._ledger.folder, self.run.settings
        memory = Memory(earlier, self._new, circumstances(settings), partial(is_usable, earlier))
        for piece in self.run.map(WritePiece(memory)):
            for iris, records in groupby(piece, lambda record: record[0]):
                self._check_base(iris)
                entries = {entry.iri: entry for _, entry in records}
                self._records[iris] |= entries
                if iris.collection not in self._held:
                    yield from _nquads(self._ledger.statements(entries.values()), iris.graph)
        for iris, shared in self.run.shared_statements():
            if iris in self._records:
                self._accounts[iris.collection] = Account(self._records[iris], shared)
                if iris.collection not in self._held:
                    yield render(shared, "nq", iris.graph)

    def _check_base(self, iris: Iris) -> None:
        manifest = self.draft.manifest
        if (self._held or self._records) and iris.base != manifest.base:
            raise LcigraphError(
                f"the IRIs of {iris.collection} start with {iris.base}, and the others with "
                f"{manifest.base}. A store has one base: choose it with --base"
            )
        manifest.base = iris.base


def _nquads(ntriples: Iterable[bytes], graph: str) -> Iterator[bytes]:
    return (render(block, "nq", graph) for block in ntriples)


def _counts(account: Account) -> dict[str, int]:
    return dict(Counter(entry.kind for entry in account.records.values()))
