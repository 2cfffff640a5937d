"""Define the command `calculate`, for life cycle results with their supply chains."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from lcigraph.cli import shared
from lcigraph.errors import LcigraphError

_PROCESS_HELP = (
    "A process, product system or life cycle model, by name or id. Narrow it down in brackets: "
    '"Milling [bran] [DE]". [default: every process]'
)
_ALLOCATION_HELP = "How a process's burdens are shared among its products."
_LINKING_HELP = "auto also links an input to the only or nearest supplier; stated guesses none."
_SHOW_HELP = "What to list. All but results, links and gaps need --process."


def calculate(
    options: shared.InputOptions,
    inputs: shared.OptionalInputs = None,
    store: Annotated[Path | None, shared.store_option("Use a store that `load` made.")] = None,
    process: Annotated[
        str, typer.Option(metavar="NAME", help=_PROCESS_HELP, show_default=False)
    ] = "",
    amount: Annotated[
        str,
        typer.Option(
            metavar='"1 t"',
            help="How much of it. [default: its reference amount]",
            show_default=False,
        ),
    ] = "",
    method: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="An LCIA method, by name or id. [default: every method]"),
    ] = None,
    allocation: Annotated[
        Literal["stated", "none", "physical", "economic", "causal", "mass"],
        typer.Option(help=_ALLOCATION_HELP),
    ] = "stated",
    linking: Annotated[Literal["auto", "stated"], typer.Option(help=_LINKING_HELP)] = "auto",
    links: shared.Links = None,
    regional: Annotated[
        bool, typer.Option("--regional", help="Use the factors for each process's place.")
    ] = False,
    set_: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Another value for a parameter."),
    ] = None,
    runs: Annotated[
        int, typer.Option(metavar="N", min=0, help="Monte Carlo runs.", show_default=False)
    ] = 0,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The seed for Monte Carlo.")] = 0,
    show: Annotated[
        Literal["results", "tree", "processes", "flows", "inventory", "links", "gaps"],
        typer.Option(help=_SHOW_HELP),
    ] = "results",
    cutoff: Annotated[
        float, typer.Option(metavar="SHARE", help="The least share that gets a branch in the tree.")
    ] = 0.01,
    format: Annotated[
        Literal["table", "csv", "json", "xlsx", "turtle"] | None,
        typer.Option(help="[default: table]"),
    ] = None,
    output: Annotated[
        Path | None,
        shared.output_option(
            "FILE",
            "Write to a file. Its ending picks the format: .csv, .xlsx or .json; or .ttl for the "
            "whole system as one process.",
        ),
    ] = None,
    columns: shared.Columns = None,
) -> None:
    """Calculate a product's footprint with its supply chain."""
    from lcigraph.calculating.chain.links_file import read_choices
    from lcigraph.calculating.request import Request
    from lcigraph.cli import footprint
    from lcigraph.run.batch import rare_garbage_collection
    from lcigraph.tasks.calculating import Calculation
    from lcigraph.tasks.querying import output_format

    names = shared.column_names(columns)
    chosen_format = output_format(format, output, names, inputs or [])
    request = Request(
        process=process,
        amount=amount,
        methods=method or (),
        allocation=allocation,
        linking=linking,
        choices=read_choices(links or ()),
        regional=regional,
        parameters=dict(map(_parameter, set_ or ())),
        runs=runs,
        seed=seed,
        cutoff=cutoff,
    )
    with rare_garbage_collection(), options.task(inputs, store) as source:
        with source.reporter.busy("Calculating"):
            calculation = Calculation(source, request, show, chosen_format)
            results = calculation.results()
        if chosen_format == "turtle":
            calculation.write_turtle(results, output)
        elif chosen_format or names or not process or show not in ("results", "tree"):
            shared.write_results(results, chosen_format, output, names)
        elif show == "tree":
            footprint.print_trees(results)
        else:
            footprint.print_summary(calculation, results)
        for note in results.notes:
            shared.say(footprint.printable_lines(note))


def _parameter(pair: str) -> tuple[str, float]:
    """Parse the `NAME=VALUE` of a `--set`."""
    name, _, value = pair.rpartition("=")
    try:
        if name:
            return name.strip(), float(value)
    except ValueError:
        pass
    raise LcigraphError(f"--set takes a name and a number, as in loss=0.05, not {pair!r}")
