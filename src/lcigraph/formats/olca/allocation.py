"""Read the allocation factors of an openLCA process.

There is one for each product and method, and for causal allocation one for each exchange too.
"""

from collections import defaultdict
from collections.abc import Iterator

from lcigraph.formats.olca.references import first_part, id_of
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Allocation, StatedShare
from lcigraph.model.tree import Node

_METHODS = {f"{name.upper()}_ALLOCATION": name for name in ("physical", "economic", "causal")}


def allocation(record: Record) -> Allocation:
    """Return a process's default method of allocation, and its shares by all methods."""
    process = record.root
    method = _METHODS.get(process.text("defaultAllocationMethod"), "none")
    return Allocation(method, _shares(process))


def _shares(process: Node) -> Iterator[StatedShare]:
    by_flow, by_key = defaultdict(list), {}
    for exchange in process.nodes("exchange"):
        by_flow[id_of(first_part(exchange, "flow"))].append(exchange)
        by_key[_key(exchange)] = exchange
    for factor in process.nodes("allocationFactor"):
        method, named = (
            _METHODS.get(factor.text("allocationType")),
            first_part(factor, "exchangeRef"),
        )
        only_for = by_key.get(_key(named)) if named and method == "causal" else None
        if method and (only_for or method != "causal"):
            for product in by_flow[id_of(first_part(factor, "product"))]:
                yield StatedShare(
                    method, product, only_for, factor.number("value"), factor.text("formula")
                )


def _key(exchange: Node) -> str:
    """Return an exchange's number, else its id, which early packages give instead."""
    return exchange.text("internalId") or id_of(exchange)
