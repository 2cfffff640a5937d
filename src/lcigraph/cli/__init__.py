"""The command line. Each command is a small module that imports its work only when it runs."""

import errno
import importlib
import os
import signal
import sys
from typing import Annotated

import typer

from lcigraph.cli.lifting import with_options
from lcigraph.errors import LcigraphError

COMMANDS = (
    "convert",
    "validate",
    "export",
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
    app.command(_name)(with_options(getattr(importlib.import_module(f"{__name__}.{_name}"), _name)))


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


def _is_closed_pipe(error: OSError) -> bool:
    as_on_windows = os.name == "nt" and error.errno == errno.EINVAL and not error.filename
    return as_on_windows or isinstance(error, BrokenPipeError)


def main() -> None:
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):  # Windows would use a code page for files and pipes
            stream.reconfigure(encoding="utf-8", errors="replace")
    # As an exception, so that scratch files and half-written output are removed.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        app(prog_name="lcigraph")
    except LcigraphError as error:
        print(f"lcigraph: {error}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print("lcigraph: out of memory: try --jobs 1, or fewer inputs at once", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        if _is_closed_pipe(error):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(141)
        place = f"{error.filename}: " if error.filename else ""
        print(f"lcigraph: {place}{error.strerror or error}", file=sys.stderr)
        sys.exit(2)
