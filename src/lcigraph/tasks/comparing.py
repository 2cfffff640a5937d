"""Compare two releases of a database, each an input or a store: the task behind `diff`.

`Findings` holds what changed. It is shown as a table, as release notes, or as PROV-O in Turtle. A
*collection* is the name of a database, which is part of its records' IRIs.
"""

import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

import pyoxigraph as ox

from lcigraph.compare.comparison import Comparison
from lcigraph.compare.reading import Release, SummariseJob
from lcigraph.compare.reuse import Reuse
from lcigraph.compare.views import markup
from lcigraph.compare.views.findings import Findings
from lcigraph.compare.views.provenance import provenance
from lcigraph.compare.views.release_notes import release_notes
from lcigraph.compare.views.tables import TABLES
from lcigraph.errors import LcigraphError
from lcigraph.output import refuse_to_overwrite_inputs, whole_file
from lcigraph.querying.files import write_file
from lcigraph.querying.results import Results
from lcigraph.querying.table import Table
from lcigraph.read.documents import LOOSE_FILES, find_documents, printable, scratch_folder
from lcigraph.store.manifest import MANIFEST
from lcigraph.tasks.data_source import DataSource
from lcigraph.tasks.querying import output_format

_RELEASE_NOTE_FORMATS = {".html": "html", ".htm": "html", ".md": "markdown"}
_ENDINGS = (*_RELEASE_NOTE_FORMATS, ".xlsx", ".csv", ".json", ".ttl")
DOCUMENT_FORMATS = ("html", "markdown", "turtle")  # the formats that are not tables


def chosen_format(
    source: DataSource,
    stated: str | None,
    output: Path | None,
    show: str | None,
    columns: Sequence[str],
) -> str | None:
    """Return the output format: the stated one, or the one that the file's ending means.

    Raises LcigraphError for options that do not go together.
    """
    if show not in (None, *TABLES):
        raise LcigraphError(f"show is one of {', '.join(TABLES)}, not {show!r}")
    ending = output.suffix.lower() if output else ""
    if output:
        refuse_to_overwrite_inputs(output, [*source.inputs, *source.settings.references])
        if not stated and ending not in _ENDINGS:
            endings = ".html, .md, .xlsx, .csv, .json or .ttl"
            raise LcigraphError(f"{output} must end in {endings}, or else give --format")
    if ending in _RELEASE_NOTE_FORMATS and stated not in (None, _RELEASE_NOTE_FORMATS[ending]):
        raise LcigraphError(f"--format {stated} does not fit the ending of {output}: leave it out")
    format = _RELEASE_NOTE_FORMATS.get(ending) or output_format(
        stated, output, columns, source.inputs
    )
    if format in DOCUMENT_FORMATS and columns:
        raise LcigraphError("release notes have no columns to choose: write .csv, .xlsx or .json")
    return format


def compare(source: DataSource, methods: Sequence[str], format: str | None = None) -> Findings:
    """Return what changed from the first input of `source` to the second.

    With LCIA `methods`, the findings also say whose life cycle results moved.
    """
    old_path, new_path = source.inputs
    # Only Turtle shows IRIs. Otherwise both get one collection name, so equal files are read once.
    collection = "" if format == "turtle" else _common_collection(old_path, new_path)
    if collection and not source.settings.collection:
        source = replace(source, settings=replace(source.settings, collection=collection))
    old_name, new_name = _names(old_path, new_path)
    with (
        scratch_folder() as memos,
        _release(source, old_name, Reuse(memos, old_path, True), bool(methods)) as old,
        _release(source, new_name, Reuse(memos, new_path, False), bool(methods)) as new,
    ):
        with source.reporter.progress_bar("Comparing") as on_progress:
            comparison = Comparison(old, new, on_progress)
        if not methods:
            return Findings(comparison, None)
        from lcigraph.compare.moves import Moves  # late, since it imports SciPy

        with source.reporter.busy("Calculating"):
            return Findings(comparison, Moves(comparison, methods))


def _is_store(path: Path) -> bool:
    return (path / MANIFEST).is_file()


def _common_collection(*paths: Path) -> str:
    """Return a collection name for all paths to share, which is that of the last.

    It is empty unless all are folders or zips. Raises LcigraphError for a missing path.
    """
    firsts = [next(find_documents(path, None, False), None) for path in paths]
    names = [first.collection if first else LOOSE_FILES for first in firsts]
    return "" if LOOSE_FILES in names or any(map(_is_store, paths)) else names[-1]


def _names(old: Path, new: Path) -> list[str]:
    """Return what to call the two releases: their file names, or their paths if those are equal."""
    names = [path.resolve().name if path.name in ("", "..") else path.name for path in (old, new)]
    if names[0] == names[1]:
        names = [str(old), str(new)]
    return [printable(name) for name in names]


@contextmanager
def _release(source: DataSource, name: str, reuse: Reuse, calculates: bool) -> Iterator[Release]:
    """Read one release, from files or a store, and yield its summary for comparing."""
    path = reuse.release
    release_source = (
        replace(source, inputs=(), store=path)
        if _is_store(path)
        else replace(source, inputs=[path])
    )
    with closing(Release(name)) as release:
        with release_source.as_inputs() as inputs, inputs.lifting() as run:
            for summaries in run.map(SummariseJob(reuse, calculates)):
                release.add(summaries)
        release.choices = release_source.choices()
        release.unread_files = len({problem.file for problem in run.problems})
        yield release


def results(findings: Findings, show: str | None) -> Results:
    """Return the table that `show` names, by default that of the data sets."""
    columns, rows = TABLES[show or "datasets"](findings)
    terms = [
        tuple(None if cell in (None, "") else ox.Literal(cell) for cell in row) for row in rows
    ]
    return Results(columns, terms, notes=findings.notes)


def write_document(findings: Findings, format: str, output: Path | None) -> None:
    """Write release notes or PROV-O in Turtle, to the file or else to standard output."""
    if format == "turtle":
        text = provenance(findings)
    else:
        text = (markup.html if format == "html" else markup.markdown)(release_notes(findings))
    if output:
        with whole_file(output) as stream:
            stream.write(text.encode(errors="replace"))
    else:
        sys.stdout.write(text)
        sys.stdout.flush()


def table(
    source: DataSource, methods: Sequence[str], show: str, columns: Sequence[str], file: Path | None
) -> Table:
    """Compare and return a table for the Python API.

    If `file` is given, it gets the table, release notes or Turtle, as its ending says.
    """
    format = chosen_format(source, None, file, show, columns)
    findings = compare(source, methods, format)
    whole = results(findings, show)
    shown = whole.only(columns) if columns else whole
    shown.rows = list(shown.rows)
    if format and format in DOCUMENT_FORMATS:
        write_document(findings, format, file)
    elif file and format:
        write_file(shown, file, format)
    return Table(shown)
