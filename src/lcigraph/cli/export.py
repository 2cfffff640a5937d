from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared
from lcigraph.cli.report import Language
from lcigraph.export.writers import WRITERS
from lcigraph.tasks import writing

To = StrEnum("To", sorted(WRITERS))  # type: ignore[misc]


def export(
    options: shared.Options,
    to: Annotated[To, typer.Option(case_sensitive=False, help="The format to write.")],
    output: Annotated[
        Path,
        shared.output_option(
            "FOLDER|FILE.zip|FILE.xlsx",
            "An earlier export there is replaced. A folder with other files is refused.",
        ),
    ],
    inputs: shared.OptionalInputs = None,
    store: Annotated[
        Path | None, shared.store_option("Export a store; with --collection, only that one.")
    ] = None,
    lang: Annotated[
        Language | None,
        typer.Option(case_sensitive=False, help="For a workbook's headings, help and lists."),
    ] = None,
) -> None:
    """Write data in another format, or as an ISO/TS 14048 workbook."""
    with options.task(inputs, store) as source:
        writing.export(source, output, to, lang)
