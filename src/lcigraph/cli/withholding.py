"""The options of the commands that let data out: `push`, `publish` and `serve`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from lcigraph.cli.lifting import say

if TYPE_CHECKING:
    from lcigraph.lift.run import Run
    from lcigraph.store.embedded import Store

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


@contextmanager
def released(
    source: "Run | Store", include_restricted: bool, without_personal_data: bool
) -> Iterator["Store"]:
    """A store of what may go out. What was held back is explained before the block starts."""
    from lcigraph.store.withhold import Policy, Withholding

    withholding = Withholding(Policy(include_restricted, without_personal_data))
    with withholding.store_from(source) as store:
        if message := withholding.message():
            say(message)
        yield store
