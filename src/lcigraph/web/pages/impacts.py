"""The impacts of one process as documented, without its supply chain, and what causes them."""

import math
from collections import Counter, defaultdict
from functools import lru_cache
from typing import NamedTuple

from lcigraph.lift.record import Record
from lcigraph.querying.notes import REASONS
from lcigraph.web.content import Site
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.pages.exchanges import Exchange

_CAUSES_NAMED = 3
_GAPS_NAMED = 5


class Share(NamedTuple):
    name: str
    start: float  # both in per cent of the sum of all contributions without their signs
    width: float
    is_credit: bool


class Impact(NamedTuple):
    method: IndexedRecord
    value: float | None  # None where the factors of a flow's own cannot be used
    unit: str
    shares: list[Share]
    per_base_unit: float | None  # where that is another number
    left_out: list[tuple[str, int, list[str]]]  # each reason, how many it holds for, and some names
    matched: int
    taken_as_fossil: int


class Impacts(NamedTuple):
    results: list[Impact]
    base_unit: str
    left_out: list[tuple[str, int, list[str]]]  # by the methods that have no result
    has_emissions: bool
    gaps: dict[str, list[tuple[str, int, list[str]]]]  # the same for each of them, by its path


@lru_cache(maxsize=1)
def _methods(site: Site) -> list[str]:
    """The newest version of each."""
    paths = site.index.rows("SELECT path FROM records WHERE kind = 'method' AND age = 1")
    return [site.base + path for (path,) in paths]


def impacts_of(site: Site, record: Record, exchanges: list[Exchange]) -> Impacts:
    by_iri = {record.iri + one.node.fragment: one for one in exchanges}
    causes: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    topics: dict[str, list[tuple[str, Exchange]]] = defaultdict(list)
    void = set()
    verdicts = site.data.verdicts(record.iri, _methods(site))
    for method, exchange, factor, counts, topic in sorted(verdicts):
        one = by_iri[exchange]
        topics[method].append((topic, one))
        if counts == "1":
            causes[method][one.name] += float(one.amount) * float(factor)
            void |= {method} if topic in REASONS else set()
    base_amount = abs(float(record.core.text("referenceBaseAmount") or 0))
    results = []
    for method, shares in causes.items():
        entry, value = site.index.at(site.path_of(method)), sum(shares.values())
        assert entry
        counted = Counter(topic for topic, _ in topics[method])
        results.append(
            Impact(
                entry,
                None if method in void else value,
                entry.unit,
                [] if method in void else _shares(shares),
                value / base_amount if base_amount not in (0, 1) and method not in void else None,
                _left_out(topics[method]),
                counted["matched"] + counted["fossil"] + counted["mapped"],
                counted["fossil"],
            )
        )
    silent = sorted(topics.keys() - causes.keys())
    return Impacts(
        sorted(results),
        record.core.text("referenceBaseUnit"),
        _left_out([pair for method in silent for pair in topics[method]]),
        any("lci:flowList" in one.node.values for one in exchanges),
        {site.path_of(method): gaps for method in silent if (gaps := _left_out(topics[method]))},
    )


def _left_out(topics: list[tuple[str, Exchange]]) -> list[tuple[str, int, list[str]]]:
    found = []
    for reason, words in REASONS.items():
        if names := {one.place: one.name for topic, one in topics if topic == reason}:
            found.append((words, len(names), sorted(set(names.values()))[:_GAPS_NAMED]))
    return found


def _shares(causes: dict[str, float]) -> list[Share]:
    whole = sum(map(abs, causes.values()))
    if not whole or not math.isfinite(whole):
        return []
    ranked = sorted(causes.items(), key=lambda cause: -abs(cause[1]))
    named, rest = [c for c in ranked[:_CAUSES_NAMED] if c[1]], ranked[_CAUSES_NAMED:]
    if others := sum(abs(value) for _, value in rest):
        named.append(("others", others))
    shares, start = [], 0.0
    for name, value in named:
        shares.append(Share(name, start, 100 * abs(value) / whole, value < 0))
        start += shares[-1].width
    return shares
