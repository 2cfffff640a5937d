from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared


def load(
    inputs: shared.Inputs,
    store: Annotated[
        Path, typer.Option(metavar="DIR", help="The store's folder. It is made if it is not there.")
    ],
    base: shared.Base = None,
    collection: shared.Collection = None,
    jobs: shared.Jobs = None,
    reference: shared.References = None,
    terms: shared.Terms = None,
) -> None:
    """Put collections into a store, replacing any of the same name."""
    from lcigraph.store import loading

    base = loading.base_for(store, base)
    earlier = loading.names_in(store)
    shared.upgrader(jobs).writable(store)
    with shared.lifting(inputs, base, collection, jobs, reference, terms) as run:
        names = [found.name for found in loading.load(run, store)]
    shared.say(f"Loaded {', '.join(names)} into {store}: {shared.summary(run)}.")
    if replaced := ", ".join(name for name in names if name in earlier):
        shared.say(
            f"Replaced what the store held as {replaced}. "
            "To keep two databases of one name, load each with its own --collection NAME."
        )
    shared.finish(run)
