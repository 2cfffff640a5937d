"""Read the allocation of an EcoSpold 1 process: each co-product's percentage of an exchange."""

from collections.abc import Iterator

from lcigraph.formats.ecospold1.exchange import by_number
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Allocation, StatedShare
from lcigraph.model.tree import Node

_METHODS = {"0": "physical", "1": "economic"}


def allocation(record: Record) -> Allocation:
    """Return the shares that the process states, as fractions of 1."""
    return Allocation(shares=_shares(record.root))


def _shares(data_set: Node) -> Iterator[StatedShare]:
    exchanges = data_set.nodes("exchange")
    for stated in data_set.nodes("allocation"):
        method = _METHODS.get(stated.text("allocationMethod"), "")
        percent = stated.number("fraction")
        for product in by_number(exchanges, stated.get("referenceToCoProduct")):
            for exchange in by_number(exchanges, stated.get("referenceToInputOutput")):
                yield StatedShare(method, product, exchange, percent and percent / 100)
