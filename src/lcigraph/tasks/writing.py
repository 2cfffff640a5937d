"""Write files: the tasks behind `convert`, `export`, `report` and `template`."""

from collections.abc import Collection, Sequence
from functools import partial
from pathlib import Path

from lcigraph.errors import LcigraphError
from lcigraph.export.writers import WITH_SUPPLIERS, WORKBOOK, WRITERS, writer_of
from lcigraph.output import refuse_to_overwrite_inputs, whole_file
from lcigraph.tasks.data_source import DataSource
from lcigraph.tasks.reporter import Reporter, summary
from lcigraph.wording import counted

LANGUAGES = ("en", "fr")
_OTHER_SPREADSHEETS = (".xls", ".xlsm", ".ods", ".csv")


def convert(source: DataSource, output: Path) -> None:
    """Write the inputs to an RDF file, whose ending picks the syntax."""
    from lcigraph.export.rdf import syntax_of, write_rdf

    syntax_of(output)  # refuses an unknown ending before the work starts
    with source.lifting() as run:
        write_rdf(run, output)
    source.reporter.say(f"Wrote {output}: {summary(run)}.")


def export(
    source: DataSource, output: Path, to: str, lang: str | None, links: Sequence[Path] = ()
) -> list[str]:
    """Write the data in the format `to`. Return the lines on what was changed or not carried."""
    from lcigraph.calculating.chain.links_file import read_choices
    from lcigraph.export.target import open_file, open_target

    to = _one_of(WRITERS, to, "format")
    source.check(*vars(source.settings))
    refuse_to_overwrite_inputs(
        output, filter(None, [*source.inputs, *source.settings.references, *links, source.store])
    )
    is_workbook, ending = to == WORKBOOK, output.suffix.lower()
    if lang and not is_workbook:
        raise LcigraphError(f"--lang is only for --to {WORKBOOK}")
    if is_workbook and ending in _OTHER_SPREADSHEETS:
        raise LcigraphError(f"cannot write {output}: a workbook's name ends in .{WORKBOOK}")
    write = writer_of(to).export
    if lang:
        write = partial(write, language=_one_of(LANGUAGES, lang, "language"))
    if to in WITH_SUPPLIERS:
        write = partial(write, choices=source.choices(read_choices(links)))
    elif links:
        raise LcigraphError(f"--links is only for --to {' or '.join(WITH_SUPPLIERS)}")
    opener = open_file if is_workbook and ending == f".{WORKBOOK}" else open_target
    with (
        source.reporter.busy("Writing"),
        opener(output) as target,
        source.as_inputs() as inputs,
        inputs.lifting() as run,
    ):
        counts, refusals, notes = write(run, target)
        if not counts.total():
            nothing = f"the input holds no data set that can be written as {to}"
            raise LcigraphError("\n".join(refusals) or nothing)
    for note in notes:
        source.reporter.note(note)
    for refusal in refusals:
        source.reporter.fail(refusal)
    run.counts = counts
    source.reporter.say(f"Wrote {output}: {summary(run)}.")
    return [*notes, *refusals]


def report(
    source: DataSource, output: Path, processes: Sequence[str], lang: str, is_summary: bool
) -> None:
    """Write the named processes, or all, as printable ISO/TS 14048 reports in one HTML file."""
    from lcigraph.export.report import PrintedReport, write_report

    if output.suffix.lower() not in (".html", ".htm"):
        raise LcigraphError(
            f"cannot write {output}: a report's name ends in .html. A browser prints it as PDF"
        )
    chosen = PrintedReport(_one_of(LANGUAGES, lang, "language"), is_summary, tuple(processes))
    with source.as_inputs() as inputs, inputs.lifting() as run:
        written = write_report(run, output, chosen)
    source.reporter.say(f"Wrote {output}: {counted(written, 'process', 'processes')}.")


def template(output: Path, lang: str, reporter: Reporter) -> None:
    """Write an empty ISO/TS 14048 questionnaire, but never over one that may be filled in."""
    lang = _one_of(LANGUAGES, lang, "language")
    if output.suffix.lower() != f".{WORKBOOK}":
        raise LcigraphError(f"cannot write {output}: a workbook's name ends in .{WORKBOOK}")
    empty = writer_of(WORKBOOK).template
    if output.is_file() and output.read_bytes() not in (b"", *map(empty, LANGUAGES)):
        raise LcigraphError(
            f"cannot write {output}: it is there already, and may have been filled in. "
            "Remove it, or give another name"
        )
    with whole_file(output) as stream:
        stream.write(empty(lang))
    reporter.say(f"Wrote {output}. Its first sheet says how to fill it in.")


def _one_of(choices: Collection[str], given: str, what: str) -> str:
    """Return `given` in lower case, or raise LcigraphError if it is not among the choices."""
    if given.lower() not in choices:
        raise LcigraphError(f"there is no {what} {given!r}. Give {', '.join(sorted(choices))}")
    return given.lower()
