from dataclasses import replace
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared
from lcigraph.cli import site


def serve(
    options: shared.Options,
    inputs: shared.OptionalInputs = None,
    store: site.FromStore = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any free port.")
    ] = 8000,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Where to listen. 0.0.0.0 is everywhere.")
    ] = "127.0.0.1",
    public: Annotated[
        bool,
        typer.Option("--public", help="Hold back restricted data on loopback too, for a proxy."),
    ] = False,
    include_restricted: site.IncludeRestricted = False,
    without_personal_data: site.WithoutPersonalData = False,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", min=0.1, help="When a query is stopped.")
    ] = 30,
    result_limit: Annotated[
        float, typer.Option(metavar="MB", min=0.001, help="The size at which a query is stopped.")
    ] = 100,
    title: site.Title = "",
    publisher: site.Publisher = "",
    licence: site.Licence = "",
    base: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Where the data's IRIs start. [default: this server]"),
    ] = None,
) -> None:
    """Serve pages, linked data and a SPARQL endpoint."""
    from lcigraph.tasks import sites
    from lcigraph.web.content import About
    from lcigraph.withhold import Policy

    site.stop_as_on_ctrl_c()
    about = About(title, publisher, licence)
    policy = Policy(include_restricted, without_personal_data)
    with replace(options, base=base).task(inputs, store) as source:
        sites.serve(source, about, policy, (host, port), public, timeout, result_limit)
