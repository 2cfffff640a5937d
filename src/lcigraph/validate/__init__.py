"""Check data sets against profiles of rules, and report findings with their file and line.

Start at `validate` below. It hands groups of records to `job.Check` in the workers, and then runs
the rules that span data sets. `validate_record` checks one record by itself.

`rules.py` reads the list of rules in `tables/`. `engines/` runs the SHACL shapes, `checks/` and
`physical/` hold the rules that are written in Python, and `reports/` keeps and writes the findings.

A *profile* is a named set of rules, such as `links`. A *record* is one data set as lcigraph has
read it, and a *collection* is one database.
"""

import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import groupby

from lcigraph.errors import LcigraphError
from lcigraph.lift.record import Record
from lcigraph.repair import fixability
from lcigraph.run import Conflict, Run
from lcigraph.run.copies import conflicts_across_collections
from lcigraph.run.opener import read_again
from lcigraph.validate.checks.links import Links
from lcigraph.validate.engines.own_shapes import read_shapes, whole_run_findings
from lcigraph.validate.findings import SEVERITIES, Completeness, Finding, FullFinding
from lcigraph.validate.job import Check
from lcigraph.validate.lines import Lines
from lcigraph.validate.options import Options
from lcigraph.validate.physical import REPORTED_ELSEWHERE, Physical
from lcigraph.validate.places import Place, Places
from lcigraph.validate.reports.baseline import read_baseline
from lcigraph.validate.reports.report import Report

__all__ = ["Completeness", "Finding", "Options", "Report", "validate", "validate_record"]


def validate(run: Run, options: Options | None = None) -> Report:
    """Check all inputs of a `Run`, inside its `with` block. The report stays usable after that."""
    options = options or Options()
    own_shapes = read_shapes(options.shapes, options.engine) if options.shapes else None
    statements = run.context.scratch / "for-shapes.nt"
    earlier = read_baseline(options.baseline, options.ignore) if options.baseline else None
    report, applied, lines = Report(run.inputs), set(), Lines(run.context.catalog)
    try:
        with closing(Links(run.context)) as links, closing(Physical()) as physical:
            with statements.open("wb") as spool:
                for checked in run.map(Check(options, own_shapes)):
                    physical.add(checked.gathered)
                    report.add(lines.add_to(checked.findings), checked.completeness, checked.names)
                    links.add(checked.wants)
                    spool.write(checked.statements)
                    applied |= checked.profiles
            across_records = [links.findings(), _reading_problems(run)]
            if "physical" in applied:
                across_records.append(physical.findings())
            if "links" in applied:
                across_records.append(_conflicts(run))
            if own_shapes and own_shapes.needs_whole_run:
                across_records.append(whole_run_findings(own_shapes, run, statements))
            kept = (
                finding
                for findings in across_records
                for finding in findings
                if finding.rule not in options.ignore
            )
            report.add(lines.add_to(kept))
        if "physical" in applied:
            for rule, other in REPORTED_ELSEWHERE.items():
                report.drop_echoes(rule, other)
        report.finish(sorted(applied), earlier)
    except sqlite3.OperationalError as error:
        raise LcigraphError(f"cannot write to {tempfile.gettempdir()}: {error}") from error
    return report


def validate_record(
    record: Record, profiles: Sequence[str] = ()
) -> tuple[list[Finding], Completeness | None]:
    """Return the findings that one record shows by itself, worst first, and its CPM scores.

    Without profiles, it is checked by its format's profile and for its internal ids. The CPM scores
    say how completely it is documented. The fields that they miss are findings only if the profile
    `cpm` is asked for.
    """
    checked = Check(Options(tuple(profiles)))([record])
    scored = checked if "cpm" in profiles else Check(Options(("cpm",)))([record])
    ordered = sorted(
        checked.findings,
        key=lambda full: (SEVERITIES.index(full.severity), full.line or 0, full[4:]),
    )
    return [full.finding for full in ordered], next(iter(scored.completeness), None)


def _conflicts(run: Run) -> Iterator[FullFinding]:
    """Report data sets of two collections that share an id and version, but differ.

    Such copies within one collection were reported when they were read.
    """
    pairs = conflicts_across_collections(run.context)
    for (document, stage), group in groupby(pairs, lambda pair: (pair[0].document, pair[0].stage)):
        records = read_again(run.context, document, stage)
        for entry, first in group:
            places = Places(records[entry.number])
            message = (
                f"The collection {first.collection} has a data set with this id and version, but "
                f"other content. Give one a new version. The other is in {first.file}."
            )
            yield places.of(places.root).row("links/conflicting-copy", "", message)


def _reading_problems(run: Run) -> Iterator[FullFinding]:
    """Report the files that could not be read, and what the readers had to guess."""
    # A conflicting copy is among the warnings, but has a note of its own.
    guesses = [warning for warning in run.warnings if not isinstance(warning, Conflict)]
    for rule, errors in ("read/unreadable", run.problems), ("read/guess", guesses):
        for error in errors:
            message = f"{error.cause[:1].upper()}{error.cause[1:].rstrip('.')}."
            finding = Place(error.file, error.line, "", "", "").row(rule, "", message)
            yield finding._replace(fix=fixability.for_guess(error) if errors is guesses else "")
