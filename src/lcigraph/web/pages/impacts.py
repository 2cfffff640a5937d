"""The impacts of one process as documented, without its supply chain, and what causes them."""

import math
from collections import defaultdict
from typing import NamedTuple

from lcigraph.lift.record import Record
from lcigraph.querying.library import parse_query
from lcigraph.querying.results import as_text
from lcigraph.web.index import IndexedRecord
from lcigraph.web.pages.exchanges import Exchange
from lcigraph.web.site import Site

_CAUSES_NAMED = 3
_FACTORS = parse_query(
    "the factors of a process",
    """# Parameter: process (process)
# Parameter: version (text = "")
# Parameter: collection (text = "")
SELECT ?lcia ?exchange ?applied ?usable WHERE {
  # Include: applied-factor, for
  # Include: own-candidates
  # End: applied-factor
}""",
)


class Share(NamedTuple):
    name: str
    start: float  # both in per cent of the sum of all contributions without their signs
    width: float
    is_credit: bool


class Impact(NamedTuple):
    method: IndexedRecord
    value: float
    unit: str
    shares: list[Share]
    gaps: list[str]  # the flows whose factors cannot be used, so that there is no value


def impacts_of(site: Site, record: Record, exchanges: list[Exchange]) -> list[Impact]:
    """By the newest version of each method."""
    counted = {
        record.iri + one.node.fragment: one
        for one in exchanges
        if one.amount and not one.is_reminder
    }
    causes: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    gaps: dict[str, set[str]] = defaultdict(set)
    rows = site.store.query(_FACTORS.with_terms({"process": record.iri}, None)).rows
    for method, exchange, factor, usable in sorted(tuple(map(as_text, row)) for row in rows):
        if one := counted.get(exchange):
            causes[site.path_of(method)][one.name] += float(one.amount) * float(factor)
            if usable == "0" and float(one.amount):
                gaps[site.path_of(method)].add(one.name)
    methods = sorted(one for one in map(site.index.at, causes) if one and one.age == 1)
    return [
        Impact(
            one,
            sum(causes[one.path].values()),
            one.unit,
            _shares(causes[one.path]),
            sorted(gaps[one.path]),
        )
        for one in methods
    ]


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
