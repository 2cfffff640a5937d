"""ILCD states allocation for each exchange: the per cent of it that each co-product bears."""

from collections.abc import Iterator

from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Allocation, Share
from lcigraph.model.tree import Node, numbered


def allocation(record: Record) -> Allocation:
    return Allocation(shares=_shares(record.root.nodes("exchange")))


def _shares(exchanges: list[Node]) -> Iterator[Share]:
    """A share that stands on the co-product itself holds for the whole process."""
    for exchange in exchanges:
        for stated in exchange.nodes("allocation"):
            percent = stated.number("allocatedFraction")
            for product in numbered(exchanges, stated.text("internalReferenceToCoProduct"))[:1]:
                only_for = None if product is exchange else exchange
                yield Share("", product, only_for, percent and percent / 100)
