"""EcoSpold 1 states the per cent of some exchanges that a co-product bears."""

from collections.abc import Iterator

from lcigraph.formats.ecospold1.exchange import by_number
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Allocation, StatedShare
from lcigraph.model.tree import Node

_METHODS = {"0": "physical", "1": "economic"}


def allocation(record: Record) -> Allocation:
    return Allocation(shares=_shares(record.root))


def _shares(data_set: Node) -> Iterator[StatedShare]:
    exchanges = data_set.nodes("exchange")
    for stated in data_set.nodes("allocation"):
        method, percent = (
            _METHODS.get(stated.text("allocationMethod"), ""),
            stated.number("fraction"),
        )
        for product in by_number(exchanges, stated.get("referenceToCoProduct")):
            for exchange in by_number(exchanges, stated.get("referenceToInputOutput")):
                yield StatedShare(method, product, exchange, percent and percent / 100)
