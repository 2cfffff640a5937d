"""Describe openLCA's data sets in the terms that all formats share, for the core layer.

Categories, locations, data quality systems and results matter only to other openLCA data sets.
Their description is a `Kept` value, which `references.kept_value` reads back.
"""

from collections.abc import Iterator

from lcigraph.formats.olca.epd_modules import module_and_scenario
from lcigraph.formats.olca.exchange import direction_of, number_of
from lcigraph.formats.olca.flows import TYPES, nature_of
from lcigraph.formats.olca.measures import measured_flow, quantities_of, units_of
from lcigraph.formats.olca.references import (
    category_of,
    code_label,
    description_of,
    first_part,
    id_of,
    is_set,
    kept_value,
    look_up,
    name_of,
    place_of,
    quality_scores,
)
from lcigraph.formats.olca.system import describe_system
from lcigraph.formats.olca.variables import parameter_at
from lcigraph.lift.record import Record
from lcigraph.match.units import measure_in_group, times
from lcigraph.model import descriptions as core
from lcigraph.model.spelling import shortest
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, best_text, values_of


def describe(record: Record) -> core.Description | None:
    """Return the description of a data set, or None for a type that has none, like an actor."""
    source = record.root
    match source.node_class.name:
        case "Flow":
            return _flow(record, source)
        case "FlowProperty":
            group = first_part(source, "unitGroup")
            return description_of(record, group) or core.UnitDescription(
                group.text("refUnit") if group else ""
            )
        case "UnitGroup":
            return _unit_group(source.nodes("groupUnit"))
        case "ImpactCategory":
            unit = source.text("refUnit") or source.text("referenceUnitName")
            return core.MethodDescription(unit, _factors(record, source))
        case "Process":
            ports = [_port(record, exchange) for exchange in source.nodes("exchange")]
            kind = code_label(source, "processType")
            return core.ProcessDescription(kind, ratings=_ratings(record, source), ports=ports)
        case "Epd":
            return core.ProcessDescription(
                "EPD", code_label(source, "epdType"), _results(record, source)
            )
        case "ProductSystem":
            return describe_system(record, source)
        case "ImpactMethod":
            return core.MethodSetDescription(list(map(id_of, source.nodes("impactCategory"))))
        case "Source":
            citation = f"{source.text('textReference')} {source.text('doi')}"
            return core.SourceDescription(source.text("url"), citation)
        case "Parameter":
            variable, name = parameter_at(source), source.text("name")
            return core.ParameterDescription(
                name, source.number("value"), variable.formula, variable.spread
            )
        case "Category":
            return core.Kept(id_of(first_part(source, "category")))
        case "Location":
            return core.Kept(source.text("code"))
        case "DQSystem":
            indicators = source.nodes("qualityIndicator")
            return core.Kept(
                {indicator.text("position"): indicator.text("name") for indicator in indicators}
            )
        case "Result":
            return core.Kept(list(_indicators(source)))
    return None


def _port(record: Record, exchange: Node) -> core.Port:
    """Return an exchange's flow, direction and number, by which a product system links to it."""
    flow, direction = id_of(first_part(exchange, "flow")), direction_of(exchange)[:-1]
    return core.Port(flow, direction, "", number_of(record, exchange))


def _unit_group(units: list[Node]) -> core.UnitDescription:
    named = [unit for unit in units if unit.text("name")]
    sizes = [(unit.text("name"), unit.text("conversionFactor")) for unit in named]
    symbol = next((u.text("name") for u in units if is_set(u, "isRefUnit", "referenceUnit")), "")
    by_id = [(id_of(unit), unit.text("name")) for unit in named]
    return core.UnitDescription(
        symbol, sizes, measure_in_group(symbol, sizes) if symbol else None, by_id
    )


def _flow(record: Record, flow: Node) -> core.FlowDescription:
    quantities = quantities_of(record, flow)
    main = next(
        (candidate for candidate in quantities if candidate.is_reference),
        core.FlowQuantity("", "", "", None),
    )
    is_defined = units_of(record, main).measure is not None
    others = (quantity for quantity in quantities if not quantity.is_reference)
    kind, categories = TYPES.get(flow.text("flowType"), ""), category_of(record, flow)
    nature = nature_of(flow.text("name"), flow.text("cas"), categories)
    return core.FlowDescription(
        kind,
        main.unit,
        flow.text("cas"),
        flow.text("formula"),
        categories,
        [(main.name, "")],
        supply=[(place_of(record, first_part(flow, "location")), "")],
        properties=[
            core.Property([(other.name, "")], other.unit, other.amount) for other in others
        ],
        measure=main.measure if is_defined else None,
        nature=nature if kind == core.ELEMENTARY else None,
        quantities=quantities,
    )


def _factors(record: Record, category: Node) -> Iterator[core.StatedFactor]:
    direction = {"INPUT": "Inputs", "OUTPUT": "Outputs"}.get(category.text("direction"), "")
    for factor in category.nodes("impactFactor"):
        key = id_of(first_part(factor, "flow"))
        flow, name, unit = measured_flow(record, factor)
        yield core.StatedFactor(
            factor,
            factor.text("value"),
            key and record.iris.data_set("flow", key),
            key,
            name,
            unit=unit.symbol,
            direction=direction,
            location=place_of(record, first_part(factor, "location")),
            nature=flow.nature,
            measure=unit.measure,
            flow_measure=unit.flow_measure,
        )


def _ratings(record: Record, process: Node) -> Iterator[core.Rating]:
    for aspect, score in quality_scores(
        record, process.text("dqEntry"), first_part(process, "dqSystem")
    ):
        yield core.Rating(aspect, score)
    for review in process.nodes("documentation/review"):
        names = "; ".join(name_of(record, reviewer) for reviewer in review.nodes("reviewer"))
        for assessment in review.nodes("assessment"):
            aspect, grade = assessment.text("aspect"), assessment.text("aspectValue")
            yield core.Rating(aspect, grade, review.text("reviewType"), names)


def _indicators(result: Node) -> Iterator[tuple[tuple[str, str, str], str]]:
    """Yield the id, name and unit of each indicator of a result, and its amount."""
    for impact in result.nodes("impactResult"):
        if indicator := first_part(impact, "indicator", "impactCategory"):
            named = id_of(indicator), indicator.text("name"), indicator.text("refUnit")
            yield named, impact.text("amount") or impact.text("value")


def _results(record: Record, declaration: Node) -> Iterator[core.StatedResult]:
    """Yield an EPD's results: one for each indicator, with its amounts by module.

    An indicator's name and unit are those of its impact category, where that is there.
    """
    results: dict[str, core.StatedResult] = {}
    for module in declaration.nodes("module"):
        multiplier = Value(module.text("multiplier") or "1").number
        for (key, name, unit), amount in kept_value(record, first_part(module, "result")) or ():
            if category := look_up(record, "method", key):
                name = best_text(values_of(category.names)) or name
                unit = category.description.unit or unit
            number = Value(amount).number
            value = ""
            if number is not None and multiplier is not None:
                value = shortest(times(number, multiplier))
            result = results.get(key or name) or core.StatedResult(
                module, key, [(name, "")], unit, True
            )
            stage, scenario = module_and_scenario(module.text("name"))
            added = core.ModuleAmount(stage, scenario, "", value, origin=module.origin)
            results[key or name] = result._replace(amounts=(*result.amounts, added))
    yield from results.values()
