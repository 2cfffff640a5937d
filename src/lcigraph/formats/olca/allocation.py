"""openLCA's allocation factors: one for each product and method, or if causal for each exchange."""

from collections import defaultdict
from collections.abc import Iterator

from lcigraph.formats.olca.references import first, id_of
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Allocation, StatedShare
from lcigraph.model.tree import Node

_METHODS = {f"{name.upper()}_ALLOCATION": name for name in ("physical", "economic", "causal")}


def allocation(record: Record) -> Allocation:
    process = record.root
    method = _METHODS.get(process.text("defaultAllocationMethod"), "none")
    return Allocation(method, _shares(process))


def _shares(process: Node) -> Iterator[StatedShare]:
    by_flow, by_key = defaultdict(list), {}
    for exchange in process.nodes("exchange"):
        by_flow[id_of(first(exchange, "flow"))].append(exchange)
        by_key[_key(exchange)] = exchange
    for factor in process.nodes("allocationFactor"):
        method, named = _METHODS.get(factor.text("allocationType")), first(factor, "exchangeRef")
        only_for = by_key.get(_key(named)) if named and method == "causal" else None
        if method and (only_for or method != "causal"):
            for product in by_flow[id_of(first(factor, "product"))]:
                yield StatedShare(
                    method, product, only_for, factor.number("value"), factor.text("formula")
                )


def _key(exchange: Node) -> str:
    """Early packages give an exchange an id, and no number."""
    return exchange.text("internalId") or id_of(exchange)
