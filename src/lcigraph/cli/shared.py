"""Define what the commands share: common options, progress bars, messages and table output."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from inspect import Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lcigraph.lift.settings import Settings
from lcigraph.tasks.data_source import DataSource
from lcigraph.tasks.reporter import OnProgress, Reporter
from lcigraph.wording import counted

if TYPE_CHECKING:
    from rich.status import Status

    from lcigraph.querying.results import Results
    from lcigraph.run import Run

_INPUT_HELP = "Files, folders or zips in any format that lcigraph reads, RDF included."
_BASE_HELP = "Where the data's IRIs start. [default: https://example.org/lci/]"
_COLLECTION_HELP = "The collection's name. [default: its folder's or zip's]"
_JOBS_HELP = "Worker processes. [default: one for each processor]"
_REFERENCE_HELP = (
    "Data that the inputs refer to, such as flows and units. It is only looked up, so give an "
    "LCIA method as an INPUT."
)
_TERMS_HELP = "Terms of your own for the open nomenclatures."
_FLOW_MAP_HELP = "Which flows are the same, where that is to win over lcigraph's own matching."
_LINKS_HELP = "Suppliers of your own choice: the table of `calculate --show links`, edited."
_MESSAGES_SHOWN = 10

Inputs = Annotated[list[Path], typer.Argument(metavar="INPUT...", help=_INPUT_HELP)]
OptionalInputs = Annotated[
    list[Path] | None, typer.Argument(metavar="[INPUT]...", help=_INPUT_HELP)
]
Jobs = Annotated[int | None, typer.Option(metavar="N", min=1, help=_JOBS_HELP)]
Columns = Annotated[
    str | None, typer.Option(metavar="NAME,...", help="Show only these columns, in this order.")
]
Links = Annotated[list[Path] | None, typer.Option(metavar="FILE", help=_LINKS_HELP)]


def output_option(metavar: str, help: str) -> Any:
    """Return the option `--output`, or `-o`."""
    return typer.Option("--output", "-o", metavar=metavar, help=help)


def store_option(help: str = "The store's folder.") -> Any:
    """Return the option `--store`."""
    return typer.Option(metavar="DIR", help=help)


@dataclass(frozen=True)
class InputOptions:
    """The options of every command that reads inputs, which gets them as `options`."""

    base: Annotated[str | None, typer.Option(metavar="URL", help=_BASE_HELP)] = None
    collection: Annotated[str | None, typer.Option(metavar="NAME", help=_COLLECTION_HELP)] = None
    jobs: Jobs = None
    reference: Annotated[list[Path] | None, typer.Option(metavar="PATH", help=_REFERENCE_HELP)] = (
        None
    )
    terms: Annotated[list[Path] | None, typer.Option(metavar="FILE.ttl", help=_TERMS_HELP)] = None
    flow_map: Annotated[list[Path] | None, typer.Option(metavar="FILE", help=_FLOW_MAP_HELP)] = None

    def source(self, inputs: list[Path] | None, store: Path | None = None) -> DataSource:
        """Return the data source for these inputs or this store, reporting to the terminal."""
        paths = [tuple(given or ()) for given in (self.reference, self.terms, self.flow_map)]
        settings = Settings(self.base, self.collection, self.jobs, *paths)
        return DataSource(inputs or (), store, settings, Terminal())

    @contextmanager
    def task(self, inputs: list[Path] | None, store: Path | None = None) -> Iterator[DataSource]:
        """Yield the data source, and then exit with status 1 if a part of the task failed."""
        reporter = Terminal()
        yield replace(self.source(inputs, store), reporter=reporter)
        if reporter.has_failed:
            raise typer.Exit(1)


def with_options(command: Callable[..., None]) -> Callable[..., None]:
    """Return the command with its parameter `options` spread into one for each option.

    Typer reads options from a flat signature. One that the command defines itself is not added.
    """
    own = dict(signature(command).parameters)
    if own.pop("options", None) is None:
        return command
    added = {
        name: parameter
        for name, parameter in signature(InputOptions).parameters.items()
        if name not in own
    }

    def run(**given: Any) -> None:
        options = InputOptions(**{name: given.pop(name) for name in added})
        command(options=options, **given)

    run.__signature__ = Signature([*own.values(), *added.values()])  # type: ignore[attr-defined]
    run.__doc__ = command.__doc__
    return run


def say(message: object) -> None:
    """Print a message to standard error, which keeps standard output for results."""
    print(message, file=sys.stderr)


def column_names(columns: str | None) -> list[str]:
    """Split the value of `--columns` at commas and spaces."""
    return (columns or "").replace(",", " ").split()


def write_results(
    results: "Results", format: str | None, output: Path | None, columns: list[str]
) -> int:
    """Write results to the file, or else to standard output. Return the number of rows."""
    from lcigraph.querying.files import write_file
    from lcigraph.querying.writers import WRITERS

    shown = results.only(columns) if columns else results
    format = format or ("turtle" if shown.form == "graph" else "table")
    if output:
        count = write_file(shown, output, format)
        say(f"Wrote {output}: {counted(count, 'triple' if format == 'turtle' else 'row')}.")
    else:
        count = WRITERS[format](shown, sys.stdout)
        sys.stdout.flush()
    return count


class Terminal(Reporter):
    """The reporter of the command line, which prints messages and progress to standard error."""

    has_failed = False
    _spinner: "Status | None" = None

    def say(self, message: str) -> None:
        say(message)

    def note(self, message: str) -> None:
        say(message)

    def warn(self, message: str) -> None:
        say(f"warning: {message}")

    def fail(self, message: str) -> None:
        self.has_failed = True
        say(message)

    def name_problems(self, run: "Run") -> None:
        for problem in run.problems:
            self.fail(str(problem))
        for warning in run.warnings[:_MESSAGES_SHOWN]:
            self.warn(str(warning))
        if run.warnings[_MESSAGES_SHOWN:]:
            say(f"and {len(run.warnings) - _MESSAGES_SHOWN:,} more: validate lists them all")
        if run.unresolved:
            self.warn(
                f"no unit for {counted(run.unresolved, 'exchange')}, as a flow, flow "
                "property or unit group is not there. If you have it, name it with --reference"
            )

    @contextmanager
    def progress_bar(self, doing: str) -> Iterator[OnProgress]:
        if not sys.stderr.isatty():
            yield None
            return
        from rich.console import Console
        from rich.progress import Progress

        bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
        task = bar.add_task(doing, total=None)

        def show(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if done >= total:
                end()  # so that results can follow on a clean line
            elif not bar.live.is_started:
                if self._spinner:
                    self._spinner.stop()
                bar.start()

        def end() -> None:
            bar.stop()
            if self._spinner:
                self._spinner.start()

        try:
            yield show
        finally:
            end()

    @contextmanager
    def busy(self, doing: str) -> Iterator[None]:
        if self._spinner or not sys.stderr.isatty():
            yield
            return
        from rich.console import Console

        try:
            with Console(stderr=True, soft_wrap=True).status(doing) as self._spinner:
                yield
        finally:
            self._spinner = None
