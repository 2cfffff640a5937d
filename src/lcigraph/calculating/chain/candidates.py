"""Suggest suppliers for an input, for `--show links` and a footprint's what-if form."""

import heapq
from functools import cache

from lcigraph.calculating.chain.activities import Function
from lcigraph.calculating.chain.linking import Link, place_code, surroundings
from lcigraph.calculating.chain.offers import Offers
from lcigraph.search.index import IndexEntry, IndexText, make_index
from lcigraph.search.ranking import Search

_LEAST_SHARE = 0.3  # of the words of the input's name
_WEIGHED = 50  # so many of the closest names are then weighed by unit and place


class Candidates:
    """Searches the offered products for an input's name, and weighs those by unit and place."""

    def __init__(self, offers: Offers) -> None:
        self._functions = offers.functions
        self._index = make_index(map(_entry, offers.functions))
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

        usable = (f for f in likeness if f.activity is not consumer and f.outflow)
        return heapq.nlargest(count, usable, key=score)

    def _search(self, name: str) -> dict[Function, float]:
        """Return the functions with the closest names, each with its score relative to the best."""
        scores = Search(self._index.get, name).likeness(least_share=_LEAST_SHARE)
        closest = heapq.nlargest(_WEIGHED, sorted(scores), key=scores.__getitem__)
        return {self._functions[entry]: scores[entry] / scores[closest[0]] for entry in closest}


def _entry(function: Function) -> IndexEntry:
    process_name = function.activity.process.name
    product = IndexText(function.name or process_name, 1000, is_name=True)
    return IndexEntry([product, IndexText(process_name, 300, is_name=True)])
