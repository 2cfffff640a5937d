"""The commands. Each is a small module that imports its work only when it runs."""

import importlib
from typing import Annotated

import typer

from lcigraph.cli.lifting import with_options

COMMANDS = (
    "convert",
    "validate",
    "fix",
    "export",
    "template",
    "report",
    "query",
    "load",
    "collections",
    "drop",
    "serve",
    "publish",
    "push",
)

app = typer.Typer(
    help="Life cycle inventory data as ISO/TS 14048 linked data.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _name in COMMANDS:
    _module = importlib.import_module(f"{__package__}.{_name}")
    app.command(_name)(with_options(getattr(_module, _name)))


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
