"""Define the commands that manage a store: `load`, `collections` and `drop`."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from lcigraph.cli import shared


def load(
    options: shared.InputOptions,
    store: Annotated[
        Path, shared.store_option("The store's folder. It is made if it is not there.")
    ],
    inputs: shared.OptionalInputs = None,
    links: shared.Links = None,
) -> None:
    """Put collections into a store, replacing any of the same name."""
    from lcigraph.tasks import storing

    with options.task(inputs) as source:
        storing.load(source, store, links or ())


def collections(
    store: Annotated[Path, shared.store_option()],
    format: Annotated[Literal["table", "csv", "json"], typer.Option()] = "table",
) -> None:
    """List the collections in a store."""
    from lcigraph.querying.writers import WRITERS
    from lcigraph.tasks import storing

    if not WRITERS[format](storing.collections(store), sys.stdout):
        shared.say(f"{store} holds no collection.")


def drop(
    names: Annotated[list[str], typer.Argument(metavar="COLLECTION...", help="Their names.")],
    store: Annotated[Path, shared.store_option()],
) -> None:
    """Remove collections from a store."""
    from lcigraph.store import loading

    loading.drop(store, names)
    shared.say(f"Dropped {', '.join(names)} from {store}.")
