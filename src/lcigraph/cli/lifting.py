"""What all commands that lift inputs share: their options, their progress and their messages."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from inspect import Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lcigraph.errors import LcigraphError
from lcigraph.wording import KIND_NOUNS, counted

if TYPE_CHECKING:
    from lcigraph.run import Run
    from lcigraph.store.upgrade import Upgrader

_INPUT_HELP = "Files, folders or zips in any format that lcigraph reads, RDF included."
_BASE_HELP = "Where the data's IRIs start. [default: https://example.org/lci/]"
_COLLECTION_HELP = "The collection's name. [default: its folder's or zip's]"
JOBS_HELP = "Worker processes. [default: one for each processor]"
_REFERENCE_HELP = "Flows and units to resolve against, but not to put out."
_TERMS_HELP = "Terms of your own for the open nomenclatures."
_FLOW_MAP_HELP = "Which flows are the same, where that is to win over lcigraph's own matching."
_MESSAGES_SHOWN = 10

Inputs = Annotated[list[Path], typer.Argument(metavar="INPUT...", help=_INPUT_HELP)]
OptionalInputs = Annotated[
    list[Path] | None, typer.Argument(metavar="[INPUT]...", help=_INPUT_HELP)
]


@dataclass(frozen=True)
class Options:
    """Those of every command that lifts inputs. It takes them as its parameter `options`."""

    base: Annotated[str | None, typer.Option(metavar="URL", help=_BASE_HELP)] = None
    collection: Annotated[str | None, typer.Option(metavar="NAME", help=_COLLECTION_HELP)] = None
    jobs: Annotated[int | None, typer.Option(metavar="N", min=1, help=JOBS_HELP)] = None
    reference: Annotated[list[Path] | None, typer.Option(metavar="PATH", help=_REFERENCE_HELP)] = (
        None
    )
    terms: Annotated[list[Path] | None, typer.Option(metavar="FILE.ttl", help=_TERMS_HELP)] = None
    flow_map: Annotated[list[Path] | None, typer.Option(metavar="FILE", help=_FLOW_MAP_HELP)] = None

    def refuse_without_inputs(self, *allowed: str) -> None:
        names = [name for name in vars(self) if name not in ("jobs", *allowed)]
        if any(getattr(self, name) for name in names):
            *most, last = (f"--{name.replace('_', '-')}" for name in names)
            raise LcigraphError(f"{', '.join(most)} and {last} apply only to INPUT...")


def with_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer each option as a parameter, unless the command has its own of that name."""
    own = dict(signature(command).parameters)
    if own.pop("options", None) is None:
        return command
    added = {name: one for name, one in signature(Options).parameters.items() if name not in own}

    def run(**given: Any) -> None:
        options = Options(**{name: given.pop(name) for name in added})
        command(options=options, **given)

    run.__signature__ = Signature([*own.values(), *added.values()])  # type: ignore[attr-defined]
    run.__doc__ = command.__doc__
    return run


def say(message: object) -> None:
    print(message, file=sys.stderr)


@contextmanager
def lifting(inputs: list[Path], options: Options, name_problems: bool = True) -> Iterator["Run"]:
    """A run with a progress bar. Afterwards, what could not be read is named."""
    from lcigraph.lift.settings import Settings
    from lcigraph.run import Run

    paths = [tuple(given or ()) for given in (options.reference, options.terms, options.flow_map)]
    run = Run(inputs, Settings(options.base, options.collection, options.jobs, *paths))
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
    nouns = {kind: words for kind, words in KIND_NOUNS.items() if kind != "list"}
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
