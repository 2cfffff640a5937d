"""Combine a comparison, its life cycle results and its warnings into what every view shows.

A *move* is the change of a process's life cycle result between the releases. A *gap* is something
that a result leaves out, such as an input with no supplier.
"""

from collections import Counter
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

_MAX_NAMED = 3


class Findings:
    """The changes between two releases, with counts and notes for the reader.

    If results were calculated, `changes` also has the processes whose result moved without an edit,
    and the largest moves come first.
    """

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
        """Return a process's old and new results, one pair for each method."""
        return self.moves.outcomes.get(change.entry, ()) if self.moves else ()

    def _weight(self, change: Change) -> float:
        return max((outcome.weight for outcome in self.outcomes(change)), default=0)

    def changes_of_type(self, change_type: str) -> list[Change]:
        """Return the changes of one type: ADDED, REMOVED, CHANGED or MOVED."""
        return [change for change in self.changes if change.change == change_type]

    def counts(self) -> list[tuple[str, int, int, int]]:
        """Return for each kind of data set its plural, and the numbers added, removed, changed."""
        by_kind = grouped(self.comparison.changes, lambda change: change.entry.kind)
        rows = []
        for changes in by_kind.values():
            _, plural = KIND_NOUNS[changes[0].entry.kind]
            by_type = Counter(change.change for change in changes)
            rows.append((plural, by_type[ADDED], by_type[REMOVED], by_type[CHANGED]))
        return rows

    @property
    def headline(self) -> str:
        """How many data sets differ, in a sentence or two."""
        counts = ((len(self.changes_of_type(sort)), sort) for sort in (ADDED, REMOVED, CHANGED))
        listed = ", ".join(f"{count:,} {sort}" for count, sort in counts if count)
        same = self.comparison.unchanged
        if listed:
            return f"Data sets: {listed}, {same:,} the same."
        return f"No data set differs. {counted(same, 'data set was', 'data sets were')} compared."

    @property
    def exchanges_summary(self) -> str:
        """A sentence on how many processes kept their exchanges. Empty if all did."""
        paired = {new for _, new in self.comparison.pairing.pairs if new.kind == "process"}
        changed = self.changes_of_type(CHANGED)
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
        """Warnings and notes: what was not compared, is uncertain, or needs attention."""
        return [*self._warnings(), *self._format_notes(), *self._result_notes()]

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
                f"which ISO/TS 14048 4.1 forbids: {_titles(kept)}."
            )
        if undecided := comparison.pairing.undecided:
            yield (
                f"warning: could not tell what became of {counted(len(undecided), 'data set')}, as "
                f"several fit equally well. They count as removed and added: {_titles(undecided)}."
            )
        if restricted := [change.entry for change in self.changes if change.is_restricted]:
            yield (
                f"warning: this shows names and numbers of "
                f"{counted(len(restricted), 'restricted data set')}: {_titles(restricted)}. "
                "Pass it on only if you have the right to."
            )
        if comparison.renumbered:
            renumbered = counted(comparison.renumbered, "data set")
            yield f"note: paired {renumbered} by content, as the id differs. That is no change."

    def _format_notes(self) -> Iterator[str]:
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

    def _result_notes(self) -> Iterator[str]:
        if not self.moves:
            return
        outcomes = [
            pairs for pairs in self.moves.outcomes.values() if pairs[0].old and pairs[0].new
        ]
        if lacking := sum(any(None in pair.numbers for pair in pairs) for pairs in outcomes):
            yield (
                f"warning: {counted(lacking, 'process has', 'processes have')} no result in one "
                "release or both. The remark says why."
            )
        if differing := sum(any(pair.has_other_gaps for pair in pairs) for pairs in outcomes):
            yield (
                f"warning: the gaps differ in the supply chain of "
                f"{counted(differing, 'process', 'processes')}, so a move may come from what is "
                "cut off or left out on one side. Its remark says which."
            )
        if with_gaps := sum(
            any(pair.new and pair.new.has_gaps for pair in pairs) for pairs in outcomes
        ):
            yield (
                f"note: the results of {counted(with_gaps, 'process', 'processes')} rest on inputs "
                "that are cut off, exchanges that are left out or products that are not allocated. "
                "lcigraph calculate --show gaps lists them."
            )
        yield from self.moves.notes


def _titles(entries: Sequence[DataSetSummary]) -> str:
    names = ", ".join(f'"{title_of(entry)}"' for entry in entries[:_MAX_NAMED])
    return f"{names} and {len(entries) - _MAX_NAMED:,} more" if entries[_MAX_NAMED:] else names
