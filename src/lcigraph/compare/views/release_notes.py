"""Build release notes as sections of text and tables, which `markup` writes as Markdown or HTML.

A `Change` is all that differs in one data set, and an *edit* is one changed exchange, factor or
field in it. A *move* is the change of a process's life cycle result between the releases.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lcigraph.compare.changes import ADDED, REMOVED, Change, LineChange
from lcigraph.compare.field_changes import FieldChange
from lcigraph.compare.outcomes import Reach, ResultPair
from lcigraph.compare.views import phrases
from lcigraph.compare.views.findings import Findings
from lcigraph.compare.views.phrases import Edit, SharedEdit, title_of
from lcigraph.wording import KIND_NOUNS, capitalised, counted

_LONGEST_TEXT = 400
_CAUSES_LISTED = 15


class NotesTable(NamedTuple):
    """A table in the notes. A heading that starts with ">" marks a column of numbers."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


class NotesSection(NamedTuple):
    """A heading with its text, tables and subsections. The whole document is one too."""

    heading: str
    lines: Sequence[str] = ()  # its sentences
    grids: Sequence[NotesTable] = ()  # its tables
    parts: Sequence["NotesSection"] = ()  # its subsections
    is_urgent: bool = False  # it has something that needs attention


def release_notes(findings: Findings) -> NotesSection:
    """Return the whole document as its top section."""
    comparison = findings.comparison
    counts = [(capitalised(kind), *(f"{n:,}" for n in rest)) for kind, *rest in findings.counts()]
    shared, others = phrases.split_shared_edits(comparison.changes)
    notes = [capitalised(note.removeprefix("note: ")) for note in findings.notes]
    renamed = [_rename_section(change) for change in others if change.users]

    def has_own_section(change: Change, edits: list[Edit]) -> bool:
        return not change.users or len(edits) > 1

    parts = [
        *_result_sections(findings),
        NotesSection("To keep in mind", notes, is_urgent=True),
        _attention_section(others),
        *(_list_section(findings, sort) for sort in (ADDED, REMOVED)),
        NotesSection(
            "Changed alike in many data sets", parts=[*renamed, *map(_shared_edit_section, shared)]
        ),
        NotesSection(
            "Changed",
            parts=[
                _change_section(change, edits)
                for change, edits in others.items()
                if has_own_section(change, edits)
            ],
        ),
    ]
    return NotesSection(
        f"Changes from {comparison.old.name} to {comparison.new.name}",
        [" ".join(filter(None, (findings.headline, findings.exchanges_summary)))],
        _nonempty_tables(NotesTable(("Kind", ">Added", ">Removed", ">Changed"), counts)),
        [part for part in parts if part.lines or part.grids or part.parts],
    )


def _nonempty_tables(*grids: NotesTable) -> list[NotesTable]:
    """Return the tables without their empty columns, dropping those that have none left."""
    return [
        NotesTable([headings[i] for i in used], [[row[i] for i in used] for row in rows])
        for headings, rows in grids
        if (used := [i for i in range(len(headings)) if any(row[i] for row in rows)])
    ]


def _marked_title(change: Change) -> str:
    title = title_of(change.entry)
    return f"{title} (restricted)" if change.is_restricted else title


def moved_results(findings: Findings, method: int) -> list[tuple[Change, ResultPair]]:
    """Return the results that moved under the method with that index, the largest move first."""
    outcomes = ((c, pairs[method]) for c in findings.changes if (pairs := findings.outcomes(c)))
    moved = [(change, outcome) for change, outcome in outcomes if outcome.has_moved]
    return sorted(moved, key=lambda pair: -pair[1].weight)


def main_causes(findings: Findings, method: int) -> list[Reach]:
    """Return the causes under the method with that index, by their largest effect on a result."""
    assert findings.moves
    return sorted(
        findings.moves.reaches[method],
        key=lambda reach: (-float(f"{abs(reach.largest):.6g}"), reach.cause.text()),
    )


def _result_sections(findings: Findings) -> Iterator[NotesSection]:
    for place, method in enumerate(findings.moves.methods if findings.moves else ()):
        moved, reaches = moved_results(findings, place), main_causes(findings, place)
        causes = [
            (capitalised(cause.text()), f"{count:,}", phrases.percent(largest or None))
            for cause, count, largest in reaches[:_CAUSES_LISTED]
        ]
        results = [
            (
                _marked_title(change),
                outcome.new.reference if outcome.new else "",
                *phrases.result_texts(outcome),
                phrases.percent(outcome.relative_move),
                capitalised(phrases.causes_text(change, outcome)),
                capitalised(outcome.remark),
            )
            for change, outcome in moved
        ]
        unit = f" They are in {method.unit}, with the supply chain." if method.unit else ""
        sentences = [
            f"{counted(len(moved), 'result')} moved.{unit}" if moved else "No result moved."
        ]
        if reaches[_CAUSES_LISTED:]:
            sentences.append(
                f"Of {len(reaches):,} causes, the {_CAUSES_LISTED} largest are listed."
            )
        grids = _nonempty_tables(
            NotesTable(("Cause", ">Results it moves", ">By at most"), causes),
            NotesTable(
                ("Process", ">For", ">Old", ">New", ">Move", "Largest causes", "Remark"), results
            ),
        )
        yield NotesSection(f"Results: {method.name}", sentences, grids)


def _attention_section(changes: dict[Change, list[Edit]]) -> NotesSection:
    rows = [
        (_marked_title(change), *_line_cells(edit))
        for change, edits in changes.items()
        for edit in edits
        if isinstance(edit, LineChange) and edit.needs_attention
    ]
    return NotesSection(
        "Worth a look", grids=_nonempty_tables(NotesTable(("Data set", *_LINE_HEADINGS), rows))
    )


def _list_section(findings: Findings, sort: str) -> NotesSection:
    rows = []
    for change in findings.changes_of_type(sort):
        entry = change.entry
        kind = KIND_NOUNS[entry.kind][0]
        rows.append((_marked_title(change), kind, entry.identifier, entry.version))
    return NotesSection(
        capitalised(sort),
        grids=_nonempty_tables(NotesTable(("Name", "Kind", "Id", "Version"), rows)),
    )


_LINE_HEADINGS = ("Flow", ">Old", ">New", "Change")


def _line_cells(edit: LineChange) -> tuple[str, ...]:
    return phrases.line_label(edit.line), *phrases.amount_texts(edit), phrases.remark(edit)


def _rename_section(flow: Change) -> NotesSection:
    users = NotesTable(("Data set",), [(title_of(entry),) for entry in flow.users])
    return NotesSection(capitalised(phrases.renaming(flow)), grids=[users])


def _shared_edit_section(shared: SharedEdit) -> NotesSection:
    rows = [
        (
            _marked_title(change),
            *(phrases.amount_texts(edit) if isinstance(edit, LineChange) else ("", "")),
        )
        for change, edit in shared.cases
    ]
    is_urgent = isinstance(first := shared.cases[0][1], LineChange) and first.needs_attention
    grids = _nonempty_tables(NotesTable(("Data set", ">Old", ">New"), list(dict.fromkeys(rows))))
    return NotesSection(f"In {shared.reach}: {shared.text}", grids=grids, is_urgent=is_urgent)


def _change_section(change: Change, edits: list[Edit]) -> NotesSection:
    lines = [edit for edit in edits if isinstance(edit, LineChange)]
    fields = [
        (phrases.field_label(edit), *phrases.excerpts(edit, _LONGEST_TEXT))
        for edit in edits
        if isinstance(edit, FieldChange)
    ]
    entry = change.entry
    sentences = [f"{capitalised(KIND_NOUNS[entry.kind][0])} {entry.identifier}".strip()]
    sentences.append(capitalised(phrases.tally(change)))
    if shared := len(phrases.edits_of(change)) - len(edits):
        sentences.append(f"{counted(shared, 'change')} that others have too: see above")
    if change.kept_version:
        sentences.append(f"It kept its version, {entry.version}")
    grids = _nonempty_tables(
        NotesTable(_LINE_HEADINGS, [*map(_line_cells, lines)]),
        NotesTable(("Field", "Old", "New"), fields),
    )
    is_urgent = any(line.needs_attention for line in lines)
    return NotesSection(
        _marked_title(change), [f"{'. '.join(sentences)}."], grids, is_urgent=is_urgent
    )
