"""What EcoSpold 2's listed flows and stored impact indicators mean."""

from collections.abc import Iterator

from lcigraph.formats.ecospold.compartments import compartment_path
from lcigraph.formats.ecospold2.exchange import is_waste, plain_id
from lcigraph.lift.mapping.rules import joined
from lcigraph.lift.record import Record
from lcigraph.model import descriptions as core
from lcigraph.model.tree import Node
from lcigraph.model.values import best_text, texts_of


def describe(record: Record) -> core.Description | None:
    source = record.root
    if record.kind == "flow":
        is_product = source.node_class.name == "ListedProduct"
        kind = core.WASTE if is_waste(source.nodes("classification")) else core.PRODUCT
        names = (best_text(source.get(key)) for key in ("compartment", "subcompartment"))
        cas, path = source.text("casNumber"), compartment_path(next(names), next(names), False)
        return core.FlowDescription(
            kind if is_product else core.ELEMENTARY,
            best_text(source.get("unitName")),
            cas,
            source.text("formula"),
            nature=None if is_product else core.Nature(record.core.text("name"), cas, path),
        )
    return core.ProcessDescription(results=_results(source)) if record.kind == "process" else None


def _results(activity: Node) -> Iterator[core.StatedResult]:
    for found in activity.nodes("impactIndicator"):
        names = [found.get(key) for key in ("impactMethodName", "impactCategoryName", "name")]
        yield core.StatedResult(
            found,
            plain_id(found.text("impactIndicatorId")),
            texts_of(joined(names, ": ")),
            best_text(found.get("unitName")),
            is_impact=True,
            value=found.text("amount"),
        )
