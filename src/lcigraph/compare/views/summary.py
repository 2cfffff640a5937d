"""Sum up a comparison in a few lines, for a terminal.

A `Change` is all that differs in one data set, and an *edit* is one changed exchange, factor or
field in it. A life cycle result has *moved* if it differs between the releases.
"""

from collections.abc import Iterator, Sequence

from lcigraph.compare.changes import ADDED, REMOVED, Change, LineChange
from lcigraph.compare.views import phrases
from lcigraph.compare.views.findings import Findings
from lcigraph.compare.views.phrases import Edit, title_of
from lcigraph.compare.views.release_notes import main_causes, moved_results
from lcigraph.wording import KIND_NOUNS, capitalised, counted

_LISTED = 5
_CHANGED_LISTED = 10
_METHODS_IN_FULL = 2
_LONGEST_TEXT = 45


def summary(findings: Findings) -> Iterator[str]:
    """Yield the lines of the summary."""
    yield findings.headline
    for kind, *counts in findings.counts():
        sorts = zip(counts, ("added", "removed", "changed"), strict=True)
        yield f"  {kind}: {', '.join(f'{count:,} {sort}' for count, sort in sorts if count)}"
    yield from filter(None, [findings.exchanges_summary])
    yield from _results(findings)
    shared, others = phrases.split_shared_edits(findings.comparison.changes)
    urgent = {
        change: hinted
        for change, edits in others.items()
        if (hinted := [e for e in edits if isinstance(e, LineChange) and e.needs_attention])
    }
    pointed_out = [
        [_title(change), f"  {phrases.edit_text(edits[0])}{_and_more(edits)}"]
        for change, edits in urgent.items()
    ]
    yield from _section("Worth a look", pointed_out, _CHANGED_LISTED)
    for sort in ADDED, REMOVED:
        yield from _section(
            capitalised(sort), [[_title(change)] for change in findings.changes_of_type(sort)]
        )
    shared_lines = [
        *([phrases.renaming(change)] for change in others if change.users),
        *([f"in {edit.reach}, {edit.text}"] for edit in shared),
    ]
    yield from _section("Changed alike", shared_lines)
    changed = [
        _changed(change, edits)
        for change, edits in others.items()
        if not change.users and (change not in urgent or edits[1:])
    ]
    yield from _section("Changed", changed, _CHANGED_LISTED)
    if findings.changes:
        yield ""
        yield "--show datasets, exchanges or fields lists it all, and -o notes.html writes notes."


def _section(heading: str, items: Sequence[Sequence[str]], most: int = _LISTED) -> Iterator[str]:
    if items:
        yield from ("", heading)
        yield from (f"  {line}" for item in items[:most] for line in item)
    if items[most:]:
        yield f"  and {len(items) - most:,} more"


def _title(change: Change) -> str:
    entry = change.entry
    kind = "" if entry.kind == "process" else f"{KIND_NOUNS[entry.kind][0]} "
    return f"{kind}{title_of(entry)}{' (restricted)' if change.is_restricted else ''}"


def _and_more(edits: Sequence[Edit]) -> str:
    return f" (and {len(edits) - 1:,} more)" if edits[1:] else ""


def _changed(change: Change, edits: Sequence[Edit]) -> list[str]:
    is_single_edit = len(phrases.edits_of(change)) == 1
    text = phrases.edit_text(edits[0], _LONGEST_TEXT) if is_single_edit else phrases.tally(change)
    return [_title(change), f"  {text}"]


def _results(findings: Findings) -> Iterator[str]:
    methods = findings.moves.methods if findings.moves else []
    most = _LISTED if len(methods) <= _METHODS_IN_FULL else 1
    for place, method in enumerate(methods):
        moved = [
            [
                f"{phrases.percent(outcome.relative_move):>9}  {_title(change)}: "
                f"{' → '.join(phrases.result_texts(outcome))} {method.unit}".rstrip(),
                f"{'':9}  {_why(phrases.causes_text(change, outcome, 1), outcome.remark)}",
            ]
            for change, outcome in moved_results(findings, place)
        ]
        if not moved:
            yield from ("", f"{method.name}: no result moved")
        yield from _section(f"{method.name}: {counted(len(moved), 'result')} moved", moved, most)
        causes = [
            [f"{counted(count, 'result'):>13}  {cause.text()}"]
            for cause, count, _ in main_causes(findings, place)
        ]
        yield from _section("What moved them", causes if most > 1 else [])


def _why(cause: str, remark: str) -> str:
    return "; ".join(filter(None, (cause and f"by {cause}", remark)))
