"""Define the command `pull`, for a download from a soda4LCA node."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from lcigraph.cli import shared

_URL_HELP = "The address of a soda4LCA node, or of one of its data stocks."
_OUTPUT_HELP = "The ILCD folder to fill. With --list, a file for the stocks: .csv, .xlsx or .json."
_STOCK_HELP = "One data stock, by name or id. [default: all]"
_NAME_HELP = "Only the processes with these words in their names, and what they refer to."
_FORMAT_HELP = "Of the stocks, or of the list of what is missing. [default: table]"


def pull(
    url: Annotated[str, typer.Argument(metavar="URL", help=_URL_HELP)],
    output: Annotated[Path | None, shared.output_option("FOLDER", _OUTPUT_HELP)] = None,
    stock: Annotated[str, typer.Option(metavar="NAME", help=_STOCK_HELP, show_default=False)] = "",
    name: Annotated[str, typer.Option(metavar="WORDS", help=_NAME_HELP, show_default=False)] = "",
    list_: Annotated[bool, typer.Option("--list", help="Show the node's data stocks.")] = False,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="How long the node may stay silent.")
    ] = 30,
    format: Annotated[
        Literal["table", "csv", "json", "xlsx"] | None, typer.Option(help=_FORMAT_HELP)
    ] = None,
    columns: shared.Columns = None,
) -> None:
    """Fetch a soda4LCA node's data as an ILCD folder.

    Run it again to go on after a break, or to get what is new. A token goes in LCIGRAPH_TOKEN.
    """
    from lcigraph.errors import LcigraphError
    from lcigraph.tasks import pulling
    from lcigraph.tasks.querying import output_format

    request, reporter = pulling.NodeRequest(url, stock, name, timeout), shared.Terminal()
    names = shared.column_names(columns)
    if list_:
        chosen_format = output_format(format, output, names, [])
        if not shared.write_results(
            pulling.stocks(request, names, reporter), chosen_format, output, names
        ):
            shared.say("The node shows no stocks. Pull it without --stock.")
        return
    if format == "xlsx":
        raise LcigraphError("what is missing goes to standard output: use --format csv or json")
    gaps, summary, shortfall, is_complete = pulling.pull(request, output, names, reporter)
    if shortfall or format in ("csv", "json"):
        shared.write_results(gaps, format, None, names)
    shared.say(summary)
    if shortfall:
        shared.say(shortfall)
    if not is_complete:
        raise typer.Exit(1)
