"""Map a SimaPro process or product stage to ISO/TS 14048.

`PROCESS`, at the end, lists the rules in the order of the standard. Those for exchanges are in
`exchange.py`.

A `Rule` names the ISO entry to fill, by its reference number, and then the SimaPro fields to read.
Its conversion gets `scope` (the record and the current node) and a list of values for each field.
"""

import re
from collections.abc import Iterator

from lcigraph.formats.simapro.access import is_copyright_protected
from lcigraph.formats.simapro.amounts import functions_of
from lcigraph.formats.simapro.exchange import EXCHANGES
from lcigraph.formats.simapro.flows import place_in
from lcigraph.formats.simapro.variables import allocated_products
from lcigraph.lift.mapping import Mapping
from lcigraph.lift.mapping.prose import labelled
from lcigraph.lift.mapping.rules import (
    Conversion,
    Each,
    Item,
    Rule,
    Scope,
    model_variables,
    translated,
)
from lcigraph.lift.record import Record
from lcigraph.model.tree import Node
from lcigraph.model.values import Value

_YEARS = re.compile(r"([0-9]{4})(?: ?[-–] ?([0-9]{4})| and (after))?")
_SAYS_NOTHING = ("unspecified", "unknown")
_IN_WORDS = "Unless it is Unspecified or Unknown."


def _reference(record: Record) -> Node | None:
    return next(iter(record.cached(functions_of, record.root)), None)


def _product_name(record: Record) -> str:
    """Return the name of the reference product, by which other processes find this one."""
    reference = _reference(record)
    return reference.text("name") if reference else ""


def name_of(record: Record) -> str:
    """Return the process's name, or else its product's: many have none of their own."""
    return record.root.text("processName") or _product_name(record)


def class_path(record: Record) -> tuple[str, ...]:
    """Return the process's path in SimaPro's category tree, which its first product states."""
    reference = _reference(record)
    steps = reference.text("category").split("\\") if reference else []
    return tuple(filter(None, map(str.strip, (record.root.text("categoryType"), *steps))))


def _class(scope: Scope, *sources: object) -> Iterator[Item]:
    if path := class_path(scope.record):
        yield {"1.1.2.1": " / ".join(path), "1.1.2.2": "SimaPro categories"}


def _quantitative_reference(scope: Scope, rows: list[Node]) -> Iterator[Item]:
    if reference := _reference(scope.record):
        yield {
            "1.1.3.1": "Reference flow of process",
            "1.1.3.2": reference.get("name"),
            "1.1.3.3": reference.get("unit"),
            "1.1.3.4": [value for value in reference.get("amount") if value.is_number],
        }


def _place(scope: Scope, *sources: object) -> Iterator[Item]:
    yield place_in(_product_name(scope.record)) or place_in(scope.node.text("processName"))


def _in_words(scope: Scope, *sources: list[Value]) -> Iterator[Item]:
    """Yield the choices from SimaPro's lists, each after its field's label."""
    for value in (value for values in sources for value in values):
        if value.field and value.text.casefold() not in _SAYS_NOTHING:
            yield labelled(value.field.label, value)


def _day(is_last: bool) -> Conversion:
    """Return a conversion from a period such as "2005-2009" to its first or its last day."""

    def convert(scope: Scope, periods: list[Value]) -> Iterator[Item]:
        years = _YEARS.fullmatch(periods[0].text)
        if years and not (is_last and years[3]):
            yield f"{years[2] or years[1]}-12-31" if is_last else f"{years[1]}-01-01"

    return convert


def _formulas(scope: Scope, *sources: list[Node]) -> Iterator[Item]:
    for node in (node for nodes in sources for node in nodes):
        for formula in node.get("formula"):
            yield formula._replace(text=f"{node.text('name')} = {formula.text}")


def _citations(scope: Scope, *sources: list[Node]) -> Iterator[Item]:
    return (name for nodes in sources for node in nodes for name in node.get("name"))


def _co_products(scope: Scope, rows: list[Node]) -> Iterator[Item]:
    products = allocated_products(scope.record)
    return (product.text("name") for product in products if len(products) > 1)


def _avoided_products(scope: Scope, rows: list[Node]) -> Iterator[Item]:
    return (row.text("name") for row in rows if row.text("section") == "Avoided products")


def _copyright(scope: Scope, citations: list[Node]) -> Iterator[Item]:
    if is_copyright_protected(scope.node):
        yield "Copyright applies; no holder is named"


def _date(scope: Scope, days: list[Value]) -> Iterator[Item]:
    return (day for day in days if day.is_typed)


_DESCRIPTION: list[Rule | Each] = [
    Rule(
        "1.1.1",
        "processName exchange",
        lambda scope, *sources: [name_of(scope.record)],
        "Without one, the name of its first product.",
    ),
    Rule(
        "1.1.2",
        "categoryType exchange/category",
        _class,
        "The category type and the first product's category, as one class.",
    ),
    Rule("1.1.3", "exchange", _quantitative_reference, "The first product, or the treated waste."),
    Rule(
        "1.1.4",
        "processType",
        translated({"Unit process": "Gate-to-gate", "System": "LCI result"}),
        "A unit process is Gate-to-gate, and a system an LCI result.",
    ),
    Rule(
        "1.1.5",
        "processType",
        translated({"System": "Vertically aggregated"}),
        "A system is Vertically aggregated. A unit process may be an average, so it is void.",
    ),
    Rule("1.1.6.2", "technology", _in_words, _IN_WORDS),
    Rule("1.1.6.6.1", "inputParameter calculatedParameter", _formulas, "As name = formula."),
    model_variables("inputParameter calculatedParameter", "name", "amount"),
    Rule("1.1.7.1", "timePeriod", _day(is_last=False), "The first day of its first year."),
    Rule("1.1.7.2", "timePeriod", _day(is_last=True), "The last day of its last year."),
    Rule("1.1.7.3", "timePeriod", _in_words, _IN_WORDS),
    Rule("1.1.8.1", "exchange processName", _place, "The place that ends the product's name."),
    Rule("1.1.8.2", "geography", _in_words, _IN_WORDS),
    Rule("1.1.9.1", "collectionMethod"),
]

_MODELLING: list[Rule | Each] = [
    Rule("2.2", "literatureReference systemDescription externalDocument", _citations, "The names."),
    Rule("2.3.1", "representativeness", _in_words, _IN_WORDS),
    Rule("2.3.2", "dataTreatment"),
    Rule("2.4.1", "boundaryWithNature", _in_words, _IN_WORDS),
    Rule("2.4.2", "cutOffRules capitalGoods", _in_words, _IN_WORDS),
    Rule("2.4.4.1", "exchange", _co_products, "The names of the products, if there are several."),
    Rule("2.4.4.2", "allocationRules"),
    Rule("2.4.4.2", "multipleOutputAllocation wasteTreatmentAllocation", _in_words, _IN_WORDS),
    Rule("2.4.5.1", "exchange", _avoided_products, "The names of the avoided products."),
    Rule("2.4.5.2", "substitutionAllocation", _in_words, _IN_WORDS),
    Each("2.6", ".", [Rule("2.6.3", "verification")]),
    Rule("2.7", "comment status"),
]

_ADMINISTRATION: list[Rule | Each] = [
    Rule("3.1", "processIdentifier"),
    Rule("3.5", "generator"),
    Rule("3.6", "recordedBy"),
    Rule("3.7", "date", _date, "If it is a date."),
    Rule(
        "3.9", "literatureReference", _copyright, 'Where one says "is copyright protected: true".'
    ),
]

PROCESS = Mapping("simapro:Process", [*_DESCRIPTION, EXCHANGES, *_MODELLING, *_ADMINISTRATION])
