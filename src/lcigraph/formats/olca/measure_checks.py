"""Check that the flow, the flow property and the unit of an openLCA amount fit each other."""

from collections.abc import Iterator

from lcigraph.formats.olca.flows import flow_name, flow_of
from lcigraph.formats.olca.measures import Measured, measured_in, units_of
from lcigraph.formats.olca.references import first_part, id_of
from lcigraph.match.units import measure_of
from lcigraph.model.descriptions import FlowQuantity
from lcigraph.model.tree import Node
from lcigraph.validate.findings import FullFinding, quoted
from lcigraph.validate.places import Places


def check_measure(places: Places, holder: Node) -> Iterator[FullFinding]:
    """Report a flow property that the node's flow lacks, or a unit that does not fit it.

    It takes any node. One that names no flow property and no unit has no finding.
    """
    stated = first_part(holder, "flowProperty", "targetFlowProperty")
    unit = first_part(holder, "unit", "targetUnit")
    if not (unit or (stated and "flow" in holder.parts)):
        return
    record = places.record
    flow, name = flow_of(record, holder), flow_name(record, holder)
    measured = measured_in(record, flow, name, stated, unit)
    allowed = " or ".join(quoted(quantity.name or quantity.id) for quantity in flow.quantities)
    if stated and measured.quantity and allowed and measured.quantity not in flow.quantities:
        shown = measured.quantity.name or measured.quantity.id
        message = (
            f"{quoted(shown)} is no flow property of {quoted(name)}, so the amount cannot be "
            f"converted to the flow's reference unit. Use {allowed}, or add it to the flow."
        )
        yield places.of(stated).row("olca/wrong-property", shown, message)
    if unit is None:
        return
    if measured.quantity:
        yield from _check_unit(places, unit, measured, measured.quantity)
    symbol = measured.symbol or id_of(unit)
    if stated or any(quantity.is_reference for quantity in measured.quantities):
        return
    if measured.quantities:
        fitting = " or ".join(quoted(quantity.name) for quantity in measured.quantities)
        outcome = "It is read so" if measured.quantity else "It is not converted"
        message = (
            f"No flow property is named, and {quoted(symbol)} is a unit of {fitting}. "
            f"{outcome}, and openLCA would lose the unit. Name the flow property."
        )
        yield places.of(unit).row("olca/no-property", symbol, message)
    elif allowed and all(units_of(record, quantity).sizes for quantity in flow.quantities):
        message = f"{quoted(symbol)} is not among the units of {allowed}. Use one that is."
        yield places.of(unit).row("olca/wrong-unit", symbol, message)


def _check_unit(
    places: Places, unit: Node, measured: Measured, quantity: FlowQuantity
) -> Iterator[FullFinding]:
    """Report a unit that the flow property lacks, or whose name and @id disagree."""
    units, key, name = units_of(places.record, quantity), id_of(unit), unit.text("name")
    if key and key in dict(units.by_id):
        by_name = measure_of(name)
        is_synonym = by_name is not None and by_name == measure_of(measured.symbol)
        if name not in ("", measured.symbol) and not is_synonym:
            message = (
                f"The unit is named {quoted(name)}, but its @id is that of "
                f"{quoted(measured.symbol)}. The @id counts, as in openLCA. Make them agree."
            )
            yield places.of(unit).row("olca/unit-name", name, message)
    elif units.sizes and name not in dict(units.sizes):
        message = (
            f"{quoted(name or key)} is not among the units of {quoted(quantity.name)}. "
            f"Use {units.unit}, or add it to the unit group."
        )
        yield places.of(unit).row("olca/wrong-unit", name or key, message)
    elif units.sizes and key:
        message = (
            f"The @id is not that of {quoted(name)} among the units of {quoted(quantity.name)}. "
            "The name counts here, but openLCA would lose the unit. Correct the @id."
        )
        yield places.of(unit).row("olca/unit-name", name, message)
