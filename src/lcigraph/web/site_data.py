"""The content of a site: its records, its index, and what its publisher says about it.

`serve` and `publish` make a `SitePlan`, which can be pickled. Each worker process opens a `Site`
from it, and pages read all their data through that.

A *record* is one version of a data set in one collection, and `entry` is its row in the *index*,
the SQLite file for lists and links. The *ledger* holds the N-Triples of each record and its *rows*,
the typed tables such as Exchange. A *path* is an IRI without the site's base. A *lean* site is a
static one that leaves out pages to fit a free host.
"""

import re
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from lcigraph.calculating.chain.links_file import Choice
from lcigraph.errors import LcigraphError
from lcigraph.lift.context import Context
from lcigraph.lift.lifters.from_rdf import record_from_rdf
from lcigraph.lift.record import Record
from lcigraph.match.places import code_of, name_of
from lcigraph.model.descriptions import ELEMENTARY
from lcigraph.model.iris import segment
from lcigraph.model.ntriples import lines_of
from lcigraph.read.documents import Document
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import Listing
from lcigraph.run.archive import Packed
from lcigraph.search.finder import Finder
from lcigraph.store.ledger import Ledger
from lcigraph.web import wording
from lcigraph.web.addresses import NO_PAGE, Addresses, LeanAddresses, StaticAddresses
from lcigraph.web.index.reading import Index, IndexedRecord
from lcigraph.wording import KIND_NOUNS, counted


@dataclass(frozen=True)
class SiteInfo:
    """What a site says about itself that is not in its data, such as its title and licence."""

    title: str = ""
    publisher: str = ""
    licence: str = ""  # its address
    # The data sets that are not published, as their access is restricted.
    held_back: tuple[tuple[str, int], ...] = ()  # each reason, with its number of data sets
    held_back_suppliers: frozenset[str] = frozenset()  # the `supplier_key` of each such process

    def __post_init__(self) -> None:
        if self.licence and not is_web_address(self.licence):
            raise LcigraphError(
                f"{self.licence!r} is not the address of a licence. "
                "Give one such as https://creativecommons.org/licenses/by/4.0/"
            )


class Dump(NamedTuple):
    """One file of a collection's download as compressed N-Quads."""

    path: str
    size: int
    sha256: str
    statements: int  # not counting those that an earlier file has
    part: int = 1  # a large dump has several parts, each a gzip file of whole records
    piece: int = 0  # from 1, if a part was still too large and was cut by bytes; else 0


@dataclass(frozen=True)
class SitePlan:
    """All that a worker process needs to open the site."""

    data: Path  # the folder with the ledger; in the server it also holds the RDF store
    base: str
    counts: Mapping[str, Mapping[str, int]]  # the records of each collection, by kind
    index: Path
    scratch: Path
    about: SiteInfo
    addresses: Addresses = field(default_factory=Addresses)
    dumps: Mapping[str, list[Dump]] = field(default_factory=dict)  # by collection
    flows_left_out: int = 0  # how many have no page, because nothing uses them
    missing: tuple[str, ...] = ()  # what a lean site has no room for
    choices: Sequence[Choice] = ()  # the choices of suppliers that the store keeps


def is_web_address(text: str) -> bool:
    """Tell whether a text is a valid http or https URL.

    Only these become links: `javascript:` and the like stay text.
    """
    if not re.fullmatch(r"https?://[^\s/\\]\S*", text, re.IGNORECASE):
        return False
    try:
        ox.NamedNode(text)
    except ValueError:
        return False
    return True


class Site:
    """An open site: what pages read their records, rows, statements and search results from."""

    def __init__(self, plan: SitePlan) -> None:
        self.plan, self.about = plan, plan.about
        self.addresses = plan.addresses
        self.is_static = isinstance(plan.addresses, StaticAddresses)
        self.base, self.counts = plan.base, plan.counts
        self._ledger = Ledger(plan.data)
        self.rows = Rows(self._ledger.rows_file)
        self.index = Index(plan.index)
        self._closing = ExitStack()
        self.collections = {segment(name): name for name in sorted(plan.counts)}
        names = list(self.collections.values())
        self.title = self.about.title or (names[0] if len(names) == 1 else "Life cycle inventories")
        self.search_path, self.ontology_path = map(self._free_path, ("search", "ontology"))
        self.compare_path = self._free_path("compare")
        self.dumps = plan.dumps
        self.html_cache: dict[object, str] = {}  # see `Page.each_once`
        self._context = Context.without_inputs(plan.scratch)
        # Cached, because a page and its RDF need the same record one after the other.
        self.record_ntriples = lru_cache(maxsize=1)(self._record_ntriples)

    def _free_path(self, path: str) -> str:
        """Return the path, with hyphens added if a collection already has that name."""
        return self._free_path(path + "-") if path in self.collections else path

    def close(self) -> None:
        self._context.catalog.close()
        self.index.close()
        self.rows.close()
        self._closing.close()

    def search(self, text: str) -> tuple[list[int], list[str]]:
        """Return the ids of the matching records, best first, and notes on the search.

        Only the server can do this: a static site searches in the browser.
        """
        entries, notes = self._finder.search(text)
        return [number for entry in entries if (number := self._ids_of_entries[entry])], notes

    @cached_property
    def _finder(self) -> Finder:
        return self._closing.enter_context(closing(Finder(self._ledger.search_file)))

    @cached_property
    def _ids_of_entries(self) -> list[int | None]:
        """For each entry of the search index, the id of its record in the index of pages."""
        ids = dict(self.index.rows("SELECT path, id FROM records WHERE is_newest"))
        records = self._finder.cells(self._finder.search("")[0], "record")
        return [ids.get(self.path_of(record)) for (record,) in records]

    @cached_property
    def engine(self) -> ox.Store:
        """The RDF store, for SPARQL queries. Only the server has one."""
        return ox.Store.read_only(str(self.plan.data))

    def path_of(self, iri: str) -> str:
        """Return an IRI without the site's base, or "" if it is not under that base."""
        return iri[len(self.base) :] if iri.startswith(self.base) else ""

    def record(self, entry: IndexedRecord) -> Record:
        """Load a record from its statements. A method lacks its factors, which the index has."""
        head = self.index.value("SELECT ntriples FROM heads WHERE path = ?", entry.path)
        ntriples = head or self.record_ntriples(entry.path)
        return record_from_rdf(self._context, Document("", entry.collection, ""), ntriples)

    def statements_about(self, path: str) -> str:
        """Return the N-Triples about that subject that are in no record, from all collections."""
        return self._statements("shared", path)

    def links_to(self, path: str) -> str:
        """Return the N-Triples that have that product or elementary flow as their object."""
        return self._statements("links", path)

    def _statements(self, table: str, path: str) -> str:
        rows = self.index.rows(f"SELECT ntriples FROM {table} WHERE path = ?", path)
        return b"".join(sorted(lines_of("".join(text for (text,) in rows).encode()))).decode()

    def _record_ntriples(self, path: str) -> str:
        query = "SELECT file, offset, size FROM packed WHERE path = ?"
        ((file, offset, size),) = self.index.rows(query, path)
        return b"".join(lines_of(Packed(self._ledger.path(file), offset, size).read())).decode()

    def place_name(self, code: str, collection: str = "") -> str:
        """Return the name for a location code, from a collection's list or else from ISO 3166."""
        for path in [segment(collection)] if collection else self.collections:
            term = self.index.concept(f"{path}/term/Area/{segment(code)}")
            if term and term.name != code:
                return term.name
        return name_of(code_of(code))

    @cached_property
    def places(self) -> dict[str, int]:
        """The number of processes that lie in each place, by the place's code."""
        counts = self.index.rows("SELECT place, count(*) FROM places GROUP BY 1")
        return {path.removeprefix("place/"): count for path, count in counts}

    def has_page(self, path: str) -> bool:
        """Tell whether a path keeps its page. A lean site drops some."""
        return self.addresses.page(path) != NO_PAGE

    @cached_property
    def finds_cas_numbers(self) -> bool:
        """Whether search can find CAS numbers. It needs flows, which a lean site may drop."""
        return bool(self.index.value("SELECT 1 FROM records WHERE is_newest AND cas > ''"))

    @cached_property
    def unlisted_kinds(self) -> list[str]:
        """The kinds of data set, as plural nouns, of which a lean site has dropped any pages."""
        if not isinstance(self.addresses, LeanAddresses):
            return []
        records = self.index.rows("SELECT kind, path FROM records WHERE NOT is_newest ORDER BY id")
        kinds = dict.fromkeys(kind for kind, path in records if not self.has_page(path))
        if self.plan.flows_left_out:
            kinds.setdefault("flow")
        return [KIND_NOUNS[kind][1] for kind in kinds]

    @property
    def search_hint(self) -> str:
        """The placeholder of the search box."""
        return "Name, place or CAS number" if self.finds_cas_numbers else "Name or place"

    def compartment(self, entry: IndexedRecord) -> str:
        """Return an elementary flow's compartment in its database's words; else ""."""
        if entry.kind != "flow" or entry.type not in (ELEMENTARY, ""):
            return ""
        if not entry.category:
            query = "SELECT compartment FROM exchanges WHERE flow = ? AND compartment != ''"
            return self.index.value(query, entry.data_set) or ""
        # "Emissions" says nothing that "Emissions to air" does not.
        steps = pairwise([*self.category_names(entry), ""])
        distinct = (name for name, narrower in steps if not narrower.startswith(name))
        return " › ".join(name for name in distinct if name.casefold() != "elementary flows")

    def category_names(self, entry: IndexedRecord) -> list[str]:
        """Return a record's categories from the widest down, without the category system."""
        lineage = self.index.lineage(entry.category)
        return [category.name for category in lineage if category.path.count("/") > 3]

    def category_name(self, entry: IndexedRecord) -> str:
        """Return the name of a record's own category, or ""."""
        category = self.index.concept(entry.category)
        return category.name if category else ""

    def quality(self, entry: IndexedRecord) -> str:
        """Return one line on a process: its exchanges, documentation score, review and licence."""
        listing = next(self.rows.select(Listing, "record = ?", self.base + entry.path), None)
        if not listing or listing.exchanges is None or listing.documentation is None:
            return ""
        facts = (
            counted(listing.exchanges, "exchange"),
            f"{listing.documentation:.0%} documented",
            wording.excerpt(listing.review, "") or "no review stated",
            wording.excerpt(listing.licence, ""),
        )
        return " · ".join(filter(None, facts))

    def summary(self, entry: IndexedRecord) -> str:
        """Return one line of the facts that tell a record from others with its name."""
        is_plain_flow = entry.kind == "flow" and entry.type.endswith(" flow")
        facts = (
            entry.type if is_plain_flow else wording.kind(entry.kind),
            entry.location,
            entry.year,
            self.compartment(entry) or self.category_name(entry),
            entry.cas and f"CAS {entry.cas}",
            f"in {counted(entry.uses, 'process', 'processes')}" if entry.uses else "",
            entry.collection if len(self.collections) > 1 else "",
        )
        return " · ".join(filter(None, facts))
