from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared
from lcigraph.errors import LcigraphError
from lcigraph.wording import counted


class Language(StrEnum):
    en = "en"
    fr = "fr"


def report(
    options: shared.Options,
    inputs: shared.Inputs,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE.html", help="The page to write.")
    ],
    process: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID|NAME", help="Only the process with this id, or with this in its name."
        ),
    ] = None,
    lang: Annotated[
        Language,
        typer.Option(case_sensitive=False, help="For the labels, and for texts that have it."),
    ] = Language.en,
    summary: Annotated[
        bool, typer.Option("--summary", help="Only the fields that show what the data are fit for.")
    ] = False,
) -> None:
    """Write processes as printable ISO/TS 14048 reports."""
    from lcigraph.export.report import Report, write_report

    if output.suffix.lower() not in (".html", ".htm"):
        raise LcigraphError(
            f"cannot write {output}: a report's name ends in .html. A browser prints it as PDF"
        )
    with shared.lifting(inputs, options) as run:
        written = write_report(run, output, Report(lang.value, summary, tuple(process or ())))
    shared.say(f"Wrote {output}: {counted(written, 'process', 'processes')}.")
    shared.finish(run)
