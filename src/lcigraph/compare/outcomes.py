"""A process's life cycle result in both releases, and the causes of the difference.

A *move* is the change of a process's life cycle result between the releases. A *gap* is something
that a result leaves out, such as an input with no supplier.
"""

from dataclasses import dataclass, field
from heapq import nlargest
from math import inf, isclose
from typing import NamedTuple

from lcigraph.compare.contents import DataSetSummary

EDIT, LINK, FACTOR = "edit", "link", "factor"
CAUSES_NAMED = 3  # how many causes are kept for one result
_ROUND_OFF = 1e-9
_CONVERSION_ERROR = 1e-5  # more than writing amounts in other units can add


class MoveCause(NamedTuple):
    """A reason why results move: an edit of a process, a changed link, or a changed factor."""

    sort: str  # EDIT, LINK or FACTOR
    process: DataSetSummary | None  # in which it arises; None for a factor
    subject: str = ""  # what changed, in words; of several edits, the one with the largest effect

    def text(self, own: DataSetSummary | None = None) -> str:
        """Describe the cause, from the point of view of the process `own`."""
        if self.process is None:
            return f"the factor for {self.subject}"
        if self.sort == LINK:
            return self.subject + ("" if self.process == own else f' in "{self.process.name}"')
        whose = "its own edit" if self.process == own else f'the edit of "{self.process.name}"'
        return f"{whose}: {self.subject}"


class Reach(NamedTuple):
    """How many results one cause moves under one method, and by how much at most."""

    cause: MoveCause
    results: int  # how many it moves
    largest: float  # the most that it adds to one, as a share of that old result


class ReleaseResult(NamedTuple):
    """A result in one release, with the gaps in its supply chain."""

    number: float | None  # the impact of the reference amount
    per_base_unit: float | None  # the impact of one `base_unit` of the product
    base_unit: str
    reference: str  # the amount that it is for, such as "1 kg"
    cut_off: int  # how many inputs in the chain have no supplier
    left_out: int  # how many exchanges could not be counted
    unallocated: int  # how many products were not allocated
    why_none: str  # the reason, if `number` is None

    @property
    def gaps(self) -> dict[str, int]:
        """The number of gaps in the supply chain, by type."""
        return {
            "inputs cut off": self.cut_off,
            "exchanges left out": self.left_out,
            "products not allocated": self.unallocated,
        }

    @property
    def has_gaps(self) -> bool:
        return any(self.gaps.values())


@dataclass
class ResultPair:
    """The old and the new result of one process under one method.

    `by_own_edits`, `by_suppliers` and `by_factors` add up to the move.
    """

    method: str
    unit: str
    old: ReleaseResult | None
    new: ReleaseResult | None
    by_own_edits: float = 0
    by_suppliers: float = 0
    by_factors: float = 0
    # The largest causes, each with its part in the move.
    causes: list[tuple[MoveCause, float]] = field(default_factory=list)

    def add_cause(self, cause: MoveCause, effect: float) -> None:
        """Keep a cause with its effect, if it is among the largest. Edits of a process merge."""
        for place, (other, earlier) in enumerate(self.causes):
            if other.sort == EDIT and other[:2] == cause[:2]:
                cause, effect = other, earlier + effect
                del self.causes[place]
                break
        if abs(effect) > _ROUND_OFF * max(abs(number or 0) for number in self.numbers):
            self.causes.append((cause, effect))
        self.causes = nlargest(CAUSES_NAMED, self.causes, lambda named: abs(named[1]))

    @property
    def numbers(self) -> tuple[float | None, float | None]:
        """The old and the new result."""
        return self.old.number if self.old else None, self.new.number if self.new else None

    @property
    def move(self) -> float | None:
        """The new result less the old. None if either is missing."""
        old, new = self.numbers
        return None if old is None or new is None else new - old

    @property
    def has_moved(self) -> bool:
        """Whether the result differs, in total or per unit of the product."""
        old, new = self.numbers
        if old is None or new is None:
            return bool(self.old and self.new) and old != new
        return abs(self.relative_move or 0) > _CONVERSION_ERROR or (
            bool(self.causes) and not isclose(old, new, rel_tol=_ROUND_OFF)
        )

    @property
    def is_for_other_amount(self) -> bool:
        """Whether the reference amount differs, so that only the results per unit compare."""
        old, new = self.old, self.new
        if not (old and new and old.number and new.number and old.base_unit == new.base_unit):
            return False
        if not (old.per_base_unit and new.per_base_unit):
            return False
        sizes = old.number / old.per_base_unit, new.number / new.per_base_unit
        return not isclose(*sizes, rel_tol=_CONVERSION_ERROR)

    @property
    def relative_move(self) -> float | None:
        """The move as a share of the old result, for equal amounts of the product."""
        old, new = self.numbers
        if self.old and self.new and self.is_for_other_amount:
            old, new = self.old.per_base_unit, self.new.per_base_unit
        return (new - old) / abs(old) if old and new is not None else None

    @property
    def weight(self) -> float:
        """The size of the move, for sorting. A move from zero or to no value is infinite."""
        if not self.has_moved:
            return 0
        return inf if self.relative_move is None else float(f"{abs(self.relative_move):.6g}")

    @property
    def has_other_gaps(self) -> bool:
        return bool(self.old and self.new and self.old.gaps != self.new.gaps)

    @property
    def remark(self) -> str:
        """What else differs between the two results, and so limits their comparison."""
        old, new = self.old, self.new
        remarks = [
            f"{side}: {value.why_none}"
            for side, value in (("before", old), ("now", new))
            if value and value.why_none
        ]
        if old and new:
            if self.is_for_other_amount or old.base_unit != new.base_unit:
                remarks.append(f"it was for {old.reference}, and is for {new.reference}")
            remarks += [
                f"{gap}: {before:,} before, {new.gaps[gap]:,} now"
                for gap, before in old.gaps.items()
                if before != new.gaps[gap]
            ]
        return "; ".join(remarks)
