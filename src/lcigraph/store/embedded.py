"""Reading a store on disk."""

import io
import os
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any, Self

import pyoxigraph as ox

from lcigraph.errors import LcigraphError
from lcigraph.model.namespaces import prefixes
from lcigraph.store.locks import shared_lock
from lcigraph.store.manifest import Collection, data_folder, read_manifest, readers_lock
from lcigraph.store.results import Results
from lcigraph.store.sparql import check_local, keywords


def run_query(engine: ox.Store, text: str) -> Results:
    """With our prefixes, over all graphs unless the query names its own, and without SERVICE."""
    check_local(text)
    is_union = "FROM" not in keywords(text)
    return Results.of(engine.query(text, prefixes=prefixes(), use_default_graph_as_union=is_union))


class Store:
    """A store as it was when it was opened. Later loads neither disturb it nor show in it."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        while True:
            manifest = read_manifest(self.path)
            # Oxigraph's own folder. It stays while this object is open, for other processes too.
            self.directory = data_folder(self.path, manifest.generation)
            self._lock = shared_lock(readers_lock(self.directory))
            if read_manifest(self.path).generation == manifest.generation:
                break  # else a load has just ended, and may have removed that folder
        self._generation = manifest.generation
        self.base = manifest.base
        self.collections: dict[str, Collection] = manifest.collections
        try:
            self._engine: ox.Store | None = ox.Store.read_only(str(self.directory))
        except (OSError, RuntimeError) as error:
            raise LcigraphError(f"cannot open the store {self.path}: {error}") from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        self._engine = None
        if self._lock:
            self._lock.release()

    @property
    def engine(self) -> ox.Store:
        if self._engine is None:
            raise LcigraphError(f"the store {self.path} has been closed")
        return self._engine

    def is_current(self) -> bool:
        """False once a load or a drop has changed the store. Open it again to see that."""
        return read_manifest(self.path).generation == self._generation

    def collection(self, name: str) -> Collection:
        if name not in self.collections:
            held = ", ".join(self.collections) or "none"
            raise LcigraphError(f"{self.path} has no collection {name!r}. It has: {held}")
        return self.collections[name]

    def query(self, text: str) -> Results:
        return run_query(self.engine, text)

    def record_ntriples(self, iri: str) -> str:
        """One record with all its parts, the record's own statements first. Empty if not there."""
        try:
            subjects = [ox.NamedNode(iri)]
        except ValueError:
            return ""
        graph = ox.NamedNode(iri.rsplit("/", 3)[0]) if iri.count("/") > 5 else ox.DefaultGraph()
        own, seen, lines = iri + "#", set(), []
        for subject in subjects:  # grows as parts are found
            for quad in self.engine.quads_for_pattern(subject, None, None, graph):
                lines.append(f"{quad.triple} .\n")
                part = quad.object
                if type(part) is ox.NamedNode and part.value.startswith(own) and part not in seen:
                    seen.add(part)
                    subjects.append(part)
        return "".join(lines)

    def dump(self, stream: IO[bytes], collections: Iterable[str] | None = None) -> None:
        """Write collections, by default all, as N-Quads. The ontology is left out."""
        for found in map(self.collection, self.collections if collections is None else collections):
            quads: Any = _AsQuads(stream, found.graph)
            self.engine.dump(quads, ox.RdfFormat.N_TRIPLES, from_graph=ox.NamedNode(found.graph))


class _AsQuads(io.RawIOBase):
    """Adds a graph to each line of N-Triples, which is faster than handling quads as objects."""

    def __init__(self, stream: IO[bytes], graph: str) -> None:
        self._stream, self._ending, self._rest = stream, f" <{graph}> .\n".encode(), b""

    def write(self, data: Any) -> int:
        lines, end, self._rest = (self._rest + data).rpartition(b"\n")
        self._stream.write((lines + end).replace(b" .\n", self._ending))
        return len(data)
