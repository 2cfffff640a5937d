import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from lcigraph.cli import lifting as shared


def collections(
    store: Annotated[Path, shared.store_option()],
    format: Annotated[Literal["table", "csv", "json"], typer.Option()] = "table",
) -> None:
    """List the collections in a store."""
    from lcigraph.querying.writers import WRITERS
    from lcigraph.tasks import keeping

    if not WRITERS[format](keeping.collections(store), sys.stdout):
        shared.say(f"{store} holds no collection.")
