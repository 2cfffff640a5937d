"""Define the command `diff`, for what changed between two releases."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from lcigraph.cli import shared

_RELEASE_HELP = "release: a file, folder or zip in any format that lcigraph reads, or a store."
_METHOD_HELP = (
    "An LCIA method, by name or id, to see whose life cycle results moved. It may be in a "
    "--reference."
)
_REFERENCE_HELP = (
    "Data that both releases refer to, such as flows and units, or the LCIA method for --method. "
    "It is not compared."
)
_OUTPUT_HELP = (
    "Write to a file. Its ending picks the format: release notes as .html or .md, a table as "
    ".xlsx, .csv or .json, or PROV-O revisions as .ttl."
)


def diff(
    options: shared.InputOptions,
    old: Annotated[Path, typer.Argument(metavar="OLD", help=f"The earlier {_RELEASE_HELP}")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help=f"The later {_RELEASE_HELP}")],
    method: Annotated[list[str] | None, typer.Option(metavar="NAME", help=_METHOD_HELP)] = None,
    show: Annotated[
        Literal["datasets", "exchanges", "fields"] | None,
        typer.Option(help="The table to give. [default: a summary; in a file, datasets]"),
    ] = None,
    format: Annotated[
        Literal["table", "csv", "json", "xlsx", "html", "markdown", "turtle"] | None,
        typer.Option(help="[default: a summary]"),
    ] = None,
    output: Annotated[Path | None, shared.output_option("FILE", _OUTPUT_HELP)] = None,
    columns: shared.Columns = None,
    reference: Annotated[
        list[Path] | None, typer.Option(metavar="PATH", help=_REFERENCE_HELP)
    ] = None,
) -> None:
    """Show what changed between two releases of a database."""
    from lcigraph.compare.views.summary import summary
    from lcigraph.querying.table import printable_text
    from lcigraph.tasks import comparing

    names = shared.column_names(columns)
    with replace(options, reference=reference).task([old, new]) as source:
        chosen_format = comparing.chosen_format(source, format, output, show, names)
        findings = comparing.compare(source, method or (), chosen_format)
        if chosen_format and chosen_format in comparing.DOCUMENT_FORMATS:
            comparing.write_document(findings, chosen_format, output)
            if output:
                shared.say(f"Wrote {output}. {findings.headline}")
        elif chosen_format or show or names:
            results = comparing.results(findings, show)
            if not shared.write_results(results, chosen_format, output, names):
                shared.say(findings.headline)
        else:
            print("\n".join(map(printable_text, summary(findings))), flush=True)
        for note in findings.notes:
            shared.say(printable_text(note))
