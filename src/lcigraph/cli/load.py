from pathlib import Path
from typing import Annotated

from lcigraph.cli import lifting as shared


def load(
    options: shared.Options,
    inputs: shared.Inputs,
    store: Annotated[
        Path, shared.store_option("The store's folder. It is made if it is not there.")
    ],
) -> None:
    """Put collections into a store, replacing any of the same name."""
    from lcigraph.tasks import keeping

    with options.task(inputs) as source:
        keeping.load(source, store)
