"""Read the allocation shares of an ILCD process.

ILCD states for each exchange the per cent of it that each co-product bears. It has room for one
method, with three decimals and no formula. So an export also lists all shares exactly, in an
extension of the process.
"""

import math
from collections.abc import Iterator

from lxml import etree

from lcigraph.lift.record import Record
from lcigraph.model.descriptions import Allocation, StatedShare
from lcigraph.model.namespaces import LCI
from lcigraph.model.tree import Node, numbered
from lcigraph.model.values import Value

EXACT_SHARES, EXACT_SHARE = f"{{{LCI}}}allocationShares", f"{{{LCI}}}share"


def allocation(record: Record) -> Allocation:
    """Return the exact shares of the extension if they still hold, else ILCD's own."""
    exchanges = record.root.nodes("exchange")
    rounded = list(_rounded_shares(exchanges))
    exact = next(_exact_allocations(record, exchanges), None)
    return exact if exact and _still_holds(exact, rounded) else Allocation(shares=rounded)


def _rounded_shares(exchanges: list[Node]) -> Iterator[StatedShare]:
    """Yield ILCD's own shares. One stated on the co-product itself holds for the whole process."""
    for exchange in exchanges:
        for stated in exchange.nodes("allocation"):
            percent = stated.number("allocatedFraction")
            for product in numbered(exchanges, stated.text("internalReferenceToCoProduct"))[:1]:
                only_for = None if product is exchange else exchange
                yield StatedShare("", product, only_for, percent and percent / 100)


def _exact_allocations(record: Record, exchanges: list[Node]) -> Iterator[Allocation]:
    """Yield the allocation in each extension that lists exact shares."""
    for extension in record.core.nodes("extension"):
        if "allocationShares" not in (xml := extension.text("xml")):
            continue
        try:
            element = etree.fromstring(xml.encode(), record.context.parser)
        except etree.XMLSyntaxError:  # edited RDF, which `validate` and `export` report
            continue
        if element.tag == EXACT_SHARES:
            by_number = {exchange.text("dataSetInternalID"): exchange for exchange in exchanges}
            shares = [
                StatedShare(
                    stated.get("method", ""),
                    by_number[stated.get("product", "")],
                    by_number.get(stated.get("exchange", "none")),
                    Value(stated.get("value", "")).number,
                    stated.get("formula", ""),
                )
                for stated in element.iterchildren(EXACT_SHARE)
                if {stated.get("product", ""), stated.get("exchange")} - {None} <= by_number.keys()
            ]
            yield Allocation(element.get("method", ""), shares)


def _still_holds(exact: Allocation, rounded: list[StatedShare]) -> bool:
    """Tell whether the exact shares agree with the rounded ones.

    They do not once another program has changed ILCD's own shares and left the extension.
    """

    def values(shares: list[StatedShare]) -> dict[tuple[str, str], float]:
        return {
            (product.fragment, exchange.fragment if exchange else ""): value or 0
            for _, product, exchange, value, _ in shares
        }

    own = values([share for share in exact.shares if exact.method in ("", share.method)])
    stated = values(rounded)
    return own.keys() == stated.keys() and all(
        math.isclose(own[key], stated[key], rel_tol=1e-4, abs_tol=1e-5) for key in own
    )
