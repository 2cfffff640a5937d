"""Write stated results in ILCD: as plain LCIA results, or for an EPD as ILCD+EPD's extensions.

*Stated* results are those that came with the source data, not those that lcigraph calculates. An
EPD has them by life cycle module, such as A1-A3. An indicator with a `direction` is no impact but
an inventory figure, such as water use, which ILCD+EPD writes as an exchange.
"""

from itertools import count

from lcigraph.export.neutral.data_sets import ExportIndicator, ExportProcess
from lcigraph.export.neutral.summary import LOST
from lcigraph.formats.ilcd.builder import DIRECTIONS, IlcdBuilder
from lcigraph.formats.ilcd.exchange import FLOW
from lcigraph.lift.format import Scenario
from lcigraph.model.spelling import read_date
from lcigraph.model.tree import Node


def add_declaration(builder: IlcdBuilder, process: ExportProcess) -> None:
    """Mark the process as an EPD, with its owner, its last valid day and its scenarios."""
    assert process.declaration
    root, entries, stated = builder.root, process.entries, process.declaration
    entries.take_if("1.1.4", "EPD")
    entries.take_if("1.1.5", "Vertically aggregated")
    fields = {"typeOfDataSet": "EPD", "epd:subType": stated.subtype, "epd:formatVersion": "1.2"}
    # A date that is still there is not a 31 December, so ILCD's year could not hold it. Version 1.3
    # has a field for the day.
    if last_day := read_date(entries.peek("1.1.7.2")):
        fields |= {"epd:expirationDate": last_day, "epd:formatVersion": "1.3"}
        entries.take("1.1.7.2")
    builder.set(root, **fields)
    if stated.owner:
        builder.cite(root, "referenceToOwnershipOfDataSet", [((stated.owner, ""),)])
    named = (
        amount.scenario for indicator in process.indicators for amount in indicator.result.amounts
    )
    scenarios = {name: Scenario(name) for name in named if name} | stated.scenarios
    for name, description, group, is_default in scenarios.values():
        part = builder.part(root, "epd:scenario", scenarioName=name, scenarioGroup=group)
        builder.set(part, isDefault="true" if is_default else "", description=description or name)


def add_results(builder: IlcdBuilder, process: ExportProcess) -> None:
    """Write impacts as LCIA results, and an EPD's other indicators as further exchanges."""
    taken = {exchange.number("dataSetInternalID") for exchange in builder.root.nodes("exchange")}
    free_numbers = (number for number in count() if number not in taken)
    for indicator in process.indicators:
        result = indicator.result
        if not (result.amounts or result.value):
            builder.summary[LOST, "LCIA results with no number"] += 1
        elif not result.amounts:
            part = builder.part(builder.root, "lciaResult", meanAmount=result.value)
            builder.set(part, generalComment=result.unit)
            _refer(builder, part, "referenceToLCIAMethodDataSet", "method", indicator)
        elif indicator.direction:
            part = builder.part(builder.root, "exchange", dataSetInternalID=next(free_numbers))
            builder.set(part, exchangeDirection=DIRECTIONS[indicator.direction])
            builder.set(part, functionType="General reminder flow")
            _refer(builder, part, FLOW, "flow", indicator)
            _by_module(builder, part, indicator)
        else:
            part = builder.part(builder.root, "lciaResult")
            _refer(builder, part, "referenceToLCIAMethodDataSet", "method", indicator)
            _by_module(builder, part, indicator)


def _refer(
    builder: IlcdBuilder, node: Node, key: str, kind: str, indicator: ExportIndicator
) -> None:
    """Refer to an indicator's data set. That is master data, which the package need not hold."""
    is_there = builder.package.holds(kind, indicator.id)
    builder.refer(node, key, kind, indicator.id, indicator.result.names, has_file=is_there)


def _by_module(builder: IlcdBuilder, node: Node, indicator: ExportIndicator) -> None:
    builder.set(node, meanAmount=0)  # the schema demands a number
    for amount in indicator.result.declared:
        part = builder.part(node, "epd:amount", module=amount.module or "not stated")
        builder.set(part, scenarioName=amount.scenario, statedAmount=amount.value)
    if unit := indicator.result.unit:
        group = builder.package.quantities.group_of_one(unit)
        builder.refer(node, "epd:referenceToUnitGroupDataSet", group.kind, group.id, [(unit, "")])
