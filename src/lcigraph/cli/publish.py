from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared
from lcigraph.cli import site


def publish(
    options: shared.Options,
    base: Annotated[
        str, typer.Option(metavar="URL", help="Where the site will be. Its IRIs start with this.")
    ],
    output: Annotated[Path, shared.output_option("FOLDER", "A new folder, or an earlier site.")],
    inputs: shared.OptionalInputs = None,
    store: site.FromStore = None,
    title: site.Title = "",
    publisher: site.Publisher = "",
    licence: site.Licence = "",
    all_flows: Annotated[
        bool, typer.Option("--all-flows", help="Also give pages to flows that nothing uses.")
    ] = False,
    lean: Annotated[
        bool,
        typer.Option(
            "--lean", help="Fit a free host: at most 20,000 files, 1 GB, and 25 MiB a file."
        ),
    ] = False,
    include_restricted: site.IncludeRestricted = False,
    without_personal_data: site.WithoutPersonalData = False,
) -> None:
    """Write a static site with pages, search, linked data and dumps."""
    from lcigraph.tasks import sites
    from lcigraph.web.content import About
    from lcigraph.withhold import Policy

    site.stop_as_on_ctrl_c()
    about = About(title, publisher, licence)
    policy = Policy(include_restricted, without_personal_data)
    with replace(options, base=base).task(inputs, store) as source:
        sites.publish(source, output, about, policy, all_flows=all_flows, is_lean=lean)
