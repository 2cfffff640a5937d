"""The parts of a process's page that show an EPD: its header, scenarios and results by module.

An EPD (environmental product declaration) states results for each *module*, a life cycle stage of
EN 15804 such as A1-A3. A `Module` is a pair: such a stage, and the name of a scenario.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from lcigraph.export.neutral.entries import best
from lcigraph.export.results import Module, in_order, results_by_module, stated_results
from lcigraph.lift.format import Declaration, Scenario
from lcigraph.lift.record import Record
from lcigraph.model.tree import Node
from lcigraph.web.pages.fields import FieldRow, Fields, FieldValue
from lcigraph.web.pages.other_amounts import anchor_of

# By whether the indicators of a table are impacts.
_TITLES = {True: "Environmental impacts", False: "Resources, waste and output flows"}
_AMENDMENT = re.compile(r"\((\+A[0-9])\)$")


class Indicator(NamedTuple):
    """One row of an EPD's results."""

    name: str
    unit: str
    amounts: dict[Module, str]  # a number, or a mark such as ND (not declared)
    sums: set[Module]  # the modules whose amount is a sum of others, as A1-A3 may be
    anchor: str  # the HTML id of its row


class ResultTable(NamedTuple):
    """A table of an EPD's results, with a column for each module and a row for each indicator."""

    title: str
    modules: list[Module]
    indicators: list[Indicator]


def result_tables(record: Record) -> list[ResultTable]:
    """Return an EPD's table of impacts and its table of other indicators, unless they are empty."""
    tables = []
    for is_impact, title in _TITLES.items():
        indicators = [
            Indicator(
                best(result.names) or "Unnamed",
                result.unit,
                result.by_module(),
                result.sums,
                anchor_of(position),
            )
            for position, result in enumerate(stated_results(record))
            if result.amounts and result.is_impact == is_impact
        ]
        modules = {module for indicator in indicators for module in indicator.amounts}
        if indicators:
            tables.append(ResultTable(title, in_order(modules), indicators))
    return tables


def standard_of(fields: Fields, record: Record, declaration: Declaration) -> list[FieldValue]:
    """Return the standards that an EPD follows.

    Many state no amendment of EN 15804, such as +A2. It is then inferred from their indicators.
    """
    stated = _named(fields, declaration.standards)
    names = (result.text("standardIndicator") for result in results_by_module(record))
    amendments = sorted({match[1] for name in names if (match := _AMENDMENT.search(name))})
    stated_text = "".join(standard.text for standard in stated).replace(" ", "")
    return stated + [
        FieldValue(f"EN 15804{amendment}", note="by its indicators")
        for amendment in amendments
        if amendment not in stated_text
    ]


def owners_of(fields: Fields, declaration: Declaration) -> list[FieldValue]:
    """Return those who answer for an EPD, each with a link if the site has its data set."""
    return _named(fields, declaration.owners)


def _named(fields: Fields, references: Iterable[Node]) -> list[FieldValue]:
    """Return what these references name, each once, leaving out those without a name."""
    shown = (fields.reference(node)._replace(note="") for node in references)
    return [value for value in dict.fromkeys(shown) if value.text]


def header(fields: Fields, record: Record, declaration: Declaration) -> list[FieldRow]:
    """Return the facts at the top of an EPD's page: its owner, standard and dates."""
    facts = {
        declaration.owner_role: owners_of(fields, declaration),
        "Standard": standard_of(fields, record, declaration),
        "Valid until": [FieldValue(declaration.valid_until)] if declaration.valid_until else [],
    }
    absent = [FieldValue("", note="not stated")]
    rows = [FieldRow(label, values or absent) for label, values in facts.items()]
    if declaration.published:
        rows.insert(-1, FieldRow("Published", [FieldValue(declaration.published)]))
    return rows


def scenarios_of(
    declaration: Declaration, tables: list[ResultTable]
) -> list[tuple[Scenario, list[str]]]:
    """Return the scenarios that are described or have results, each with its modules."""
    modules = in_order(module for table in tables for module in table.modules)
    scenarios = {scenario.name: scenario for scenario in declaration.scenarios}
    for _, name in modules:
        scenarios.setdefault(name, Scenario(name))
    return [
        (scenario, [module for module, scenario_name in modules if scenario_name == name])
        for name, scenario in scenarios.items()
        if name
    ]
