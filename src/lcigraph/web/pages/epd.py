"""The results of an environmental product declaration: indicators by life cycle modules."""

import re
from typing import NamedTuple

from lcigraph.lift.record import Record
from lcigraph.model.tree import Node
from lcigraph.web.site import Site

_TABLES = {"lciaResult": "Environmental impacts", "exchange": "Resources, waste and output flows"}
Module = tuple[str, str]  # its name, and the scenario


class Indicator(NamedTuple):
    name: str
    unit: str
    amounts: dict[Module, str]  # a number, or a mark such as ND


class ResultTable(NamedTuple):
    title: str
    modules: list[Module]
    indicators: list[Indicator]


def result_tables(site: Site, record: Record) -> tuple[list[ResultTable], set[Node]]:
    """The tables, and the parts of the source that they show."""
    tables, shown = [], set()
    for key, title in _TABLES.items():
        parts = record.source.nodes(key) if record.source else []
        results = [part for part in parts if part.nodes("epd:amount")]
        indicators = [_indicator(site, record, result) for result in results]
        modules = {module for indicator in indicators for module in indicator.amounts}
        if indicators:
            tables.append(ResultTable(title, sorted(modules, key=_order), indicators))
            shown.update(results)
    return tables, shown


def _indicator(site: Site, record: Record, result: Node) -> Indicator:
    amounts: dict[Module, str] = {}
    for amount in result.nodes("epd:amount"):
        module = amount.text("module"), amount.text("scenarioName")
        text = amount.text("value") or amount.text("statedAmount")
        amounts[module] = f"{amounts[module]}; {text}" if amounts.get(module) else text
    units = site.path_of(result.text("epd:referenceToUnitGroupDataSet/lci:refersTo"))
    group = site.index.resolve(units, record.iris.collection)
    unit = (group and site.unit_of(group)) or result.text("epd:unit")
    return Indicator(result.text("epd:indicator") or "Unnamed", unit, amounts)


def _order(module: Module) -> tuple[list[str], str]:
    """A1, A2, A3, A1-A3, A4: a sum follows the last module in it."""
    steps = re.split("[-–]", module[0])
    return [steps[-1], *steps[:-1]], module[1]
