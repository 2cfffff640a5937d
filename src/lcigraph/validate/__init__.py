"""Validation: `validate` for whole inputs, and `validate_record` for one record."""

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
from lcigraph.validate.engines.own_shapes import read_shapes, whole_run_rows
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
    """Check all inputs of a run that has been entered. The report outlives the run."""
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
                    report.add(lines.added(checked.rows), checked.completeness, checked.names)
                    links.add(checked.wants)
                    spool.write(checked.statements)
                    applied |= checked.profiles
            last = [links.rows(), _unread(run)]
            if "physical" in applied:
                last.append(physical.rows())
            if "links" in applied:
                last.append(_conflicts(run))
            if own_shapes and own_shapes.needs_whole_run:
                last.append(whole_run_rows(own_shapes, run, statements))
            kept = (row for rows in last for row in rows if row.rule not in options.ignore)
            report.add(lines.added(kept))
        for rule, other in REPORTED_ELSEWHERE.items() if "physical" in applied else ():
            report.drop_echoes(rule, other)
        report.finish(sorted(applied), earlier)
    except sqlite3.OperationalError as error:
        raise LcigraphError(f"cannot write to {tempfile.gettempdir()}: {error}") from error
    return report


def validate_record(
    record: Record, profiles: Sequence[str] = ()
) -> tuple[list[Finding], Completeness | None]:
    """The findings that one record shows by itself, worst first, and a process's CPM scores.

    Without profiles it gets those of its format, and the checks of its internal ids. What the
    scores miss is listed among the findings only where `cpm` is asked for.
    """
    checked = Check(Options(tuple(profiles)))([record])
    scored = checked if "cpm" in profiles else Check(Options(("cpm",)))([record])
    rows = sorted(checked.rows, key=lambda r: (SEVERITIES.index(r.severity), r.line or 0, r[4:]))
    return [row.finding for row in rows], next(iter(scored.completeness), None)


def _conflicts(run: Run) -> Iterator[FullFinding]:
    """Between collections. Within one, the lifter has noted them."""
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


def _unread(run: Run) -> Iterator[FullFinding]:
    # A conflicting copy is among the warnings, but has a note of its own.
    guesses = [found for found in run.warnings if not isinstance(found, Conflict)]
    for rule, errors in ("read/unreadable", run.problems), ("read/guess", guesses):
        for error in errors:
            message = f"{error.cause[:1].upper()}{error.cause[1:].rstrip('.')}."
            row = Place(error.file, error.line, "", "", "").row(rule, "", message)
            yield row._replace(fix=fixability.for_guess(error) if errors is guesses else "")
