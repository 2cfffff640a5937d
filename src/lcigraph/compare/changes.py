"""The types that hold what a comparison finds: changed data sets, and their changed lines.

A *line* is an exchange, a characterisation factor or a result that an EPD states. A data set has
*moved* if it was not edited, but its life cycle result differs.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from lcigraph.compare.contents import ComparedAmount, DataSetSummary
from lcigraph.compare.field_changes import FieldChange

ADDED, REMOVED, CHANGED, MOVED = "added", "removed", "changed", "moved"
SUPPLIER, FLOW = "Supplier", "Flow"  # the labels of these fields of an exchange


class LineChange(NamedTuple):
    """An exchange or factor that was added or removed, or has another amount or supplier."""

    old: ComparedAmount | None
    new: ComparedAmount | None
    has_other_amount: bool = False
    ratio: float | None = None  # of the new amount to the old
    hint: str = ""  # a remark for the reader, such as "sign turned"
    suppliers: tuple[str, str] | None = None  # the old and new name, if the supplier changed
    is_indirect: bool = False  # it comes from an edit of a flow, a unit or a global parameter

    @property
    def change(self) -> str:
        return CHANGED if self.old and self.new else ADDED if self.new else REMOVED

    @property
    def needs_attention(self) -> bool:
        """Whether it is a change that has a hint, such as a factor of 1000 or another unit."""
        return bool(self.hint) and self.change == CHANGED

    @property
    def line(self) -> ComparedAmount:
        """The new line, or the old one if it was removed."""
        line = self.new or self.old
        assert line
        return line


@dataclass(eq=False)
class Change:
    """A data set that was added, removed or changed, or whose result has moved."""

    change: str  # ADDED, REMOVED, CHANGED or MOVED
    old: DataSetSummary | None
    new: DataSetSummary | None
    lines: list[LineChange] = field(default_factory=list)
    fields: list[FieldChange] = field(default_factory=list)
    kept_version: bool = False  # it was edited, yet has the same version number
    # For a renamed flow, the data sets that use it. They do not list the rename themselves.
    users: list[DataSetSummary] = field(default_factory=list)

    @property
    def entry(self) -> DataSetSummary:
        """The summary of the new data set, or of the old one if it was removed."""
        entry = self.new or self.old
        assert entry
        return entry

    @property
    def is_restricted(self) -> bool:
        return any(entry and entry.is_restricted for entry in (self.old, self.new))

    @property
    def has_other_exchanges(self) -> bool:
        """Whether a flow, an amount or a supplier differs."""
        return bool(self.lines) or any(edit.exchange and edit.field == FLOW for edit in self.fields)

    def count(self, change: str) -> int:
        """Count the lines that were added, were removed or have another amount, as asked."""
        return sum(
            line.change == change and (change != CHANGED or line.has_other_amount)
            for line in self.lines
        )
