from typing import Annotated

import typer

from lcigraph.cli import lifting as shared
from lcigraph.cli import site
from lcigraph.errors import LcigraphError

_WORKERS = 4  # that draw pages; more than processors, so that a slow page holds up no other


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
    from lcigraph.model.iris import checked_base
    from lcigraph.store.loading import base_for
    from lcigraph.web.app import App
    from lcigraph.web.server import Listener
    from lcigraph.web.site import About
    from lcigraph.web.sparql import Limits
    from lcigraph.withhold import Policy
    from lcigraph.withhold.copy import holds_restricted

    site.check_source(inputs, store, options)
    if not timeout + result_limit < float("inf"):
        raise LcigraphError("--timeout and --result-limit must be finite numbers")
    about = About(title, publisher, licence)
    limits = Limits(timeout, int(result_limit * 2**20))
    listener = Listener(host, port)
    base = (base_for(store, base) or "") if store else checked_base(base or listener.address)
    is_local = listener.is_loopback and not public
    policy = Policy(include_restricted or is_local, without_personal_data)
    with listener.socket, site.prepared(store or inputs, options, base, policy, about) as ready:
        is_private = is_local and not include_restricted and holds_restricted(ready.store)
        if is_private:
            shared.say("Some data sets are restricted, so only this machine is answered.")
        if not is_local:
            site.check_publisher(publisher)
        with App(ready.plan, limits, options.jobs or _WORKERS, is_private) as app:
            if ready.plan.base != listener.address:
                shared.say(
                    f"IRIs start with {ready.plan.base}. What follows that is the path here."
                )
            shared.say(f"Serving {listener.address} until Ctrl-C. SPARQL: {listener.address}sparql")
            listener.serve(app)
    if ready.run:
        shared.finish(ready.run)
