"""A method's factors for the flows of the package.

Other programs find a factor by the flow's id alone, as we do for a flow that comes with the method.
So each flow also gets the factor that a flow map or its substance had found for it.
"""

from collections import defaultdict
from collections.abc import Iterator

from lcigraph.export.neutral.flows import Flows
from lcigraph.export.neutral.parts import Factor, Flow, FlowFactor, Method, Use
from lcigraph.export.neutral.quantities import ratio
from lcigraph.export.neutral.summary import CHANGED, LOST, Summary
from lcigraph.model.versions import version_key


def link_factors(method: Method, flows: Flows, summary: Summary) -> None:
    stated = [one for one in method.stated if one.value is not None and one.use.id]
    summary[LOST, "factors with no number or no flow"] += len(method.stated) - len(stated)
    by_key: dict[str, list[Factor]] = defaultdict(list)
    own: dict[Flow, list[Factor]] = defaultdict(list)
    for factor in stated:
        for key in (factor.use.id, *factor.use.keys):
            by_key[key].append(factor)
        placed = flows.placed.get(factor.use)
        if flow := placed[0] if placed else flows.by_id.get(factor.use.id):
            own[flow].append(factor)
    for flow, factors in own.items():
        kept = _for_version(factors, flow)
        summary[LOST, "factors for another version of a flow"] += len(factors) - len(kept)
        for factor in kept:
            placed = flows.placed.get(factor.use)
            scale = placed[1] if placed else flows.scale(flow, flow.use)
            value = _divided(factor.value or 0, scale or 1)
            method.factors.append(FlowFactor(flow, value, factor.direction, factor.location))
    for flow, uses in flows.uses.items():
        if not any(not one.location for one in own.get(flow, ())):
            places = {one.location for one in own.get(flow, ())}
            found = _added(method, flow, uses, by_key, flows, summary)
            added = [one for one in found if one.location not in places]
            summary[CHANGED, "factors added for flows that match the method's"] += len(added)
            method.factors += added


def _divided(value: float, scale: float) -> float:
    return value if scale == 1 else ratio(value, scale)


def _for_version(factors: list[Factor], flow: Flow) -> list[Factor]:
    """A package has one version of a flow, whose factors come before those for others."""
    wanted = version_key(flow.version)
    served = {(one.direction, one.location) for one in factors if one.version_key == wanted}
    return [
        one
        for one in factors
        if one.version_key in (wanted, "") or (one.direction, one.location) not in served
    ]


def _added(
    method: Method,
    flow: Flow,
    uses: list[Use],
    by_key: dict[str, list[Factor]],
    flows: Flows,
    summary: Summary,
) -> Iterator[FlowFactor]:
    values: dict[tuple[str, str], set[float | None]] = defaultdict(set)
    for use in uses:
        for factor, per_unit in _found(method, use, by_key):
            value = per_unit and ratio((factor.value or 0) * per_unit, flows.placed[use][1])
            values[factor.direction, factor.location].add(value)
    for (direction, location), found in values.items():
        if len(found) == 1 and (value := found.pop()) is not None:
            yield FlowFactor(flow, value, direction, location)
        else:
            summary[LOST, "matches whose factors disagree or are for another unit"] += 1


def _found(
    method: Method, use: Use, by_key: dict[str, list[Factor]]
) -> Iterator[tuple[Factor, float | None]]:
    """For each place the best factors, each with how many of its unit one of the use's is."""
    target, map_factor, map_base = use.mapped
    is_foreign = use.flow_list not in method.own_lists
    steps = [use.id, target, *(use.keys if is_foreign else ())]
    served: set[str] = set()
    for key in filter(by_key.__contains__, steps):
        factors = [one for one in by_key[key] if one.location not in served]
        for factor in factors:
            per = factor.use.measure
            if key != use.id and map_base and per and map_factor is not None:
                yield factor, map_factor / per.size if per.base == map_base else None
            elif key == target and map_factor is not None:
                yield factor, map_factor
            elif not (per and use.measure):
                yield factor, 1 if key == use.id else None
            else:
                size = dict((use.measure, *use.equivalents)).get(per.base)
                yield factor, size and size / per.size
        served.update(one.location for one in factors)
        if "" in served:
            return
