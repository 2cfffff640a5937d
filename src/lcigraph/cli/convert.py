from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared


def convert(
    options: shared.Options,
    inputs: shared.Inputs,
    output: Annotated[
        Path,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Its ending picks the syntax: .ttl, .nt, .nq, .trig, .jsonld or .rdf, "
            "with .gz after it to compress.",
        ),
    ],
) -> None:
    """Convert life cycle inventory data to an RDF file."""
    from lcigraph.export.rdf import syntax_of, write_rdf

    syntax_of(output)
    with shared.lifting(inputs, options) as run:
        write_rdf(run, output)
    shared.say(f"Wrote {output}: {shared.summary(run)}.")
    shared.finish(run)
