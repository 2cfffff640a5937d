"""An environmental product declaration: its header, its scenarios, and its results by module."""

import re
from typing import NamedTuple

from lcigraph.lift.format import Declaration, Scenario, format_of
from lcigraph.lift.record import Record
from lcigraph.model.tree import Node
from lcigraph.web.pages.fields import FieldRow, Fields, Shown

_TITLES = {True: "Environmental impacts", False: "Resources, waste and output flows"}
_AMENDMENT = re.compile(r"\((\+A[0-9])\)$")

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


def declaration_of(record: Record) -> Declaration | None:
    """None for a process that is no declaration."""
    if not (results_by_module(record) or record.core.text("dataSetType").upper() == "EPD"):
        return None
    found = format_of(record)
    return found.declaration(record) if found else Declaration()


def standard_of(fields: Fields, record: Record, declaration: Declaration) -> list[Shown]:
    """As it is stated. Many name no amendment, which the indicators then tell."""
    stated = list(dict.fromkeys(map(fields.reference, declaration.standards)))
    names = (result.text("standardIndicator") for result in results_by_module(record))
    amendments = sorted({found[1] for name in names if (found := _AMENDMENT.search(name))})
    words = "".join(one.text for one in stated).replace(" ", "")
    told = (Shown(f"EN 15804{one}", note="by its indicators") for one in amendments)
    unsaid = [one for one in told if one.text[-3:] not in words]
    return [one if one.path else one._replace(note="") for one in stated] + unsaid


def header(fields: Fields, record: Record, declaration: Declaration) -> list[FieldRow]:
    owners = list(map(fields.reference, declaration.owners))
    facts = {
        declaration.owner_role: [one._replace(note="") for one in owners],
        "Standard": standard_of(fields, record, declaration),
        "Valid until": [Shown(declaration.valid_until)] if declaration.valid_until else [],
    }
    absent = [Shown("", note="not stated")]
    return [FieldRow(label, values or absent) for label, values in facts.items()]


def scenarios_of(
    declaration: Declaration, tables: list[ResultTable]
) -> list[tuple[Scenario, list[str]]]:
    """Those that are described or have results, each with its modules."""
    modules = sorted({module for table in tables for module in table.modules}, key=_order)
    scenarios = {one.name: one for one in declaration.scenarios}
    for _, name in modules:
        scenarios.setdefault(name, Scenario(name))
    return [
        (scenario, [module for module, its in modules if its == name])
        for name, scenario in scenarios.items()
        if name
    ]


def _indicator(result: Node) -> Indicator:
    amounts: dict[Module, str] = {}
    sums = set()
    for amount in result.nodes("byModule"):
        module = amount.text("module"), amount.text("scenario")
        text = amount.text("resultValue") or amount.text("mark")
        amounts[module] = f"{amounts[module]}; {text}" if amounts.get(module) else text
        if amount.is_true("isSum"):
            sums.add(module)
    name = result.text("indicator") or "Unnamed"
    return Indicator(name, result.text("resultUnit"), amounts, sums)


def _order(module: Module) -> tuple[list[str], str]:
    """A1, A2, A3, A1-A3, A4: a sum follows the last module in it."""
    steps = re.split("[-–]", module[0])
    return [steps[-1], *steps[:-1]], module[1]
