"""A site: a store, its index, and what its keeper says of it."""

import gc
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from lcigraph.errors import LcigraphError
from lcigraph.lift.context import Context
from lcigraph.lift.from_rdf import record_from_rdf
from lcigraph.lift.record import Record
from lcigraph.lift.settings import Settings
from lcigraph.lift.user_terms import read_user_terms
from lcigraph.match.flow_map import FlowMap
from lcigraph.model.codes import code_lists
from lcigraph.model.iris import segment
from lcigraph.read.documents import Document
from lcigraph.store.embedded import Store
from lcigraph.web import wording
from lcigraph.web.addresses import Addresses, StaticAddresses
from lcigraph.web.index import Index, IndexedRecord
from lcigraph.wording import counted


@dataclass(frozen=True)
class About:
    """What the data cannot tell."""

    title: str = ""
    publisher: str = ""
    licence: str = ""  # its address
    held_back: tuple[tuple[str, int], ...] = ()  # each reason, with its number of data sets

    def __post_init__(self) -> None:
        if self.licence and not is_web_address(self.licence):
            raise LcigraphError(
                f"{self.licence!r} is not the address of a licence. "
                "Give one such as https://creativecommons.org/licenses/by/4.0/"
            )


class Dump(NamedTuple):
    path: str
    size: int
    sha256: str
    statements: int


@dataclass(frozen=True)
class Plan:
    """All that a worker process needs to open the site."""

    store: Path
    data: Path  # the store's state that was checked for restricted data, and indexed
    index: Path
    scratch: Path
    base: str  # where it is not the store's, IRIs are moved on their way out
    about: About
    addresses: Addresses = field(default_factory=Addresses)
    flows_left_out: int = 0
    missing: tuple[str, ...] = ()  # what a lean site has no room for


def is_web_address(text: str) -> bool:
    """Only these become links: `javascript:` and the like stay text."""
    if not re.fullmatch(r"https?://[^\s/\\]\S*", text, re.IGNORECASE):
        return False
    try:
        ox.NamedNode(text)
    except ValueError:
        return False
    return True


class Site:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.base, self.about = plan, plan.base, plan.about
        self.addresses = plan.addresses
        self.is_static = isinstance(plan.addresses, StaticAddresses)
        self.store = Store(plan.store)
        if self.store.directory != plan.data:
            raise LcigraphError(f"the store {plan.store} has been changed meanwhile: start again")
        self.index = Index(plan.index)
        self.collections = {segment(name): name for name in sorted(self.store.collections)}
        names = list(self.collections.values())
        self.title = self.about.title or (names[0] if len(names) == 1 else "Life cycle inventories")
        self.search_path, self.ontology_path = map(self._free_path, ("search", "ontology"))
        self.compare_path = self._free_path("compare")
        self.dumps: dict[str, list[Dump]] = {}  # the parts of each collection's, once written
        self._context = Context(Settings(), read_user_terms(()), plan.scratch, FlowMap())

    def _free_path(self, path: str) -> str:
        """A collection has first claim to its name."""
        return self._free_path(path + "-") if path in self.collections else path

    def close(self) -> None:
        self._context.catalog.close()
        self.index.close()
        self.store.close()

    def path_of(self, iri: str) -> str:
        """Empty for an IRI that is not the data's."""
        return iri[len(self.store.base) :] if iri.startswith(self.store.base) else ""

    def record(self, entry: IndexedRecord) -> Record:
        """A method comes without its factors, which the index has."""
        head = self.index.value("SELECT ntriples FROM heads WHERE path = ?", entry.path)
        ntriples = head or self.store.record_ntriples(self.store.base + entry.path)
        return record_from_rdf(self._context, Document("", entry.collection, ""), ntriples)

    def statements_about(self, path: str) -> str:
        """N-Triples with that subject, from all graphs."""
        quads = self.store.engine.quads_for_pattern(
            ox.NamedNode(self.store.base + path), None, None
        )
        return "".join(sorted({f"{quad.triple} .\n" for quad in quads}))

    def moved(self, ntriples: str) -> str:
        """The store's statements under the site's base. Texts stay as they are."""
        old, new = f"<{self.store.base}", f"<{self.base}"
        if old == new:
            return ntriples
        if not self._in_a_text.search(ntriples):
            return ntriples.replace(old, new)
        lines = (line.partition('"') for line in ntriples.split("\n"))
        return "\n".join(terms.replace(old, new) + mark + text for terms, mark, text in lines)

    @cached_property
    def _in_a_text(self) -> re.Pattern[str]:
        return re.compile(f' "[^\n]*<{re.escape(self.store.base)}')

    def place_name(self, code: str, collection: str = "") -> str:
        """What a location code means, if the collection or ISO 3166-1 says."""
        for path in [segment(collection)] if collection else self.collections:
            term = self.index.concept(f"{path}/term/Area/{segment(code)}")
            if term and term.name != code:
                return term.name
        country = code_lists("iso14048")["Area"].find(code)
        return country.label if country else ""

    def category_name(self, entry: IndexedRecord) -> str:
        category = self.index.concept(entry.category)
        return category.name if category else ""

    def summary(self, entry: IndexedRecord) -> str:
        """What tells a record from others of its name, in one line."""
        is_plain_flow = entry.kind == "flow" and entry.type.endswith(" flow")
        facts = (
            entry.type if is_plain_flow else wording.kind(entry.kind),
            entry.location,
            entry.year,
            self.category_name(entry),
            entry.cas and f"CAS {entry.cas}",
            f"in {counted(entry.uses, 'process', 'processes')}" if entry.uses else "",
            entry.collection if len(self.collections) > 1 else "",
        )
        return " · ".join(filter(None, facts))


def site_in_worker(plan: Plan) -> Site:
    gc.set_threshold(50_000)  # a record is many objects, and few of them are in cycles
    return Site(plan)
