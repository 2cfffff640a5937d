"""The country that a location's code lies in."""

from functools import cache

from lcigraph.model.rows import rows_in


@cache
def _codes(keyword: str) -> frozenset[str]:
    rows = rows_in("core.places")
    return frozenset(code for row in rows if row.keyword == keyword for code in row.first.split())


def country_of(location: str) -> str:
    """The country comes first, as in US-CA. Chinese databases put it last, as in SD-CN."""
    code = location.upper()
    if code.endswith("-CN") and code not in _codes("not-in-china"):
        return "CN"
    first = code.partition("-")[0]
    return first if first in _codes("countries") and code not in _codes("regions") else ""
