import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from lcigraph.cli import lifting as shared


def collections(
    store: Annotated[Path, typer.Option(metavar="DIR", help="The store's folder.")],
    format: Annotated[Literal["table", "csv", "json"], typer.Option()] = "table",
) -> None:
    """List the collections in a store."""
    from pyoxigraph import Literal as Value
    from pyoxigraph import NamedNode

    from lcigraph.querying.results import Results, Solution
    from lcigraph.querying.writers import WRITERS
    from lcigraph.store.manifest import read_manifest

    rows: list[Solution] = [
        (
            Value(found.name),
            Value(sum(count for kind, count in found.counts.items() if kind != "list")),
            *(Value(found.counts.get(kind, 0)) for kind in ("process", "flow", "method")),
            NamedNode(found.graph),
        )
        for found in read_manifest(store).collections.values()
    ]
    columns = ("collection", "data_sets", "processes", "flows", "methods", "graph")
    if not WRITERS[format](Results(columns, rows), sys.stdout):
        shared.say(f"{store} holds no collection.")
