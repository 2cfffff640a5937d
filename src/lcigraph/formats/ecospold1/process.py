"""Map an EcoSpold 1 process data set to ISO/TS 14048.

`PROCESS`, at the end, lists the rules in the order of the standard. Those for exchanges are in
`exchange.py`.

A `Rule` names the ISO entry to fill, by its reference number, and then the fields to read. Its
conversion gets `scope` (the record and the current node) and a list of values for each field.
"""

from collections.abc import Iterator

from lcigraph.formats.ecospold import conversions
from lcigraph.formats.ecospold.conversions import dates_without_time, in_words
from lcigraph.formats.ecospold1.exchange import EXCHANGE, by_number, citation_rule, cited, names
from lcigraph.lift.mapping import Mapping
from lcigraph.lift.mapping.rules import Conversion, Each, Item, Rule, Scope, always, translated
from lcigraph.model.spelling import day_of
from lcigraph.model.table_text import column
from lcigraph.model.tree import Node
from lcigraph.model.values import Value

_PERSON_NOTE = "The name of the person with that number, and nothing else of them."


def class_path(source: Node) -> tuple[str, ...]:
    """Return the data set's category and subcategory, as far as it has them."""
    return tuple(filter(None, (source.text("category"), source.text("subCategory"))))


def _names(scope: Scope, *sources: list[Value]) -> Iterator[Item]:
    yield names(scope.node, scope.node)


def _day(is_last: bool) -> Conversion:
    """Return a conversion that keeps a date, and takes the first or last day of a month or year."""

    def convert(scope: Scope, days: list[Value], *periods: list[Value]) -> Iterator[Item]:
        yield from dates_without_time(scope, days)
        for value in (value for values in periods for value in values):
            if not conversions.is_placeholder(value.text):
                yield value._replace(text=day_of(value.text, is_last))

    return convert


def _person(scope: Scope, numbers: list[Value], persons: list[Node]) -> Iterator[Item]:
    for person in by_number(persons, numbers):
        yield conversions.person_name(person.text("personName"))


def _co_products(scope: Scope, numbers: list[Value], exchanges: list[Node]) -> Iterator[Item]:
    distinct = list({number.text: number for number in numbers}.values())
    for exchange in by_number(exchanges, distinct):
        yield names(exchange, scope.node)


def _infrastructure(scope: Scope, included: list[Value], types: list[Value]) -> Iterator[Item]:
    """Yield a remark if a system (type 0 or 2, not a unit process) leaves out infrastructure."""
    if included and included[0].text in ("false", "0") and types and types[0].text in ("0", "2"):
        yield "Infrastructure is not included."


def _avoided_products(scope: Scope, exchanges: list[Node]) -> Iterator[Item]:
    """Yield the names of the avoided products, which are the exchanges of output group 1."""
    for exchange in exchanges:
        if exchange.text("outputGroup") == "1":
            yield names(exchange, scope.node)


def _allocation_methods(scope: Scope, methods: list[Value], texts: list[Value]) -> Iterator[Item]:
    yield from dict.fromkeys(in_words(scope, methods))
    yield from texts


_DESCRIPTION: list[Rule | Each] = [
    Rule("1.1.1", "name localName", _names, "In the data set's two languages."),
    Rule(
        "1.1.2",
        "category subCategory",
        lambda scope, *sources: [
            {"1.1.2.1": " / ".join(class_path(scope.node)), "1.1.2.2": "EcoSpold 1 categories"}
        ],
        "Both levels as one class.",
    ),
    Rule(
        "1.1.2",
        "statisticalClassification",
        lambda scope, codes: [{"1.1.2.1": codes[0], "1.1.2.2": "NACE"}],
        "A class of NACE.",
    ),
    Rule("1.1.3.1", "amount", always("Reference flow of process"), "Reference flow of process."),
    Rule("1.1.3.2", "name localName", _names, "A process has the name of its product."),
    Rule("1.1.3.3", "unit"),
    Rule("1.1.3.4", "amount"),
    Rule(
        "1.1.4",
        "dataSetType",
        translated(column("ecospold1.types", "1.1.4")),
        "A unit or multi-output process is Gate-to-gate. A system keeps its name, since the format "
        "does not say whether it ends at the gate or the grave.",
    ),
    Rule(
        "1.1.5",
        "dataSetType",
        translated(column("ecospold1.types", "1.1.5")),
        "A system is Vertically aggregated. A unit process may be an average, so it is void.",
    ),
    Rule("1.1.6.2", "technologyComment includedProcesses"),
    Rule(
        "1.1.7.1",
        "startDate startYearMonth startYear",
        _day(is_last=False),
        "The first day of a month or year. The placeholder years 9998 and 9999 are void.",
    ),
    Rule("1.1.7.2", "endDate endYearMonth endYear", _day(is_last=True), "Likewise the last day."),
    Rule("1.1.7.3", "timeComment"),
    conversions.validity_rule("dataValidForEntirePeriod"),
    Rule("1.1.8.1", "location"),
    Rule("1.1.8.2", "geographyComment"),
    Rule("1.1.9.1", "samplingProcedure"),
    Rule("1.1.9.4.1", "productionVolume"),
    Rule("1.1.9.4.2", "percent"),
]

_MODELLING: list[Rule | Each] = [
    Rule("2.2", "source", lambda scope, sources: map(cited, sources), "A citation of each."),
    Rule("2.3.2", "extrapolations uncertaintyAdjustments"),
    Rule(
        "2.4.2",
        "infrastructureIncluded dataSetType",
        _infrastructure,
        "Where it is false in a system: the schema gives it no meaning in a unit process.",
    ),
    Rule(
        "2.4.4.1",
        "allocation/referenceToCoProduct exchange",
        _co_products,
        "The names of the outputs that shares are allocated to.",
    ),
    Rule(
        "2.4.4.2",
        "allocation/allocationMethod allocation/explanations",
        _allocation_methods,
        "The shares themselves stay in the source layer.",
    ),
    Rule("2.4.5.1", "exchange", _avoided_products, "The names of the avoided products."),
    Each(
        "2.6",
        ".",
        [
            Rule(
                "2.6.1",
                "proofReadingDetails proofReadingValidator",
                always("Proof-reading of data entries"),
                "Proof-reading of data entries.",
            ),
            Rule("2.6.3", "proofReadingDetails otherDetails"),
            Rule("2.6.4", "proofReadingValidator person", _person, _PERSON_NOTE),
        ],
    ),
    Rule("2.7", "generalComment synonym"),
    Rule("2.7", "energyValues", in_words, "In words."),
]

_ADMINISTRATION: list[Rule | Each] = [
    Rule("3.1", "number"),
    Rule(
        "3.3",
        "version internalVersion",
        conversions.version_number,
        "Their four numbers as one, with three digits each: 2.2 and 1.0 are 2002001000.",
    ),
    Rule("3.5", "dataGeneratorPerson person", _person, _PERSON_NOTE),
    Rule("3.6", "dataEntryPerson person", _person, _PERSON_NOTE),
    Rule(
        "3.7", "timestamp fileTimestamp", dates_without_time, "The day of the first that is there."
    ),
    citation_rule("3.8", "referenceToPublishedSource pageNumbers source"),
    Rule("3.9", "copyright", conversions.copyright_claim, "Where copyright is claimed."),
    conversions.access_rule("accessRestrictedTo companyCode countryCode"),
]

PROCESS = Mapping(
    "ecospold1:ProcessDataSet", [*_DESCRIPTION, EXCHANGE, *_MODELLING, *_ADMINISTRATION]
)
