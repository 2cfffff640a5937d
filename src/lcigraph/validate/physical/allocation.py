"""Find allocation shares that do not add up to 1.

An `Activity` is a process with its exchanges, and a `Function` one of its products. A share holds
for the whole process or for one exchange, under a *method* such as "economic". A `Doubt` is a
finding that has yet to get its file and line.
"""

from collections import defaultdict
from collections.abc import Iterator

from lcigraph.calculating.chain.activities import Activity, Function
from lcigraph.validate.findings import quoted
from lcigraph.validate.physical.inventory import Doubt, doubt_of, figure

_ROUNDING = 0.015  # three shares of 0.33 pass


def incomplete_shares(activity: Activity) -> Iterator[Doubt]:
    """Yield at most one doubt about a process's shares, trying its own method first.

    Shares that are all 0 count as not stated.
    """
    own_method = activity.process.allocation
    functions = {e.part: function for function in activity.functions for e in function.exchanges}
    by_use: dict[tuple[str, str], dict[Function, float]] = defaultdict(dict)
    for share in activity.shares:
        # Programs keep stale shares for single exchanges under a method that is not in use.
        is_stale = share.exchange and own_method not in ("", share.method)
        if share.value is not None and share.product in functions and not is_stale:
            by_use[share.method, share.exchange][functions[share.product]] = share.value
    for method, part in sorted(by_use, key=lambda use: use[0] != own_method):
        shares = by_use.get((method, ""), {}) | by_use[method, part]
        total = sum(shares.values())
        if not total or abs(total - 1) <= _ROUNDING:
            continue
        exchange = next((e for e in activity.exchanges if e.part == part), None)
        which = f"{method} shares".lstrip() + (f" of {quoted(exchange.name)}" if exchange else "")
        effect = "is lost" if total < 1 else "counts twice"
        message = (
            f"The {which} add up to {' + '.join(map(figure, shares.values()))} = {figure(total)}, "
            f"so part of the burden {effect}. Make them add up to 1."
        )
        place = exchange or next(iter(shares)).exchanges[0]
        yield doubt_of(place, "allocation", message)._replace(value=figure(total))
        return
