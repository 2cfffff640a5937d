from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared
from lcigraph.cli import site
from lcigraph.errors import LcigraphError
from lcigraph.wording import counted


def publish(
    options: shared.Options,
    base: Annotated[
        str, typer.Option(metavar="URL", help="Where the site will be. Its IRIs start with this.")
    ],
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="FOLDER", help="A new folder, or an earlier site."),
    ],
    inputs: shared.OptionalInputs = None,
    store: site.FromStore = None,
    title: site.Title = "",
    publisher: site.Publisher = "",
    licence: site.Licence = "",
    all_flows: Annotated[
        bool, typer.Option("--all-flows", help="Also give pages to flows that nothing uses.")
    ] = False,
    include_restricted: site.IncludeRestricted = False,
    without_personal_data: site.WithoutPersonalData = False,
) -> None:
    """Write a static site with pages, search, linked data and dumps."""
    from lcigraph.export.target import open_folder
    from lcigraph.model.iris import checked_base
    from lcigraph.web import publishing
    from lcigraph.web.site import About, is_web_address
    from lcigraph.withhold import Policy
    from lcigraph.workers import processors

    site.check_source(inputs, store, options)
    base = checked_base(base)
    if not is_web_address(base):
        raise LcigraphError(f"{base} is no web address: give one that starts with https://")
    about = About(title, publisher, licence)
    for path in inputs or [store or Path()]:
        if output.resolve().is_relative_to(path.resolve()):
            raise LcigraphError(f"cannot write the site inside {path}, where its data is")
        if path.resolve().is_relative_to(output.resolve()):
            raise LcigraphError(f"cannot write the site over {path}, where its data is")
    policy = Policy(include_restricted, without_personal_data)
    with (
        open_folder(output) as target,
        site.prepared(store or inputs, options, base, policy, about) as ready,
        shared.progress_bar("Writing") as on_progress,
    ):
        done = publishing.publish(
            ready.plan, target, all_flows, options.jobs or processors(), on_progress
        )

    shared.say(f"Wrote {output}: {counted(done.pages, 'page')} for {base}")
    if done.flows_left_out:
        flows = counted(done.flows_left_out, "unused flow")
        shared.say(f"In the dumps only: {flows}. --all-flows gives them pages.")
    if done.renamed:
        shared.say(
            f"Reached by links but not by IRI, since no file can have the name: "
            f"{counted(len(done.renamed), 'page')}, such as {done.renamed[0]}"
        )
    if not licence:
        shared.say("warning: the site states no licence, so others cannot reuse it: add --license")
    site.check_publisher(publisher)
    if ready.run:
        shared.finish(ready.run)
