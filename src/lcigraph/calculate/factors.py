"""The impact rule: which of an LCIA method's factors applies to an exchange, or why none does."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Set

from lcigraph.calculate.unit_ratio import unit_ratio
from lcigraph.rows.tables import ExchangeKind, Factor, Method, Verdict

BY_ID, BY_MAP, BY_NAME, BY_SUBSTANCE = "id", "flow map", "name", "substance"
REASONS = {
    "no flow": "the flow's data set is not there",
    "no compartment": "the flow states no compartment",
    "no match": "no flow of the method is surely the same",
    "no unit": "the exchange or the factor has no unit",
    "other unit": "the factor is for another kind of unit",
    "no amount": "the amount is not stated",
    "factors disagree": "the method has factors for the flow that disagree",
}


class FactorTable:
    """One method's factors. `holders` gives the collections that have a record of each flow."""

    def __init__(
        self, method: Method, factors: Iterable[Factor], holders: Mapping[str, Set[str]]
    ) -> None:
        self._method, self._holders = method.record, holders
        self._own_lists, self._covered = set(method.own_lists), set(method.covered_keys)
        # By a flow's IRI or by a match key, and then by location.
        self._factors: dict[str, dict[str, list[Factor]]] = defaultdict(dict)
        for factor in factors:
            self._own_lists.update(holders.get(factor.flow, ()))
            for key in (factor.flow, *factor.match_keys) if factor.value is not None else ():
                self._factors[key].setdefault(factor.location, []).append(factor)
        self._factors.pop("", None)

    def verdict(self, kind: ExchangeKind) -> Verdict | None:
        """None where the method has no factor for it, and nothing suggests that it should."""
        for found_by, keys in self._searches(kind):
            if candidates := self._for_places(keys, kind.places):
                return self._apply(kind, found_by, candidates)
        reason = "no match" if self._covered.intersection(kind.near_keys) else kind.gap
        if reason and self._is_foreign(kind):
            return Verdict(kind.id, self._method, reason=reason, is_left_out=True)
        return None

    def places(self, kind: ExchangeKind) -> set[str]:
        """The locations for which a factor might apply. An empty one means anywhere."""
        keys = (key for _, keys in self._searches(kind) for key in keys)
        return {place for key in keys for place in self._factors.get(key, ())}

    def _searches(self, kind: ExchangeKind) -> Iterator[tuple[str, list[str]]]:
        """The ways to find a factor, best first, each with the keys to look under."""
        yield BY_ID, [kind.flow]
        yield BY_MAP, [kind.mapped_to]
        by_rank = defaultdict(list)
        for key in filter(self._factors.__contains__, kind.wanted_keys):
            by_rank[key[:2]].append(key)
        for rank in sorted(by_rank) if by_rank and self._is_foreign(kind) else ():
            yield BY_NAME if rank.endswith("0") else BY_SUBSTANCE, by_rank[rank]

    def _is_foreign(self, kind: ExchangeKind) -> bool:
        """For a flow from one of the method's own lists, no factor means none."""
        lists = kind.flow_list, *self._holders.get(kind.mapped_to, ())
        return bool(kind.flow_list) and self._own_lists.isdisjoint(lists)

    def _for_places(self, keys: list[str], places: tuple[str, ...]) -> list[Factor]:
        known = (self._factors[key] for key in keys if key in self._factors)
        return [f for at in known for place in ("", *places) for f in at.get(place, ())]

    def _apply(self, kind: ExchangeKind, found_by: str, candidates: list[Factor]) -> Verdict:
        """The factors that fit best must agree."""
        least = min(_misfit(kind, factor, found_by) for factor in candidates)
        best = [factor for factor in candidates if _misfit(kind, factor, found_by) == least]
        outcomes = {_per_unit(kind, factor, found_by) for factor in best}
        faults = sorted(outcome for outcome in outcomes if isinstance(outcome, str))
        fault = faults[0] if faults else "factors disagree" if len(outcomes) > 1 else ""
        return Verdict(
            kind=kind.id,
            method=self._method,
            found_by=found_by,
            factor=min(factor.part for factor in best),
            applied=None if fault else float(outcomes.pop()),
            reason=fault or ("" if kind.has_amount else "no amount"),
            # Where a flow's own factor is unusable, a sum without it would mislead.
            is_counted=kind.has_amount and (not fault or found_by == BY_ID),
            is_left_out=not kind.is_zero if fault else not kind.has_amount,
            is_taken_as_fossil=kind.is_taken_as_fossil and found_by in (BY_NAME, BY_SUBSTANCE),
        )


def is_opposed(kind: ExchangeKind, factor: Factor) -> bool:
    """What goes in counts against a factor for what comes out, and the other way round."""
    return bool(kind.direction and factor.direction) and kind.direction != factor.direction


def _misfit(kind: ExchangeKind, factor: Factor, found_by: str) -> tuple[bool, ...]:
    """The ways in which a factor does not fit, the worst first."""
    ours, theirs = kind.flow_version_key, factor.flow_version_key
    return (
        is_opposed(kind, factor),
        found_by == BY_ID and bool(ours and theirs) and ours != theirs,
        not factor.location,
        not factor.direction,
        found_by == BY_ID and not theirs,
    )


def _per_unit(kind: ExchangeKind, factor: Factor, found_by: str) -> float | str:
    """The factor for one of the exchange's own unit, or the reason why there is none."""
    assert factor.value is not None
    if not (ratio := unit_ratio(kind, factor, found_by == BY_ID, found_by == BY_MAP)):
        return "other unit" if kind.unit and factor.unit else "no unit"
    return (-ratio if is_opposed(kind, factor) else ratio) * factor.value
