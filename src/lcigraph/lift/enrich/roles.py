"""What an input or output is to its process: elementary or not, its product, and its supplier."""

from lcigraph.lift.record import Record
from lcigraph.match.flow_map_files import NO_FLOW
from lcigraph.model.spelling import read_uuid
from lcigraph.model.tree import Node


def is_elementary(exchange: Node) -> bool:
    """Whether an exchange is with nature, by its group, its medium, or its flow's record."""
    return (
        exchange.text("group") in ("Emission", "Resource")
        or exchange.text("receivingEnvironment") in ("Air", "Water", "Ground")
        or exchange.text("lci:flowList") not in ("", NO_FLOW)
    )


def lacks_unit(exchange: Node) -> bool:
    """Whether an exchange names a flow, but neither that nor the exchange gives it a unit."""
    return "lci:flow" in exchange.values and "lci:unit" not in exchange.values


def product_of(record: Record, exchange: Node) -> str:
    """Return the IRI of an exchange's flow, or without a flow an IRI made from its name."""
    name = " ".join(exchange.text("lci:name").casefold().split())
    return exchange.text("lci:flow") or (name and record.iris.data_set("product", name))


def stated_supplier(record: Record, exchange: Node) -> str:
    """Return the `supplier_key` of the process that an exchange names as its supplier, or "".

    ISO/TS 14048 has that in entry 1.2.8.3, the reference to a related external system.
    """
    named = exchange.text("relatedExternalSystem/informationReference")
    return named and supplier_key(record.iris.collection, named)


def supplier_key(collection: str, identifier: str) -> str:
    """Return the key by which exchanges refer to a supplying process.

    A UUID is unique everywhere. Any other id is unique only within its collection (database), whose
    name is put in front.
    """
    return read_uuid(identifier) or f"{collection}/{identifier}"
