"""Gather the commands into one Typer app.

A command's docstring is its `--help`. Commands import their work only when they run, so that
help appears at once.
"""

from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from lcigraph.cli import calculate, diff, find, fix, pull, query, site, store, validate, write
from lcigraph.cli.shared import with_options

COMMANDS: tuple[Callable[..., None], ...] = (
    pull.pull,
    write.convert,
    validate.validate,
    fix.fix,
    write.export,
    write.template,
    write.report,
    find.find,
    query.query,
    calculate.calculate,
    diff.diff,
    store.load,
    store.collections,
    store.drop,
    site.serve,
    site.publish,
    site.push,
)


class _Command(TyperCommand):
    """A command that refuses a wrong choice without the prefix that Pydantic gives the message."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except typer.BadParameter as error:
            error.message = error.message.removeprefix("Value error, ")
            raise


app = typer.Typer(
    help="Check and compare life cycle inventory data, calculate footprints from it, and convert "
    "or publish it as ISO/TS 14048 linked data.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in COMMANDS:
    app.command(_command.__name__, cls=_Command)(with_options(_command))


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print("lcigraph", version("lcigraph"))
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass
