"""Put changes into words, and group the edits that many data sets share.

A `Change` is all that differs in one data set, and an *edit* is one changed line or field in it. A
*line* is an exchange, a characterisation factor or a result that an EPD states. A *move* is the
change of a process's life cycle result between the releases.
"""

from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple, TypeAlias

from lcigraph.compare.changes import ADDED, CHANGED, REMOVED, SUPPLIER, Change, LineChange
from lcigraph.compare.contents import EXCHANGE, ComparedAmount, DataSetSummary
from lcigraph.compare.field_changes import FieldChange, shortened
from lcigraph.compare.outcomes import ResultPair
from lcigraph.compare.pairing import grouped
from lcigraph.compare.reading import flow_name
from lcigraph.wording import KIND_NOUNS, counted

Edit: TypeAlias = LineChange | FieldChange

# An edit is reported once for all if so many data sets have it, or a field's so many exchanges.
_MIN_SHARING = 5
_MANY_EXCHANGES = 20
_CONTEXT = 30  # characters before and after what differs in a long text
VOID = "(none)"


class SharedEdit(NamedTuple):
    """One edit that several data sets have, and that is reported once for all."""

    text: str
    cases: list[tuple[Change, Edit]]  # each data set that has the edit, with its own instance of it

    @property
    def reach(self) -> str:
        """How many data sets have it, as in "78 processes"."""
        entries = {change.entry for change, _ in self.cases}
        kinds = {entry.kind for entry in entries}
        nouns = KIND_NOUNS[kinds.pop()] if len(kinds) == 1 else ("data set",)
        data_sets, first = counted(len(entries), *nouns), self.cases[0][1]
        if isinstance(first, FieldChange) and first.exchange:
            return f"{counted(len(self.cases), 'exchange')} of {data_sets}"
        return data_sets


def edits_of(change: Change) -> list[Edit]:
    """Return a data set's changed lines and fields. A changed supplier is listed as a line only."""
    return [*change.lines, *(field for field in change.fields if field.field != SUPPLIER)]


def split_shared_edits(
    changes: Iterable[Change],
) -> tuple[list[SharedEdit], dict[Change, list[Edit]]]:
    """Return the edits that many data sets share, and for each data set its remaining edits.

    A data set whose edits are all shared is left out of the second.
    """
    own = {change: edits_of(change) for change in changes if change.change == CHANGED}
    cases = ((change, edit) for change, edits in own.items() for edit in edits)
    shared = [
        SharedEdit(_shared_text(group[0][1]), group)
        for group in grouped(cases, lambda case: _grouping_key(case[1])).values()
        if len({change for change, _ in group}) >= _MIN_SHARING
        or (isinstance(group[0][1], FieldChange) and len(group) >= _MANY_EXCHANGES)
    ]
    shared.sort(
        key=lambda shared_edit: (
            isinstance(shared_edit.cases[0][1], FieldChange),
            -len(shared_edit.cases),
        )
    )
    shared_ids = {id(edit) for shared_edit in shared for _, edit in shared_edit.cases}
    others = {
        change: remaining
        for change, edits in own.items()
        if (remaining := [edit for edit in edits if id(edit) not in shared_ids]) or not edits
    }
    return shared, others


def _grouping_key(edit: Edit) -> Hashable:
    if isinstance(edit, FieldChange):
        return edit.field, edit.old, edit.new, bool(edit.exchange)
    ratio = edit.ratio and f"{edit.ratio:.3g}"
    return edit.change, flow_name(edit.line), edit.line.direction, ratio, edit.hint, edit.suppliers


def _shared_text(edit: Edit) -> str:
    if isinstance(edit, FieldChange):
        return edit_text(edit._replace(exchange=""))
    if edit.change != CHANGED:
        return f"{line_label(edit.line)}: {remark(edit)}"
    return f"{line_label(edit.line)}: {remark(edit) or 'another amount'}"


def line_label(line: ComparedAmount) -> str:
    """Return the name of a line's flow, with its role, compartment and location."""
    role = "reference" if line.is_reference else line.direction
    role = role if line.sort == EXCHANGE else line.sort
    details = ", ".join(filter(None, (role, line.compartment, line.location)))
    name = " ".join(line.name.split()) or line.flow or "A flow without a name"
    return f"{name} ({details})" if details else name


def amount_texts(edit: LineChange) -> tuple[str, str]:
    """Return the old and the new amount, with as many digits as it takes to tell them apart."""
    for digits in 6, 9, 15:
        old, new = (_amount_text(line, digits) for line in (edit.old, edit.new))
        if old != new or not edit.has_other_amount:
            break
    return old, new


def _amount_text(line: ComparedAmount | None, digits: int) -> str:
    if line is None:
        return ""
    number = "no amount" if line.amount is None else f"{line.amount:.{digits}g}"
    return f"{number} {line.unit}".strip()


def remark(edit: LineChange) -> str:
    """Return the hint about a changed line, or else by how much its amount changed."""
    hint = edit.hint or (percent(edit.ratio - 1) if edit.ratio is not None else "")
    if edit.suppliers:
        old, new = (f'"{name}"' if name else "none" for name in edit.suppliers)
        return f"{hint}: was {old}, is {new}"
    return hint if edit.change == CHANGED else " with ".join(filter(None, (edit.change, hint)))


def field_label(edit: FieldChange) -> str:
    """Return the label of a changed field, after the exchange that it belongs to."""
    return f"{' '.join(edit.exchange.split())} › {edit.field}" if edit.exchange else edit.field


def excerpts(edit: FieldChange, length: int) -> tuple[str, str]:
    """Return the old and the new text, cut to about that length around what differs."""
    old, new = edit.old, edit.new
    if max(len(old), len(new)) > length:
        start = max(0, _shared_length(old, new) - _CONTEXT)
        end = max(0, _shared_length(old[start:][::-1], new[start:][::-1]) - _CONTEXT)
        before, after = "…" if start else "", "…" if end else ""
        old, new = (f"{before}{text[start : len(text) - end]}{after}" for text in (old, new))
    return shortened(old, length) or VOID, shortened(new, length) or VOID


def _shared_length(old: str, new: str) -> int:
    """Return the length of the prefix that both texts share."""
    differing = (
        index for index, (was, now) in enumerate(zip(old, new, strict=False)) if was != now
    )
    return next(differing, min(len(old), len(new)))


def edit_text(edit: Edit, length: int = 100) -> str:
    """Describe one edit on one line."""
    if isinstance(edit, FieldChange):
        return f"{field_label(edit)}: {' → '.join(excerpts(edit, length))}"
    old, new = amount_texts(edit)
    if edit.change != CHANGED:
        return f"{line_label(edit.line)}: {old or new}, {remark(edit)}"
    amounts = f"{old} → {new}, " if edit.has_other_amount else ""
    return f"{line_label(edit.line)}: {amounts}{remark(edit)}".removesuffix(", ")


def renaming(flow: Change) -> str:
    """Describe the rename of a flow, with the number of data sets that use it."""
    assert flow.old
    users, old, new = counted(len(flow.users), "data set"), flow.old, flow.entry
    return f'in {users}, the flow "{title_of(old)}" became "{title_of(new)}"'


def title_of(entry: DataSetSummary) -> str:
    """Return a data set's name, or else its id, with its location or compartment."""
    name = " ".join(entry.name.split()) or entry.identifier
    return f"{name} [{entry.place}]" if entry.place else name


def tally(change: Change) -> str:
    """Sum up how much of a data set changed, as in "2 amounts changed, 1 exchange added"."""
    return ", ".join(_tally(change))


def _tally(change: Change) -> Iterator[str]:
    old, new = change.old, change.new
    if old and new and old.name.split() != new.name.split():
        yield f'was "{" ".join(old.name.split())}"'
    if change.users:
        yield f"used by {counted(len(change.users), 'data set')}"
    sort = change.lines[0].line.sort if change.lines else ""
    for count, noun, verb in (
        (change.count(CHANGED), "amount", CHANGED),
        (change.count(ADDED), sort, ADDED),
        (change.count(REMOVED), sort, REMOVED),
        (len(change.fields), "field", CHANGED),
    ):
        if count:
            yield f"{counted(count, noun)} {verb}"
    if old and new and old.version != new.version:
        yield f"version {old.version or VOID} → {new.version or VOID}"


def percent(share: float | None) -> str:
    """Write a relative change as a signed percentage, or as a multiple if it is large."""
    if share is None:
        return ""
    if abs(share) >= 9:
        return f"×{share + 1:,.0f}" if abs(share) < 1e9 else f"×{share + 1:.2g}"
    return f"{100 * share:+.3g} %"


def result_texts(outcome: ResultPair) -> tuple[str, str]:
    """Return the old and the new result, with as many digits as it takes to tell them apart."""
    for digits in 4, 6, 9:
        old, new = ("no value" if n is None else f"{n:.{digits}g}" for n in outcome.numbers)
        if old != new:
            break
    return old, new


def causes_text(change: Change, outcome: ResultPair, most: int | None = None) -> str:
    """Describe the largest causes of a move, each with its part where there are several."""
    causes = outcome.causes[:most]
    if len(causes) == 1:
        return causes[0][0].text(change.entry)
    return "; ".join(f"{cause.text(change.entry)} ({part:+.3g})" for cause, part in causes)
