"""The options of the commands that let data out."""

import signal
from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared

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


def stop_as_on_ctrl_c() -> None:
    """A service manager's way to stop must clean up in the same way."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
