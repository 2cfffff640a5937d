"""Release notes as sections of text and tables, which `markup` writes as Markdown or HTML."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lcigraph.compare.changes import ADDED, REMOVED, Change, LineChange
from lcigraph.compare.field_changes import FieldChange
from lcigraph.compare.outcomes import Reach, ResultPair
from lcigraph.compare.views import phrases
from lcigraph.compare.views.findings import Findings
from lcigraph.compare.views.phrases import Alike, Edit, title_of
from lcigraph.wording import KIND_NOUNS, capitalised, counted

_LONGEST_TEXT = 400
_CAUSES_LISTED = 15


class NotesTable(NamedTuple):
    """A table. A heading that starts with ">" is that of a column of numbers."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


class NotesSection(NamedTuple):
    heading: str
    lines: Sequence[str] = ()
    grids: Sequence[NotesTable] = ()
    parts: Sequence["NotesSection"] = ()
    is_urgent: bool = False  # it has something that is pointed out


def release_notes(findings: Findings) -> NotesSection:
    """The whole document."""
    comparison = findings.comparison
    counts = [(capitalised(kind), *(f"{n:,}" for n in rest)) for kind, *rest in findings.counts()]
    alike, others = phrases.sort_out(comparison.changes)
    notes = [capitalised(note.removeprefix("note: ")) for note in findings.notes]
    renamed = [_renamed(change) for change in others if change.users]

    def is_own(change: Change, edits: list[Edit]) -> bool:
        return not change.users or len(edits) > 1

    parts = [
        *_results(findings),
        NotesSection("To keep in mind", notes, is_urgent=True),
        _pointed_out(others),
        *(_listed(findings, sort) for sort in (ADDED, REMOVED)),
        NotesSection("Changed alike in many data sets", parts=[*renamed, *map(_alike, alike)]),
        NotesSection(
            "Changed", parts=[_changed(*each) for each in others.items() if is_own(*each)]
        ),
    ]
    return NotesSection(
        f"Changes from {comparison.old.name} to {comparison.new.name}",
        [" ".join(filter(None, (findings.headline, findings.of_exchanges)))],
        _grids(NotesTable(("Kind", ">Added", ">Removed", ">Changed"), counts)),
        [part for part in parts if any(part[1:4])],
    )


def _grids(*grids: NotesTable) -> list[NotesTable]:
    """Without tables and columns that are empty."""
    return [
        NotesTable([headings[i] for i in used], [[row[i] for i in used] for row in rows])
        for headings, rows in grids
        if (used := [i for i in range(len(headings)) if any(row[i] for row in rows)])
    ]


def _marked(change: Change) -> str:
    title = title_of(change.entry)
    return f"{title} (restricted)" if change.is_restricted else title


def moved_results(findings: Findings, method: int) -> list[tuple[Change, ResultPair]]:
    """Under the method at that place, the largest move first."""
    outcomes = ((c, each[method]) for c in findings.changes if (each := findings.outcomes(c)))
    moved = [(change, outcome) for change, outcome in outcomes if outcome.has_moved]
    return sorted(moved, key=lambda pair: -pair[1].weight)


def main_causes(findings: Findings, method: int) -> list[Reach]:
    """Under the method at that place, the one with the largest effect on some result first."""
    assert findings.moves
    return sorted(
        findings.moves.reaches[method],
        key=lambda reach: (-float(f"{abs(reach.largest):.6g}"), reach.cause.text()),
    )


def _results(findings: Findings) -> Iterator[NotesSection]:
    for place, method in enumerate(findings.moves.methods if findings.moves else ()):
        moved, reaches = moved_results(findings, place), main_causes(findings, place)
        causes = [
            (capitalised(cause.text()), f"{count:,}", phrases.percent(largest or None))
            for cause, count, largest in reaches[:_CAUSES_LISTED]
        ]
        results = [
            (
                _marked(change),
                outcome.new.reference if outcome.new else "",
                *phrases.result_texts(outcome),
                phrases.percent(outcome.relative_move),
                capitalised(phrases.causes_text(change, outcome)),
                capitalised(outcome.remark),
            )
            for change, outcome in moved
        ]
        unit = f" They are in {method.unit}, with the supply chain." if method.unit else ""
        said = [f"{counted(len(moved), 'result')} moved.{unit}" if moved else "No result moved."]
        if reaches[_CAUSES_LISTED:]:
            said.append(f"Of {len(reaches):,} causes, the {_CAUSES_LISTED} largest are listed.")
        grids = _grids(
            NotesTable(("Cause", ">Results it moves", ">By at most"), causes),
            NotesTable(
                ("Process", ">For", ">Old", ">New", ">Move", "Largest causes", "Remark"), results
            ),
        )
        yield NotesSection(f"Results: {method.name}", said, grids)


def _pointed_out(changes: dict[Change, list[Edit]]) -> NotesSection:
    rows = [
        (_marked(change), *_line_cells(edit))
        for change, edits in changes.items()
        for edit in edits
        if isinstance(edit, LineChange) and edit.is_pointed_out
    ]
    return NotesSection("Worth a look", grids=_grids(NotesTable(("Data set", *_OF_LINES), rows)))


def _listed(findings: Findings, sort: str) -> NotesSection:
    rows = [
        (_marked(change), KIND_NOUNS[entry.kind][0], entry.identifier, entry.version)
        for change in findings.having(sort)
        for entry in [change.entry]
    ]
    return NotesSection(
        capitalised(sort), grids=_grids(NotesTable(("Name", "Kind", "Id", "Version"), rows))
    )


_OF_LINES = ("Flow", ">Old", ">New", "Change")


def _line_cells(edit: LineChange) -> tuple[str, ...]:
    return phrases.line_label(edit.line), *phrases.amount_texts(edit), phrases.remark(edit)


def _renamed(flow: Change) -> NotesSection:
    users = NotesTable(("Data set",), [(title_of(entry),) for entry in flow.users])
    return NotesSection(capitalised(phrases.renaming(flow)), grids=[users])


def _alike(alike: Alike) -> NotesSection:
    rows = [
        (
            _marked(change),
            *(phrases.amount_texts(edit) if isinstance(edit, LineChange) else ("", "")),
        )
        for change, edit in alike.cases
    ]
    is_urgent = isinstance(first := alike.cases[0][1], LineChange) and first.is_pointed_out
    grids = _grids(NotesTable(("Data set", ">Old", ">New"), list(dict.fromkeys(rows))))
    return NotesSection(f"In {alike.reach}: {alike.text}", grids=grids, is_urgent=is_urgent)


def _changed(change: Change, edits: list[Edit]) -> NotesSection:
    lines = [edit for edit in edits if isinstance(edit, LineChange)]
    fields = [
        (phrases.field_label(edit), *phrases.excerpts(edit, _LONGEST_TEXT))
        for edit in edits
        if isinstance(edit, FieldChange)
    ]
    entry = change.entry
    said = [f"{capitalised(KIND_NOUNS[entry.kind][0])} {entry.identifier}".strip()]
    said.append(capitalised(phrases.tally(change)))
    if shared := len(phrases.edits_of(change)) - len(edits):
        said.append(f"{counted(shared, 'change')} that others have too: see above")
    if change.kept_version:
        said.append(f"It kept its version, {entry.version}")
    grids = _grids(
        NotesTable(_OF_LINES, [*map(_line_cells, lines)]),
        NotesTable(("Field", "Old", "New"), fields),
    )
    is_urgent = any(line.is_pointed_out for line in lines)
    return NotesSection(_marked(change), [f"{'. '.join(said)}."], grids, is_urgent=is_urgent)
