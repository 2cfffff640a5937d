"""A comparison with its results and its notes: what every view shows."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from lcigraph.compare.changes import ADDED, CHANGED, MOVED, REMOVED, Change
from lcigraph.compare.comparison import Comparison, order_of
from lcigraph.compare.contents import DataSetSummary
from lcigraph.compare.outcomes import ResultPair
from lcigraph.compare.pairing import grouped
from lcigraph.compare.views.phrases import title_of
from lcigraph.model.vocabulary import vocabulary
from lcigraph.wording import KIND_NOUNS, counted

if TYPE_CHECKING:
    from lcigraph.compare.moves import Moves

_NAMED = 3


class Findings:
    """With methods, `changes` also has what only moved, and the largest moves come first."""

    def __init__(self, comparison: Comparison, moves: "Moves | None") -> None:
        self.comparison, self.moves = comparison, moves
        self.changes = list(comparison.changes)
        if moves:
            listed = {change.new for change in self.changes}
            self.changes += [
                Change(MOVED, old, new)
                for old, new in comparison.pairing.pairs
                if new not in listed and any(o.has_moved for o in moves.outcomes.get(new, ()))
            ]
            self.changes.sort(key=lambda change: (-self._weight(change), order_of(change)))

    def outcomes(self, change: Change) -> Sequence[ResultPair]:
        """A process's results, by method."""
        return self.moves.outcomes.get(change.entry, ()) if self.moves else ()

    def _weight(self, change: Change) -> float:
        return max((outcome.weight for outcome in self.outcomes(change)), default=0)

    def having(self, change: str) -> list[Change]:
        """The data sets that were added, removed or changed, or only moved."""
        return [each for each in self.changes if each.change == change]

    def counts(self) -> list[tuple[str, int, int, int]]:
        """For each kind, its plural and how many were added, removed and changed."""
        by_kind = grouped(self.comparison.changes, lambda change: change.entry.kind)
        return [
            (KIND_NOUNS[changes[0].entry.kind][1], added, removed, changed)
            for changes in by_kind.values()
            for added, removed, changed in [
                [sum(c.change == sort for c in changes) for sort in (ADDED, REMOVED, CHANGED)]
            ]
        ]

    @property
    def headline(self) -> str:
        """How many data sets differ, in a sentence or two."""
        counts = ((len(self.having(sort)), sort) for sort in (ADDED, REMOVED, CHANGED))
        said = ", ".join(f"{count:,} {sort}" for count, sort in counts if count)
        same = self.comparison.unchanged
        if said:
            return f"Data sets: {said}, {same:,} the same."
        return f"No data set differs. {counted(same, 'data set was', 'data sets were')} compared."

    @property
    def of_exchanges(self) -> str:
        """How many processes kept their exchanges. Empty if all did."""
        paired = {new for _, new in self.comparison.pairing.pairs if new.kind == "process"}
        changed = self.having(CHANGED)
        edited = paired & {change.new for change in changed if change.has_other_exchanges}
        renamed = paired & {user for change in changed for user in change.users} - edited
        if not (edited or renamed):
            return ""
        but_for = f", the same but for a flow's name in {len(renamed):,}," if renamed else ""
        return (
            f"Of {counted(len(paired), 'process', 'processes')} in both, the exchanges are the "
            f"same in {len(paired - edited - renamed):,}{but_for} and differ in {len(edited):,}."
        )

    @cached_property
    def notes(self) -> list[str]:
        """What was not compared, could not be told, or needs the keeper's attention."""
        return [*self._warnings(), *self._of_formats(), *self._of_results()]

    def _warnings(self) -> Iterator[str]:
        comparison = self.comparison
        for release, seeming in (comparison.old, ADDED), (comparison.new, REMOVED):
            if release.unread_files:
                yield (
                    f"warning: {counted(release.unread_files, 'file')} of {release.name} could not "
                    f"be read, so data sets may seem {seeming} that were not."
                )
        if kept := [change.entry for change in comparison.changes if change.kept_version]:
            yield (
                f"warning: {counted(len(kept), 'data set')} changed and kept the version number, "
                f"which ISO/TS 14048 4.1 forbids: {_named(kept)}."
            )
        if undecided := comparison.pairing.undecided:
            yield (
                f"warning: could not tell what became of {counted(len(undecided), 'data set')}, as "
                f"several fit equally well. They count as removed and added: {_named(undecided)}."
            )
        if restricted := [change.entry for change in self.changes if change.is_restricted]:
            yield (
                f"warning: this shows names and numbers of "
                f"{counted(len(restricted), 'restricted data set')}: {_named(restricted)}. "
                "Pass it on only if you have the right to."
            )
        if comparison.renumbered:
            renumbered = counted(comparison.renumbered, "data set")
            yield f"note: paired {renumbered} by content, as the id differs. That is no change."

    def _of_formats(self) -> Iterator[str]:
        comparison = self.comparison
        if any(old.format != new.format for old, new in comparison.pairing.pairs):
            old, new = (
                " and ".join(vocabulary(name).title for name in names)
                for names in comparison.formats
            )
            yield (
                f"note: the formats differ ({old}, {new}). Between formats, amounts are compared, "
                "and the suppliers and ISO/TS 14048 entries that both sides state. Not compared: "
                "other fields, texts that were only extended or cut, the details of exchanges, "
                "parameters, allocation shares and reminder flows."
            )
        for release, kinds in zip(
            (comparison.old, comparison.new), comparison.not_compared, strict=True
        ):
            if kinds:
                listed = ", ".join(counted(count, *KIND_NOUNS[k]) for k, count in kinds.items())
                yield (
                    f"note: not compared, as the other format keeps such things in another way or "
                    f"not at all: {listed} of {release.name}."
                )

    def _of_results(self) -> Iterator[str]:
        if not self.moves:
            return
        outcomes = [each for each in self.moves.outcomes.values() if each[0].old and each[0].new]
        if lacking := sum(any(None in one.numbers for one in each) for each in outcomes):
            yield (
                f"warning: {counted(lacking, 'process has', 'processes have')} no result in one "
                "release or both. The remark says why."
            )
        if differing := sum(any(one.has_other_gaps for one in each) for each in outcomes):
            yield (
                f"warning: the gaps differ in the supply chain of "
                f"{counted(differing, 'process', 'processes')}, so a move may come from what is "
                "cut off or left out on one side. Its remark says which."
            )
        if with_gaps := sum(any(one.new and one.new.has_gaps for one in each) for each in outcomes):
            yield (
                f"note: the results of {counted(with_gaps, 'process', 'processes')} rest on inputs "
                "that are cut off, exchanges that are left out or products that are not allocated. "
                "lcigraph calculate --show gaps lists them."
            )
        yield from self.moves.notes


def _named(entries: Sequence[DataSetSummary]) -> str:
    names = ", ".join(f'"{title_of(entry)}"' for entry in entries[:_NAMED])
    return f"{names} and {len(entries) - _NAMED:,} more" if entries[_NAMED:] else names
