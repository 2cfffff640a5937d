"""Fetch data from a soda4LCA node: the task behind `pull`.

This module checks the options. The client that talks to the node is `formats/ilcd/pull.py`.

A *node* is a soda4LCA server, and a *stock* is a named group of data sets on it. A *gap* is
something that was wanted and could not be fetched.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from lcigraph.errors import LcigraphError
from lcigraph.lift.format import formats
from lcigraph.querying.files import write_file
from lcigraph.querying.results import Results
from lcigraph.querying.table import Table
from lcigraph.tasks.querying import output_format
from lcigraph.tasks.reporter import Reporter

STOCK_COLUMNS = ("stock", "id", "name", "root", "description")
GAP_COLUMNS = ("kind", "id", "version", "wanted_by", "cause", "instead")
_LONGEST_TIMEOUT = 86_400


class NodeRequest(NamedTuple):
    """What to fetch, and from where."""

    url: str
    stock: str
    name: str  # words that the names of the wanted processes have; empty for all
    timeout: float


class Pulled(NamedTuple):
    """How a pull ended."""

    gaps: Results  # a row for each thing that is missing
    summary: str
    shortfall: str  # the gaps in a sentence; empty if there are none
    is_complete: bool  # every gap is only a reference to something that the node lacks too


def stocks(request: NodeRequest, columns: Sequence[str], reporter: Reporter) -> Results:
    """Return the data stocks that the node shows."""
    if request.stock or request.name:
        raise LcigraphError("--list shows all stocks: leave out --stock and --name")
    client = _client(request, columns, STOCK_COLUMNS)
    results: Results = client.list_stocks(request.url, request.timeout, reporter)
    return results


def pull(
    request: NodeRequest, folder: Path | None, columns: Sequence[str], reporter: Reporter
) -> Pulled:
    """Fill the folder from the node. `columns` are checked before the work starts."""
    if folder is None:
        raise LcigraphError("say where the data is to go, with -o FOLDER, or give --list")
    client, words = _client(request, columns, GAP_COLUMNS), " ".join(request.name.split())
    pulled: Pulled = client.pull(
        request.url, folder, request.stock, words, request.timeout, reporter
    )
    return pulled


def table(
    request: NodeRequest, is_list: bool, columns: Sequence[str], output: Path | None
) -> Table:
    """Return a table for the Python API: what is missing after a pull into `output`.

    With `is_list`, return the node's stocks instead, and write them to `output` if it is given.
    """
    reporter, notes = Reporter(), []
    format = output_format(None, output, columns, ()) if is_list else None
    if is_list:
        results = stocks(request, columns, reporter)
    else:
        results, summary, shortfall, _ = pull(request, output, columns, reporter)
        notes = list(filter(None, (summary, shortfall)))
        if shortfall:
            reporter.fail(shortfall)
    shown = results.only(columns) if columns else results
    shown = replace(shown, rows=list(shown.rows), notes=notes)
    if output and format:
        write_file(shown, output, format)
    return Table(shown)


def _client(request: NodeRequest, columns: Sequence[str], known_columns: tuple[str, ...]) -> Any:
    """Check the timeout and the columns, and return the module that talks to nodes."""
    if not 0 < request.timeout <= _LONGEST_TIMEOUT:
        raise LcigraphError(f"--timeout takes seconds, above 0 and up to {_LONGEST_TIMEOUT:,}")
    Results(known_columns, ()).only(columns)  # raises for an unknown column
    return formats()["ilcd"].module("pull")
