from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared


def load(
    options: shared.Options,
    inputs: shared.Inputs,
    store: Annotated[
        Path, typer.Option(metavar="DIR", help="The store's folder. It is made if it is not there.")
    ],
) -> None:
    """Put collections into a store, replacing any of the same name."""
    from lcigraph.store import loading
    from lcigraph.store.manifest import manifest_or_new

    options = replace(options, base=loading.base_for(store, options.base))
    earlier = manifest_or_new(shared.upgrader(options.jobs).writable(store)).collections
    with shared.lifting(inputs, options) as run:
        names = [found.name for found in loading.load(run, store)]
    shared.say(f"Loaded {', '.join(names)} into {store}: {shared.summary(run)}.")
    if replaced := ", ".join(name for name in names if name in earlier):
        shared.say(
            f"Replaced what the store held as {replaced}. "
            "To keep two databases of one name, load each with its own --collection NAME."
        )
    shared.finish(run)
