"""Describe ILCD data sets in the terms that all formats share, for the core layer.

A flow has no unit of its own. It refers to a flow property, which refers to a unit group. Both are
lifted earlier, and are looked up in the catalog.
"""

import re
from collections.abc import Iterator

from lcigraph.formats.ilcd import epd, lists
from lcigraph.formats.ilcd.flows import flow_from_text, nature_of
from lcigraph.formats.ilcd.model import describe_model
from lcigraph.formats.ilcd.properties import per_unit
from lcigraph.formats.ilcd.references import reference_text, target_of
from lcigraph.lift.enrich.extensions import stray_fields
from lcigraph.lift.record import Record
from lcigraph.match.units import measure_in_group
from lcigraph.model import descriptions as core
from lcigraph.model.tree import Node, numbered
from lcigraph.model.values import Value, best_text, texts_of

_FLOW = "referenceToFlowDataSet"
_MODULE_AMOUNT_KEYS = ("module", "scenarioName", "statedAmount", "value")
_PORT_KEYS = (f"{_FLOW}/refObjectId", "exchangeDirection", "location", "dataSetInternalID")

_LONG_CAS = re.compile("[1-9][0-9]{6}-[0-9]{2}-[0-9]")


def describe(record: Record) -> core.Description | None:
    """Return the description of a data set, or None for a kind that has none, like a contact."""
    source = record.root
    match record.kind:
        case "flow":
            return _flow(record, source)
        case "flowproperty":
            group = source.nodes("referenceToReferenceUnitGroup")
            return core.UnitDescription(
                _names_and_unit(record, group)[1], measure=_in_base_unit(record, group)
            )
        case "unitgroup":
            units = source.nodes("unit")
            reference = numbered(units, source.text("referenceToReferenceUnit"))
            named = [unit for unit in units if unit.text("name")]
            sizes = [(unit.text("name"), unit.text("meanValue")) for unit in named]
            symbol = reference[0].text("name") if reference else ""
            return core.UnitDescription(
                symbol, sizes, measure_in_group(symbol, sizes) if symbol else None
            )
        case "method":
            unit, factors = _method_unit(record, source), _factors(record, source)
            families = [name.text for name in source.get("methodology")]
            return core.MethodDescription(unit, factors, source.text("typeOfDataSet"), families)
        case "process":
            subtypes = [value.text for value in source.get("epd:subType") if value.is_code]
            return core.ProcessDescription(
                source.text("typeOfDataSet"),
                "".join(subtypes[:1]),
                _results(record, source),
                _ratings(record, source),
                [
                    core.Port(*map(exchange.text, _PORT_KEYS))
                    for exchange in source.nodes("exchange")
                ],
                source.text("referenceYear"),
            )
        case "model":
            return describe_model(record, source)
        case "source":
            return core.SourceDescription(
                *map(source.text, ("referenceToDigitalFile/uri", "sourceCitation"))
            )
        case "list":
            return lists.describe(source)
    return None


def _names_and_unit(record: Record, references: list[Node]) -> tuple[core.Texts, str]:
    """Return the names and the unit of the first reference's target, or empty ones if missing."""
    known = target_of(record, references[0]) if references else None
    return (known.names, known.description.unit) if known else ((), "")


def _in_base_unit(record: Record, references: list[Node]) -> tuple[str, float] | None:
    """Return the base unit of the first reference's target, and its unit's size in that."""
    known = target_of(record, references[0]) if references else None
    return known.description.measure if known else None


def _flow(record: Record, flow: Node) -> core.FlowDescription:
    properties = flow.nodes("flowProperty")
    main = numbered(properties, flow.text("referenceToReferenceFlowProperty"))[:1]
    measured_in = main and main[0].nodes("referenceToFlowPropertyDataSet")
    quantity, unit = _names_and_unit(record, measured_in)
    size = main[0].text("meanValue") if main else ""
    classified = lists.classifications(flow)
    kind, cas = flow.text("typeOfDataSet"), flow.text("casNumber") or _long_cas(record)
    categories = lists.class_path(classified[0]) if classified else ()
    return core.FlowDescription(
        kind,
        unit,
        cas,
        flow.text("sumFormula"),
        categories,
        quantity,
        size,
        texts_of(flow.get("locationOfSupply")),
        [_property(record, other, Value(size), unit) for other in properties if other not in main],
        [
            core.Property(
                [(material.text("name"), "")], material.text("unit"), material.text("value")
            )
            for material in flow.nodes("epd:materialProperty")
        ],
        _in_base_unit(record, measured_in),
        nature_of(record.core.text("name"), cas, kind, categories),
    )


def _long_cas(record: Record) -> str:
    """Return a CAS number that starts with seven digits, if the flow has one.

    ILCD has no room for such a number, so `fix` moves it to the extension.
    """
    strays = stray_fields(record) if record.core.parts else ()
    numbers = (stray.text for stray in strays if stray.name == "CASNumber")
    return next((number for number in numbers if _LONG_CAS.fullmatch(number)), "")


def _property(record: Record, stated: Node, size: Value, per: str) -> core.Property:
    """Return a further property of a flow, per one of the flow's reference unit `per`."""
    names, unit = _names_and_unit(record, stated.nodes("referenceToFlowPropertyDataSet"))
    names = names or texts_of(stated.get("referenceToFlowPropertyDataSet/shortDescription"))
    return per_unit(core.Property(names, unit, stated.text("meanValue")), size, per)


def _method_unit(record: Record, method: Node) -> str:
    """Return the unit of an LCIA method's results.

    Most methods describe their quantity by its unit, as in "kg CO2 equivalents". Where the
    description only repeats the quantity's name, the unit comes from its unit group.
    """
    names, unit = _names_and_unit(record, method.nodes("referenceQuantity"))
    stated = best_text(method.get("referenceQuantity/shortDescription"))
    return stated if stated and stated not in dict(names) else unit or stated


def _factors(record: Record, method: Node) -> Iterator[core.StatedFactor]:
    """Yield a method's factors. Where a flow is missing, the reference's text stands in for it."""
    for factor in method.nodes("factor"):
        directions = [value.text for value in factor.get("exchangeDirection") if value.is_code]
        name = best_text(factor.get(f"{_FLOW}/shortDescription"))
        is_missing = not any(target_of(record, reference) for reference in factor.nodes(_FLOW)[:1])
        from_text = flow_from_text(name) if is_missing else core.FlowDescription()
        yield core.StatedFactor(
            factor,
            factor.text("meanValue"),
            factor.text(f"{_FLOW}/lci:refersTo"),
            factor.text(f"{_FLOW}/refObjectId"),
            name,
            factor.text(f"{_FLOW}/referencedVersion"),
            _names_and_unit(record, factor.nodes(_FLOW))[1] or from_text.unit,
            "".join(directions[:1]),
            factor.text("location"),
            from_text.nature,
        )


def _results(record: Record, process: Node) -> Iterator[core.StatedResult]:
    """Yield a process's LCIA results, and the other indicators of an EPD, which are exchanges."""
    for key, indicator in ("lciaResult", "referenceToLCIAMethodDataSet"), ("exchange", _FLOW):
        for part in process.nodes(key):
            amounts = [
                core.ModuleAmount._make(
                    [*map(amount.text, _MODULE_AMOUNT_KEYS), False, amount.origin]
                )
                for amount in part.nodes("epd:amount")
            ]
            is_plain = key == "lciaResult" and not epd.has_results(part)
            if amounts or is_plain:
                _, unit = _names_and_unit(record, part.nodes("epd:referenceToUnitGroupDataSet"))
                unit = unit or part.text("epd:unit")
                if not unit and key == "lciaResult":
                    unit = _names_and_unit(record, part.nodes(indicator))[1]
                yield core.StatedResult(
                    part,
                    part.text(f"{indicator}/refObjectId"),
                    texts_of(part.get(f"{indicator}/shortDescription")),
                    unit,
                    key == "lciaResult",
                    part.text("meanAmount") if is_plain else "",
                    amounts,
                )


def _ratings(record: Record, process: Node) -> Iterator[core.Rating]:
    for review in process.nodes("review"):
        reviewers = review.nodes("referenceToNameOfReviewerAndInstitution")
        texts = (best_text(reference_text(record, reviewer)) for reviewer in reviewers)
        names = "; ".join(filter(None, texts))
        for rated in review.nodes("dataQualityIndicator"):
            aspect, grade = rated.text("indicatorName"), rated.text("qualityValue")
            yield core.Rating(aspect, grade, review.text("reviewType"), names)
