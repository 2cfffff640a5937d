"""The results of an environmental product declaration: indicators by life cycle modules."""

import re
from typing import NamedTuple

from lcigraph.lift.record import Record
from lcigraph.model.tree import Node

_TITLES = {True: "Environmental impacts", False: "Resources, waste and output flows"}

Module = tuple[str, str]  # its name, and the scenario


class Indicator(NamedTuple):
    name: str
    unit: str
    amounts: dict[Module, str]  # a number, or a mark such as ND
    sums: set[Module]  # those that are added up from their parts


class ResultTable(NamedTuple):
    title: str
    modules: list[Module]
    indicators: list[Indicator]


def result_tables(record: Record) -> list[ResultTable]:
    tables = []
    for is_impact, title in _TITLES.items():
        results = [one for one in results_by_module(record) if one.is_true("isImpact") == is_impact]
        indicators = list(map(_indicator, results))
        modules = {module for indicator in indicators for module in indicator.amounts}
        if indicators:
            tables.append(ResultTable(title, sorted(modules, key=_order), indicators))
    return tables


def results_by_module(record: Record) -> list[Node]:
    return [result for result in record.core.nodes("result") if "byModule" in result.parts]


def _indicator(result: Node) -> Indicator:
    amounts: dict[Module, str] = {}
    sums = set()
    for amount in result.nodes("byModule"):
        module = amount.text("module"), amount.text("scenario")
        text = amount.text("resultValue") or amount.text("mark")
        amounts[module] = f"{amounts[module]}; {text}" if amounts.get(module) else text
        if amount.is_true("isSum"):
            sums.add(module)
    return Indicator(
        result.text("indicator") or "Unnamed", result.text("resultUnit"), amounts, sums
    )


def _order(module: Module) -> tuple[list[str], str]:
    """A1, A2, A3, A1-A3, A4: a sum follows the last module in it."""
    steps = re.split("[-–]", module[0])
    return [steps[-1], *steps[:-1]], module[1]
