"""The options of the commands that let data out: `push`, `publish` and `serve`."""

from typing import Annotated

import typer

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
