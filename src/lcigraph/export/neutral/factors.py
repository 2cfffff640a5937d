"""A method's factors for the flows of the package.

Other programs find a factor by the flow's id alone, as we do for a flow that comes with the method.
So each flow also gets the factor that the impact rule finds for it in another way.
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


def work_out_factors(method: ExportMethod, parameters: Parameters, summary: Summary) -> None:
    """Only openLCA has formulas for factors, and there their values count."""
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
    """`holders` gives the collections that have a record of each flow."""
    stated = [one for one in method.stated if one.row.value is not None and one.use.id]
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
    own: dict[ExportFlow, list[ExportFactor]] = defaultdict(list)
    for factor in factors:
        placed = flows.placed.get(factor.use)
        if flow := placed[0] if placed else flows.by_id.get(factor.use.id):
            own[flow].append(factor)
    return own


def matching_factors(
    method: ExportMethod,
    wanted: Iterable[ExportFlow],
    flows: Flows,
    holders: Mapping[str, Set[str]],
    summary: Summary,
) -> Iterator[FlowFactor]:
    """Those that the method lacks for flows that match its own in another way than by id."""
    own = _by_flow((factor for factor in method.stated if factor.row.value is not None), flows)
    rows = {factor.row.part: factor.row for factor in method.stated}
    table = FactorTable(method.row, rows.values(), holders)
    for flow in wanted:
        if "" not in (places := {factor.row.location for factor in own.get(flow, ())}):
            matched = _matched(flow, flows, table, rows, summary)
            added = [factor for factor in matched if factor.location not in places]
            summary[CHANGED, "factors added for flows that match the method's"] += len(added)
            yield from added


def _divided(value: float, scale: float) -> float:
    return value if scale == 1 else ratio(value, scale)


def _for_version(factors: list[ExportFactor], flow: ExportFlow) -> list[ExportFactor]:
    """A package has one version of a flow, whose factors come before those for others."""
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
    """What the rule gives the flow's exchanges at each place, where they all get the same."""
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
    for (direction, location), found in values.items():
        if len(found) == 1 and (value := found.pop()) is not None:
            yield FlowFactor(flow, value, direction, location)
        else:
            summary[LOST, "matches whose factors disagree or are for another unit"] += 1
