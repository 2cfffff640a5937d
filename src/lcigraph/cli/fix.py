"""Define the command `fix`, for a repaired copy of a database."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import shared


def _print_diff(diff: str) -> None:
    sys.stdout.buffer.write(diff.encode(errors="surrogateescape"))


def fix(
    inputs: Annotated[
        list[Path],
        typer.Argument(
            metavar="INPUT...", help="Files, folders or zips of ILCD, EPD or EcoSpold XML."
        ),
    ],
    output: Annotated[
        Path | None,
        shared.output_option(
            "FOLDER|FILE", "Where the copy goes. An earlier copy there is replaced."
        ),
    ] = None,
    unsafe: Annotated[
        bool,
        typer.Option(
            "--unsafe", help="Also make the repairs that need a decision, such as cutting a text."
        ),
    ] = False,
    diff: Annotated[
        bool, typer.Option("--diff", help="Print the repairs. Without -o, nothing is written.")
    ] = False,
    reference: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="PATH", help="Data sets that the inputs refer to, which are not copied."
        ),
    ] = None,
    jobs: shared.Jobs = None,
) -> None:
    """Write a repaired copy of a database. The input is never changed."""
    from lcigraph.tasks import fixing

    with shared.InputOptions(jobs=jobs, reference=reference).task(inputs) as source:
        fixed = fixing.fix(source, output, unsafe, _print_diff if diff else None)
        sys.stdout.buffer.flush()
        print(fixed, file=sys.stderr if diff else sys.stdout, flush=True)
        shared.say(f"Wrote {output}." if output else "Nothing was written: name the copy with -o.")
