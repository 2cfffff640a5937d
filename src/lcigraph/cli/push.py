from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared
from lcigraph.cli import site
from lcigraph.errors import LcigraphError
from lcigraph.wording import counted


def push(
    options: shared.Options,
    endpoint: Annotated[
        str, typer.Option(metavar="URL", help="Where the server answers SPARQL queries.")
    ],
    inputs: shared.OptionalInputs = None,
    store: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Send a store that `load` made.")
    ] = None,
    update: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Where it takes updates, if that cannot be guessed."),
    ] = None,
    graph_store: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Its Graph Store Protocol, which is faster for data."),
    ] = None,
    include_restricted: site.IncludeRestricted = False,
    without_personal_data: site.WithoutPersonalData = False,
) -> None:
    """Send collections to a SPARQL server, in the place of those it has by the same names.

    Credentials come from LCIGRAPH_USER and LCIGRAPH_PASSWORD, or from LCIGRAPH_TOKEN.
    """
    from lcigraph.remote import push as sending
    from lcigraph.remote.graphs import Graphs
    from lcigraph.store.embedded import Store
    from lcigraph.withhold import Policy, Withholding

    if bool(inputs) == bool(store):
        raise LcigraphError("say what to push: either INPUT... or --store DIR")
    if store:
        options.refuse_without_inputs()
    target = Graphs(endpoint, update, graph_store)
    withholding = Withholding(Policy(include_restricted, without_personal_data), options.jobs)
    if store:
        with (
            Store(shared.upgrader(options.jobs).readable(store)) as opened,
            withholding.store_from(opened) as released,
        ):
            if not released.collections:
                raise LcigraphError(f"{store} holds no collection")
            sent = sending.push(sending.pieces_of_store(released), target)
    else:
        with shared.lifting(inputs or [], options) as run:
            sent = sending.push(sending.pieces_of_run(withholding.run_from(run)), target)
        shared.say(f"Read {shared.summary(run)}.")
    if message := withholding.message():
        shared.say(message)
    for graph, statements in sent.items():
        shared.say(f"Pushed {counted(statements, 'statement')} as the graph {graph}")
    for graph in {iri.rsplit("/", 3)[0] for iri in withholding.held_back} - sent.keys():
        if graph in target.endpoint.graphs:
            shared.say(f"warning: all of {graph} is restricted, but the server has an older copy")
    for warning in target.endpoint.warnings:
        shared.say(f"warning: {warning}")
    if not store:
        shared.finish(run)
