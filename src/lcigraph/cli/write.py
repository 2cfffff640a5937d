"""Define the commands that write files: `convert`, `export`, `template` and `report`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Literal

import typer

from lcigraph.cli import shared
from lcigraph.export.writers import WRITERS
from lcigraph.tasks import writing

To = StrEnum("To", sorted(WRITERS))  # type: ignore[misc]
Language = Literal["en", "fr"]


def convert(
    options: shared.InputOptions,
    inputs: shared.Inputs,
    output: Annotated[
        Path,
        shared.output_option(
            "FILE",
            "Its ending picks the syntax: .ttl, .nt, .nq, .trig, .jsonld or .rdf, "
            "with .gz after it to compress.",
        ),
    ],
) -> None:
    """Convert life cycle inventory data to an RDF file."""
    with options.task(inputs) as source:
        writing.convert(source, output)


def export(
    options: shared.InputOptions,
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
    links: shared.Links = None,
) -> None:
    """Write data in another format, or as an ISO/TS 14048 workbook."""
    with options.task(inputs, store) as source:
        writing.export(source, output, to, lang, links or ())


def template(
    output: Annotated[Path, shared.output_option("FILE.xlsx", "The workbook to write.")],
    lang: Annotated[
        Language, typer.Option(case_sensitive=False, help="For the headings, help and lists.")
    ] = "en",
) -> None:
    """Write an empty ISO/TS 14048 questionnaire as a workbook."""
    writing.template(output, lang, shared.Terminal())


def report(
    options: shared.InputOptions,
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
    ] = "en",
    summary: Annotated[
        bool, typer.Option("--summary", help="Only the fields that show what the data are fit for.")
    ] = False,
) -> None:
    """Write processes as printable ISO/TS 14048 reports."""
    with options.task(inputs) as source:
        writing.report(source, output, process or (), lang, summary)
