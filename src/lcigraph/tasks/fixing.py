"""Write a repaired copy of a database, and check what is left in it: the task behind `fix`."""

import html
import os
import shutil
import textwrap
import zipfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple, TypeAlias

from lcigraph.errors import InputError, LcigraphError
from lcigraph.export.target import open_file, open_target
from lcigraph.output import refuse_to_overwrite_inputs
from lcigraph.read.pipes import is_anonymous_pipe, rereadable
from lcigraph.repair.actions import UNSAFE
from lcigraph.repair.copy import copy_repaired
from lcigraph.run import Run
from lcigraph.run.batch import rare_garbage_collection
from lcigraph.tasks.data_source import DataSource
from lcigraph.validate import Report, validate
from lcigraph.validate.findings import SEVERITIES
from lcigraph.validate.rules import description_of
from lcigraph.wording import counted

Diff: TypeAlias = Callable[[str], object] | None  # called with each piece of the diff

_XML = (".xml", ".spold")


class Repair(NamedTuple):
    """One kind of repair, and how often it was made."""

    rule: str
    description: str
    safety: str  # safe or unsafe
    times: int


@dataclass(frozen=True)
class Fixed:
    """The outcome of `fix`. As text, it counts by rule what was repaired and what is left."""

    files: int
    changed: int
    repairs: list[Repair]  # the most frequent first
    left: Report  # what `validate` finds in the copy
    diff: str = field(default="", repr=False)  # the repairs as a diff, if that was asked for

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"

    def __str__(self) -> str:
        done = [
            (times, rule, f"{description} (unsafe)" if safety == UNSAFE else description)
            for rule, description, safety, times in self.repairs
        ]
        causes = self.left.causes
        remaining = Counter[tuple[int, str]]()
        for cause in causes:
            remaining[SEVERITIES.index(cause.severity), cause.rule] += cause.findings
        unsafe = sum(cause.unsafe for cause in causes)
        lists = {f"Repaired {self.changed:,} of {counted(self.files, 'file')}": done}
        for rank, title in enumerate(("Violations left", "Warnings left", "For information")):
            lists[title] = [
                (number, rule, description_of(rule))
                for (severity, rule), number in remaining.most_common()
                if severity == rank
            ]
        lines = [line for title, rows in lists.items() for line in _listed(title, rows)]
        if not done:
            lines[:0] = f"Nothing to repair in {counted(self.files, 'file')}.", ""
        if unsafe:
            lines.append(f"--unsafe repairs {unsafe:,} of these, and keeps the originals.")
        if not remaining:
            lines.append("Nothing is left for a person.")
        return "\n".join(lines).rstrip()


def _listed(title: str, rows: list[tuple[int, str, str]]) -> list[str]:
    """Return the lines of a titled list of counts by rule; none if it has no rows."""
    width, lines = max(shutil.get_terminal_size((120, 0)).columns, 70), []
    for number, rule, text in rows:
        start = f"{number:9,}  {rule:24}  "
        wrapper = textwrap.TextWrapper(width, start, " " * len(start), break_on_hyphens=False)
        lines.append(wrapper.fill(text))
    return [f"{title}:", *lines, ""] if rows else []


def fix(source: DataSource, output: Path | None, is_unsafe: bool, diff: Diff) -> Fixed:
    """Write a repaired copy of the inputs, and return what was done and what is left.

    Without an output, the copy is temporary, and serves only to show the repairs and check them.
    """
    if not (output or diff):
        raise LcigraphError("name the copy with -o FOLDER, or look at the repairs with --diff")
    if not source.inputs:
        raise LcigraphError("name the files, folders or zips to repair")
    with TemporaryDirectory(prefix="lcigraph-") as scratch:
        copy = output or Path(scratch, "copy")
        fixed, problems = _write_repaired(source, copy, is_unsafe, diff)
    for problem in map(str, problems):
        source.reporter.fail(problem if output else problem.removeprefix(f"{copy}{os.sep}"))
    return fixed


def _is_file_to_file(sources: list[Path], output: Path) -> bool:
    """Return whether one XML file, which may be a pipe, is to be repaired into another."""
    first, ending = sources[0], output.suffix.lower()
    if sources[1:] or ending not in _XML or first.is_dir():
        return False
    if is_anonymous_pipe(first):
        return not zipfile.is_zipfile(rereadable(first))
    return first.suffix.lower() == ending


@rare_garbage_collection(200_000)  # it holds a few objects for each file
def _write_repaired(
    source: DataSource, output: Path, is_unsafe: bool, diff: Diff
) -> tuple[Fixed, list[InputError]]:
    """Write and validate the copy. Return the outcome, and the problems met in reading."""
    settings, progress = source.settings, source.reporter.progress_bar
    sources = list({path.resolve(): path for path in source.inputs}.values())
    refuse_to_overwrite_inputs(output, (*sources, *settings.references))
    for path in (*sources, *settings.references):
        if output.resolve().is_relative_to(path.resolve()):
            raise LcigraphError(f"cannot write {output}: it lies inside the input {path}")
    opener = open_file if _is_file_to_file(sources, output) else open_target
    with opener(output) as target, progress("Repairing") as on_progress:
        tally = copy_repaired(sources, target, settings, is_unsafe, diff, on_progress)
        if not tally.served:
            raise LcigraphError(
                f"{', '.join(map(str, sources))}: there is no well-formed ILCD, EPD or EcoSpold "
                "XML to repair. `lcigraph validate` says what it holds"
            )
    copies = [output]
    if sources[1:] and not target.is_zip:  # each stays a collection of its own
        copies = [output / top for top in dict.fromkeys(n.partition("/")[0] for n in target.names)]
    with progress("Checking the copy") as on_progress, Run(copies, settings, on_progress) as run:
        left = validate(run)
    repairs = [
        Repair(action.rule_in(table), action.description, action.safety, times)
        for (table, action), times in tally.done.items()
    ]
    repairs.sort(key=lambda repair: (-repair.times, repair))
    return Fixed(len(target.names), tally.changed, repairs, left), tally.problems + run.problems
