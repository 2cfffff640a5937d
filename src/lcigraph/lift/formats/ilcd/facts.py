"""What other records need to know of an ILCD data set."""

from lcigraph.lift.catalog import Facts
from lcigraph.lift.formats.ilcd import lists
from lcigraph.lift.mapping import joined
from lcigraph.lift.record import Record
from lcigraph.model.tree import Node, Value

_NAME_PARTS = (
    "baseName",
    "treatmentStandardsRoutes",
    "mixAndLocationTypes",
    "functionalUnitFlowProperties",
    "flowPropertiesInName",
)
# What a life cycle model needs to find the exchange at the end of a connection, and its number.
_CONNECTION = (
    "referenceToFlowDataSet/refObjectId",
    "exchangeDirection",
    "location",
    "dataSetInternalID",
)


def names(source: Node) -> list[Value]:
    """The whole name of a data set, in each of its languages."""
    parts = [source.get(key) for key in _NAME_PARTS if key in source.values]
    if len(parts) > 1:
        return joined(parts, "; ")
    return parts[0] if parts else source.get("name") or source.get("shortName")


def _texts(values: list[Value]) -> list[tuple[str, str]]:
    return [value[:2] for value in values]


def by_internal_id(parts: list[Node], wanted: str) -> list[Node]:
    """The parts that an internal reference means; 007 and 7 are one number."""
    number = wanted.lstrip("+0")
    return [
        part
        for part in (parts if wanted else ())
        if (own := part.text("dataSetInternalID")) and own.lstrip("+0") == number
    ]


def _target(references: list[Node]) -> tuple[str, str]:
    """The id and the version that a reference states."""
    for reference in references:
        return reference.text("refObjectId"), reference.text("referencedVersion")
    return "", ""


def facts(record: Record) -> Facts:
    source = record.source
    assert source
    found: Facts = {"names": _texts(record.core.get("rdfs:label"))}
    match record.kind:
        case "process":
            found["exchanges"] = [
                tuple(map(exchange.text, _CONNECTION)) for exchange in source.nodes("exchange")
            ]
        case "flow":
            found |= _flow_facts(source)
        case "flowproperty":
            found["unit_group"] = _target(source.nodes("referenceToReferenceUnitGroup"))
        case "unitgroup":
            units = by_internal_id(source.nodes("unit"), source.text("referenceToReferenceUnit"))
            found["unit"] = units[0].text("name") if units else ""
        case "source":
            found["file"] = source.text("referenceToDigitalFile/uri")
        case "list":
            found["system"] = lists.system_key(source.text("name"))
            found["categories"] = [listed[:2] for listed in lists.listed_categories(source)]
            found["locations"] = list(lists.listed_locations(source))
    return found


def _flow_facts(flow: Node) -> Facts:
    wanted = flow.text("referenceToReferenceFlowProperty")
    properties = flow.nodes("flowProperty")
    reference = by_internal_id(properties, wanted)[:1]
    classified = lists.classifications(flow)
    return {
        "type": flow.text("typeOfDataSet"),
        "categories": lists.class_path(classified[0]) if classified else (),
        "cas": flow.text("casNumber"),
        "formula": flow.text("sumFormula"),
        "supply": _texts(flow.get("locationOfSupply")),
        "property": reference[0].derived(_property) if reference else (("", ""), [], ""),
        "other_properties": [_property(other) for other in properties if other not in reference],
    }


def _property(stated: Node) -> tuple[tuple[str, str], list[tuple[str, str]], str]:
    """Which flow property, what the flow calls it, and how much of it."""
    return (
        _target(stated.nodes("referenceToFlowPropertyDataSet")),
        _texts(stated.get("referenceToFlowPropertyDataSet/shortDescription")),
        stated.text("meanValue"),
    )
