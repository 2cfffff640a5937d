"""Changing a store, all or nothing.

A change is made in a new folder, which starts as a hard-linked backup of the current one. Then
`store.json` is replaced to name it. Until that moment nothing that a reader uses is touched.

Each such folder is a *state*, the uncommitted one is the *draft*, and `store.json` is the
*manifest*. A *collection* is one named graph. The *kept links* are the suppliers that a user has
chosen.
"""

import os
import re
import shutil
import sqlite3
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path

import pyoxigraph as ox

from lcigraph.errors import LcigraphError
from lcigraph.export.syntaxes import render
from lcigraph.locks import exclusive_lock
from lcigraph.querying.ontology import ONTOLOGY_GRAPH, ontology_digest, ontology_ntriples
from lcigraph.store.bulk import bulk_load
from lcigraph.store.manifest import (
    LINKS,
    MANIFEST,
    Manifest,
    data_folder,
    manifest_or_new,
    read_manifest,
    readers_lock,
    write_manifest,
)

_WRITER_LOCK = "writer.lock"
_OWN_FILE = re.compile(r"data-[0-9]+(\.lock)?|writer\.lock|\.store\.json\.[0-9]+\.part")
# Oxigraph removes a graph in one transaction, held in memory. Beyond this, the rest is copied.
MOST_QUADS_TO_REMOVE = 300_000
# Each bulk load of a million quads adds a layer of files, and a look-up has to try every layer.
_QUADS_IN_A_LAYER = 1_000_000
# Compacting rewrites the whole store and doubles its size, so a few layers are put up with.
_MOST_LAYERS = 5


class Busy(LcigraphError):
    """Another process is changing the store."""


class Unwritable(LcigraphError):
    """The store's folder may only be read."""


class Draft:
    """The next state of a store, which readers see only after `commit`."""

    def __init__(self, store: Path, manifest: Manifest) -> None:
        self._store, self.manifest = store, manifest
        self.current = data_folder(store, manifest.generation) if manifest.generation else None
        self.quads_changed = 0
        self.folder = self._next_folder()
        if self.current:
            # A read-only store makes a valid backup, since every change ends with a flush.
            ox.Store.read_only(str(self.current)).backup(self.folder)
        self.engine = ox.Store(self.folder)

    def _next_folder(self) -> Path:
        self.manifest.generation += 1
        while data_folder(self._store, self.manifest.generation).exists():
            self.manifest.generation += 1
        return data_folder(self._store, self.manifest.generation)

    def remove(self, names: Iterable[str]) -> None:
        """Remove collections. If they are large, the others are copied to a new folder instead."""
        graphs = [ox.NamedNode(self.manifest.collections.pop(name).graph) for name in names]
        quads = (
            quad
            for removed in graphs
            for quad in self.engine.quads_for_pattern(None, None, None, removed)
        )
        is_large = any(True for _ in islice(quads, MOST_QUADS_TO_REMOVE, None))
        del quads
        if not is_large and self.manifest.collections:
            for graph in graphs:
                self.engine.remove_graph(graph)
        elif graphs:
            self.folder = self._next_folder()
            former, self.engine = self.engine, ox.Store(self.folder)
            self.manifest.ontology, self.manifest.layers = "", 0
            for kept in self.manifest.collections.values():
                self.manifest.layers += 2  # its size is not known, so it may be several
                graph = ox.NamedNode(kept.graph)
                self.engine.bulk_extend(former.quads_for_pattern(None, None, None, graph))

    def add(self, nquads: Iterable[bytes]) -> None:
        # Two steps, since reading `nquads` may call `take_out`, which changes the count too.
        added = bulk_load(self.engine, nquads)
        self.quads_changed += added

    def take_out(self, nquads: bytes) -> None:
        """Remove single statements."""
        for quad in ox.parse(nquads, ox.RdfFormat.N_QUADS, lenient=True):
            self.engine.remove(quad)
            self.quads_changed += 1

    def _layers(self, more_quads: int = 0) -> int:
        return self.manifest.layers + round((self.quads_changed + more_quads) / _QUADS_IN_A_LAYER)

    def needs_compacting(self, more_quads: int = 0) -> bool:
        """Whether the store has too many layers, or will have with that many more quads."""
        return self._layers(more_quads) > _MOST_LAYERS

    @contextmanager
    def compacting(self, is_allowed: bool) -> Iterator[None]:
        """Compact the store while the block runs, if it needs that."""
        if not (is_allowed and self.needs_compacting()):
            yield
            return
        with ThreadPoolExecutor(1) as beside:
            compacted = beside.submit(self.engine.optimize)
            self._count_as_compacted()
            yield
            compacted.result()

    def _count_as_compacted(self) -> None:
        self.manifest.layers, self.quads_changed = 1, 0

    def commit(self, compact: bool) -> None:
        """Make this the store's current state, compacting it first if that is allowed and due."""
        self._carry_links()
        if self.manifest.ontology != (digest := ontology_digest()):
            self.engine.remove_graph(ox.NamedNode(ONTOLOGY_GRAPH))
            bulk_load(self.engine, [render(ontology_ntriples(), "nq", ONTOLOGY_GRAPH)])
            self.manifest.ontology = digest
        self.engine.flush()
        if compact and self.needs_compacting():
            self.engine.optimize()
            self._count_as_compacted()
        self.manifest.layers = self._layers()
        self.close()
        readers_lock(self.folder).touch()
        write_manifest(self._store, self.manifest)

    def _carry_links(self) -> None:
        """Copy the kept links from the current state, unless this one has got its own."""
        if self.current and self.manifest.links and not (self.folder / LINKS).exists():
            with suppress(FileNotFoundError):  # `read_kept` reports the loss
                shutil.copyfile(self.current / LINKS, self.folder / LINKS)

    def close(self) -> None:
        with suppress(AttributeError):
            del self.engine  # Oxigraph has no other way to close a store


@contextmanager
def changing(store: Path, compact: bool = True) -> Iterator[Draft]:
    """Lock a store, and give a draft that is committed if the block ends without an error.

    A new store is made if need be.
    """
    _check_place(store)
    is_new = not store.exists()
    try:
        store.mkdir(parents=True, exist_ok=True)
        lock = exclusive_lock(store / _WRITER_LOCK)
    except OSError as error:
        raise Unwritable(f"cannot write to {store}: {error.strerror}") from error
    if lock is None:
        raise Busy(f"another lcigraph is changing {store}: try again when it has ended")
    draft = None
    try:
        _remove_leftovers(store)
        draft = Draft(store, manifest_or_new(store))
        yield draft
        draft.commit(compact)
    except (OSError, RuntimeError, sqlite3.OperationalError) as error:
        cause = getattr(error, "strerror", None) or error
        raise LcigraphError(f"cannot change {store}, so it stays as it was: {cause}") from error
    finally:
        if draft:
            draft.close()
        with suppress(OSError, LcigraphError):
            _remove_leftovers(store)
        lock.release()
        if is_new and os.listdir(store) == [_WRITER_LOCK]:
            shutil.rmtree(store, ignore_errors=True)


def _check_place(store: Path) -> None:
    """Refuse a path that is neither a store, nor empty, nor left by an interrupted first load."""
    if (store / MANIFEST).exists():
        read_manifest(store)
    elif store.exists():
        names = os.listdir(store) if store.is_dir() else ["a file"]
        visible = [name for name in names if not name.startswith(".")]
        if visible and not (_WRITER_LOCK in names and all(map(_OWN_FILE.fullmatch, visible))):
            raise LcigraphError(f"{store} is not a store, and not empty: name a new folder")


def _remove_leftovers(store: Path) -> None:
    """Remove what killed writers left, and earlier states that nobody reads any more."""
    current = data_folder(store, manifest_or_new(store).generation)
    for path in list(store.iterdir()):
        if not _OWN_FILE.fullmatch(path.name) or path == current:
            continue
        if path.suffix == ".part":
            path.unlink()
        elif path.is_dir() and (lock := exclusive_lock(readers_lock(path))):
            shutil.rmtree(path, ignore_errors=True)
            lock.release()
            readers_lock(path).unlink()
