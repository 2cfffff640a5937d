import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from lcigraph.cli import lifting as shared
from lcigraph.errors import LcigraphError
from lcigraph.wording import counted

if TYPE_CHECKING:
    from lcigraph.querying.choices import Choices
    from lcigraph.querying.library import Query
    from lcigraph.querying.results import Results


def query(
    options: shared.Options,
    question: Annotated[
        str | None,
        typer.Argument(
            metavar="NAME|FILE.rq|TEXT", help="A query from --list, or your own SPARQL."
        ),
    ] = None,
    inputs: shared.OptionalInputs = None,
    store: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Ask a store that `load` made.")
    ] = None,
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
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Write to a file. Its ending picks the format: .csv, .xlsx, .json or .ttl.",
        ),
    ] = None,
    lang: Annotated[
        str | None,
        typer.Option(
            metavar="TAG", help="The language of names, where they have it. [default: en]"
        ),
    ] = None,
    columns: Annotated[
        str | None, typer.Option(metavar="NAME,...", help="Show only these columns, in this order.")
    ] = None,
    list_: Annotated[
        bool, typer.Option("--list", help="Show the named queries; with a name, its SPARQL.")
    ] = False,
) -> None:
    """Ask a question of inputs, a store or a server, by name or in SPARQL."""
    from lcigraph.querying.library import find_query
    from lcigraph.querying.question import Question

    if list_:
        if output:
            raise LcigraphError("--output is for results, and does not go with --list")
        print(find_query(question).text if question else _listing(), end="")
        return
    if question is None:
        raise LcigraphError("name a query, or give your own. lcigraph query --list shows them")
    found = find_query(question)
    asked = Question(found, _values(param or []), lang)
    choices = asked.choices
    chosen = _format(format, output, columns, inputs or [])
    show = partial(_show, format=chosen, output=output, columns=columns, choices=choices)
    if sum(map(bool, (inputs, store, endpoint))) != 1:
        raise LcigraphError("say what to ask: one of INPUT..., --store DIR or --endpoint URL")
    if not inputs:
        options.refuse_without_inputs()
    _hint_at_spelling(found)
    if store:
        from lcigraph.store.embedded import Store

        with Store(shared.upgrader(options.jobs).readable(store)) as opened:
            show(asked.answer(opened.query))
    elif endpoint:
        from lcigraph.remote.endpoint import Endpoint

        server = Endpoint(endpoint)
        show(asked.answer(server.query))
        if found.title:
            server.check_filled()
        for warning in server.warnings:
            shared.say(f"warning: {warning}")
    elif inputs:
        from lcigraph.store.adhoc import query_inputs

        with shared.lifting(inputs, options) as run, query_inputs(run, asked) as results:
            show(results)
        if options.reference and choices.missing:
            shared.say("Data sets under --reference are not queried. Give them as an INPUT.")
        shared.finish(run)


def _values(pairs: list[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for key, equals, value in (pair.partition("=") for pair in pairs):
        if not equals:
            raise LcigraphError(f"--param takes KEY=VALUE, not {key!r}")
        if key.strip() in values:
            raise LcigraphError(f"--param {key} is given twice")
        values[key.strip()] = value
    return values


def _hint_at_spelling(found: "Query") -> None:
    from lcigraph.querying.library import library
    from lcigraph.querying.ontology import spelling_hints

    if found not in library().values():
        for hint in spelling_hints(found.text):
            shared.say(f"warning: {hint}")


def _format(
    stated: str | None, output: Path | None, columns: str | None, inputs: list[Path]
) -> str | None:
    """Options that do not go together are refused before the work starts."""
    from lcigraph.querying.files import format_of

    format = format_of(output, stated) if output else stated
    if format == "xlsx" and not output:
        raise LcigraphError("a workbook needs a file: give -o FILE.xlsx")
    if format == "turtle" and columns:
        raise LcigraphError("Turtle has whole triples: leave out --columns, or use csv or json")
    if output and output.resolve() in map(Path.resolve, inputs):
        raise LcigraphError(f"cannot write {output}: it is one of the inputs")
    return format


def _show(
    results: "Results",
    format: str | None,
    output: Path | None,
    columns: str | None,
    choices: "Choices",
) -> None:
    from lcigraph.querying.files import write_file
    from lcigraph.querying.writers import WRITERS

    for warning in choices.warnings:
        shared.say(f"warning: {warning}")
    shown = results.only(columns.replace(",", " ").split()) if columns else results
    format = format or ("turtle" if shown.form == "graph" else "table")
    if output:
        count = write_file(shown, output, format)
        shared.say(f"Wrote {output}: {counted(count, 'triple' if format == 'turtle' else 'row')}.")
    else:
        count = WRITERS[format](shown, sys.stdout)
        sys.stdout.flush()
    for note in (*["Nothing was found."] * (not count), *results.notes):
        shared.say(note)
    for parameter in () if count or results.notes else choices.suspects():
        shared.say(f"Check {parameter.name}: {parameter.description}")


def _listing() -> str:
    from lcigraph.querying.library import library

    width = max(map(len, library())) + 2
    lines = []
    for name, found in library().items():
        lines.append(f"{name:{width}}{found.title}")
        names = (f"{p.name}=…" if p.default is None else f"[{p.name}]" for p in found.parameters)
        if found.parameters:
            lines.append(f"{'':{width}}  --param {' '.join(names)}")
    return "\n".join([*lines, "", "lcigraph query NAME --list shows one in full.", ""])
