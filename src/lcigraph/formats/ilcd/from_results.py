"""Stated results in ILCD: plain LCIA results, and for a declaration the extensions of ILCD+EPD."""

from itertools import count

from lcigraph.export.neutral.data_sets import ExportIndicator, ExportProcess
from lcigraph.export.neutral.summary import LOST
from lcigraph.formats.ilcd.builder import DIRECTIONS, IlcdBuilder
from lcigraph.formats.ilcd.exchange import FLOW
from lcigraph.lift.format import Scenario
from lcigraph.model.spelling import read_date
from lcigraph.model.tree import Node


def declaration(new: IlcdBuilder, own: ExportProcess) -> None:
    """Mark the process as an EPD, with its owner, its last valid day and its scenarios."""
    assert own.declaration
    root, entries, stated = new.root, own.entries, own.declaration
    entries.take_if("1.1.4", "EPD")
    entries.take_if("1.1.5", "Vertically aggregated")
    fields = {"typeOfDataSet": "EPD", "epd:subType": stated.subtype, "epd:formatVersion": "1.2"}
    if last_day := read_date(entries.peek("1.1.7.2")):  # it is not the end of a year
        fields |= {"epd:expirationDate": last_day, "epd:formatVersion": "1.3"}
        entries.take("1.1.7.2")
    new.set(root, **fields)
    if stated.owner:
        new.cite(root, "referenceToOwnershipOfDataSet", [((stated.owner, ""),)])
    named = (amount.scenario for one in own.indicators for amount in one.result.amounts)
    scenarios = {name: Scenario(name) for name in named if name} | stated.scenarios
    for name, description, group, is_default in scenarios.values():
        part = new.part(root, "epd:scenario", scenarioName=name, scenarioGroup=group)
        new.set(part, isDefault="true" if is_default else "", description=description or name)


def results(new: IlcdBuilder, own: ExportProcess) -> None:
    """Write impacts as LCIA results, and an EPD's other indicators as further exchanges."""
    taken = {exchange.number("dataSetInternalID") for exchange in new.root.nodes("exchange")}
    free_numbers = (number for number in count() if number not in taken)
    for indicator in own.indicators:
        result = indicator.result
        if not (result.amounts or result.value):
            new.summary[LOST, "LCIA results with no number"] += 1
        elif not result.amounts:
            part = new.part(new.root, "lciaResult", meanAmount=result.value)
            new.set(part, generalComment=result.unit)
            _refer(new, part, "referenceToLCIAMethodDataSet", "method", indicator)
        elif indicator.direction:
            part = new.part(new.root, "exchange", dataSetInternalID=next(free_numbers))
            new.set(part, exchangeDirection=DIRECTIONS[indicator.direction])
            new.set(part, functionType="General reminder flow")
            _refer(new, part, FLOW, "flow", indicator)
            _by_module(new, part, indicator)
        else:
            part = new.part(new.root, "lciaResult")
            _refer(new, part, "referenceToLCIAMethodDataSet", "method", indicator)
            _by_module(new, part, indicator)


def _refer(new: IlcdBuilder, node: Node, key: str, kind: str, indicator: ExportIndicator) -> None:
    """The data sets of indicators are master data, which a package need not hold."""
    is_there = new.package.holds(kind, indicator.id)
    new.refer(node, key, kind, indicator.id, indicator.result.names, has_file=is_there)


def _by_module(new: IlcdBuilder, node: Node, indicator: ExportIndicator) -> None:
    new.set(node, meanAmount=0)  # the schema demands a number
    for amount in indicator.result.declared:
        part = new.part(node, "epd:amount", module=amount.module or "not stated")
        new.set(part, scenarioName=amount.scenario, statedAmount=amount.value)
    if unit := indicator.result.unit:
        group = new.package.quantities.group_of_one(unit)
        new.refer(node, "epd:referenceToUnitGroupDataSet", group.kind, group.id, [(unit, "")])
