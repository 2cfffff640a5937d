"""Read the flow data that soda4LCA's extended view puts inside an exchange.

    "flowProperties": [{"name": [...], "meanValue": 1.0, "referenceUnit": "m3", ...}],
    "materialProperties": [{"name": "gross density", "value": "76.0", "unit": "kg/m^3"}]

It is kept as an extension and read from there, so it also counts in RDF and in exported XML.
"""

from lxml import etree

from lcigraph.formats.ilcd.properties import per_unit
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import FlowDescription, Property, Texts
from lcigraph.model.spelling import read_double, read_language
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.read.xml import XML_LANG, Element

_NAMESPACE = "urn:lcigraph:soda4lca"
_NAMESPACES = {"": _NAMESPACE}
TAG = f"{{{_NAMESPACE}}}view"
KEYS = (
    *("referenceFlow", "resultingflowAmount", "resultingFlowAmount", "resolvedFlowVersion"),
    *("flowProperties", "materialProperties", "typeOfFlow", "classification", "locationOfSupply"),
)
# Only the reference property comes with its unit, but ILCD's own Mass is always in kg.
_KNOWN_UNITS = {"93a60a56-a3c8-11da-a746-0800200b9a66": "kg"}


def flow_in_view(record: Record, reference: Node) -> FlowDescription | None:
    """Return the flow as the view in the reference's exchange describes it, if there is one."""
    if "extension" not in record.core.parts:
        return None
    xml = record.cached(_views, record.core).get(reference.fragment.rpartition("/")[0])
    try:
        return _flow(etree.fromstring(xml.encode(), record.context.parser)) if xml else None
    except etree.XMLSyntaxError:  # RDF may have been edited
        return None


def _views(record: Record, core: Node) -> dict[str, str]:
    """Return the XML of each view, by the fragment of the exchange that it is about."""
    return {
        "#" + extension.text("about").rpartition("#")[2]: extension.text("xml")
        for extension in core.nodes("extension")
        if f'"{_NAMESPACE}"' in extension.text("xml")
    }


def _flow(view: Element) -> FlowDescription | None:
    stated = view.findall("flowProperties", _NAMESPACES)
    main = next(
        (entry for entry in stated if _text(entry, "referenceFlowProperty") == "true"), None
    )
    kind, classes = _text(view, "typeOfFlow"), _text(view, "classification/classHierarchy")
    if main is None and not kind:
        return None
    unit, size = ("", "") if main is None else (_unit(main), _number(main, "meanValue"))
    properties = [
        per_unit(_property(entry, _unit(entry), "meanValue"), Value(size), unit)
        for entry in stated
        if entry is not main
    ]
    # With no record of the flow to hold them, they are properties of the input or output.
    materials = view.iterfind("materialProperties", _NAMESPACES)
    properties += (_property(entry, _text(entry, "unit"), "value") for entry in materials)
    return FlowDescription(
        kind,
        unit,
        categories=tuple(filter(None, classes.split(" / "))),
        quantity=() if main is None else _texts(main, "name"),
        size=size,
        supply=_texts(view, "locationOfSupply"),
        properties=properties,
    )


def _property(stated: Element, unit: str, amount_key: str) -> Property:
    return Property(_texts(stated, "name"), unit, _number(stated, amount_key))


def _unit(stated: Element) -> str:
    return _text(stated, "referenceUnit") or _KNOWN_UNITS.get(_text(stated, "uuid").lower(), "")


def _number(element: Element, key: str) -> str:
    return read_double(_text(element, key)) or _text(element, key)


def _text(element: Element, path: str) -> str:
    return element.findtext(path, "", _NAMESPACES).strip()


def _texts(element: Element, key: str) -> Texts:
    children = element.iterfind(key, _NAMESPACES)
    return [
        (child.text, read_language(child.get(XML_LANG, "")) or "")
        for child in children
        if child.text
    ]
