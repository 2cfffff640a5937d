"""Link a method's characterisation factors to the flows of an ILCD or openLCA export.

Other programs find a factor by the flow's id alone. lcigraph's own matching (the *impact rule*, in
`calculating/factors.py`) also goes by substance and compartment. So each flow that is matched in
that way gets a factor of its own.

A *use* (`FlowUse`) is what one exchange or characterisation factor says of its flow: name, type,
unit and compartment. `flows.placed` gives each use its exported flow, and the size of its unit in
that flow's reference unit.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set
from contextlib import suppress

from lcigraph.calculating.chain.parameters import Parameters
from lcigraph.calculating.factors import FactorTable, flow_direction, is_opposed
from lcigraph.calculating.formulas import FormulaError
from lcigraph.export.neutral.data_sets import ExportFactor, ExportFlow, ExportMethod, FlowFactor
from lcigraph.export.neutral.flows import Flows
from lcigraph.export.neutral.quantities import ratio
from lcigraph.export.neutral.summary import CHANGED, LOST, Summary
from lcigraph.model.descriptions import Notation
from lcigraph.model.versions import version_key
from lcigraph.rows import tables


def evaluate_factors(method: ExportMethod, parameters: Parameters, summary: Summary) -> None:
    """Replace each factor that has a formula by the formula's value.

    Only openLCA has such formulas, and there the formula overrides the stored number.
    """
    scope = parameters.scope(method.collection, Notation.OPENLCA, method.parameters, {})
    for place, (use, row) in enumerate(method.stated):
        if row.formula:
            summary[LOST, "formulas of factors, whose values are carried"] += 1
            with suppress(FormulaError):
                method.stated[place] = ExportFactor(
                    use, row._replace(value=scope.evaluate(row.formula))
                )


def link_factors(
    method: ExportMethod, flows: Flows, holders: Mapping[str, Set[str]], summary: Summary
) -> None:
    """Fill `method.factors` with its stated factors and those that the impact rule matches.

    `holders` gives the collections that have a record of each flow.
    """
    stated = [factor for factor in method.stated if factor.row.value is not None and factor.use.id]
    summary[LOST, "factors with no number or no flow"] += len(method.stated) - len(stated)
    for flow, factors in _by_flow(stated, flows).items():
        kept = _for_version(factors, flow)
        summary[LOST, "factors for another version of a flow"] += len(factors) - len(kept)
        for use, row in kept:
            placed = flows.placed.get(use)
            scale = placed[1] if placed else flows.scale(flow, flow.use)
            value = _divided(row.value or 0, scale or 1)
            method.factors.append(FlowFactor(flow, value, row.direction, row.location))
    method.factors += matching_factors(method, flows.uses, flows, holders, summary)


def _by_flow(factors: Iterable[ExportFactor], flows: Flows) -> dict[ExportFlow, list[ExportFactor]]:
    by_flow: dict[ExportFlow, list[ExportFactor]] = defaultdict(list)
    for factor in factors:
        placed = flows.placed.get(factor.use)
        if flow := placed[0] if placed else flows.by_id.get(factor.use.id):
            by_flow[flow].append(factor)
    return by_flow


def matching_factors(
    method: ExportMethod,
    wanted: Iterable[ExportFlow],
    flows: Flows,
    holders: Mapping[str, Set[str]],
    summary: Summary,
) -> Iterator[FlowFactor]:
    """Yield factors for the `wanted` flows that match the method's in another way than by id."""
    stated = _by_flow((factor for factor in method.stated if factor.row.value is not None), flows)
    rows = {factor.row.part: factor.row for factor in method.stated}
    table = FactorTable(method.row, rows.values(), holders)
    for flow in wanted:
        # A flow that has a factor with no location needs no more.
        if "" not in (places := {factor.row.location for factor in stated.get(flow, ())}):
            matched = _matched(flow, flows, table, rows, summary)
            added = [factor for factor in matched if factor.location not in places]
            summary[CHANGED, "factors added for flows that match the method's"] += len(added)
            yield from added


def _divided(value: float, scale: float) -> float:
    return value if scale == 1 else ratio(value, scale)


def _for_version(factors: list[ExportFactor], flow: ExportFlow) -> list[ExportFactor]:
    """Drop the factors for other versions of the flow, where its own version has one too."""
    wanted = version_key(flow.version)
    served = {(row.direction, row.location) for _, row in factors if row.flow_version_key == wanted}
    return [
        ExportFactor(use, row)
        for use, row in factors
        if row.flow_version_key in (wanted, "") or (row.direction, row.location) not in served
    ]


def _matched(
    flow: ExportFlow,
    flows: Flows,
    table: FactorTable,
    rows: dict[str, tables.Factor],
    summary: Summary,
) -> Iterator[FlowFactor]:
    """Yield the factor that the impact rule gives the flow at each place, if all its uses agree."""
    values: dict[tuple[str, str], set[float | None]] = defaultdict(set)
    for use in flows.uses[flow]:
        assert use.kind
        for place in sorted({"", *table.places(use.kind)}):
            verdict = table.verdict(use.kind._replace(places=(place,) if place else ()))
            factor = rows.get(verdict.factor) if verdict and verdict.factor else None
            if verdict and factor and place in ("", factor.location or factor.named_place):
                is_against = is_opposed(use.kind, factor.direction or flow_direction(use.kind))
                sign = -1 if is_against else 1
                value = verdict.applied and ratio(sign * verdict.applied, flows.placed[use][1])
                values[factor.direction, place].add(value)
    for (direction, location), distinct in values.items():
        if len(distinct) == 1 and (value := distinct.pop()) is not None:
            yield FlowFactor(flow, value, direction, location)
        else:
            summary[LOST, "matches whose factors disagree or are for another unit"] += 1
