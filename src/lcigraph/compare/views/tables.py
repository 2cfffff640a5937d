"""The three tables of a comparison: data sets, exchanges and fields.

A `Change` is all that differs in one data set; its *lines* are its changed exchanges, factors and
EPD results. An *outcome* is a process's old and new life cycle result under one method, and the
*move* is their difference.
"""

from collections.abc import Callable, Iterator

from lcigraph.compare.changes import ADDED, CHANGED, REMOVED, Change
from lcigraph.compare.contents import ComparedAmount, DataSetSummary
from lcigraph.compare.outcomes import ResultPair
from lcigraph.compare.views.findings import Findings
from lcigraph.compare.views.phrases import causes_text

Cell = str | int | float | bool | None
Table = tuple[tuple[str, ...], Iterator[tuple[Cell, ...]]]

_DATA_SET_COLUMNS = (
    *("change", "kind", "name", "old_name", "old_id", "new_id"),
    *("exchanges_added", "exchanges_removed", "amounts_changed", "fields_changed"),
)
_TRAILING_COLUMNS = ("location", "old_version", "new_version", "kept_version", "restricted", "hint")
_RESULT_COLUMNS = (
    *("old_value", "new_value", "method", "unit", "relative_move"),
    *("by_own_edits", "by_suppliers", "by_factors", "causes", "remark"),
)
_EXCHANGE_COLUMNS = (
    *("change", "kind", "name", "flow", "direction", "compartment"),
    *("old_amount", "old_unit", "new_amount", "new_unit", "ratio", "hint"),
    *("old_supplier", "new_supplier", "flow_location", "old_id", "new_id", "restricted"),
)
_FIELD_COLUMNS = (
    *("change", "kind", "name", "field", "old_value", "new_value", "flow"),
    *("old_id", "new_id", "restricted"),
)


def data_sets(findings: Findings) -> Table:
    """Return a row for each data set that differs; with methods, for each process and method."""
    columns = (*_DATA_SET_COLUMNS, *(_RESULT_COLUMNS if findings.moves else ()), *_TRAILING_COLUMNS)
    return columns, (row for change in findings.changes for row in _rows_of(findings, change))


def _rows_of(findings: Findings, change: Change) -> Iterator[tuple[Cell, ...]]:
    old, new, entry = change.old, change.new, change.entry
    counts = (*map(change.count, (ADDED, REMOVED, CHANGED)), len(change.fields))
    first = (change.change, entry.kind, entry.name, old and old.name, *_ids(change), *counts)
    versions = old and old.version, new and new.version
    further = (entry.place, *versions, change.kept_version, change.is_restricted, _hint(change))
    outcomes = findings.outcomes(change)
    for outcome in outcomes:
        if change.change in (ADDED, REMOVED, CHANGED) or outcome.has_moved:
            yield *first, *_result_cells(change, outcome), *further
    if not outcomes:
        blanks = [None] * len(_RESULT_COLUMNS) if findings.moves else []
        yield *first, *blanks, *further


def _hint(change: Change) -> str:
    pointed_out = (line.hint for line in change.lines if line.needs_attention)
    hints = dict.fromkeys(part for hint in pointed_out for part in hint.split("; "))
    users = [f"told once for {len(change.users):,} data sets that use it"] if change.users else []
    return "; ".join([*users, *hints])


def _result_cells(change: Change, outcome: ResultPair) -> tuple[Cell, ...]:
    parts = outcome.relative_move, outcome.by_own_edits, outcome.by_suppliers, outcome.by_factors
    # Adding 0.0 turns -0.0 into 0.0.
    rounded = [
        None if part is None or outcome.move is None else float(f"{part:.12g}") + 0.0
        for part in parts
    ]
    texts = causes_text(change, outcome), outcome.remark
    return *outcome.numbers, outcome.method, outcome.unit, *rounded, *texts


def exchanges(findings: Findings) -> Table:
    """Return a row for each exchange, factor or stated result that differs in a data set."""
    rows = (
        (
            *(edit.change, change.entry.kind, change.entry.name),
            *(edit.line.name, edit.line.direction, edit.line.compartment),
            *(*_amount(edit.old), *_amount(edit.new), edit.ratio, edit.hint),
            *(edit.suppliers or (None, None)),
            *(edit.line.location, *_ids(change), change.is_restricted),
        )
        for change in findings.changes
        for edit in change.lines
    )
    return _EXCHANGE_COLUMNS, rows


def fields(findings: Findings) -> Table:
    """Return a row for each other value that differs in a changed data set."""
    rows = (
        (
            CHANGED if edit.old and edit.new else ADDED if edit.new else REMOVED,
            *(change.entry.kind, change.entry.name, *edit, *_ids(change), change.is_restricted),
        )
        for change in findings.changes
        for edit in change.fields
    )
    return _FIELD_COLUMNS, rows


def _amount(line: ComparedAmount | None) -> tuple[Cell, Cell]:
    return (line.amount, line.unit) if line else (None, None)


def _ids(change: Change) -> tuple[Cell, Cell]:
    return _id(change.old), _id(change.new)


def _id(entry: DataSetSummary | None) -> Cell:
    return entry.identifier if entry else None


TABLES: dict[str, Callable[[Findings], Table]] = {
    "datasets": data_sets,
    "exchanges": exchanges,
    "fields": fields,
}
