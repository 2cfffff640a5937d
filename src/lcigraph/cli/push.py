from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared
from lcigraph.cli import site


def push(
    options: shared.Options,
    endpoint: Annotated[
        str, typer.Option(metavar="URL", help="Where the server answers SPARQL queries.")
    ],
    inputs: shared.OptionalInputs = None,
    store: Annotated[Path | None, shared.store_option("Send a store that `load` made.")] = None,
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
    from lcigraph.tasks import keeping
    from lcigraph.withhold import Policy

    policy = Policy(include_restricted, without_personal_data)
    with options.task(inputs, store) as source:
        keeping.push(source, endpoint, update, graph_store, policy)
