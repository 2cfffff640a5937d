"""Finding one's way in an ILCD data set: its name, and its parts by their internal ids."""

from lcigraph.lift.mapping import joined
from lcigraph.model.tree import Node
from lcigraph.model.values import Value

_NAME_PARTS = (
    "baseName",
    "treatmentStandardsRoutes",
    "mixAndLocationTypes",
    "functionalUnitFlowProperties",
    "flowPropertiesInName",
)


def names(source: Node) -> list[Value]:
    """The whole name of a data set, in each of its languages."""
    parts = [source.get(key) for key in _NAME_PARTS if key in source.values]
    if len(parts) > 1:
        return joined(parts, "; ")
    return parts[0] if parts else source.get("name") or source.get("shortName")


def by_internal_id(parts: list[Node], wanted: str) -> list[Node]:
    """The parts that an internal reference means; 007 and 7 are one number."""
    number = wanted.lstrip("+0")
    return [
        part
        for part in (parts if wanted else ())
        if (own := part.text("dataSetInternalID")) and own.lstrip("+0") == number
    ]
