"""Suppliers that a person might choose for an input that has none, the likeliest first."""

import heapq
import math
import re
from collections import Counter, defaultdict

from lcigraph.calculating.chain.activities import Function
from lcigraph.calculating.chain.linking import Link, place_code, surroundings
from lcigraph.calculating.chain.offers import Offers

_LEAST_LIKENESS = 0.2
_WEIGHED = 50  # so many of the closest names are then weighed by unit and place


def _words(name: str) -> set[str]:
    """Without plural endings. Chinese has no spaces, so there each character is a word."""
    words = re.findall(r"[\u4e00-\u9fff]|[^\W_\u4e00-\u9fff]+", name.casefold())
    return {word.removesuffix("s") if len(word) > 3 else word for word in words}


class Candidates:
    """Ranks by the words that two names share, rare words counting most; then by unit and place."""

    def __init__(self, offers: Offers) -> None:
        self._holders: dict[str, list[Function]] = defaultdict(list)
        words = {f: _words(f.name) or _words(f.activity.process.name) for f in offers.functions}
        for function in offers.functions:
            for word in sorted(words[function] | _words(function.activity.process.name)):
                self._holders[word].append(function)
        self._count = len(offers.functions)
        self._lengths = {function: self._length(own) for function, own in words.items()}
        self._by_name: dict[str, dict[Function, float]] = {}

    def best(self, link: Link, count: int) -> list[Function]:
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

    def _alike(self, name: str) -> dict[Function, float]:
        """The cosine of the names' weighted words."""
        if name not in self._by_name:
            words, shared = _words(name), Counter[Function]()
            for word in sorted(words):
                shared.update(dict.fromkeys(self._holders.get(word, ()), self._weight(word) ** 2))
            length = self._length(words)
            cosines = {
                f: min(1, weight / length / self._lengths[f]) for f, weight in shared.items()
            }
            closest = heapq.nlargest(_WEIGHED, cosines, key=cosines.__getitem__)
            self._by_name[name] = {f: cosines[f] for f in closest if cosines[f] >= _LEAST_LIKENESS}
        return self._by_name[name]

    def _weight(self, word: str) -> float:
        return math.log(1 + self._count / max(1, len(self._holders.get(word, ()))))

    def _length(self, words: set[str]) -> float:
        return math.hypot(*map(self._weight, sorted(words))) or 1
