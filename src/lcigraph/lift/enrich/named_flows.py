"""Give every flow that an exchange names a type and a name, even if its data set is missing."""

from collections.abc import Iterable
from typing import NamedTuple

from lcigraph.lift.context import Context
from lcigraph.lift.enrich.core import access_of
from lcigraph.lift.enrich.roles import is_elementary
from lcigraph.lift.record import Record
from lcigraph.model.access import restriction
from lcigraph.model.descriptions import ELEMENTARY, PRODUCT, WASTE
from lcigraph.model.iris import key_of
from lcigraph.model.tree import Node
from lcigraph.model.values import texts_of
from lcigraph.model.vocabulary import vocabulary

_UNKNOWN = "Unknown"


class Mention(NamedTuple):
    """What one exchange says of its flow. Of several, the one that sorts first is used."""

    is_restricted: bool  # of the exchange's process. First, so that an open one's name is preferred
    is_nameless: bool
    is_typeless: bool
    name: str
    type: str  # "Elementary flow", "Product flow", "Waste flow" or "Unknown"
    labels: list[tuple[str, str]]


class NamedFlows(dict[str, Mention]):
    """The best mention of each flow in one collection, by the flow's version-free IRI."""

    def note(self, mentions: Iterable[tuple[str, Mention]]) -> None:
        """Keep each mention that is better than the one held for its flow."""
        for flow, mention in mentions:
            if mention < self.setdefault(flow, mention):
                self[flow] = mention

    def statements(self) -> Iterable[str]:
        """Yield the N-Triples of each flow: its type, its name and its labels."""
        named_flow = vocabulary("core").classes["NamedFlow"]
        for flow, mention in sorted(self.items()):
            node, fields = Node(named_flow), named_flow.fields
            node.values = {
                "flowType": [fields["flowType"].value(mention.type)],
                "name": [fields["name"].value(mention.name)],
                "rdfs:label": [fields["rdfs:label"].value(*label) for label in mention.labels],
            }
            yield f"<{flow}>".join(node.own_statements())


def mentions(record: Record) -> Iterable[tuple[str, Mention]]:
    """Yield for each exchange with a flow that flow's IRI, and what the exchange says of it."""
    is_restricted, collection = bool(restriction(access_of(record.core))), record.iris.collection
    for exchange in record.exchanges:
        if flow := exchange.text("lci:flow"):
            name, key = exchange.text("lci:name"), key_of(flow)
            kind = _implied_type(exchange) or record.context.remembered(
                _type_in_catalog, key, collection
            )
            labels = sorted(texts_of(exchange.get("rdfs:label")))
            mention = Mention(is_restricted, not name, kind == _UNKNOWN, name or key, kind, labels)
            yield flow, mention


def _implied_type(exchange: Node) -> str:
    """Return the type of flow that an exchange's group and environment imply, or "".

    "Residues" is the group of ISO/TS 14048 for waste. Anything else in the technosphere is a
    product.
    """
    group, environment = exchange.text("group"), exchange.text("receivingEnvironment")
    if is_elementary(exchange):
        return ELEMENTARY
    return WASTE if group == "Residues" else PRODUCT if environment == "Technosphere" else ""


def _type_in_catalog(context: Context, key: str, collection: str) -> str:
    known = context.known("flow", key, "", collection)
    stated = known.description.type if known and known.description else ""
    return stated if vocabulary("core").lists["FlowType"].find(stated) else _UNKNOWN
