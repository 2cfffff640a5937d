"""Write stated results for openLCA: an Epd with a Result for each module, or a process's Result.

The layout is the one that openLCA gives an ILCD+EPD data set when it imports it (EpdImport.java).

*Stated* results are those that came with the source data. A *module* is a life cycle stage of an
EPD, such as A1-A3. `entries` has a process's ISO values that are not yet written, by reference
number: `take` removes one, and `peek` only reads it.
"""

from collections import defaultdict

from lcigraph.export.neutral.data_sets import (
    INPUT,
    DataSet,
    ExportIndicator,
    ExportProcess,
    stable_uuid,
)
from lcigraph.export.neutral.entries import CommentLine, Entries, best
from lcigraph.export.neutral.package import terms_of_access
from lcigraph.export.neutral.summary import CHANGED, MISREAD
from lcigraph.export.results import Module, in_order
from lcigraph.formats.olca.builder import Json, OlcaBuilder, entity, prose
from lcigraph.formats.olca.epd_modules import module_name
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

    def __init__(self, builder: OlcaBuilder) -> None:
        self._builder = builder
        self._categories: dict[str, tuple[ExportIndicator, str]] = {}  # each with its restriction
        self._other_units: set[str] = set()

    def declaration(self, process: ExportProcess) -> tuple[Json, list[Json]]:
        """Return the fields of the Epd, and the Result of each module and scenario."""
        assert process.declaration
        by_module: dict[Module, _Amounts] = defaultdict(list)
        for indicator in process.indicators:
            for amount in indicator.result.declared:
                if amount.value:
                    by_module[amount[:2]].append((indicator, float(amount.value)))
                else:
                    self._builder.summary[CHANGED, _UNDECLARED] += 1
        modules, results = [], []
        for module, scenario in in_order(by_module):
            name = module_name(module, scenario)
            results.append(result := self._result(process, name, by_module[module, scenario]))
            reference = entity("Result", id=result["@id"], name=result["name"])
            modules.append(entity("EpdModule", name=name, multiplier=1.0, result=reference))
        if any(scenario for _, scenario in by_module):
            what = 'scenarios, which become modules such as "C3 - Recycling": do not add up rivals'
            self._builder.summary[CHANGED, what] += len({name for _, name in by_module} - {""})
        product = self._product(process)
        product.pop("isInput", None)
        fields = {"product": product and entity("EpdProduct", **product), "modules": modules}
        return self._documentation(process) | fields, results

    def _documentation(self, process: ExportProcess) -> Json:
        assert process.declaration
        builder, entries, subtype = self._builder, process.entries, process.declaration.subtype
        cited = {key: (kind, entries.take_first(number)) for key, (kind, number) in _CITED.items()}
        if process.declaration.owner:
            cited["manufacturer"] = "contact", ((process.declaration.owner, ""),)
        fields: Json = {
            key: builder.reference(builder.package.cited(kind, texts, process), process)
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
        fields["location"] = builder.location(best(entries.take_first("1.1.8.1")))
        fields["manufacturing"] = prose(entries.take("1.1.6.2"))
        process.notes += [
            *map(_scenario_note, process.declaration.scenarios.values()),
            *entries.notes(),
        ]
        return fields

    def totals(self, process: ExportProcess) -> list[Json]:
        """Return a Result for the LCIA results that are one number each, if the process has any."""
        plain = [indicator for indicator in process.indicators if not indicator.result.amounts]
        amounts = [
            (indicator, float(indicator.result.value))
            for indicator in plain
            if indicator.result.value
        ]
        self._builder.summary[CHANGED, _UNDECLARED] += len(plain) - len(amounts)
        if not amounts:
            return []
        what = "LCIA results of processes, written as a result beside each"
        self._builder.summary[CHANGED, what] += 1
        return [self._result(process, "stated results", amounts)]

    def _result(self, process: ExportProcess, title: str, amounts: _Amounts) -> Json:
        product = self._product(process)
        return entity(
            "Result",
            id=stable_uuid("result", process.id, title),
            name=f"{process.name} - {title}",
            impactResults=[
                entity(
                    "ImpactResult",
                    indicator=self._category(indicator, process),
                    amount=self._builder.number(amount),
                )
                for indicator, amount in amounts
            ],
            flowResults=[entity("FlowResult", **product, isRefFlow=True)] if product else [],
            otherProperties=restriction_of(process),
        )

    def _product(self, process: ExportProcess) -> Json:
        """Return the fields for the flow and amount that the results are for."""
        exchange = next((exchange for exchange in process.exchanges if exchange.is_reference), None)
        if exchange is None:
            return {}
        measure, scale = self._builder.measure_of(exchange, process)
        amount = None if exchange.amount is None else times(exchange.amount, scale)
        return measure | {
            "flow": exchange.flow
            and self._builder.flow(exchange.flow, process, exchange.use.names),
            "amount": self._builder.number(amount),
            "isInput": exchange.use.direction == INPUT,
        }

    def _category(self, indicator: ExportIndicator, referrer: ExportProcess) -> Json:
        """Return a reference to an indicator's impact category, and note it for `categories`."""
        first, restriction = self._categories.get(indicator.id, (indicator, referrer.restriction))
        # Once an open data set names the indicator, the category is open too, and takes its name
        # and unit from there.
        if restriction and not referrer.restriction:
            first, restriction = indicator, ""
        self._categories[indicator.id] = first, restriction
        if first.result.unit != indicator.result.unit:
            self._other_units.add(indicator.id)
        name, unit = best(indicator.result.names), indicator.result.unit
        return entity("ImpactCategory", id=indicator.id, name=name, refUnit=unit)

    def categories(self) -> list[Json]:
        """Return an impact category with no factors for each indicator that the package lacks."""
        what = "indicators whose unit is written in several ways, of which it shows the first"
        self._builder.summary[MISREAD, what] += len(self._other_units)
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
            if not self._builder.package.holds("method", key)
        ]


def restriction_of(data_set: DataSet) -> Json:
    """Return the `otherProperties` that mark a restricted data set. Only a Process has a field."""
    return {"accessRestrictions": prose(terms_of_access(data_set))} if data_set.restriction else {}


def inventory_of(process: ExportProcess) -> ExportProcess | None:
    """Return a process for an EPD's inputs and outputs, or None if it has only its product.

    An Epd of openLCA cannot hold them itself.
    """
    products = 1 if any(exchange.is_reference for exchange in process.exchanges) else 0
    if len(process.exchanges) <= products:
        return None
    return ExportProcess(
        kind=process.kind,
        id=stable_uuid("inventory of", process.id),
        names=process.names,
        categories=process.categories,
        restriction=process.restriction,
        terms=process.terms,
        notes=[CommentLine.of("Inputs and outputs of the EPD", process.id)],
        entries=Entries(),
        exchanges=process.exchanges,
        variables=process.variables,
        allocation=process.allocation,
        shares=process.shares,
    )


def _scenario_note(scenario: Scenario) -> CommentLine:
    pieces = (
        scenario.name,
        scenario.group and f"in the group {scenario.group}",
        "the default" if scenario.is_default else "",
        scenario.description,
    )
    return CommentLine.of("Scenario", "; ".join(filter(None, pieces)))
