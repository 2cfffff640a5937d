import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared

Engine = StrEnum("Engine", ["fast", "pyshacl"])
Format = StrEnum("Format", ["text", "json", "csv", "turtle", "html"])
Severity = StrEnum("Severity", ["violation", "warning", "info"])
_SUFFIXES = {".json": "json", ".csv": "csv", ".ttl": "turtle", ".html": "html", ".htm": "html"}


def validate(
    options: shared.Options,
    inputs: shared.Inputs,
    profile: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="What to check; repeat it to combine. A format (ilcd, iso14048, ...), links, "
            "plausibility, cpm or ilcd-recommended. [default: the input's format and links]",
        ),
    ] = None,
    shapes: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="SHACL shapes of your own, to add.")
    ] = None,
    engine: Annotated[Engine, typer.Option(help="The SHACL engine.")] = Engine.fast,
    format_name: Annotated[
        Format | None,
        typer.Option("--format", help="[default: by the ending of --output, else text]"),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write the report to a file."),
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="List every finding in text, not only examples.")
    ] = False,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="RULE", help="Leave out a rule, such as ilcd/order.")
    ] = None,
    fail_on: Annotated[
        Severity, typer.Option(help="The least severity that gives exit status 1.")
    ] = Severity.violation,
) -> None:
    """Check data sets, and say what to put right and where."""
    from lcigraph import validate as validation
    from lcigraph.output import whole_file
    from lcigraph.validate.text import verdict
    from lcigraph.validate.writers import written

    chosen_checks = validation.Options(
        tuple(profile or ()), tuple(shapes or ()), engine.value, tuple(ignore or ())
    )
    with shared.lifting(inputs, options, False) as run:
        report = validation.validate(run, chosen_checks)
    shared.say(f"Checked {shared.summary(run)}.")
    for idle in sorted(set(chosen_checks.profiles) - set(report.profiles)):
        shared.say(f"warning: the profile {idle} applies to none of them")

    chosen = format_name or _SUFFIXES.get(output.suffix.lower() if output else "", "text")
    pieces = (piece.encode(errors="replace") for piece in written(report, chosen, everything))
    if output:
        with whole_file(output) as stream:
            # Without this mark, spreadsheets take a CSV file for a legacy code page.
            stream.write("\ufeff".encode() if chosen == "csv" else b"")
            stream.writelines(pieces)
        shared.say(f"Wrote {output}: {verdict(report)}")
    else:
        sys.stdout.buffer.writelines(pieces)
        sys.stdout.buffer.flush()
    failing = list(Severity)[: list(Severity).index(fail_on) + 1]
    if any(report.counts[severity] for severity in failing):
        raise typer.Exit(1)
