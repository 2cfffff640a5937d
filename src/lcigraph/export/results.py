"""Read the results that a process states itself, for exports, reports and pages.

They are an EPD's indicators by module and scenario, or LCIA results that are one number each.

A *module* is a life cycle stage of EN 15804, such as A1 or C3.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from lcigraph.lift.format import Declaration, format_of
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import ModuleAmount, Texts
from lcigraph.model.tree import Node
from lcigraph.model.values import texts_of

Module = tuple[str, str]  # its name, and the scenario


class StatedResult(NamedTuple):
    """The result for one indicator. Its numbers are texts, and empty where none is declared."""

    indicator_id: str
    names: Texts
    standard: str  # the standard indicator that it is, as a term of lci:IndicatorScheme
    unit: str
    is_impact: bool  # false for a use of resources, waste or another output
    value: str  # of a result that has no modules
    amounts: list[ModuleAmount]  # by module and scenario

    @property
    def declared(self) -> list[ModuleAmount]:
        """The amounts without those that lifting added up, such as A1-A3 from its parts."""
        return [amount for amount in self.amounts if not amount.is_sum]

    def by_module(self) -> dict[Module, str]:
        """Return each module's number, or a mark such as ND. What is stated twice shows twice."""
        shown: dict[Module, str] = {}
        for amount in self.amounts:
            module, text = (amount.module, amount.scenario), amount.value or amount.stated
            shown[module] = f"{shown[module]}; {text}" if shown.get(module) else text
        return shown

    @property
    def sums(self) -> set[Module]:
        """The modules that are added up from their parts."""
        return {(amount.module, amount.scenario) for amount in self.amounts if amount.is_sum}


def stated_results(record: Record) -> list[StatedResult]:
    """Return the results in the record's core layer, in their order."""
    return [
        StatedResult(
            result.text("indicatorId"),
            texts_of(result.get("indicatorName") or result.get("indicator")),
            result.text("standardIndicator"),
            result.text("resultUnit"),
            result.is_true("isImpact"),
            _number(result),
            list(map(_amount, result.nodes("byModule"))),
        )
        for result in record.core.nodes("result")
    ]


def _number(node: Node) -> str:
    return "" if node.number("resultValue") is None else node.text("resultValue")


def _amount(node: Node) -> ModuleAmount:
    module, scenario, mark = map(node.text, ("module", "scenario", "mark"))
    return ModuleAmount(module, scenario, mark, _number(node), node.is_true("isSum"))


def results_by_module(record: Record) -> list[Node]:
    """Return the nodes of the results that have modules."""
    return [result for result in record.core.nodes("result") if "byModule" in result.parts]


def declaration_of(record: Record) -> Declaration | None:
    """Return what an EPD states beside its results, or None for a process that is no EPD."""
    if not (results_by_module(record) or record.core.text("dataSetType").upper() == "EPD"):
        return None
    own_format = format_of(record)
    return own_format.declaration(record) if own_format else Declaration()


def declared_unit(record: Record) -> str:
    """Return the amount of product that the results are for, such as "1 m2", if it is stated."""
    stated = (record.core.text(key) for key in ("referenceAmount", "referenceUnit"))
    return " ".join(filter(None, stated))


def in_order(modules: Iterable[Module]) -> list[Module]:
    """Sort the distinct modules as in A1, A2, A3, A1-A3, A4: a sum follows its last module."""

    def place(module: Module) -> tuple[list[str], str]:
        steps = re.split("[-–]", module[0])
        return [steps[-1], *steps[:-1]], module[1]

    return sorted(set(modules), key=place)
