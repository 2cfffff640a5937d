"""Loading a run into a draft. Of a collection that the store has, only the changes are written.

A *run* reads the input files (*lifts* them), and a *draft* is the store's next state, before it is
committed. A *collection* is one database, with one named graph. The *ledger* has a compressed copy
of what the store holds, with an *account* for each collection, and the new records are compared
with that.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path

from lcigraph.errors import LcigraphError
from lcigraph.export.syntaxes import render
from lcigraph.model.iris import Iris
from lcigraph.run import Run
from lcigraph.run.archive import Account, Archive, Piece
from lcigraph.run.memos import Memos, settings_digest
from lcigraph.store.change import CollectionChange
from lcigraph.store.derived import NewLinks, derived_additions
from lcigraph.store.draft import Draft
from lcigraph.store.ledger import Ledger
from lcigraph.store.manifest import Collection

# If more than this share of a collection's statements must go, it is replaced whole. Taking a
# statement out costs several times as much as loading it, and slows later queries.
MOST_TO_CHANGE_IN_PLACE = 0.2


@dataclass(frozen=True)
class Loaded(Collection):
    """A collection that was loaded, and how it differs from what the store had."""

    is_new: bool
    # How many records are the "same", "changed", "added" and "removed". Empty if it is not known.
    changes: Counter[str]


class Loader:
    """Carries out one load: it lifts the inputs, and adds, patches or replaces each collection."""

    def __init__(self, run: Run, draft: Draft) -> None:
        self.run, self.draft = run, draft
        self._ledger = Ledger(draft.current or draft.folder)
        self._archive = Archive(run.context.scratch / "archive", self._ledger.folder)
        self._held = set(draft.manifest.collections)
        self._accounts: dict[Iris, Account] = {}

    def load(self, compact: bool, new_links: NewLinks | None = None) -> list[Loaded]:
        """Write the run's collections into the draft, and return what was loaded.

        The derived graph is worked out while Oxigraph is busy: compacting, or else still indexing.
        """
        draft, after = self.draft, dict[str, Account]()
        derived = partial(derived_additions, draft, self._archive, after, self.run.memos, new_links)
        has_derived = False

        def new_statements() -> Iterator[bytes]:
            nonlocal has_derived
            yield from self._lift()
            after.update((iris.collection, account) for iris, account in self._accounts.items())
            draft.manifest.collections |= self._collections()
            size = sum(e.statements for account in after.values() for e in account.records.values())
            if self._held.isdisjoint(after) and not (compact and draft.needs_compacting(size)):
                has_derived = True
                yield from derived()

        draft.add(new_statements())
        figures = defaultdict[str, Counter[str]](Counter)
        if not self._held.isdisjoint(after):
            figures |= self._renew(after)
        with draft.compacting(compact):
            rest = [] if has_derived else list(derived())
        if rest:
            draft.add(rest)
        return [
            Loaded(name, collection.graph, collection.counts, name not in self._held, figures[name])
            for name, collection in self._collections().items()
        ]

    def _collections(self) -> dict[str, Collection]:
        return {
            iris.collection: Collection(iris.collection, iris.graph, account.counts)
            for iris, account in self._accounts.items()
        }

    def _renew(self, after: dict[str, Account]) -> dict[str, Counter[str]]:
        """Patch or replace the collections that the store had, and count what changed in each."""
        draft, archive, collections = self.draft, self._archive, self._collections()
        before = self._ledger.accounts(self._held & after.keys())
        changes = {
            name: CollectionChange(old, after[name], archive) for name, old in before.items()
        }
        patches = {
            name: patch
            for name, change in changes.items()
            if (patch := change.patch(MOST_TO_CHANGE_IN_PLACE))
        }
        replaced = [name for name in after if name in self._held and name not in patches]
        draft.remove(replaced)
        draft.manifest.collections |= collections  # `remove` has struck them off the list
        for name, patch in patches.items():
            for gone in _nquads(patch.gone, collections[name].graph):
                draft.take_out(gone)
        wanted = {name: archive.statements(after[name]) for name in replaced}
        wanted |= {name: patch.added for name, patch in patches.items()}
        blocks = (_nquads(wanted[name], collections[name].graph) for name in wanted)
        draft.add(chain.from_iterable(blocks))
        return {name: change.figures() for name, change in changes.items()}

    def _lift(self) -> Iterator[bytes]:
        """Lift the inputs into the archive, and yield the N-Quads of new collections.

        The others wait until it is known what must be removed.
        """
        manifest, earlier = self.draft.manifest, self._ledger.folder
        manifest.base = manifest.base if self._held else ""
        is_usable = partial(_is_in, earlier)
        memory = Memos(earlier, self._archive.folder, settings_digest(self.run.settings), is_usable)
        for iris, ntriples in self._archive.fill(self.run, self._accounts, memory):
            manifest.base = manifest.base or iris.base
            if iris.base != manifest.base:
                raise LcigraphError(
                    f"the IRIs of {iris.collection} start with {iris.base}, and the others with "
                    f"{manifest.base}. A store has one base: choose it with --base"
                )
            if iris.collection not in self._held:
                yield from _nquads(ntriples, iris.graph)


def _is_in(folder: Path, piece: Piece) -> bool:
    return Archive(folder).has_all(entry for _, entry in piece)


def _nquads(ntriples: Iterable[bytes], graph: str) -> Iterator[bytes]:
    return (render(block, "nq", graph) for block in ntriples)
