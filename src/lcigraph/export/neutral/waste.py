"""Write waste as ILCD and openLCA do: as a flow that leaves a process and enters a treatment.

A source may mark waste by the group Residues, by a reference that is an input, or by negative
amounts. The role of an exchange (`rows.tables.Role`) hides these differences.

A *use* (`FlowUse`) is what one exchange or characterisation factor says of its flow: name, type,
unit and compartment. Its `type` is MADE or USED where a process makes or takes the flow as a
product, and TREATED where the flow comes in as the reference flow.
"""

from collections.abc import Collection

from lcigraph.calculating.formulas.writing import multiplied
from lcigraph.export.neutral.data_sets import INPUT, OUTPUT, ExportExchange, FlowUse
from lcigraph.export.neutral.flow_uses import MADE, TREATED, USED, stated_amount
from lcigraph.export.neutral.summary import CHANGED, Summary
from lcigraph.model.descriptions import ELEMENTARY, WASTE
from lcigraph.rows.tables import Role

# Waste is an input of the process that treats it, and an output of one that gets rid of it.
_WASTE_DIRECTIONS: dict[str, str] = {Role.FUNCTION: INPUT, Role.SUPPLIED: OUTPUT}


def waste_uses(uses: Collection[FlowUse], stated_type: str) -> set[FlowUse]:
    """Return those uses of one flow that are to be written as waste.

    `stated_type` is the flow's type in its own record, or empty. If that is waste, all uses are.
    Otherwise an elementary flow is never waste. Any other flow is waste if some exchange calls it
    so, or if it has no stated type and a process treats it. Even then, the uses that make or take
    it as a product are left out, so the flow may be split in two.
    """
    types = {stated_type, *(use.type for use in uses)}
    if stated_type == WASTE:
        return set(uses)
    if ELEMENTARY in types:
        return set()
    treated = {use.direction for use in uses if use.type == TREATED and not stated_type}
    # A treatment written as a negative output, as for scrap in ecoinvent, does not make waste of a
    # flow that is also a product: other programs link it correctly as a product.
    is_product = not types.isdisjoint((MADE, USED))
    if WASTE in types or INPUT in treated or (treated and not is_product):
        return {use for use in uses if use.type not in (MADE, USED)}
    return set()


def orient_waste(exchange: ExportExchange, summary: Summary) -> None:
    """Move an exchange of waste to the side that its role asks for, and change its sign."""
    stated, wanted = exchange.use.direction, _WASTE_DIRECTIONS.get(exchange.role)
    is_waste = exchange.flow is not None and exchange.flow.use.type == WASTE
    if not (is_waste and stated and wanted) or stated == wanted or exchange.is_avoided:
        return
    # Only a negative output means treatment. A positive one is really produced, and stays.
    if wanted == INPUT and (exchange.amount or 0) >= 0:
        return
    summary[CHANGED, "amounts of waste moved to the other side, with the opposite sign"] += 1
    move_to_side(exchange, wanted)


def move_to_side(exchange: ExportExchange, wanted: str) -> None:
    """Move an exchange to the other side, with the opposite sign."""
    side = "an input" if exchange.use.direction == INPUT else "an output"
    exchange.notes += stated_amount(exchange, f"Amount in the source, as {side}")
    exchange.use = exchange.use._replace(direction=wanted)
    if exchange.amount is not None:
        exchange.amount = 0.0 - exchange.amount
    exchange.uncertainty = exchange.uncertainty.negated(exchange.amount or 0)
    exchange.formula = multiplied(exchange.formula, -1)
