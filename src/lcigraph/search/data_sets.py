"""Which data sets search lists, by which texts each is found, and how much those count."""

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
from lcigraph.search.index import Entry, Text
from lcigraph.search.words import fold

_KIND_ORDER = {kind: place for place, kind in enumerate(KINDS)}
_LABELS = {f"<{SKOS}prefLabel>".encode(), f"<{STANDARD['rdfs']}label>".encode()}
# A substance has a flow for each compartment. So many, the most used, come before all processes.
_NAMESAKE_FLOWS_FIRST = 3
_FLOWS_WITHOUT_RECORD = """SELECT flow, min(record), collection, Exchange.name, cas
    FROM Exchange JOIN Process USING (record) WHERE flow != '' GROUP BY flow"""
_USES = "SELECT flow, count(DISTINCT record) FROM Exchange GROUP BY flow"


class DataSets:
    """The newest version of each data set in each collection, by kind and then by name.

    `shared` has each collection's statements that are in no record. They name its places, and the
    flows that only exchanges tell of.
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
        self._place_texts = cache(self._texts_of_place)
        listings = newest_listings(rows.select(Listing))
        listings += self._flows_without_record(rows, {listing.data_set for listing in listings})
        self.listings = sorted(listings, key=_list_order)

    def _flows_without_record(self, rows: Rows, present: set[str]) -> Iterator[Listing]:
        for flow, _, collection, name, cas in rows.database.execute(_FLOWS_WITHOUT_RECORD):
            if flow not in present:
                listing = Listing(flow, flow, "flow", collection, key_of(flow), name=name)
                yield listing._replace(labels="\n".join(self._labels[flow]), cas=key_of(cas))

    def place_names(self, location: str) -> list[str]:
        """The codes and names of a place and of all that it lies in."""
        return [*self._own_names(location), *places.wider_names(location), *places.WORLD_NAMES]

    def _own_names(self, location: str) -> list[str]:
        """A collection may name it as "Jinan (济南), Shandong (山东), China (中国)"."""
        stated = re.split("[()]", self._areas.get(location, "").partition(",")[0])
        return [*places.own_names(location), *filter(None, map(str.strip, stated))]

    def entries(self) -> Iterator[Entry]:
        """One for each listing, in their order."""
        exact_names = self._exact_names()
        for listing in self.listings:
            yield Entry(
                self._texts(listing),
                exact_names[listing.record],
                listing.identifier,
                self._standing(listing),
                is_last_resort=listing.kind == "process" and not listing.exchanges,
            )

    def _exact_names(self) -> dict[str, list[str]]:
        names, namesake_flows = defaultdict(list), Counter[str]()
        for listing in sorted(self.listings, key=lambda one: -self._uses.get(one.data_set, 0)):
            cas = listing.cas and f"CAS {listing.cas}"
            own = listing.name, *listing.labels.split("\n"), listing.cas, cas, _formula(listing)
            for name in {name.lower() for name in own if name}:
                if listing.kind == "flow":
                    namesake_flows[name] += 1
                if listing.kind != "flow" or namesake_flows[name] <= _NAMESAKE_FLOWS_FIRST:
                    names[listing.record].append(name)
        return names

    def _texts(self, listing: Listing) -> list[Text]:
        names = listing.name, *listing.labels.split("\n")
        texts = [
            *(Text(name, 1000, is_name=True) for name in names),
            Text(f"{listing.cas} {_formula(listing)}".strip(), 800),
            Text(listing.synonyms, 500),
            Text(listing.category, 250),
        ]
        if listing.exchanges is None:
            return texts
        return [
            *texts,
            Text(listing.reference_flow, 700, is_name=True),
            Text(str(listing.year or ""), 500),
            *self._place_texts(listing.location),
            Text(listing.area, 300),
            Text(listing.description, 120),
        ]

    def _texts_of_place(self, location: str) -> list[Text]:
        return [
            Text("; ".join(self._own_names(location)), 700),
            Text("; ".join(places.wider_names(location)), 500),
            Text("; ".join(places.member_names(location)), 250),
        ]

    def _standing(self, listing: Listing) -> int:
        """Processes and methods go before flows, newer before older, and used flows before idle."""
        if listing.kind == "flow":
            uses = self._uses.get(listing.data_set, 0)
            return 500 + 10 * uses.bit_length() if uses else 350
        if listing.exchanges is None:
            return 1000 if listing.kind in ("method", "methodset", "model") else 300
        return 1000 + min(40, max(0, (listing.year or 0) - 1995))


def _formula(listing: Listing) -> str:
    return formula_of(listing.cas) or listing.formula


def newest_listings(every: Iterable[Listing]) -> list[Listing]:
    """Those of the newest version of each data set in its collection."""
    listings = list(every)
    newest: dict[tuple[str, str], str] = {}
    for listing in listings:
        key = listing.data_set, listing.collection
        newest[key] = max(listing.version_key, newest.get(key, ""))
    return [one for one in listings if one.version_key == newest[one.data_set, one.collection]]


def _list_order(listing: Listing) -> tuple[object, ...]:
    name = fold(listing.name or listing.identifier)
    return _KIND_ORDER[listing.kind], not listing.name, name, listing.category, listing.record
