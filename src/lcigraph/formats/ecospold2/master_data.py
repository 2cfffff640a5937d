"""Read EcoSpold 2's master data lists of products and elementary flows, as a record per flow."""

from collections.abc import Iterator

from lcigraph.formats.ecospold.container import lift_data_set, split_data_sets
from lcigraph.formats.ecospold2.exchange import plain_id
from lcigraph.formats.ecospold2.process import version_of
from lcigraph.lift.context import Context
from lcigraph.lift.format import XmlReader
from lcigraph.lift.record import Record
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.documents import Document
from lcigraph.read.xml import Element, local_name, namespace_of

# By the root element of a list: the element of its entries, and their class in the field table.
LISTS = {
    "validIntermediateExchanges": ("intermediateExchange", "ListedProduct"),
    "validElementaryExchanges": ("elementaryExchange", "ListedElementaryFlow"),
}


def _read(root: Element, document: Document, context: Context) -> Iterator[Record]:
    entry, class_name = LISTS[local_name(root.tag)]
    node_class = vocabulary("ecospold2").classes[class_name]
    for own_root, _ in split_data_sets(root, frozenset([entry]), document):
        record = Record(context, document)
        source = lift_data_set(record, own_root, node_class, [namespace_of(node_class.tag)])
        version = version_of(source)
        record.identify("flow", plain_id(source.text("masterId")), version)
        record.name(record.core, source.get("name"))
        yield record


def _has_entries(root: Element) -> bool:
    entry, _ = LISTS.get(local_name(root.tag), ("", ""))
    return bool(entry) and any(local_name(child.tag) == entry for child in root)


MASTER_DATA = XmlReader(_has_entries, _read, dict.fromkeys(LISTS, "flow"))
