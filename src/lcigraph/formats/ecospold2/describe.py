"""Describe EcoSpold 2's master data flows and stored impact results for the core layer."""

from collections.abc import Iterator

from lcigraph.formats.ecospold.compartments import compartment_path
from lcigraph.formats.ecospold2.exchange import is_waste, plain_id
from lcigraph.lift.mapping.rules import joined
from lcigraph.lift.record import Record
from lcigraph.model import descriptions as core
from lcigraph.model.tree import Node
from lcigraph.model.values import best_text, texts_of


def describe(record: Record) -> core.Description | None:
    """Return the description of a flow, or an activity's stored results. None for other kinds."""
    source = record.root
    if record.kind == "flow":
        is_product = source.node_class.name == "ListedProduct"
        kind = core.WASTE if is_waste(source.nodes("classification")) else core.PRODUCT
        compartment = best_text(source.get("compartment"))
        subcompartment = best_text(source.get("subcompartment"))
        path = compartment_path(compartment, subcompartment, is_input=False)
        cas = source.text("casNumber")
        return core.FlowDescription(
            kind if is_product else core.ELEMENTARY,
            best_text(source.get("unitName")),
            cas,
            source.text("formula"),
            nature=None if is_product else core.Nature(record.core.text("name"), cas, path),
        )
    return core.ProcessDescription(results=_results(source)) if record.kind == "process" else None


def _results(activity: Node) -> Iterator[core.StatedResult]:
    for indicator in activity.nodes("impactIndicator"):
        names = [indicator.get(key) for key in ("impactMethodName", "impactCategoryName", "name")]
        yield core.StatedResult(
            indicator,
            plain_id(indicator.text("impactIndicatorId")),
            texts_of(joined(names, ": ")),
            best_text(indicator.get("unitName")),
            is_impact=True,
            value=indicator.text("amount"),
        )
