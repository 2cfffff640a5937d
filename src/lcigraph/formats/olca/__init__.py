"""Read, check and write openLCA's JSON-LD, schema 1 and 2.

It is read as plain JSON, and its context is never fetched. Start at `FORMAT` below, which joins the
parts. `process.py` and `exchange.py` map to ISO/TS 14048, `describe.py` gives the core layer,
`measures.py` works out units, `repeats.py` spares calculations most exchanges, and `writer.py`
exports.

A *package* is an openLCA zip or folder, with one JSON file for each data set. A *marker* is a file
at its top that describes the package itself, such as `openlca.json` with the schema version.
"""

import re
from collections.abc import Iterator
from contextlib import nullcontext

from lcigraph.formats.olca.allocation import allocation, without_idle_causal_factors
from lcigraph.formats.olca.describe import describe
from lcigraph.formats.olca.folders import FOLDERS
from lcigraph.formats.olca.process import DECLARATION, PROCESS, SYSTEM
from lcigraph.formats.olca.references import category_of, id_of, kind_of
from lcigraph.formats.olca.repeats import RepeatSkipper
from lcigraph.formats.olca.variables import variables
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.categories import link_category
from lcigraph.lift.format import Declaration, Format, Gist, JsonReader
from lcigraph.lift.lifters.from_json import lift_object
from lcigraph.lift.record import Note, Record
from lcigraph.model.access import Access
from lcigraph.model.descriptions import Notation
from lcigraph.model.fields import NodeClass
from lcigraph.model.tree import Node
from lcigraph.model.values import texts_of
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.documents import Document
from lcigraph.read.json import JsonObject, JsonValue, Number, as_text

_COMMON_JSON_KEYS = {"@context", "@type", "name", "description", "version"}
_TYPE_AT_START = re.compile(rb'\s*\{\s*(?:"@context"\s*:\s*"[^"]*"\s*,\s*)?"@type"\s*:\s*"(\w+)"')
_LARGE_KINDS = {b"Flow": "flow", b"ImpactCategory": "method", b"Process": "process"}


def marker_name(stated: JsonObject) -> str:
    """Return which of the files at the top of a package this is, such as "openlca", or ""."""
    if "openlca.org" in str(stated.get("@vocab")):
        return "context"
    if isinstance(stated.get("schemaVersion"), Number) and stated.get("@type") is None:
        return "openlca"
    is_version = isinstance(stated.get("version"), Number) and len(stated.pairs) == 1
    return "olca-schema" if is_version else ""


def _class_of(stated: JsonValue) -> NodeClass | None:
    if not isinstance(stated, JsonObject):
        return None
    tag = "package" if marker_name(stated) else stated.get("@type")
    return _class_named(tag, stated)


def _class_named(tag: JsonValue, stated: JsonObject) -> NodeClass | None:
    is_foreign = "schema.org" in str(stated.get("@context"))  # which has a Project too
    classes = (
        node_class
        for node_class in vocabulary("olca").records
        if node_class.tag == tag and not is_foreign
    )
    return next(classes, None)


def _likely_class(stated: JsonValue, document: Document) -> NodeClass | None:
    """Guess the class of a data set whose @type is misspelt or missing.

    The folder counts too, since openLCA itself goes by the folder alone.
    """
    if not isinstance(stated, JsonObject):
        return None
    word = as_text(stated.get("@type")).strip('[]" ').casefold()
    folders = re.split(r"[/\\]", (document.member or document.path).casefold())[-2:-1]
    tags = [tag for tag in FOLDERS if tag.casefold() == word]
    tags += [tag for tag, folder in FOLDERS.items() if folder in folders]
    node_class = _class_named(tags[0], stated) if tags else None
    if node_class is None:
        return None
    fields = {field.name for field in node_class.content.fields}
    keys = {key for key, _ in stated.pairs}
    has_id = isinstance(stated.get("@id"), str) and "@context" not in keys
    is_alike = len(keys & fields) > len(keys - fields) and keys & fields - _COMMON_JSON_KEYS
    return node_class if has_id or is_alike else None


def _stage_kind(node_class: NodeClass | None) -> str:
    """Return the kind of record that decides when a data set of this class is lifted.

    Records are lifted kind by kind. An EPD is lifted late, with the models, since it takes its
    indicators' units from the methods.
    """
    if node_class is None:
        return ""
    return "model" if node_class.name == "Epd" else node_class.kind


def _kind_by_start(data: bytes) -> str:
    start = _TYPE_AT_START.match(data)
    return _LARGE_KINDS.get(start[1], "") if start else ""


def _read(stated: JsonValue, document: Document, context: Context) -> Iterator[Record]:
    record, stated_class = Record(context, document), _class_of(stated)
    node_class = stated_class or _likely_class(stated, document)
    assert node_class and isinstance(stated, JsonObject)
    skipper, own_id = RepeatSkipper(record), stated.get("@id")
    has_id = isinstance(own_id, str) and own_id.strip()
    with nullcontext() if has_id else context.whole_records():  # as its content then names it
        needs = context.needs
        if node_class.kind == "process" and not needs.causal_shares:
            stated = without_idle_causal_factors(stated)
        # A skipped exchange's unknown keys are not searched for access terms.
        if node_class.name == "Process" and not (needs.reads_statements or needs.withholding):
            stated = skipper.without_repeats(stated)
        record.source = source = lift_object(record, stated, node_class, _finish_part)
    if node_class.kind == "list":
        record.identify("list", marker_name(stated), "")
        yield record
        return
    if not stated_class:
        message = f'The data set is read as if it had "@type": "{node_class.tag}". Write it so.'
        record.note(Note("olca/no-type", source, "", message, source.origin))
    if not id_of(source):
        message = "The data set has no @id, so nothing can refer to it. Give it a UUID."
        record.note(Note("olca/no-id", source, "", message, source.origin))
    record.identify(node_class.kind, id_of(source), source.text("version"))
    record.name(record.core, source.get("name"))
    if node_class.kind != "folder" and (path := category_of(record, source)):
        link_category(record, "openlca", path)
    if context.needs.iso and (mapping := FORMAT.mapping_for(node_class)):
        mapping.apply(record)
        skipper.note_originals()
    yield record


def _finish_part(record: Record, part: Node) -> None:
    """Link a reference to its target's IRI."""
    if part.node_class.name == "Ref" and id_of(part) and (kind := kind_of(part)):
        record.add(part, "lci:refersTo", record.iris.data_set(kind, id_of(part)))


def _access(record: Record) -> Access:
    return Access(terms=texts_of(record.root.get("documentation/restrictionsDescription")))


def _gist(part: Node) -> Gist | None:
    """Return the line in which a page shows a reference."""
    texts = [value.text for key in ("name", "id") for value in part.get(key)]
    return Gist(texts) if part.node_class.name == "Ref" and texts else None


def _declaration(record: Record) -> Declaration:
    """Return what an EPD's page shows beside its results.

    openLCA names no owner and no standard, so the maker and the product category rules stand in.
    """
    makers, rules = map(record.root.nodes, ("manufacturer", "pcr"))
    return Declaration(makers, rules, record.root.text("validUntil")[:10], (), "Manufacturer")


FORMAT = Format(
    name="olca",
    readers=[
        JsonReader(
            lambda stated: _stage_kind(_class_of(stated)),
            _read,
            lambda stated, document: _stage_kind(_likely_class(stated, document)),
            _kind_by_start,
        )
    ],
    mappings=(PROCESS, DECLARATION, SYSTEM),
    describe=describe,
    allocation=allocation,
    variables=variables,
    notation=Notation.OPENLCA,
    # The fields that `diff` ignores, as Class/field. The class ">" is any reference.
    incidental=(
        *(">/*", "*/json*", "*/id", "*/version", "*/lastChange", "*/lastModificationDate"),
        *("Process/lastInternalId", "Process/allocationFactor", "Exchange/defaultProvider"),
        *("Exchange/flow*", "Exchange/unit", "Exchange/*[iI]nput", "Exchange/*Reference"),
        *("ImpactFactor/flow*", "ImpactFactor/unit"),
    ),
    calculated=(
        *("allocationFactor", "defaultAllocationMethod", "parameterScope", "impactCategory"),
        *("isInputParameter", "inputParameter", "isBaseline", "processLink", "member"),
        *("refProcess", "referenceProcess", "refExchange", "referenceExchange"),
        *("targetAmount", "targetFlowProperty", "targetUnit", "jsonType"),
    ),
    synonyms=("synonyms",),
    access=_access,
    gist=_gist,
    pointer=("jsonType", "id", "flowType"),
    declaration=_declaration,
    # Files under bin/. The pattern starts with the literal "bin", and only then looks behind it,
    # because that is faster to search for.
    attachments=re.compile(r"bin(?<![^/\\]bin)[/\\][a-z_]+[/\\][0-9A-Fa-f-]{36}[/\\].+"),
)
