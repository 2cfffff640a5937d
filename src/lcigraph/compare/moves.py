"""Find the processes whose life cycle result has changed (*moved*), and the edits that did it.

A *function* is a product that a process makes or a waste that it treats: one column of the matrix.
A *score* is an impact, with one number for each method. A cause's *subject* names what changed,
such as an exchange.

Let each function of the new release take its suppliers at their *old* results. What then remains of
its difference arises in the function itself: from an edit, a factor or a link. Solving the new
system for these remainders passes them on to all consumers, so the causes add up to each move.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from lcigraph.calculating.chain.activities import Function
from lcigraph.calculating.chain.loops import Numbers, Solver
from lcigraph.calculating.chain.offers import folded
from lcigraph.calculating.demand import Demand
from lcigraph.compare.changes import FLOW, SUPPLIER
from lcigraph.compare.comparison import Comparison
from lcigraph.compare.contents import DataSetSummary
from lcigraph.compare.outcomes import CAUSES_NAMED, EDIT, FACTOR, LINK, MoveCause, Reach, ResultPair
from lcigraph.compare.release_results import Contribution, ReleaseResults
from lcigraph.errors import LcigraphError

_ROUND_OFF = 1e-9
_CONVERSION_ERROR = 1e-6  # what writing an amount in another unit may add
_CAUSES_AT_ONCE = 256


@dataclass
class _Origin:
    """One cause, and what it adds to one unit of each function in which it arises."""

    scores: dict[int, Numbers] = field(default_factory=dict)  # by column
    by_subject: dict[str, Numbers] = field(default_factory=dict)  # to name the largest part


class Moves:
    """The life cycle results of both releases, with the causes of their differences.

    `outcomes` has the results of each process by method, under its new summary or else its old one.
    `reaches` lists for each method how far each cause carries.
    """

    def __init__(self, comparison: Comparison, methods: Sequence[str]) -> None:
        self._comparison = comparison
        self._old, self._new = (
            ReleaseResults(comparison.old, methods),
            ReleaseResults(comparison.new, methods),
        )
        caveats = *self._old.impacts.notes, *self._new.impacts.notes
        self.notes = list(dict.fromkeys(map(str, caveats)))
        self._old_methods, self._new_methods = self._pair_methods()
        self.methods = [self._new.impacts.methods[place] for place in self._new_methods]
        self._pairs = [
            (old, new)
            for old, new in comparison.pairing.pairs
            if old.iri in self._old.demands and new.iri in self._new.demands
        ]
        self._changes = {change.new: change for change in comparison.changes if change.new}
        self._predecessors = dict(self._pair_functions())
        self._old_totals = self._old.impacts.totals[:, self._old_methods]
        self._new_totals = self._new.impacts.totals[:, self._new_methods]
        # The old result of each function of the new release. A new function keeps its new one.
        self._baseline = self._new_totals.copy()
        for new, old in self._predecessors.items():
            old_column = self._old.system.column[old]
            self._baseline[self._new.system.column[new]] = self._old_totals[old_column]
        self.outcomes = dict(self._outcomes())
        self.reaches: list[list[Reach]] = [[] for _ in self.methods]
        self._propagate(self._origins())

    def _pair_methods(self) -> tuple[list[int], list[int]]:
        """Return the indexes of the methods that both releases have: the old, and the new."""
        olds, news = self._old.impacts.methods, self._new.impacts.methods
        successors, pairs = self._comparison.pairing.successors, {}
        for index, new in enumerate(news):
            same = [
                old
                for old in olds
                if old.data_set == new.data_set
                or (old.record in successors and successors[old.record].iri == new.record)
            ] or [old for old in olds if folded(old.name) == folded(new.name)]
            if len(same) == 1:
                pairs[olds.index(same[0])] = index
                if same[0].unit != new.unit:
                    self.notes.append(
                        f"warning: {new.name} was in {same[0].unit}, and is in {new.unit}."
                    )
        unpaired = [method.name for index, method in enumerate(olds) if index not in pairs]
        unpaired += [
            method.name for index, method in enumerate(news) if index not in pairs.values()
        ]
        if not pairs:
            raise LcigraphError("the two releases share no such method: give it with --reference")
        if unpaired:
            self.notes.append(f"warning: only one release has {', '.join(unpaired)}: not compared.")
        return list(pairs), list(pairs.values())

    def _pair_functions(self) -> Iterator[tuple[Function, Function]]:
        """Yield each new function with its old one, if both have a result in the same unit."""
        for old_entry, new_entry in self._pairs:
            old, new = self._old.demands[old_entry.iri], self._new.demands[new_entry.iri]
            pairs = [(new.function, old.function)]
            others = {f.name: f for f in old.function.activity.functions if f is not old.function}
            for function in new.function.activity.functions:
                if function is not new.function and function.name in others:
                    pairs.append((function, others.pop(function.name)))
            for after, before in pairs:
                is_solved = self._old.has_result(before) and self._new.has_result(after)
                if is_solved and before.unit == after.unit:
                    yield after, before

    def _outcomes(self) -> Iterator[tuple[DataSetSummary, list[ResultPair]]]:
        pairing = self._comparison.pairing
        for old, new in [
            *self._pairs,
            *((None, entry) for entry in pairing.added.values() if entry.iri in self._new.values),
            *((entry, None) for entry in pairing.removed.values() if entry.iri in self._old.values),
        ]:
            entry = new or old
            assert entry
            yield (
                entry,
                [
                    ResultPair(
                        method.name,
                        method.unit,
                        old and self._old.values[old.iri][old_place],
                        new and self._new.values[new.iri][new_place],
                    )
                    for method, old_place, new_place in zip(
                        self.methods, self._old_methods, self._new_methods, strict=True
                    )
                ],
            )

    def _origins(self) -> dict[MoveCause, _Origin]:
        """Return each cause with the functions in which it arises. Edits have no subject yet."""
        new_side, origins = self._new, defaultdict[MoveCause, _Origin](_Origin)
        direct = new_side.impacts.direct[:, self._new_methods]
        remainders = direct + new_side.chain.needs.matrix().T @ self._baseline - self._baseline
        has_remainder = (abs(remainders) > _ROUND_OFF * abs(self._baseline)).any(axis=1)
        pairs = {new.iri: (old, new) for old, new in self._pairs}
        for new, old in self._predecessors.items():
            if has_remainder[column := new_side.system.column[new]]:
                entries = pairs[new.activity.process.record]
                for cause, subject, score in self._differences_in(*entries, old, new):
                    origin = origins[cause]
                    origin.scores[column] = origin.scores.get(column, 0) + score
                    origin.by_subject[subject] = origin.by_subject.get(subject, 0) + abs(score)
        return origins

    def _differences_in(
        self, old_entry: DataSetSummary, new_entry: DataSetSummary, old: Function, new: Function
    ) -> Iterator[tuple[MoveCause, str, Numbers]]:
        """Yield the differences in one function, each as cause, exchange concerned and score."""
        old_factors = self._old.impacts.factors[:, self._old_methods]
        new_factors = self._new.impacts.factors[:, self._new_methods]
        olds = self._old.contributions(old, self._old_totals, old_factors)
        news = self._new.contributions(new, self._baseline, new_factors)
        change, edit = self._changes.get(new_entry), MoveCause(EDIT, new_entry)
        fields = change.fields if change else []
        rewired = {edited.exchange for edited in fields if edited.field in (SUPPLIER, FLOW)}
        reference_subject = (
            ""
            if np.isclose(old.outflow, new.outflow, _CONVERSION_ERROR, 0)
            else "its reference amount"
        )
        for before, after in self._comparison.differences.paired_lines(old_entry, new_entry).pairs:
            if before.part not in olds or after.part not in news:
                continue
            was, now = olds.pop(before.part), news.pop(after.part)
            tolerance = _ROUND_OFF if before.unit == after.unit else _CONVERSION_ERROR
            if np.allclose(was.score, now.score, tolerance, 0):
                continue
            subject = reference_subject or f'"{now.name}"'
            if not was.quantity or was.unit != now.unit or now.name in rewired:
                yield edit, subject, now.score - was.score
                continue
            # The old score at the new amount parts the effect of the amount from that of a factor
            # or a link.
            scaled = was.score * (now.quantity / was.quantity)
            if not np.allclose(scaled, was.score, tolerance, 0):
                yield edit, subject, scaled - was.score
            if not np.allclose(scaled, now.score, tolerance, 0):
                yield _other_cause(new_entry, was, now), "", now.score - scaled
        yield from ((edit, f'"{was.name}"', -was.score) for was in olds.values() if was.score.any())
        yield from ((edit, f'"{now.name}"', now.score) for now in news.values() if now.score.any())

    def _propagate(self, origins: dict[MoveCause, _Origin]) -> None:
        """Pass the causes on along the supply chains, and give each outcome those that reach it."""
        system, needs = self._new.system, self._new.chain.needs
        is_paired = np.zeros(needs.size, np.bool_)
        is_paired[[system.column[function] for function in self._predecessors]] = True
        solver = Solver(needs.only(is_paired[needs.consumers]).matrix())
        demands = [self._new.demands[new.iri] for _, new in self._pairs]
        columns = [system.column[demand.function] for demand in demands]
        sizes = np.array([demand.size or 0 for demand in demands], np.float64)
        for method in range(len(self.methods)):
            for old, new in self._pairs:
                self._add_reference_change(self.outcomes[new][method], old, new, method)
            causes = list(origins)
            while causes:
                batch, causes = causes[:_CAUSES_AT_ONCE], causes[_CAUSES_AT_ONCE:]
                arising = np.zeros((needs.size, len(batch)))
                for place, cause in enumerate(batch):
                    for column, score in origins[cause].scores.items():
                        arising[column, place] = score[method]
                named = [_with_subject(cause, origins[cause], method) for cause in batch]
                self._add_effects(named, solver.totals(arising)[columns] * sizes[:, None], method)

    def _add_effects(self, causes: list[MoveCause], effects: Numbers, method: int) -> None:
        """Add the effects of these causes to the outcomes, and note how far each cause reaches.

        `effects` has a row for each pair of processes, and a column for each cause.
        """
        is_factor = np.array([cause.sort == FACTOR for cause in causes])
        edits = {cause.process: place for place, cause in enumerate(causes) if cause.sort == EDIT}
        outcomes = [self.outcomes[new][method] for _, new in self._pairs]
        for (_, entry), outcome, row in zip(self._pairs, outcomes, effects, strict=True):
            if outcome.move is None:
                row[:] = 0
            elif row.any():
                is_own = np.arange(len(row)) == edits.get(entry, -1)
                outcome.by_own_edits += float(row[is_own].sum())
                outcome.by_suppliers += float(row[~(is_own | is_factor)].sum())
                outcome.by_factors += float(row[is_factor].sum())
                for place in np.argsort(-abs(row), kind="stable")[:CAUSES_NAMED].tolist():
                    outcome.add_cause(causes[place], float(row[place]))
        olds = np.array([abs(outcome.numbers[0] or 0) for outcome in outcomes])[:, None]
        shares = np.divide(effects, olds, out=np.zeros_like(effects), where=olds > 0)
        counts = (abs(effects) > _ROUND_OFF * olds).sum(axis=0).tolist()
        for place, (cause, count) in enumerate(zip(causes, counts, strict=True)):
            if count:
                largest = float(shares[abs(shares[:, place]).argmax(), place])
                self.reaches[method].append(Reach(cause, count, largest))

    def _add_reference_change(
        self, outcome: ResultPair, old: DataSetSummary, new: DataSetSummary, method: int
    ) -> None:
        """Add the part of a move that comes from another reference flow or reference amount."""
        before: Demand = self._old.demands[old.iri]
        after: Demand = self._new.demands[new.iri]
        if outcome.move is None:
            return
        if self._predecessors.get(after.function) is not before.function:
            outcome.by_own_edits = outcome.move
            outcome.add_cause(MoveCause(EDIT, new, "its reference flow"), outcome.move)
        elif not np.isclose(before.size or 0, after.size or 0, _CONVERSION_ERROR, 0):
            per_unit = self._old_totals[self._old.system.column[before.function], method]
            outcome.by_own_edits = float(per_unit) * ((after.size or 0) - (before.size or 0))
            outcome.add_cause(MoveCause(EDIT, new, "its reference amount"), outcome.by_own_edits)


def _other_cause(consumer: DataSetSummary, was: Contribution, now: Contribution) -> MoveCause:
    """Return why the same amount of an exchange counts for more or less: a factor or a link."""
    if not (was.is_supplied or now.is_supplied):
        return MoveCause(FACTOR, None, f'"{now.name}"')
    if not now.supplier:
        return MoveCause(LINK, consumer, f'"{now.name}" is cut off')
    return MoveCause(LINK, consumer, f'"{now.name}" comes from "{now.supplier}"')


def _with_subject(cause: MoveCause, origin: _Origin, method: int) -> MoveCause:
    subject = max(origin.by_subject, key=lambda subject: origin.by_subject[subject][method])
    return cause._replace(subject=cause.subject or subject)
