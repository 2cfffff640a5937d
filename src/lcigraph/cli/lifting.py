"""What all commands that lift inputs share: their options, their progress and their messages."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from lcigraph.run import Run
    from lcigraph.store.upgrade import Upgrader

_INPUT_HELP = "Files, folders or zips in any format that lcigraph reads, or RDF that it wrote."
_MESSAGES_SHOWN = 10

Inputs = Annotated[list[Path], typer.Argument(metavar="INPUT...", help=_INPUT_HELP)]
OptionalInputs = Annotated[
    list[Path] | None, typer.Argument(metavar="[INPUT]...", help=_INPUT_HELP)
]
Base = Annotated[
    str | None,
    typer.Option(
        metavar="URL", help="Where the data's IRIs start. [default: https://example.org/lci/]"
    ),
]
Collection = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The collection's name. [default: its folder's or zip's]"),
]
Jobs = Annotated[
    int | None,
    typer.Option(metavar="N", min=1, help="Worker processes. [default: one for each processor]"),
]
References = Annotated[
    list[Path] | None,
    typer.Option(metavar="PATH", help="Flows and units to resolve against, but not to put out."),
]
Terms = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE.ttl", help="Terms of your own for the open nomenclatures."),
]


def say(message: object) -> None:
    print(message, file=sys.stderr)


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


@contextmanager
def lifting(
    inputs: list[Path],
    base: str | None,
    collection: str | None,
    jobs: int | None,
    reference: list[Path] | None,
    terms: list[Path] | None,
    name_problems: bool = True,
) -> Iterator["Run"]:
    """A run with a progress bar. Afterwards, what could not be read is named."""
    from lcigraph.lift.settings import Settings
    from lcigraph.run import Run

    settings = Settings(base, collection, jobs, tuple(reference or ()), tuple(terms or ()))
    run = Run(inputs, settings)
    try:
        with progress_bar("Reading") as run.on_progress, run:
            yield run
    finally:
        if name_problems or not run.counts:
            for problem in run.problems:
                say(problem)
            for warning in run.warnings[:_MESSAGES_SHOWN]:
                say(f"warning: {warning}")
            if run.warnings[_MESSAGES_SHOWN:]:
                say(f"and {len(run.warnings) - _MESSAGES_SHOWN:,} more: validate lists them all")
            if run.unresolved:
                say(
                    f"warning: no unit for {counted(run.unresolved, 'exchange')}, as a flow, flow "
                    "property or unit group is not there. If you have it, name it with --reference"
                )


def summary(run: "Run") -> str:
    """What was read, as in `7 data sets (2 processes, 5 flows); 1 other file passed over`."""
    nouns = {
        "process": ("process", "processes"),
        "flow": ("flow", ""),
        "flowproperty": ("flow property", "flow properties"),
        "unitgroup": ("unit group", ""),
        "source": ("source", ""),
        "contact": ("contact", ""),
        "method": ("LCIA method", ""),
        "model": ("life cycle model", ""),
        "variant": ("process variant", ""),
    }
    kinds = [counted(run.counts[kind], *nouns[kind]) for kind in nouns if run.counts[kind]]
    text = counted(sum(run.counts[kind] for kind in nouns), "data set")
    text += f" ({', '.join(kinds)})" if kinds else ""
    text += f" and {counted(run.counts['list'], 'list')}" if run.counts["list"] else ""
    asides = (
        (run.plain_copies, "exact copy left out", "exact copies left out"),
        (run.passed_over, "other file passed over", "other files passed over"),
        (len(run.problems), "file could not be read", "files could not be read"),
    )
    return "; ".join([text, *(counted(*aside) for aside in asides if aside[0])])


def finish(run: "Run") -> None:
    """End with exit status 1 if some files could not be read."""
    if run.problems:
        raise typer.Exit(1)


@contextmanager
def progress_bar(doing: str) -> Iterator[Callable[[int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(doing, total=None)

    def show(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if done < total:
            bar.start()
        else:
            bar.stop()  # so that results can follow on a clean line

    try:
        yield show
    finally:
        bar.stop()


def upgrader(jobs: int | None) -> "Upgrader":
    from lcigraph.store.upgrade import Upgrader

    return Upgrader(say, progress_bar, jobs)
