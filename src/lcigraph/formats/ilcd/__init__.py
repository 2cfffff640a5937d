"""Read, check and write ILCD 1.1: data sets in XML or JSON, and category and location files.

Start at `FORMAT` below, which joins the parts. `process.py`, `exchange.py` and `model.py` map to
ISO/TS 14048, and `describe.py` gives the core layer. `tidas.py` and `soda4lca.py` turn JSON into
the XML tree. `writer.py` exports, and `pull.py` downloads from a soda4LCA node.
"""

import re
from collections.abc import Iterator
from functools import cache

from lcigraph.errors import InputError
from lcigraph.formats.ilcd import epd, lists, soda4lca, tidas
from lcigraph.formats.ilcd.access import access
from lcigraph.formats.ilcd.allocation import allocation
from lcigraph.formats.ilcd.describe import describe
from lcigraph.formats.ilcd.json_tree import Tree
from lcigraph.formats.ilcd.model import MODEL
from lcigraph.formats.ilcd.process import PROCESS
from lcigraph.formats.ilcd.references import kind_of
from lcigraph.formats.ilcd.variables import variables
from lcigraph.lift.context import Context
from lcigraph.lift.format import Format, Gist, JsonReader, XmlReader
from lcigraph.lift.lifters.from_xml import lift_element
from lcigraph.lift.lifters.namespaces import in_schema_order
from lcigraph.lift.mapping.rules import joined
from lcigraph.lift.record import Note, Record
from lcigraph.model.fields import NodeClass
from lcigraph.model.table_text import rows_in
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.documents import Document
from lcigraph.read.json import JsonObject, JsonValue
from lcigraph.read.long_lists import LongList
from lcigraph.read.xml import Element, local_name

_NAME_PARTS = (
    "baseName",
    "treatmentStandardsRoutes",
    "mixAndLocationTypes",
    "functionalUnitFlowProperties",
    "flowPropertiesInName",
)
_KINDS = {row["root"]: row["kind"] for row in rows_in("ilcd.kinds")}
# How the file of one data set starts, up to its UUID.
_START_PATTERN = (
    rb"(?:<\?xml[^>]*>\s*)*<(?:\w+:)?%bDataSet\b[^>]*>\s*<(?:\w+:)?\w+Information>\s*"
    rb"<(?:\w+:)?dataSetInformation>\s*<\w+:UUID>([-0-9A-Fa-f]{23}-[0-9A-Fa-f]{12})<"
)
_FILE_STARTS = {
    "flow": re.compile(_START_PATTERN % b"flow"),
    "method": re.compile(_START_PATTERN % b"LCIAMethod"),
}


@cache
def record_classes() -> dict[str, NodeClass]:
    """Return the class of record for each tag that a document's root may have.

    Data sets are also listed by their bare name, for files that have lost their namespace.
    """
    records = vocabulary("ilcd").records
    bare = {
        local_name(node_class.tag): node_class
        for node_class in records
        if node_class.kind != "list"
    }
    return bare | {node_class.tag: node_class for node_class in records}


def _long_lists() -> dict[str, LongList]:
    """Return, by root tag, the list that can make a data set very large: exchanges or factors."""
    return {
        node_class.tag: LongList(
            node_class.by_path[section].tag, node_class.by_path[f"{section}/{item}"].tag
        )
        for node_class in vocabulary("ilcd").records
        for section, item in (("exchanges", "exchange"), ("characterisationFactors", "factor"))
        if section in node_class.by_path
    }


def _recognises(root: Element) -> bool:
    return root.tag in record_classes()


def _read(root: Element, document: Document, context: Context) -> Iterator[Record]:
    record = _lifted(root, document, context)
    _complete(record)
    yield record


def _json_kind(value: JsonValue) -> str:
    if not isinstance(value, JsonObject):
        return ""
    node_class = tidas.record_class(value) or soda4lca.record_class(value)
    return node_class.kind if node_class else ""


def _read_json(value: JsonValue, document: Document, context: Context) -> Iterator[Record]:
    assert isinstance(value, JsonObject)
    tree = _as_tree(value)
    if not _recognises(tree.root):
        cause = f"{tree.root.tag!s} is named like a data set, but its namespace is unknown"
        raise InputError(document.name, cause, tree.root.sourceline)
    # The keys of an object have no order, so none is out of place.
    root = in_schema_order(tree.root, record_classes()[str(tree.root.tag)].content)
    record = _lifted(root, document, context)
    tree.finish(record)
    _complete(record)
    yield record


def _as_tree(stated: JsonObject) -> Tree:
    if tidas.record_class(stated):
        return tidas.as_tree(stated)
    node_class = soda4lca.record_class(stated)
    if node_class and stated.get("@version"):  # TIDAS that was saved without its outermost key
        root = local_name(node_class.tag), stated, stated.sourceline
        return tidas.as_tree(JsonObject.of([root], stated.sourceline))
    return soda4lca.as_tree(stated)


def _lifted(root: Element, document: Document, context: Context) -> Record:
    """Make a record with its source layer from a document's root element."""
    node_class = record_classes()[str(root.tag)]
    record = Record(context, document)
    record.source = source = lift_element(record, root, node_class, _finish_part)
    if root.tag != node_class.tag:
        namespace = node_class.tag[1:].partition("}")[0]
        message = f"{root.tag!s} belongs in the namespace {namespace}. It is read all the same."
        record.note(Note("ilcd/namespace", source, "", message, root, str(root.tag)))
    if node_class.kind == "flow" and record.core.parts:  # its material properties (MatML)
        epd.add_material_properties(record, source, root)
    return record


def _complete(record: Record) -> None:
    """Give a lifted record its identity, names, categories and, if needed, its ISO layer."""
    source = record.source
    assert source
    node_class = source.node_class
    if node_class.kind == "list":
        record.identify("list", record.document.stem, "")
        lists.define_schemes(record, source)
    else:
        record.identify(node_class.kind, source.text("uuid"), source.text("dataSetVersion"))
        record.name(record.core, _names(source))
        lists.link_categories(record, source)
    if record.context.needs.iso and (mapping := FORMAT.mapping_for(node_class)):
        mapping.apply(record)


def _names(source: Node) -> list[Value]:
    """Return the whole name of a data set, in each of its languages."""
    parts = [source.get(key) for key in _NAME_PARTS if key in source.values]
    if len(parts) > 1:
        return joined(parts, "; ")
    return parts[0] if parts else source.get("name") or source.get("shortName")


def _finish_part(record: Record, part: Node) -> None:
    """Link a reference to its target's IRI, or read the results of an EPD's indicator."""
    if "refObjectId" in part.values and part.field:
        if kind := kind_of(part):
            record.add(part, "lci:refersTo", record.iris.data_set(kind, part.text("refObjectId")))
    elif part.parts and epd.has_results(part):
        epd.add_results(record, part)


def _gist(part: Node) -> Gist | None:
    """Return the line in which a page shows a reference or a classification."""
    if part.text("lci:refersTo"):
        texts = [value.text for value in part.get("shortDescription") + part.get("refObjectId")]
        return Gist(texts, version=part.text("referencedVersion"))
    path = lists.class_path(part)
    return Gist([" › ".join(path)], part.text("name")) if path else None


FORMAT = Format(
    name="ilcd",
    readers=[
        XmlReader(
            _recognises, _read, _KINDS, _complete, long_lists=_long_lists, starts=_FILE_STARTS
        ),
        JsonReader(_json_kind, _read_json),
    ],
    mappings=(PROCESS, MODEL),
    describe=describe,
    allocation=allocation,
    variables=variables,
    calculated=("allocation", "processInstance", "referenceToReferenceProcess", "methodology"),
    flow_type="typeOfDataSet",
    synonyms=("synonyms", "shortName"),
    access=access,
    # The fields that `diff` ignores, as Class/field. The class ">" is any reference.
    incidental=(
        *(">/ref*", ">/uri", ">/shortDescription", "*/uuid", "*/timeStamp", "*/dateOfLastRevision"),
        *("*/dataSetVersion", "*/permanentDataSetURI", "*/referenceToPrecedingDataSetVersion"),
        *("*/referenceToReferenceFlow", "LCIAResult/meanAmount"),
        *("Exchange/allocation", "*/exchangeDirection", "*/referenceToFlowDataSet", "*/epd:amount"),
    ),
    gist=_gist,
    pointer=("referenceType", "refObjectId", "referencedVersion"),
    declaration=epd.declaration,
    # The digital files of sources. Where names clash, `pull` makes a folder for each source:
    # external_docs/<uuid>_<version>/report.pdf, whose middle step has 46 characters.
    attachments=re.compile(r"external_docs(?<![^/\\]external_docs)([/\\][-\w.]{46})?[/\\][^/\\]+$"),
)
