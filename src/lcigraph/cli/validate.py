"""Define the command `validate`, for a check of data sets against profiles."""

import shutil
import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from lcigraph.cli import shared
from lcigraph.tasks.reporter import summary

Engine = Literal["fast", "pyshacl"]
Format = Literal["text", "json", "csv", "turtle", "html"]
Severity = Literal["violation", "warning", "info"]


def validate(
    options: shared.InputOptions,
    inputs: shared.Inputs,
    profile: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="What to check; repeat it to combine. A format (ilcd, iso14048, ...), links, "
            "plausibility, physical, cpm or ilcd-recommended. "
            "[default: the input's format and links]",
        ),
    ] = None,
    shapes: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="SHACL shapes of your own, to add.")
    ] = None,
    engine: Annotated[Engine, typer.Option(help="The SHACL engine.")] = "fast",
    format_name: Annotated[
        Format | None,
        typer.Option("--format", help="[default: by the ending of --output, else text]"),
    ] = None,
    output: Annotated[
        Path | None, shared.output_option("FILE", "Write the report to a file.")
    ] = None,
    everything: Annotated[
        bool, typer.Option("--all", help="List every cause and finding in text.")
    ] = False,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="RULE", help="Leave out a rule, such as ilcd/order.")
    ] = None,
    fail_on: Annotated[
        Severity, typer.Option(help="The least severity that gives exit status 1.")
    ] = "violation",
    baseline: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="An earlier JSON report. Only new findings then fail."),
    ] = None,
) -> None:
    """Check data sets, and say what to put right and where."""
    from lcigraph import validate as validation
    from lcigraph.validate.reports.text import summary_sentences, wrapped
    from lcigraph.validate.reports.writers import report_bytes

    def say(message: str) -> None:
        shared.say(wrapped(message, columns).rstrip() if sys.stderr.isatty() else message)

    columns = shutil.get_terminal_size().columns
    chosen_checks = validation.Options(
        tuple(profile or ()), tuple(shapes or ()), engine, tuple(ignore or ()), baseline
    )
    with options.source(inputs).lifting(name_problems=False) as run:
        report = validation.validate(run, chosen_checks)
    say(f"Checked {summary(run)}.")
    for unused in sorted(set(chosen_checks.profiles) - set(report.profiles)):
        say(f"warning: the profile {unused} applies to none of them")
    if "plausibility" in report.profiles and "physical" not in chosen_checks.profiles:
        say("To check whether the amounts can be true, add --profile physical.")

    if output:
        report.write(output, format_name, everything=everything)
        say(f"Wrote {output}: {' '.join(summary_sentences(report))}")
    else:
        sys.stdout.buffer.writelines(
            report_bytes(report, format_name or "text", everything, columns)
        )
        sys.stdout.buffer.flush()
    if report.fails(fail_on):
        raise typer.Exit(1)
