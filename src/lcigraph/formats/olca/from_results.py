"""Stated results in openLCA: an Epd with a Result for each module, or a Result beside a process.

The layout is the one that openLCA gives an ILCD+EPD data set when it imports it (EpdImport.java).
"""

from collections import defaultdict

from lcigraph.export.neutral.data_sets import (
    INPUT,
    DataSet,
    ExportIndicator,
    ExportProcess,
    made_up,
)
from lcigraph.export.neutral.entries import CommentLine, Entries, best
from lcigraph.export.neutral.package import terms_of_access
from lcigraph.export.neutral.summary import CHANGED, MISREAD
from lcigraph.export.results import Module, in_order
from lcigraph.formats.olca.builder import Json, OlcaBuilder, entity, prose
from lcigraph.formats.olca.modules import module_name
from lcigraph.lift.format import Scenario
from lcigraph.match.units import times
from lcigraph.model.spelling import read_date

_Amounts = list[tuple[ExportIndicator, float]]
_CITED = {
    "programOperator": ("contact", "3.2"),
    "dataGenerator": ("contact", "3.5"),
    "verifier": ("contact", "2.6.4"),
    "originalEpd": ("source", "3.8"),
}
_UNDECLARED = "results that are not declared, which are left out since openLCA would show 0"


class ResultWriter:
    """Makes the Result data sets of a package, and the impact categories that they name."""

    def __init__(self, new: OlcaBuilder) -> None:
        self._new = new
        self._categories: dict[str, tuple[ExportIndicator, str]] = {}  # each with its restriction
        self._other_units: set[str] = set()

    def declaration(self, own: ExportProcess) -> tuple[Json, list[Json]]:
        """The fields of the Epd, and the Result of each module and scenario."""
        assert own.declaration
        by_module: dict[Module, _Amounts] = defaultdict(list)
        for indicator in own.indicators:
            for amount in indicator.result.declared:
                if amount.value:
                    by_module[amount[:2]].append((indicator, float(amount.value)))
                else:
                    self._new.summary[CHANGED, _UNDECLARED] += 1
        modules, results = [], []
        for module, scenario in in_order(by_module):
            name = module_name(module, scenario)
            results.append(result := self._result(own, name, by_module[module, scenario]))
            reference = entity("Result", id=result["@id"], name=result["name"])
            modules.append(entity("EpdModule", name=name, multiplier=1.0, result=reference))
        if any(scenario for _, scenario in by_module):
            what = 'scenarios, which become modules such as "C3 - Recycling": do not add up rivals'
            self._new.summary[CHANGED, what] += len({name for _, name in by_module} - {""})
        product = self._product(own)
        product.pop("isInput", None)
        fields = {"product": product and entity("EpdProduct", **product), "modules": modules}
        return self._documentation(own) | fields, results

    def _documentation(self, own: ExportProcess) -> Json:
        assert own.declaration
        new, entries, subtype = self._new, own.entries, own.declaration.subtype
        cited = {key: (kind, entries.take_first(number)) for key, (kind, number) in _CITED.items()}
        if own.declaration.owner:
            cited["manufacturer"] = "contact", ((own.declaration.owner, ""),)
        fields: Json = {
            key: new.reference(new.package.cited(kind, texts, own), own)
            for key, (kind, texts) in cited.items()
            if texts
        }
        for key, number in ("validFrom", "1.1.7.1"), ("validUntil", "1.1.7.2"):
            if day := read_date(entries.peek(number)):
                fields[key] = day
                entries.take(number)
        entries.take_if("1.1.4", "EPD")
        entries.take_if("1.1.5", "Vertically aggregated")
        fields["epdType"] = subtype.upper().replace(" ", "_")
        fields["location"] = new.location(best(entries.take_first("1.1.8.1")))
        fields["manufacturing"] = prose(entries.take("1.1.6.2"))
        own.notes += [*map(_scenario_note, own.declaration.scenarios.values()), *entries.notes()]
        return fields

    def totals(self, own: ExportProcess) -> list[Json]:
        """A Result for the LCIA results that are one number each, if the process has any."""
        plain = [one for one in own.indicators if not one.result.amounts]
        amounts = [(one, float(one.result.value)) for one in plain if one.result.value]
        self._new.summary[CHANGED, _UNDECLARED] += len(plain) - len(amounts)
        if not amounts:
            return []
        self._new.summary[
            CHANGED, "LCIA results of processes, written as a result beside each"
        ] += 1
        return [self._result(own, "stated results", amounts)]

    def _result(self, own: ExportProcess, title: str, amounts: _Amounts) -> Json:
        product = self._product(own)
        return entity(
            "Result",
            id=made_up("result", own.id, title),
            name=f"{own.name} - {title}",
            impactResults=[
                entity(
                    "ImpactResult",
                    indicator=self._category(indicator, own),
                    amount=self._new.number(amount),
                )
                for indicator, amount in amounts
            ],
            flowResults=[entity("FlowResult", **product, isRefFlow=True)] if product else [],
            otherProperties=restriction_of(own),
        )

    def _product(self, own: ExportProcess) -> Json:
        """The fields that tell what the results are for."""
        exchange = next((one for one in own.exchanges if one.is_reference), None)
        if exchange is None:
            return {}
        measure, scale = self._new.measure_of(exchange, own)
        amount = None if exchange.amount is None else times(exchange.amount, scale)
        return measure | {
            "flow": exchange.flow and self._new.flow(exchange.flow, own, exchange.use.names),
            "amount": self._new.number(amount),
            "isInput": exchange.use.direction == INPUT,
        }

    def _category(self, indicator: ExportIndicator, asker: ExportProcess) -> Json:
        first, restriction = self._categories.get(indicator.id, (indicator, asker.restriction))
        if restriction and not asker.restriction:  # it gets the words of an open data set
            first, restriction = indicator, ""
        self._categories[indicator.id] = first, restriction
        if first.result.unit != indicator.result.unit:
            self._other_units.add(indicator.id)
        name, unit = best(indicator.result.names), indicator.result.unit
        return entity("ImpactCategory", id=indicator.id, name=name, refUnit=unit)

    def categories(self) -> list[Json]:
        """An impact category with no factors, for each indicator that the package lacks."""
        what = "indicators whose unit is written in several ways, of which it shows the first"
        self._new.summary[MISREAD, what] += len(self._other_units)
        closed = DataSet(kind="method", id="", restriction="only restricted data sets name it")
        return [
            entity(
                "ImpactCategory",
                id=key,
                name=best(indicator.result.names),
                refUnit=indicator.result.unit,
                description="An indicator of stated results. It has no factors.",
                otherProperties=restriction_of(closed) if restriction else None,
            )
            for key, (indicator, restriction) in self._categories.items()
            if not self._new.package.holds("method", key)
        ]


def restriction_of(own: DataSet) -> Json:
    """The `otherProperties` that mark a restricted data set, since only a Process has a field."""
    return {"accessRestrictions": prose(terms_of_access(own))} if own.restriction else {}


def inventory_of(own: ExportProcess) -> ExportProcess | None:
    """An Epd holds only its product, so further inputs and outputs need a process beside it."""
    if len(own.exchanges) <= any(exchange.is_reference for exchange in own.exchanges):
        return None
    return ExportProcess(
        kind=own.kind,
        id=made_up("inventory of", own.id),
        names=own.names,
        categories=own.categories,
        restriction=own.restriction,
        terms=own.terms,
        notes=[CommentLine.of("Inputs and outputs of the EPD", own.id)],
        entries=Entries(),
        exchanges=own.exchanges,
        variables=own.variables,
        allocation=own.allocation,
        shares=own.shares,
    )


def _scenario_note(scenario: Scenario) -> CommentLine:
    pieces = (
        scenario.name,
        scenario.group and f"in the group {scenario.group}",
        "the default" if scenario.is_default else "",
        scenario.description,
    )
    return CommentLine.of("Scenario", "; ".join(filter(None, pieces)))
