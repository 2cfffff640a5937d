"""From a run to a store. Oxigraph takes the statements while the workers still lift."""

import io
import os
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import pyoxigraph as ox

from lcigraph.errors import LcigraphError
from lcigraph.export.rdf import WriteRdf
from lcigraph.export.syntaxes import render
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.model.iris import Iris, checked_base
from lcigraph.run import Run
from lcigraph.store.draft import Draft, changing
from lcigraph.store.embedded import Store
from lcigraph.store.manifest import Collection, collection_named, manifest_or_new, read_manifest


class _Piece(NamedTuple):
    path: str  # a scratch file of N-Quads
    counts: Counter[tuple[Iris, str]]  # its records, by collection and kind


def _write_piece(records: Iterable[Record], context: Context) -> _Piece:
    group = list(records)
    return _Piece(WriteRdf("nq")(group, context), Counter((one.iris, one.kind) for one in group))


def base_for(store: Path, base: str | None) -> str | None:
    """The base for a run that is to be loaded: the store's own, if it has one."""
    manifest = manifest_or_new(store)
    if not manifest.collections:
        return base
    if base is not None and checked_base(base) != manifest.base:
        raise LcigraphError(
            f"the IRIs in {store} start with {manifest.base}, and a store has one base: "
            "leave out --base, or load into a new store"
        )
    return manifest.base


def load(run: Run, store: Path, compact: bool = True) -> list[Collection]:
    """Put a run's collections into a store, each in the place of any that has its name.

    Compacting makes a large load slower, and every later query faster.
    """
    with changing(store, compact) as draft:
        draft.manifest.check_current(store)
        loader = _Loader(draft)
        loader.load(run)
    return list(loader.loaded.values())


def drop(store: Path, names: Iterable[str]) -> None:
    read_manifest(store)
    with changing(store) as draft:
        held = dict(draft.manifest.collections)
        for name in dict.fromkeys(names):
            draft.remove(collection_named(name, held, store).name)


@contextmanager
def temporary_store(run: Run, compact: bool = True) -> Iterator[Store]:
    """All of a run in a store on disk, which is removed after the block."""
    with tempfile.TemporaryDirectory(prefix="lcigraph-", ignore_cleanup_errors=True) as folder:
        load(run, Path(folder), compact)
        with Store(folder) as store:
            yield store


class _Loader:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.loaded: dict[str, Collection] = {}
        self._replaced: set[str] = set()

    def load(self, run: Run) -> None:
        # Which collections there are shows only as records come. An old one must go before the
        # new one's first piece is loaded, so the stream is cut at each such place.
        old = set(self.draft.manifest.collections)

        def replaced_so_far(piece: _Piece) -> frozenset[str]:
            self._replaced |= old & {iris.collection for iris, _ in piece.counts}
            return frozenset(self._replaced)

        for names, pieces in groupby(run.map(_write_piece), replaced_so_far):
            for name in sorted(names - self.loaded.keys()):
                self.draft.remove(name)
            bulk_load(self.draft, map(self._read, pieces))
        shared = run.shared_statements()
        bulk_load(
            self.draft,
            (
                render(text, "nq", iris.graph)
                for iris, text in shared
                if iris.collection in self.loaded
            ),
        )

    def _read(self, piece: _Piece) -> bytes:
        manifest = self.draft.manifest
        for (iris, kind), count in piece.counts.items():
            if manifest.collections and iris.base != manifest.base:
                raise LcigraphError(
                    f"the IRIs of {iris.collection} start with {iris.base}, and the others with "
                    f"{manifest.base}. A store has one base: choose it with --base"
                )
            manifest.base = iris.base
            name = iris.collection
            found = self.loaded.setdefault(name, Collection(name, iris.graph, {}))
            found.counts[kind] = found.counts.get(kind, 0) + count
            manifest.collections[name] = found
        data = Path(piece.path).read_bytes()
        os.unlink(piece.path)
        self.draft.quads_added += data.count(b"\n")
        return data


def bulk_load(draft: Draft, nquads: Iterator[bytes]) -> None:
    stream: Any = _Joined(nquads)
    try:
        # Lenient, because we made these IRIs, and checking them again is slow.
        draft.engine.bulk_load(stream, ox.RdfFormat.N_QUADS, lenient=True)
    finally:
        if stream.error:
            raise stream.error


class _Joined(io.RawIOBase):
    """Blocks as one stream. It keeps what went wrong, since Oxigraph would disguise that."""

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks, self._block = blocks, io.BytesIO()
        self.error: BaseException | None = None

    def read(self, size: int = -1) -> bytes:
        try:
            while not (data := self._block.read(size)):
                block = next(self._blocks, None)
                if block is None:
                    break
                self._block = io.BytesIO(block)
        except BaseException as error:
            self.error = error
            raise
        return data
