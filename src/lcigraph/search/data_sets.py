"""Turn data sets into index entries: which are listed, by which texts, and with what weights.

A *listing* is the row of facts that search has on one record: name, place, CAS number and so on.
Each becomes one *entry* of the index. The number beside a text is its weight, from 1 to 1000: the
higher, the more a match in it counts. `listing.exchanges` is a count, and None for records that
cannot have exchanges, such as flows.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from lcigraph.match.substances import formula_of
from lcigraph.model.iris import KINDS, key_of
from lcigraph.model.namespaces import SKOS, STANDARD
from lcigraph.model.ntriples import parse_literal, split_lines, with_terms
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import Listing
from lcigraph.search import places
from lcigraph.search.index import IndexEntry, IndexText
from lcigraph.search.words import fold

_KIND_ORDER = {kind: place for place, kind in enumerate(KINDS)}
_LABELS = {f"<{SKOS}prefLabel>".encode(), f"<{STANDARD['rdfs']}label>".encode()}
# A substance has a flow for each compartment. Only this many, the most used, count as exact hits.
_NAMESAKE_FLOWS_FIRST = 2
_FLOWS_WITHOUT_RECORD = """SELECT flow, min(record), collection, Exchange.name, cas
    FROM Exchange JOIN Process USING (record) WHERE flow != '' GROUP BY flow"""
_USES = "SELECT flow, count(DISTINCT record) FROM Exchange GROUP BY flow"


class DataSets:
    """The newest version of each data set in each collection, by kind and then by name.

    `shared` has each collection's statements that are in no record. They name its places, and the
    flows that are known only from exchanges.
    """

    def __init__(self, rows: Rows, shared: Iterable[bytes]) -> None:
        self._labels: dict[str, list[str]] = defaultdict(list)
        for ntriples in shared:
            for subject, _, term in split_lines(with_terms(ntriples, _LABELS).decode()):
                self._labels[subject[1:-1]].append(parse_literal(term)[0])
        self._areas = {
            key_of(iri): max(labels, key=len)
            for iri, labels in sorted(self._labels.items())
            if "/term/Area/" in iri and labels != [key_of(iri)]
        }
        self._uses: dict[str, int] = dict(rows.database.execute(_USES))
        # Cached, because many data sets have the same place or name.
        self._place_texts = cache(self._texts_of_place)
        self._name_texts, self._list_name = cache(_name_texts), cache(fold)
        listings = newest_listings(rows.select(Listing))
        listings += self._flows_without_record(rows, {listing.data_set for listing in listings})
        self.listings = sorted(listings, key=self._list_order)

    def _list_order(self, listing: Listing) -> tuple[object, ...]:
        name = self._list_name(listing.name or listing.identifier)
        return _KIND_ORDER[listing.kind], not listing.name, name, listing.category, listing.record

    def _flows_without_record(self, rows: Rows, present: set[str]) -> Iterator[Listing]:
        for flow, _, collection, name, cas in rows.database.execute(_FLOWS_WITHOUT_RECORD):
            if flow not in present:
                listing = Listing(flow, flow, "flow", collection, key_of(flow), name=name)
                yield listing._replace(labels="\n".join(self._labels[flow]), cas=key_of(cas))

    def place_names(self, location: str) -> list[str]:
        """Return the codes and names of a place and of all that it lies in."""
        return [*self._own_names(location), *places.wider_names(location), *places.WORLD_NAMES]

    def _own_names(self, location: str) -> list[str]:
        """Return a place's names, with the collection's, as in "Jinan (济南), Shandong (山东)"."""
        stated = re.split("[()]", self._areas.get(location, "").partition(",")[0])
        return [*places.own_names(location), *filter(None, map(str.strip, stated))]

    def entries(self) -> Iterator[IndexEntry]:
        """Yield an index entry for each listing, in their order."""
        exact_names = self._exact_names()
        for listing in self.listings:
            yield IndexEntry(
                self._texts(listing),
                exact_names.get(listing.record, ()),
                listing.identifier,
                self._standing(listing),
                is_last_resort=listing.kind == "process" and not listing.exchanges,
            )

    def _exact_names(self) -> dict[str, list[str]]:
        """Return by record the names that put it first when they are the whole search."""
        names, namesake_flows = defaultdict(list), Counter[str]()
        whole_names = cache(_whole_names)
        for listing in sorted(self.listings, key=lambda row: -self._uses.get(row.data_set, 0)):
            for name in whole_names(listing.name, listing.labels, listing.cas, listing.formula):
                if listing.kind == "flow":
                    if namesake_flows[name] == _NAMESAKE_FLOWS_FIRST:
                        continue
                    namesake_flows[name] += 1
                names[listing.record].append(name)
        return names

    def _texts(self, listing: Listing) -> list[IndexText]:
        texts = [
            *self._name_texts(listing.name, listing.labels, listing.cas, listing.formula),
            IndexText(listing.synonyms, 500),
            # A flow's category is its compartment, without which it is not the right flow.
            IndexText(listing.category, 600 if listing.kind == "flow" else 250),
        ]
        if listing.exchanges is None:
            return texts
        return [
            *texts,
            IndexText(listing.reference_flow, 700, is_name=True),
            IndexText(str(listing.year or ""), 500),
            *self._place_texts(listing.location),
            IndexText(listing.area, 300),
            IndexText(listing.description, 120),
        ]

    def _texts_of_place(self, location: str) -> list[IndexText]:
        return [
            IndexText("; ".join(self._own_names(location)), 700),
            IndexText("; ".join(places.wider_names(location)), 500),
            IndexText("; ".join(places.member_names(location)), 250),
        ]

    def _standing(self, listing: Listing) -> int:
        """Return the multiplier of a data set's score.

        Processes and methods go before flows, newer before older, and used flows before unused.
        """
        if listing.kind == "flow":
            uses = self._uses.get(listing.data_set, 0)
            return 500 + 10 * uses.bit_length() if uses else 350
        if listing.exchanges is None:
            return 1000 if listing.kind in ("method", "methodset", "model") else 300
        return 1000 + min(40, max(0, (listing.year or 0) - 1995))


def _whole_names(name: str, labels: str, cas: str, formula: str) -> set[str]:
    names = name, *labels.split("\n"), cas, cas and f"CAS {cas}", formula_of(cas) or formula
    return set(map(fold, filter(None, names)))


def _name_texts(name: str, labels: str, cas: str, formula: str) -> list[IndexText]:
    names = dict.fromkeys([" ".join(name.split()), *labels.split("\n")])
    texts = [IndexText(text, 1000, is_name=True) for text in names]
    return [*texts, IndexText(f"{cas} {formula_of(cas) or formula}", 800)]


def newest_listings(every: Iterable[Listing]) -> list[Listing]:
    """Return the listings of the newest version of each data set in its collection."""
    listings = list(every)
    newest: dict[tuple[str, str], str] = {}
    for listing in listings:
        key = listing.data_set, listing.collection
        newest[key] = max(listing.version_key, newest.get(key, ""))
    return [row for row in listings if row.version_key == newest[row.data_set, row.collection]]
