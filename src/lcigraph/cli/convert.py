from pathlib import Path
from typing import Annotated

from lcigraph.cli import lifting as shared
from lcigraph.tasks import writing


def convert(
    options: shared.Options,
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
