"""Define the command `query`, for named queries and SPARQL."""

from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from lcigraph.cli import shared
from lcigraph.errors import LcigraphError

if TYPE_CHECKING:
    from lcigraph.querying.name_resolution import ResolvedNames
    from lcigraph.querying.results import Results


def query(
    options: shared.InputOptions,
    question: Annotated[
        str | None,
        typer.Argument(
            metavar="NAME|FILE.rq|TEXT", help="A query from --list, or your own SPARQL."
        ),
    ] = None,
    inputs: shared.OptionalInputs = None,
    store: Annotated[Path | None, shared.store_option("Ask a store that `load` made.")] = None,
    endpoint: Annotated[
        str | None, typer.Option(metavar="URL", help="Ask a server that `push` has filled.")
    ] = None,
    param: Annotated[
        list[str] | None,
        typer.Option("--param", "-p", metavar="KEY=VALUE", help="A parameter of the query."),
    ] = None,
    format: Annotated[
        Literal["table", "csv", "json", "turtle", "xlsx"] | None,
        typer.Option(help="[default: table; turtle for CONSTRUCT and DESCRIBE]"),
    ] = None,
    output: Annotated[
        Path | None,
        shared.output_option(
            "FILE", "Write to a file. Its ending picks the format: .csv, .xlsx, .json or .ttl."
        ),
    ] = None,
    lang: Annotated[
        str | None,
        typer.Option(
            metavar="TAG", help="The language of names, where they have it. [default: en]"
        ),
    ] = None,
    columns: shared.Columns = None,
    links: shared.Links = None,
    list_: Annotated[
        bool, typer.Option("--list", help="Show the named queries; with a name, its SPARQL.")
    ] = False,
) -> None:
    """Ask a question of inputs, a store or a server, by name or in SPARQL."""
    from lcigraph.querying.library import find_query
    from lcigraph.querying.question import Question
    from lcigraph.run.batch import rare_garbage_collection
    from lcigraph.tasks import querying

    if list_:
        if output:
            raise LcigraphError("--output is for results, and does not go with --list")
        print(find_query(question).text if question else _listing(), end="")
        return
    if question is None:
        raise LcigraphError("name a query, or give your own. lcigraph query --list shows them")
    asked = Question(find_query(question), _parameter_values(param or []), lang)
    names = shared.column_names(columns)
    chosen_format = querying.output_format(format, output, names, inputs or [])
    for hint in querying.misspellings(asked.query):
        shared.say(f"warning: {hint}")
    less_gc = rare_garbage_collection(200_000)  # an answer is many objects, and none is in a cycle
    with less_gc, options.task(inputs, store) as source, ExitStack() as until_shown:
        with source.reporter.busy("Querying"):
            answer = querying.answer(asked, source, endpoint, links or ())
            results = until_shown.enter_context(answer)
        _show(results, chosen_format, output, names, asked.choices)


def _parameter_values(pairs: list[str]) -> dict[str, str]:
    """Parse the `KEY=VALUE` pairs of `--param`."""
    values: dict[str, str] = {}
    for key, equals, value in (pair.partition("=") for pair in pairs):
        if not equals:
            raise LcigraphError(f"--param takes KEY=VALUE, not {key!r}")
        if key.strip() in values:
            raise LcigraphError(f"--param {key} is given twice")
        values[key.strip()] = value
    return values


def _show(
    results: "Results",
    format: str | None,
    output: Path | None,
    columns: list[str],
    choices: "ResolvedNames",
) -> None:
    """Write the results and their notes. If there are neither, name the parameters to check."""
    count = shared.write_results(results, format, output, columns)
    if not count:
        shared.say("Nothing was found.")
    for note in results.notes:
        shared.say(note)
    if not (count or results.notes):
        for parameter in choices.suspects():
            shared.say(f"Check {parameter.name}: {parameter.description}")


def _listing() -> str:
    """Return the text of `query --list`."""
    from lcigraph.querying.library import library
    from lcigraph.tasks.querying import usage

    width = max(map(len, library())) + 2
    lines = []
    for name, named_query in library().items():
        lines.append(f"{name:{width}}{named_query.title}")
        if named_query.parameters:
            lines.append(f"{'':{width}}  --param {usage(named_query)}")
    return "\n".join([*lines, "", "lcigraph query NAME --list shows one in full.", ""])
