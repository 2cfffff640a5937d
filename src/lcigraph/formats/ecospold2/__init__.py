"""The EcoSpold 2 format: activities, child activities that inherit from them, and master data.

Start at `_read` here, which makes a record of each activity. `process.py` and `exchange.py` map it
to ISO/TS 14048, and `master_data.py` reads a database's lists of flows.
"""

from collections.abc import Iterator

from lcigraph.formats.ecospold.access import access
from lcigraph.formats.ecospold.container import check_choice, lift_data_set, reader, split_data_sets
from lcigraph.formats.ecospold2.allocation import allocation
from lcigraph.formats.ecospold2.describe import describe
from lcigraph.formats.ecospold2.exchange import DISTRIBUTIONS, plain_id, reference_products
from lcigraph.formats.ecospold2.master_data import MASTER_DATA
from lcigraph.formats.ecospold2.process import ACTIVITY, FULL_CHILD, class_path, version_of
from lcigraph.formats.ecospold2.variables import variables
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.categories import link_category
from lcigraph.lift.format import Format
from lcigraph.lift.record import Note, Record
from lcigraph.model.descriptions import Notation
from lcigraph.model.fields import NodeClass
from lcigraph.model.tree import Node
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.documents import Document
from lcigraph.read.xml import Element, local_name, namespace_of

DATA_SETS = frozenset(["activityDataset", "childActivityDataset"])
NAMESPACES = ("http://www.EcoInvent.org/EcoSpold02",)
_CHILD_NAMESPACE = "http://www.EcoInvent.org/EcoSpold02Child"


def class_of(data_set: Element) -> NodeClass:
    """Return the class of a data set: an activity, a full child, or a child with only differences.

    The last kind has its sections in a namespace of its own.
    """
    if local_name(data_set.tag) == "activityDataset":
        return ACTIVITY.source_class
    if len(data_set) and all(namespace_of(section.tag) != _CHILD_NAMESPACE for section in data_set):
        return FULL_CHILD.source_class
    return vocabulary("ecospold2").classes["ChildDataSet"]


def _read(root: Element, document: Document, context: Context) -> Iterator[Record]:
    for own_root, data_set in split_data_sets(root, DATA_SETS, document):
        record, node_class = Record(context, document), class_of(data_set)
        source = lift_data_set(record, own_root, node_class, NAMESPACES)
        _check_beyond_table(record, source)
        version = version_of(source)
        record.identify(node_class.kind, plain_id(source.text("id")), version, _scope(source))
        record.name(record.core, source.get("activityName"))
        for classification in source.nodes("classification"):
            if path := class_path(classification):
                system = classification.text("classificationSystem").casefold()
                link_category(record, system or "ecospold2", path)
        for mapping in ACTIVITY, FULL_CHILD:
            if mapping.source_class is node_class:
                mapping.apply(record)
        yield record


def _scope(source: Node) -> str:
    """Return the product's id if the activity's id alone may not be unique, and else "".

    Linking a database splits an activity into one data set for each product, all with its id.
    """
    exchanges = source.nodes("intermediateExchange")
    products = reference_products(exchanges)
    is_linked = any("activityLinkId" in exchange.values for exchange in exchanges)
    is_cumulative = source.text("activityType") == "2" and len(exchanges) == len(products) == 1
    if not (is_linked or is_cumulative):
        return ""
    return plain_id(products[0].text("intermediateExchangeId")) if products else ""


def _check_beyond_table(record: Record, source: Node) -> None:
    """Note violations of the schema's choices and unique indexes, which the field table lacks."""
    required = source.node_class.kind == "process"
    for key, groups in (
        ("intermediateExchange", ("inputGroup", "outputGroup")),
        ("elementaryExchange", ("elementaryInputGroup", "elementaryOutputGroup")),
    ):
        check_choice(record, source.nodes(key), groups, required)
    for node in source.walk():
        if node.node_class.name.endswith("Uncertainty"):
            check_choice(record, [node], list(DISTRIBUTIONS), required)
        elif node.node_class.name.endswith("TextAndImage"):
            _check_indexes(record, node, is_general=node in source.nodes("generalComment"))


def _check_indexes(record: Record, description: Node, is_general: bool) -> None:
    """Note the paragraphs and images of a text that repeat an index.

    The schema tells them apart by index and language, and passes over those with no language. Only
    in the general comment does it go by the index alone.
    """
    taken: dict[tuple[str, str], Node] = {}
    where = "the general comment" if is_general else "one language"
    for piece in *description.nodes("paragraph"), *description.nodes("image"):
        index, language = piece.text("index"), "any" if is_general else piece.text("language")
        if index and language and taken.setdefault((index, language), piece) is not piece:
            message = f"The index {index} stands twice in {where}. Give each piece its own."
            record.note(Note("ecospold2/unique", piece, "@index", message, piece.origin, index))


FORMAT = Format(
    name="ecospold2",
    readers=[reader(_read, DATA_SETS, NAMESPACES), MASTER_DATA],
    describe=describe,
    allocation=allocation,
    variables=variables,
    notation=Notation.SPREADSHEET,
    mappings=(ACTIVITY, FULL_CHILD),
    synonyms=("synonym",),
    access=access,
    incidental=(
        *("*/fileGenerator", "*/*Timestamp", "*/*Release", "*/*Revision", "*/id", "*/masterId"),
        *("*/*[cC]ontextId", "*/unitId", "*/*ExchangeId", "*/activity*Id", "*/subcompartmentId"),
    ),
)
