"""What an ILCD data set means. A flow's unit comes by way of a flow property and a unit group."""

import re
from collections.abc import Iterator

from lcigraph.formats.ilcd import epd, lists
from lcigraph.formats.ilcd.flows import described_flow, nature_of
from lcigraph.formats.ilcd.model import describe_model
from lcigraph.formats.ilcd.properties import per_unit
from lcigraph.formats.ilcd.references import description, target
from lcigraph.lift.enrich.extensions import stray_fields
from lcigraph.lift.record import Record
from lcigraph.match.units import measure_in_group
from lcigraph.model import descriptions as core
from lcigraph.model.tree import Node, numbered
from lcigraph.model.values import Value, best_text, texts_of

_FLOW = "referenceToFlowDataSet"
_MODULE_AMOUNT = ("module", "scenarioName", "statedAmount", "value")
_PORT = (f"{_FLOW}/refObjectId", "exchangeDirection", "location", "dataSetInternalID")

_LONG_CAS = re.compile("[1-9][0-9]{6}-[0-9]{2}-[0-9]")


def describe(record: Record) -> core.Description | None:
    source = record.root
    match record.kind:
        case "flow":
            return _flow(record, source)
        case "flowproperty":
            group = source.nodes("referenceToReferenceUnitGroup")
            return core.UnitDescription(
                _measure(record, group)[1], measure=_in_base_unit(record, group)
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
                [core.Port(*map(exchange.text, _PORT)) for exchange in source.nodes("exchange")],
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


def _measure(record: Record, references: list[Node]) -> tuple[core.Texts, str]:
    """The names and the unit of a flow, flow property, unit group or method, if it is there."""
    known = target(record, references[0]) if references else None
    return (known.names, known.description.unit) if known else ((), "")


def _in_base_unit(record: Record, references: list[Node]) -> tuple[str, float] | None:
    known = target(record, references[0]) if references else None
    return known.description.measure if known else None


def _flow(record: Record, flow: Node) -> core.FlowDescription:
    properties = flow.nodes("flowProperty")
    main = numbered(properties, flow.text("referenceToReferenceFlowProperty"))[:1]
    measured_in = main and main[0].nodes("referenceToFlowPropertyDataSet")
    quantity, unit = _measure(record, measured_in)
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
            core.Property([(one.text("name"), "")], one.text("unit"), one.text("value"))
            for one in flow.nodes("epd:materialProperty")
        ],
        _in_base_unit(record, measured_in),
        nature_of(record.core.text("name"), cas, kind, categories),
    )


def _long_cas(record: Record) -> str:
    """ILCD has no room for seven digits, so `fix` moves such a number to the extension."""
    kept = stray_fields(record) if record.core.parts else ()
    numbers = (one.text for one in kept if one.name == "CASNumber")
    return next((number for number in numbers if _LONG_CAS.fullmatch(number)), "")


def _property(record: Record, stated: Node, size: Value, per: str) -> core.Property:
    names, unit = _measure(record, stated.nodes("referenceToFlowPropertyDataSet"))
    names = names or texts_of(stated.get("referenceToFlowPropertyDataSet/shortDescription"))
    return per_unit(core.Property(names, unit, stated.text("meanValue")), size, per)


def _method_unit(record: Record, method: Node) -> str:
    """Most methods describe their quantity by its unit, as in "kg CO2 equivalents".

    Where the description only repeats the quantity's name, the unit comes from its unit group.
    """
    names, unit = _measure(record, method.nodes("referenceQuantity"))
    stated = best_text(method.get("referenceQuantity/shortDescription"))
    return stated if stated and stated not in dict(names) else unit or stated


def _factors(record: Record, method: Node) -> Iterator[core.StatedFactor]:
    for factor in method.nodes("factor"):
        directions = [value.text for value in factor.get("exchangeDirection") if value.is_code]
        name = best_text(factor.get(f"{_FLOW}/shortDescription"))
        is_missing = not any(target(record, reference) for reference in factor.nodes(_FLOW)[:1])
        told = described_flow(name) if is_missing else core.FlowDescription()
        yield core.StatedFactor(
            factor,
            factor.text("meanValue"),
            factor.text(f"{_FLOW}/lci:refersTo"),
            factor.text(f"{_FLOW}/refObjectId"),
            name,
            factor.text(f"{_FLOW}/referencedVersion"),
            _measure(record, factor.nodes(_FLOW))[1] or told.unit,
            "".join(directions[:1]),
            factor.text("location"),
            told.nature,
        )


def _results(record: Record, process: Node) -> Iterator[core.StatedResult]:
    """Impact indicators are LCIA results. An EPD's other indicators are exchanges."""
    for key, names in ("lciaResult", "referenceToLCIAMethodDataSet"), ("exchange", _FLOW):
        for part in process.nodes(key):
            amounts = [
                core.ModuleAmount._make([*map(one.text, _MODULE_AMOUNT), False, one.origin])
                for one in part.nodes("epd:amount")
            ]
            is_plain = key == "lciaResult" and not epd.has_results(part)
            if amounts or is_plain:
                _, unit = _measure(record, part.nodes("epd:referenceToUnitGroupDataSet"))
                unit = unit or part.text("epd:unit")
                if not unit and key == "lciaResult":
                    unit = _measure(record, part.nodes(names))[1]
                yield core.StatedResult(
                    part,
                    part.text(f"{names}/refObjectId"),
                    texts_of(part.get(f"{names}/shortDescription")),
                    unit,
                    key == "lciaResult",
                    part.text("meanAmount") if is_plain else "",
                    amounts,
                )


def _ratings(record: Record, process: Node) -> Iterator[core.Rating]:
    for review in process.nodes("review"):
        reviewers = review.nodes("referenceToNameOfReviewerAndInstitution")
        names = "; ".join(filter(None, (best_text(description(record, one)) for one in reviewers)))
        for rated in review.nodes("dataQualityIndicator"):
            aspect, grade = rated.text("indicatorName"), rated.text("qualityValue")
            yield core.Rating(aspect, grade, review.text("reviewType"), names)
