"""Work out the suppliers that an export writes: those stated in the data, and those chosen.

A *link* joins an exchange to its supplier, as `calculate` would. A *choice* is a row of the user's
links file. The *offer* is the supplier's product exchange, and a *side* is input or output.

Other programs link an input only to a supplier of the same flow. So where the supplier has a
different flow, the input gets that flow, and its amount is converted.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from lcigraph.calculating.chain.all_links import AllLinks
from lcigraph.calculating.chain.linking import Link
from lcigraph.calculating.chain.links_file import Choice, exchange_number
from lcigraph.calculating.chain.offers import has_flow_id
from lcigraph.export.neutral import data_sets
from lcigraph.export.neutral.data_sets import INPUT, OUTPUT
from lcigraph.export.neutral.entries import CommentLine, best
from lcigraph.export.neutral.summary import CHANGED, LOST, Summary
from lcigraph.export.neutral.waste import move_to_side
from lcigraph.model.iris import key_of, segment_text
from lcigraph.model.spelling import read_uuid
from lcigraph.rows.database import Rows
from lcigraph.rows.tables import Exchange, Role, Row

Links: TypeAlias = dict[str, dict[str, Link]]  # by the consumer's record and the exchange's part

GUESSED = (
    "suppliers that `calculate` guesses by name, as their flow is another: "
    "choose them in a links file to keep them"
)
OTHER_FLOW = "inputs and outputs given their supplier's flow, since programs link by flow"
MISPLACED = "chosen suppliers whose exchange could not be found in its file"


class Relink(NamedTuple):
    """A chosen supplier for an exchange of a file that otherwise goes back as it was read."""

    place: int  # the exchange's index in the file, from 0
    flow_id: str  # the id of its flow in the file
    provider: str  # the supplier's id; empty if the exchange is to be cut off
    # The supplier's flow, if the exchange must change to it.
    flow: data_sets.ExportFlow | None = None
    factor: float = 1  # from its amount to that in the new flow's reference unit
    # Its side with the new flow; empty if the flow stays, or if it stays an avoided product.
    direction: str = ""

    def is_for(self, flow_id: str) -> bool:
        """Whether the exchange found at `place` is the one meant, judged by its flow's id."""
        return not self.flow_id or (read_uuid(flow_id) or flow_id) == self.flow_id


def goes_by_name(row: Row) -> bool:
    """Whether a row is an exchange with no UUID for its flow or its stated supplier.

    Only the linking rule can then tell what it is linked to.
    """
    if not (isinstance(row, Exchange) and row.role in (Role.FUNCTION, Role.SUPPLIED)):
        return False
    return not has_flow_id(row) or bool(row.supplier and not read_uuid(row.supplier))


def links_of(rows: Rows, choices: Sequence[Choice], summary: Summary) -> Links:
    """Return each link that has a supplier, or that a person chose.

    Raises InputError for a bad choice.
    """
    linked = AllLinks(rows, choices)
    unused = linked.choices.unused(linked.activities)
    summary[LOST, "rows of the links file that name no input"] += len(unused)
    links: Links = defaultdict(dict)
    for link in linked.links:
        if link.supplier or link.choice:
            links[link.consumer.process.record][link.exchange.part] = link
    return dict(links)


def needs_other_flow(link: Link) -> bool:
    """Whether the supplier has a different product, or the links file states a conversion."""
    supplier = link.supplier
    is_other = supplier is not None and supplier.product != link.exchange.product
    return is_other or (supplier is not None and link.stated_conversion is not None)


def count_choice(link: Link, summary: Summary) -> None:
    """Count in the summary what becomes of a link that a person has chosen."""
    if link.supplier:
        summary[CHANGED, "suppliers written from the links file"] += 1
    else:
        what = f"inputs cut off because {link.reason}, which other programs may link by their flow"
        summary[LOST, what] += 1


def _conversion(link: Link, offer: data_sets.ExportExchange) -> tuple[float, str]:
    """Return the factor from the exchange's unit to the reference unit of the supplier's flow.

    With it comes the side on which the exchange must stand: the opposite of the offer's.
    """
    assert link.supplier
    exchange, product = link.exchange, link.supplier.exchanges[0]
    per_unit = (
        abs((exchange.outflow_per_unit or 1) / (product.outflow_per_unit or 1)) * link.conversion
    )
    side = OUTPUT if offer.use.direction == INPUT else INPUT
    return float(f"{per_unit * offer.scale:.15g}"), side


def give_flow(
    exchange: data_sets.ExportExchange, link: Link, offer: data_sets.ExportExchange
) -> None:
    """Give an exchange the flow that its supplier offers, with the scale and side that fit it."""
    assert offer.flow
    exchange.notes.append(CommentLine.of("Flow in the source", best(exchange.use.names)))
    exchange.flow, (exchange.scale, side) = offer.flow, _conversion(link, offer)
    exchange.use = exchange.use._replace(names=offer.flow.names)
    if exchange.is_avoided and (exchange.use.direction, side) == (OUTPUT, INPUT):
        return
    exchange.is_avoided = False
    if exchange.use.direction != side:
        move_to_side(exchange, side)


def relink(
    link: Link, provider: str, offer: data_sets.ExportExchange | None, is_avoided: bool
) -> Relink:
    """Return the edit that gives an exchange of a native file its chosen supplier.

    `offer` is the supplier's exchange, where the flow has to change.
    """
    exchange = link.exchange
    same_flow = Relink(
        int(exchange_number(exchange)) - 1, segment_text(key_of(exchange.flow)), provider
    )
    if not (offer and offer.flow):
        return same_flow
    factor, side = _conversion(link, offer)
    if is_avoided and (exchange.direction, side) == (OUTPUT, INPUT):
        return same_flow._replace(flow=offer.flow, factor=factor)
    factor = factor if exchange.direction == side else -factor
    return same_flow._replace(flow=offer.flow, factor=factor, direction=side)
