"""`store.json`: what a store holds, and which of its folders is the current one.

Each change makes a new folder `data-N`, a *state*. The *store format* is the version of the files'
layout, and the *graph format* that of the RDF in them. A *collection* is one database.
"""

import json
import os
from dataclasses import asdict, dataclass, field
from enum import Enum, auto
from pathlib import Path

from lcigraph.errors import LcigraphError
from lcigraph.model.iris import GRAPH_FORMAT_VERSION
from lcigraph.output import whole_file

STORE_FORMAT_VERSION = 3
MANIFEST = "store.json"
# These are in the folder of a state.
LINKS = "links.json"
ROWS = "ledger/rows.sqlite"
SEARCH_INDEX = "ledger/search.sqlite"


class Need(Enum):
    """What a task needs of a store. Each includes those before it."""

    STATEMENTS = auto()  # in today's graph format
    VERDICTS = auto()  # the derived graph: which factors and suppliers apply to which exchanges
    LEDGER = auto()  # the intact copy of every record, with the SQLite rows and search index


@dataclass(frozen=True)
class Collection:
    """A collection in a store, as the manifest lists it."""

    name: str
    graph: str  # the IRI of its named graph
    counts: dict[str, int]  # records, by kind


@dataclass
class Manifest:
    """The content of `store.json`. `generation` is the number of the current state."""

    format: int = STORE_FORMAT_VERSION
    base: str = ""  # the start of all IRIs of its data
    generation: int = 0
    ontology: str = ""  # a digest of the ontology's files, as they were when it was loaded
    collections: dict[str, Collection] = field(default_factory=dict)
    graph_format: int = GRAPH_FORMAT_VERSION
    layers: int = 0  # about how many sets of index files have piled up since the last compaction
    links: int = 0  # how many choices of supplier it keeps, from `load --links`

    def has(self, need: Need) -> bool:
        """Whether the store meets a need, as far as its format versions tell."""
        is_current = self.format == STORE_FORMAT_VERSION or need is Need.STATEMENTS
        return is_current and self.graph_format == GRAPH_FORMAT_VERSION

    def check_current(self, store: Path) -> None:
        """Raise LcigraphError if the statements are in an earlier graph format."""
        if not self.has(Need.STATEMENTS):
            raise LcigraphError(f"the store {store} has yet to be upgraded: try again")


def data_folder(store: Path, generation: int) -> Path:
    """Return the folder of one state of a store."""
    return store / f"data-{generation}"


def readers_lock(data: Path) -> Path:
    """Return the lock file that readers of a state hold, so that it is not removed under them."""
    return data.with_suffix(".lock")


def read_manifest(store: Path) -> Manifest:
    """Read `store.json`. Raises LcigraphError if it is missing, damaged or from a newer release."""
    path = store / MANIFEST
    if not path.is_file():
        raise LcigraphError(
            f"there is no store in {store}. Make one: lcigraph load INPUT --store {store}"
        )
    try:
        stated = json.loads(path.read_bytes())
        if stated["format"] > STORE_FORMAT_VERSION or stated["graph_format"] > GRAPH_FORMAT_VERSION:
            raise LcigraphError(f"a newer lcigraph wrote the store {store}: upgrade to use it")
        collections = {entry["name"]: Collection(**entry) for entry in stated["collections"]}
        generation, layers = int(stated["generation"]), int(stated.get("layers", 0))
        return Manifest(
            stated["format"],
            stated["base"],
            generation,
            stated["ontology"],
            collections,
            stated["graph_format"],
            layers,
            int(stated.get("links", 0)),
        )
    except (ValueError, KeyError, TypeError) as error:
        raise LcigraphError(
            f"{path} is damaged, or is not lcigraph's: load the data into a new folder"
        ) from error


def manifest_or_new(store: Path) -> Manifest:
    """Read a store's manifest, or return an empty one if there is no store yet."""
    return read_manifest(store) if (store / MANIFEST).is_file() else Manifest()


def write_manifest(store: Path, manifest: Manifest) -> None:
    """Replace `store.json`, which is the one step that changes a store for its readers."""
    content = asdict(manifest)
    content["collections"] = [
        asdict(collection) for _, collection in sorted(manifest.collections.items())
    ]
    with whole_file(store / MANIFEST) as stream:
        stream.write(json.dumps(content, indent=2, ensure_ascii=False).encode() + b"\n")
        stream.flush()
        os.fsync(stream.fileno())


def collection_named(name: str, collections: dict[str, Collection], store: Path) -> Collection:
    """Return the collection of that name, or raise an error that lists those there are."""
    if name not in collections:
        held = ", ".join(collections) or "none"
        raise LcigraphError(f"{store} has no collection {name!r}. It has: {held}")
    return collections[name]
