from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared


def drop(
    names: Annotated[list[str], typer.Argument(metavar="COLLECTION...", help="Their names.")],
    store: Annotated[Path, shared.store_option()],
) -> None:
    """Remove collections from a store."""
    from lcigraph.store import loading

    loading.drop(store, names)
    shared.say(f"Dropped {', '.join(names)} from {store}.")
