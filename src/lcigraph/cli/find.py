"""Define the command `find`, for a search for data sets by name."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Literal

import typer

from lcigraph.cli import shared

_WORDS_HELP = 'Words in any order, "a phrase", a place, a formula, a CAS number or an id.'
_METHOD_HELP = "Add the result per base unit by this LCIA method, or this indicator of EPDs."
# The lines below a name on a terminal: each column with its template, used if it has a value.
_LINES = (
    {
        "kind": "{kind}",
        "location": "{location}",
        "year": "{year}",
        "reference_flow": "per {reference_flow}",
        "exchanges": "exchanges: {exchanges}",
        "documentation": "documented: {documentation} %",
        "cas": "CAS {cas}",
        "category": "{category}",
    },
    {"area": "{area}", "review": "review: {review}", "licence": "licence: {licence}"},
    {
        "value_per_base_unit": "{value_per_base_unit:.4g} {unit} per {base_unit}",
        "percentile": "percentile {percentile:g} among {like_ones} like it",
        "cut_off": "inputs cut off: {cut_off}",
        "left_out": "flows left out: {left_out}",
        "note": "{note}",
    },
    {"collection": "{collection}", "id": "{id}"},
)


def find(
    options: shared.InputOptions,
    words: Annotated[str, typer.Argument(metavar="WORDS", help=_WORDS_HELP)],
    inputs: shared.OptionalInputs = None,
    store: Annotated[Path | None, shared.store_option("Use a store that `load` made.")] = None,
    place: Annotated[
        str | None,
        typer.Option("--in", metavar="PLACE", help="Only what lies in this place: CN, Europe."),
    ] = None,
    after: Annotated[
        int | None, typer.Option(metavar="YEAR", help="Only what has a later year.")
    ] = None,
    kind: Annotated[
        str | None,
        typer.Option("--kind", metavar="KIND", help="Only this kind: process, flow, method, …"),
    ] = None,
    method: Annotated[str | None, typer.Option(metavar="NAME", help=_METHOD_HELP)] = None,
    limit: Annotated[int, typer.Option(metavar="N", min=0, help="Rows at most; 0 for all.")] = 25,
    format: Annotated[
        Literal["table", "csv", "json", "xlsx"] | None, typer.Option(help="[default: table]")
    ] = None,
    output: Annotated[
        Path | None, shared.output_option("FILE", "Write to a file: .csv, .xlsx or .json.")
    ] = None,
    columns: shared.Columns = None,
) -> None:
    """Find data sets by their names, best first."""
    from lcigraph.querying.table import printable_text
    from lcigraph.tasks import finding
    from lcigraph.tasks.querying import output_format

    if store and inputs and not any(path.exists() for path in inputs):
        words, inputs = " ".join([words, *map(str, inputs)]), None  # typed without quotes
    names = shared.column_names(columns)
    chosen_format = output_format(format, output, names, inputs or [])
    wanted = finding.Wanted(
        words=words,
        place=place or "",
        after=after,
        kind=kind or "",
        method=method or "",
        limit=limit,
    )
    with options.task(inputs, store) as source:
        results = finding.find(source, wanted)
        if chosen_format or names or not sys.stdout.isatty():
            shared.write_results(results, chosen_format, output, names)
        else:
            print_list(results)
        for note in results.notes:
            shared.say(printable_text(note))


def print_list(rows: Iterable[Mapping[str, object]]) -> None:
    """Print a few lines for each data set, since a terminal is too narrow for all columns."""
    from lcigraph.querying.table import printable_text

    width = shutil.get_terminal_size().columns
    for number, row in enumerate(rows, 1):
        print(f"{number:>2}. {printable_text(str(row['name'] or row['id']))}")
        for templates in _LINES:
            facts = (
                templates[column].format(**row)
                for column in templates
                if row.get(column) is not None
            )
            if line := printable_text(" · ".join(facts)):
                wrapped = textwrap.fill(line, max(40, width - 4), break_on_hyphens=False)
                print(textwrap.indent(wrapped, "    "))
