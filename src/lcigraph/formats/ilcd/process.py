"""Map an ILCD process data set to ISO/TS 14048.

`PROCESS`, at the end, lists the rules, and the functions above are their conversions. The rules for
exchanges are in `exchange.py`. `model.py` shares those for names and administration.

A `Rule` names the ISO entry to fill, by its reference number, and then the ILCD fields to read. Its
conversion gets `scope` (the record and the current node) and a list of values for each field.
"""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import islice

from lcigraph.formats.ilcd import epd, lists
from lcigraph.formats.ilcd.exchange import (
    AMOUNT_SOURCES,
    EXCHANGE,
    FLOW,
    exchange_amount,
    flow_names,
    is_avoided,
)
from lcigraph.formats.ilcd.flows import resolve_flow
from lcigraph.formats.ilcd.references import reference_text, reference_texts, target_of
from lcigraph.lift.mapping import Mapping
from lcigraph.lift.mapping.prose import without_placeholders
from lcigraph.lift.mapping.rules import (
    Conversion,
    Each,
    Item,
    Rule,
    Scope,
    joined,
    model_variables,
    translated,
)
from lcigraph.model.spelling import day_of
from lcigraph.model.table_text import column
from lcigraph.model.tree import Node, numbered
from lcigraph.model.values import Value
from lcigraph.model.versions import as_one_number

_REFERENCE = "referenceToReferenceFlow exchange"
_SITE = "subLocationOfOperationSupplyOrProduction"
_ALLOCATION = "lciMethodApproaches deviationsFromLCIMethodApproaches"


def _reference_flow(ids: list[Value], exchanges: list[Node]) -> list[Node]:
    """Return the first reference exchange, in a list. ILCD allows several, and ISO one."""
    matching = (
        exchange for wanted in ids for exchange in exchanges if exchange.has_number(wanted.text)
    )
    return list(islice(matching, 1))


def _reference_name(
    scope: Scope, types: list[Value], stated: list[Value], ids: list[Value], exchanges: list[Node]
) -> Iterator[Item]:
    flows = [
        flow_names(scope, exchange.nodes(FLOW)) for exchange in _reference_flow(ids, exchanges)
    ]
    is_flow = not types or types[0].text == "Reference flow(s)"
    candidates = [*flows, stated] if is_flow else [stated, *flows]
    yield next(filter(None, candidates), None)


def _reference_unit(scope: Scope, ids: list[Value], exchanges: list[Node]) -> Iterator[Item]:
    for exchange in _reference_flow(ids, exchanges):
        flow = resolve_flow(scope, exchange.nodes(FLOW))
        yield flow.description.unit if flow else None


def _reference_amount(scope: Scope, ids: list[Value], exchanges: list[Node]) -> Iterator[Item]:
    for exchange in _reference_flow(ids, exchanges):
        yield exchange_amount(
            Scope(scope.record, exchange), *map(exchange.get, AMOUNT_SOURCES.split())
        )


def picture_files(scope: Scope, *reference_lists: list[Node]) -> Iterator[Item]:
    """Yield the file of each source that is referred to, else the reference's URI."""
    for references in reference_lists:
        for reference in references:
            known = target_of(scope.record, reference)
            yield (known and known.description.file) or reference.text("uri")


def _formula(scope: Scope, variables: list[Node]) -> Iterator[Item]:
    for variable in variables:
        for formula in variable.get("formula"):
            yield formula._replace(text=f"{variable.text('name')} = {formula.text}")


def _day(is_last: bool) -> Conversion:
    """Make a conversion from a year to its first or last day."""
    return lambda scope, years: [years[0]._replace(text=day_of(years[0].text, is_last))]


def _coordinates(scope: Scope, *value_lists: list[Value]) -> Iterator[Item]:
    """Rewrite "latitude;longitude" as ISO 6709 asks. Other texts stay as they are."""
    for value in (value for values in value_lists for value in values):
        pair = re.fullmatch(r"([-+]?\d{1,2}(?:\.\d*)?)\s*;\s*([-+]?\d{1,3}(?:\.\d*)?)", value.text)
        if pair:
            value = value._replace(text=f"{_degrees(pair[1], 2)}{_degrees(pair[2], 3)}/")
        yield value


def _degrees(text: str, width: int) -> str:
    whole, point, fraction = f"{abs(Decimal(text)):f}".partition(".")
    return f"{'-' if text[0] == '-' else '+'}{whole:0>{width}}{point}{fraction}"


def _is_system_expansion(approach: Value) -> bool:
    return approach.text.startswith(("Substitution", "Consequential"))


def _allocation(scope: Scope, approaches: list[Value], explanation: list[Value]) -> list[Item]:
    """Return the approaches that are allocation (2.4.4.2), with the text that explains them.

    ILCD lists allocation and system expansion in one field, and ISO keeps them apart.
    """
    approaches, explanation = without_placeholders(approaches), without_placeholders(explanation)
    own = [approach for approach in approaches if not _is_system_expansion(approach)]
    return [*own, explanation] if own or not approaches else []


def _expansion(scope: Scope, approaches: list[Value], explanation: list[Value]) -> list[Item]:
    """Return the approaches that are system expansion (2.4.5.2), with their explanation."""
    own = list(filter(_is_system_expansion, approaches))
    return [*own, without_placeholders(explanation)] if own else []


def _avoided_products(scope: Scope, exchanges: list[Node]) -> Iterator[Item]:
    for exchange in exchanges:
        if is_avoided(scope.record, exchange):
            yield flow_names(scope, exchange.nodes(FLOW))


def _review_took_place(scope: Scope) -> bool:
    review = scope.node
    other_fields = (review.values.keys() | review.parts.keys()) - {"reviewType"}
    return bool(other_fields) or review.text("reviewType") != "Not reviewed"


def _co_products(scope: Scope, ids: list[Value], exchanges: list[Node]) -> Iterator[Item]:
    for wanted in dict.fromkeys(value.text for value in ids):
        for exchange in numbered(exchanges, wanted):
            yield flow_names(scope, exchange.nodes(FLOW))


def _rated(label: str, name_key: str, value_key: str) -> Callable[..., Iterator[Item]]:
    """Make a conversion that lists ratings in one text: "label: name: value; name: value"."""

    def convert(scope: Scope, parts: list[Node]) -> Iterator[Item]:
        ratings = (f"{part.text(name_key)}: {part.text(value_key)}" for part in parts)
        yield f"{label}: {'; '.join(ratings)}"

    return convert


def _version_number(scope: Scope, versions: list[Value]) -> Iterator[Item]:
    yield as_one_number(versions[0].text) or versions[0]


def without_time(scope: Scope, *value_lists: list[Value]) -> Iterator[Item]:
    """Yield each timestamp without its time of day."""
    for value in (value for values in value_lists for value in values):
        yield value._replace(text=re.sub(r"(?<=^\d{4}-\d\d-\d\d)T.*", "", value.text))


def _copyright_holder(scope: Scope, flags: list[Value], owners: list[Node]) -> Iterator[Item]:
    if flags and flags[0].text in ("true", "1"):
        unnamed = "Copyright applies; no holder is named"
        yield reference_text(scope.record, owners[0]) if owners else unnamed


def _exclusive_access(scope: Scope, references: list[Node]) -> Iterator[Item]:
    entities = joined([reference_text(scope.record, reference) for reference in references], ", ")
    yield [value._replace(text=f"Exclusive access: {value.text}") for value in entities]


NAME_AND_CLASS: list[Rule | Each] = [
    Rule(
        "1.1.1",
        "baseName treatmentStandardsRoutes mixAndLocationTypes functionalUnitFlowProperties",
    ),
    Each(
        "1.1.2",
        "classification",
        [
            Rule(
                "1.1.2.1",
                "class",
                lambda scope, levels: [" / ".join(lists.class_path(scope.node))],
                "All levels, from the broadest.",
            ),
            Rule(
                "1.1.2.2",
                "name class",
                lambda scope, names, levels: names or ["ILCD"],
                "ILCD, unless another system is named.",
            ),
        ],
    ),
]

_DESCRIPTION: list[Rule | Each] = [
    Rule(
        "1.1.3.1",
        "quantitativeReferenceType",
        translated({"Reference flow(s)": "Reference flow of process"}, keep_others=True),
    ),
    Rule(
        "1.1.3.2",
        f"quantitativeReferenceType functionalUnitOrOther {_REFERENCE}",
        _reference_name,
        "The name of the first reference flow, or the stated text, whichever the type calls for.",
    ),
    Rule("1.1.3.3", _REFERENCE, _reference_unit, "Of the first reference flow."),
    Rule("1.1.3.4", _REFERENCE, _reference_amount, "Of the first reference flow."),
    Rule(
        "1.1.4",
        "typeOfDataSet",
        translated(column("ilcd.types", "1.1.4"), keep_others=True),
        "A unit process is Gate-to-gate. Other types keep their name, since ILCD does not say "
        "whether they end at the gate or the grave.",
    ),
    Rule(
        "1.1.5",
        "typeOfDataSet",
        translated(column("ilcd.types", "1.1.5")),
        "A single operation is Non-aggregated, and a system Vertically aggregated. A black box "
        "may be an average or not, so it is void.",
    ),
    Rule("1.1.6.1", "treatmentStandardsRoutes"),
    Rule("1.1.6.2", "technologyDescriptionAndIncludedProcesses technologicalApplicability"),
    Rule(
        "1.1.6.3",
        "referenceToTechnologyFlowDiagrammOrPicture referenceToTechnologyPictogramme",
        picture_files,
        "The file of the first source; where that is not there, the reference's URI.",
    ),
    Rule("1.1.6.4.1", "referenceToIncludedProcesses/refObjectId"),
    Rule("1.1.6.5", "modelDescription"),
    Rule("1.1.6.6.1", "variableParameter", _formula, "As name = formula."),
    model_variables("variableParameter", "name", "meanValue"),
    Rule("1.1.7.1", "referenceYear", _day(is_last=False), "1 January of that year."),
    Rule("1.1.7.2", "dataSetValidUntil", _day(is_last=True), "31 December of that year."),
    Rule("1.1.7.3", "timeRepresentativenessDescription"),
    Rule("1.1.8.1", "location"),
    Rule("1.1.8.2", f"descriptionOfRestrictions {_SITE}/descriptionOfRestrictions"),
    Rule("1.1.8.3", f"{_SITE}/subLocation"),
    Rule(
        "1.1.8.4",
        f"latitudeAndLongitude {_SITE}/latitudeAndLongitude",
        _coordinates,
        "Written as ISO 6709 asks.",
    ),
    Rule("1.1.9.1", "samplingProcedure"),
    Rule("1.1.9.4.1", "annualSupplyOrProductionVolume"),
    Rule("1.1.9.4.2", "percentageSupplyOrProductionCovered"),
]

_MODELLING: list[Rule | Each] = [
    Rule("2.1", "intendedApplications project"),
    Rule(
        "2.2",
        "referenceToDataSource referenceToExternalDocumentation referenceToLCAMethodDetails "
        "referenceToDataHandlingPrinciples",
        reference_texts,
    ),
    Rule(
        "2.3.1",
        "dataSelectionAndCombinationPrinciples deviationsFromSelectionAndCombinationPrinciples",
    ),
    Rule(
        "2.3.2",
        "dataTreatmentAndExtrapolationsPrinciples "
        "deviationsFromTreatmentAndExtrapolationPrinciples uncertaintyAdjustments",
    ),
    Rule(
        "2.4.1", "dataCutOffAndCompletenessPrinciples deviationsFromCutOffAndCompletenessPrinciples"
    ),
    Rule(
        "2.4.2",
        "dataCutOffAndCompletenessPrinciples deviationsFromCutOffAndCompletenessPrinciples",
        note="ILCD has one text for elementary and product flows.",
    ),
    Rule(
        "2.4.4.1",
        "exchange/allocation/internalReferenceToCoProduct exchange",
        _co_products,
        "The names of the flows that shares are allocated to.",
    ),
    Rule("2.4.4.2", _ALLOCATION, _allocation, "All approaches but substitution."),
    Rule("2.4.5.1", "exchange", _avoided_products, "The names of the avoided products."),
    Rule("2.4.5.2", _ALLOCATION, _expansion, "Substitution and its like."),
    Rule("2.5", "completenessProductModel completenessOtherProblemField"),
    Rule(
        "2.5",
        "completenessElementaryFlows",
        _rated("Completeness of elementary flows", "completenessType", "completenessValue"),
    ),
    Each(
        "2.6",
        "review",
        [
            Rule(
                "2.6.1",
                "reviewScope/reviewMethod/methodName",
                lambda scope, methods: [
                    "; ".join(dict.fromkeys(method.text for method in methods))
                ],
                "Several methods make one term.",
            ),
            Rule("2.6.2", "reviewType reviewScope/scopeName"),
            Rule("2.6.3", "reviewDetails otherReviewDetails"),
            Rule(
                "2.6.3",
                "dataQualityIndicator",
                _rated("Data quality", "indicatorName", "qualityValue"),
            ),
            Rule("2.6.4", "referenceToNameOfReviewerAndInstitution", reference_texts),
        ],
        'Not for a review that says nothing but "Not reviewed".',
        when=_review_took_place,
    ),
    Rule(
        "2.7",
        "useAdviceForDataSet generalComment lciMethodPrinciple deviationsFromLCIMethodPrinciple "
        "modellingConstants deviationsFromModellingConstants",
        note="ILCD's modelling constants are prose, where 2.3.3 takes names and numbers.",
    ),
]

ADMINISTRATION: list[Rule | Each] = [
    Rule("3.1", "uuid"),
    Rule(
        "3.3", "dataSetVersion", _version_number, "Its digits as one number: 01.02.003 is 102003."
    ),
    Rule("3.4", "referenceToCommissioner", reference_texts),
    Rule("3.5", "referenceToPersonOrEntityGeneratingTheDataSet", reference_texts),
    Rule("3.6", "referenceToPersonOrEntityEnteringTheData", reference_texts),
    Rule(
        "3.9",
        "copyright referenceToOwnershipOfDataSet",
        _copyright_holder,
        "The owner, where copyright is claimed.",
    ),
    Rule("3.10", "licenseType accessRestrictions"),
    Rule("3.10", "referenceToEntitiesWithExclusiveAccess", _exclusive_access),
]

PROCESS = Mapping(
    "ilcd:ProcessDataSet",
    [
        *NAME_AND_CLASS,
        *epd.PROCESS_RULES,
        *_DESCRIPTION,
        EXCHANGE,
        *_MODELLING,
        *ADMINISTRATION,
        Rule("3.2", "referenceToRegistrationAuthority", reference_texts),
        Rule(
            "3.7",
            "dateOfLastRevision timeStamp",
            without_time,
            "The day of the first that is there.",
        ),
        Rule("3.8", "referenceToUnchangedRepublication", reference_texts),
        Rule("3.8", "permanentDataSetURI"),
    ],
)
