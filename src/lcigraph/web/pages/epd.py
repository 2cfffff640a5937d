"""An environmental product declaration: its header, its scenarios, and its results by module."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from lcigraph.export.neutral.entries import best
from lcigraph.export.results import Module, in_order, results_by_module, stated_results
from lcigraph.lift.format import Declaration, Scenario
from lcigraph.lift.record import Record
from lcigraph.model.tree import Node
from lcigraph.web.pages.fields import FieldRow, Fields, Shown
from lcigraph.web.pages.other_amounts import anchor_of

_TITLES = {True: "Environmental impacts", False: "Resources, waste and output flows"}
_AMENDMENT = re.compile(r"\((\+A[0-9])\)$")


class Indicator(NamedTuple):
    name: str
    unit: str
    amounts: dict[Module, str]  # a number, or a mark such as ND
    sums: set[Module]  # those that are added up from their parts
    anchor: str


class ResultTable(NamedTuple):
    title: str
    modules: list[Module]
    indicators: list[Indicator]


def result_tables(record: Record) -> list[ResultTable]:
    tables = []
    for is_impact, title in _TITLES.items():
        indicators = [
            Indicator(
                best(result.names) or "Unnamed",
                result.unit,
                result.by_module(),
                result.sums,
                anchor_of(place),
            )
            for place, result in enumerate(stated_results(record))
            if result.amounts and result.is_impact == is_impact
        ]
        modules = {module for indicator in indicators for module in indicator.amounts}
        if indicators:
            tables.append(ResultTable(title, in_order(modules), indicators))
    return tables


def standard_of(fields: Fields, record: Record, declaration: Declaration) -> list[Shown]:
    """As it is stated. Many name no amendment, which the indicators then tell."""
    stated = _named(fields, declaration.standards)
    names = (result.text("standardIndicator") for result in results_by_module(record))
    amendments = sorted({found[1] for name in names if (found := _AMENDMENT.search(name))})
    words = "".join(one.text for one in stated).replace(" ", "")
    told = (Shown(f"EN 15804{one}", note="by its indicators") for one in amendments)
    unsaid = [one for one in told if one.text[-3:] not in words]
    return stated + unsaid


def owners_of(fields: Fields, declaration: Declaration) -> list[Shown]:
    """Those who answer for the declaration, each with a link if the site has its data set."""
    return _named(fields, declaration.owners)


def _named(fields: Fields, references: Iterable[Node]) -> list[Shown]:
    """Each once, without the references that name nothing."""
    shown = (fields.reference(node)._replace(note="") for node in references)
    return [value for value in dict.fromkeys(shown) if value.text]


def header(fields: Fields, record: Record, declaration: Declaration) -> list[FieldRow]:
    facts = {
        declaration.owner_role: owners_of(fields, declaration),
        "Standard": standard_of(fields, record, declaration),
        "Valid until": [Shown(declaration.valid_until)] if declaration.valid_until else [],
    }
    absent = [Shown("", note="not stated")]
    rows = [FieldRow(label, values or absent) for label, values in facts.items()]
    if declaration.published:
        rows.insert(-1, FieldRow("Published", [Shown(declaration.published)]))
    return rows


def scenarios_of(
    declaration: Declaration, tables: list[ResultTable]
) -> list[tuple[Scenario, list[str]]]:
    """Those that are described or have results, each with its modules."""
    modules = in_order(module for table in tables for module in table.modules)
    scenarios = {one.name: one for one in declaration.scenarios}
    for _, name in modules:
        scenarios.setdefault(name, Scenario(name))
    return [
        (scenario, [module for module, its in modules if its == name])
        for name, scenario in scenarios.items()
        if name
    ]
