"""Suggest suppliers for an input, for `--show links` and a footprint's what-if form.

A supplier is a `Function`: a product that a process makes, or a waste that it treats. `Offers`
lists all of them, and a link's `rivals` are those that offer the input's flow but were not linked.
"""

import heapq
from functools import cache

from lcigraph.calculating.chain.activities import Function
from lcigraph.calculating.chain.linking import Link, place_code, surroundings
from lcigraph.calculating.chain.offers import Offers
from lcigraph.search.index import IndexEntry, IndexText, make_index
from lcigraph.search.ranking import Search

_LEAST_SHARE = 0.3  # a candidate must have this share of the words in the input's name
_WEIGHED = 50  # so many of the closest names are then weighed by unit and place


class Candidates:
    """Searches the offered products for an input's name, and weighs those by unit and place.

    A unit that does not convert only lowers a score, since a links file may state a conversion.
    """

    def __init__(self, offers: Offers) -> None:
        self._functions = offers.functions
        self._index = make_index(map(_entry, offers.functions))
        self._product_index = make_index(IndexEntry([_product_text(f)]) for f in offers.functions)
        self._alike = cache(self._search)

    def best(self, link: Link, count: int) -> list[Function]:
        """Return the likeliest suppliers. Those that offer the input's own flow come first."""
        exchange, consumer = link.exchange, link.consumer
        likeness = self._alike(exchange.name) | dict.fromkeys(link.rivals, 2.0)
        places = surroundings(exchange.location or consumer.process.location)

        def score(function: Function) -> float:
            place = place_code(function.activity.process.location)
            nearness = 1 / (1 + places.index(place)) if place in places else 0
            unit = 1 if function.per_unit_of(exchange) else 0.5
            main_product = 1 if function is function.activity.reference else 0.8
            return likeness[function] * unit * main_product * (1 + nearness / 4)

        # By data set, since the consumer may also be there as a copy or in another version.
        own = consumer.process.data_set
        usable = (f for f in likeness if f.activity.process.data_set != own and f.outflow)
        return heapq.nlargest(count, usable, key=score)

    def _search(self, name: str) -> dict[Function, float]:
        """Return the functions with the closest names, each with its score relative to the best."""
        search = Search(self._index.get, name)
        scores = search.likeness(least_share=_LEAST_SHARE)
        # A process's name also says how it works, and a "gas turbine" supplies no "natural gas".
        # So it needs all of the words, unless its product has one of them.
        has_all_words = search.likeness(least_share=1).keys()
        has_like_product = Search(self._product_index.get, name).likeness().keys()
        plausible = scores.keys() & (has_all_words | has_like_product)
        closest = heapq.nlargest(_WEIGHED, sorted(plausible), key=scores.__getitem__)
        return {self._functions[entry]: scores[entry] / scores[closest[0]] for entry in closest}


def _product_text(function: Function) -> IndexText:
    return IndexText(function.name or function.activity.process.name, 1000, is_name=True)


def _entry(function: Function) -> IndexEntry:
    process = IndexText(function.activity.process.name, 300, is_name=True)
    return IndexEntry([_product_text(function), process])
