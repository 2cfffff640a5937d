from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared
from lcigraph.tasks import writing


class Language(StrEnum):
    en = "en"
    fr = "fr"


def report(
    options: shared.Options,
    inputs: shared.Inputs,
    output: Annotated[Path, shared.output_option("FILE.html", "The page to write.")],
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
    with options.task(inputs) as source:
        writing.report(source, output, process or (), lang, summary)
