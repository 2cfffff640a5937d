"""Define the commands that make data available to others: `serve`, `publish` and `push`."""

import signal
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import shared

FromStore = Annotated[
    Path | None, shared.store_option("Take the data from a store that `load` made.")
]
Title = Annotated[
    str, typer.Option(metavar="TEXT", help="The site's name. [default: its one collection's]")
]
Publisher = Annotated[str, typer.Option(metavar="NAME", help="The organisation behind the site.")]
Licence = Annotated[
    str, typer.Option("--license", "--licence", metavar="URL", help="The data's licence.")
]


IncludeRestricted = Annotated[
    bool,
    typer.Option(
        "--include-restricted",
        help="Also let out data sets with a licence fee or restricted access.",
    ),
]
WithoutPersonalData = Annotated[
    bool,
    typer.Option("--without-personal-data", help="Leave out e-mail addresses and phone numbers."),
]
Release = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME",
        help="Let out this one restricted data set or collection, by its name or id. Repeatable.",
    ),
]
ListWithheld = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Write a CSV file of what was held back and taken out."),
]


def _stop_as_on_ctrl_c() -> None:
    """Treat SIGTERM like Ctrl-C, so that a stop by a service manager cleans up too."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)


def serve(
    options: shared.InputOptions,
    inputs: shared.OptionalInputs = None,
    store: FromStore = None,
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
    include_restricted: IncludeRestricted = False,
    without_personal_data: WithoutPersonalData = False,
    release: Release = None,
    list_withheld: ListWithheld = None,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", min=0.1, help="When a query is stopped.")
    ] = 30,
    result_limit: Annotated[
        float, typer.Option(metavar="MB", min=0.001, help="The size at which a query is stopped.")
    ] = 100,
    title: Title = "",
    publisher: Publisher = "",
    licence: Licence = "",
    base: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Where the data's IRIs start. [default: this server]"),
    ] = None,
) -> None:
    """Serve pages, linked data and a SPARQL endpoint."""
    from lcigraph.tasks import sites
    from lcigraph.web.site_data import SiteInfo
    from lcigraph.withhold import Policy

    _stop_as_on_ctrl_c()
    about = SiteInfo(title, publisher, licence)
    policy = Policy(include_restricted, without_personal_data, tuple(release or ()), list_withheld)
    with replace(options, base=base).task(inputs, store) as source:
        sites.serve(source, about, policy, (host, port), public, timeout, result_limit)


def publish(
    options: shared.InputOptions,
    base: Annotated[
        str, typer.Option(metavar="URL", help="Where the site will be. Its IRIs start with this.")
    ],
    output: Annotated[Path, shared.output_option("FOLDER", "A new folder, or an earlier site.")],
    inputs: shared.OptionalInputs = None,
    store: FromStore = None,
    title: Title = "",
    publisher: Publisher = "",
    licence: Licence = "",
    all_flows: Annotated[
        bool, typer.Option("--all-flows", help="Also give pages to flows that nothing uses.")
    ] = False,
    lean: Annotated[
        bool,
        typer.Option(
            "--lean", help="Fit a free host: at most 20,000 files, 1 GB, and 25 MiB a file."
        ),
    ] = False,
    include_restricted: IncludeRestricted = False,
    without_personal_data: WithoutPersonalData = False,
    release: Release = None,
    list_withheld: ListWithheld = None,
) -> None:
    """Write a static site with pages, search, linked data and dumps."""
    from lcigraph.tasks import sites
    from lcigraph.web.site_data import SiteInfo
    from lcigraph.withhold import Policy

    _stop_as_on_ctrl_c()
    about = SiteInfo(title, publisher, licence)
    policy = Policy(include_restricted, without_personal_data, tuple(release or ()), list_withheld)
    with replace(options, base=base).task(inputs, store) as source:
        sites.publish(source, output, about, policy, all_flows=all_flows, is_lean=lean)


def push(
    options: shared.InputOptions,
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
    include_restricted: IncludeRestricted = False,
    without_personal_data: WithoutPersonalData = False,
    release: Release = None,
    list_withheld: ListWithheld = None,
) -> None:
    """Send collections to a SPARQL server, in the place of those it has by the same names.

    Credentials come from LCIGRAPH_USER and LCIGRAPH_PASSWORD, or from LCIGRAPH_TOKEN.
    """
    from lcigraph.tasks import storing
    from lcigraph.withhold import Policy

    policy = Policy(include_restricted, without_personal_data, tuple(release or ()), list_withheld)
    with options.task(inputs, store) as source:
        storing.push(source, endpoint, update, graph_store, policy)
