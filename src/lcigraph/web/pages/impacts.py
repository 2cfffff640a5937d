"""The impacts of one process as documented, without its supply chain, and what causes them.

The rule is that of queries/impacts.rq, worked out here from the index because a page cannot wait.
"""

import math
from collections import defaultdict
from statistics import fmean
from typing import NamedTuple

from lcigraph.model.spelling import read_double
from lcigraph.web.index import Entry
from lcigraph.web.pages.exchanges import Exchange
from lcigraph.web.site import Site

_CAUSES_NAMED = 3
_DIRECTIONS = {"Inputs": "Input", "Outputs": "Output"}


class Share(NamedTuple):
    name: str
    start: float  # both in per cent of the sum of all contributions without their signs
    width: float
    is_credit: bool


class Impact(NamedTuple):
    method: Entry
    value: float
    unit: str
    shares: list[Share]


def impacts_of(site: Site, exchanges: list[Exchange]) -> list[Impact]:
    causes: dict[int, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for exchange in exchanges:
        for method, value in _contributions(site, exchange).items():
            causes[method][exchange.name] += value
    methods = map(site.index.numbered, sorted(causes))
    return [
        Impact(one, sum(causes[one.id].values()), site.unit_of(one), _shares(causes[one.id]))
        for one in methods
    ]


def _contributions(site: Site, exchange: Exchange) -> dict[int, float]:
    """The factor for the exchange's location, else the one for none. Of several, their mean."""
    if exchange.is_reminder or not (exchange.flow and exchange.amount):
        return {}
    direction = _DIRECTIONS.get(exchange.direction, exchange.direction)
    factors: dict[tuple[int, str], list[float]] = defaultdict(list)
    for method, location, stated, value in site.index.rows(
        """SELECT record, f.location, direction, value FROM factors f JOIN records ON id = record
        WHERE flow = ? AND f.location IN ('', ?) AND age = 1 AND value NOT NULL ORDER BY 2""",
        *(exchange.flow.data_set, exchange.node.text("geographicalLocation")),
    ):
        if read_double(value) == value:
            is_opposed = direction and stated in _DIRECTIONS.values() and stated != direction
            factors[method, location].append(-float(value) if is_opposed else float(value))
    amount = float(exchange.amount)
    return {method: amount * fmean(found) for (method, _), found in factors.items()}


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
