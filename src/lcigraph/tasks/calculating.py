"""Calculate the life cycle results of inputs or a store: the task behind `calculate`.

*Rows* (`Rows`) are the processes, exchanges and factors as SQLite tables. A *view* is one of the
tables that `--show` can give. A *demand* is a product whose footprint is asked for.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import cast

import pyoxigraph as ox

from lcigraph.calculating.chain.activities import read_activities
from lcigraph.calculating.documentation.record import SystemDocumentation
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.matrices import Matrices, matrices
from lcigraph.calculating.request import Request, check_choice
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.calculating.views import contributions, gaps, links, notes, results, tree
from lcigraph.calculating.views.view import Cell, View
from lcigraph.errors import LcigraphError
from lcigraph.lift.needs import JobNeeds
from lcigraph.querying.files import write_file
from lcigraph.querying.results import Results, Term, python_value
from lcigraph.querying.table import Table
from lcigraph.rows.database import Rows
from lcigraph.rows.job import MakeRows
from lcigraph.rows.tables import Exchange, Method
from lcigraph.run.batch import rare_garbage_collection
from lcigraph.store.ledger import Ledger
from lcigraph.store.manifest import Need
from lcigraph.tasks.data_source import DataSource
from lcigraph.tasks.querying import output_format

_VIEWS: dict[str, Callable[[SupplyChain, Impacts], View]] = {
    "results": results.results,
    "tree": tree.tree,
    "processes": contributions.processes,
    "flows": contributions.flows,
    "inventory": contributions.inventory,
    "links": links.links,
    "gaps": gaps.gaps,
}
_VIEWS_OF_ONE_PROCESS = ("tree", "processes", "flows", "inventory")
_VIEWS_WITHOUT_METHOD = ("inventory", "links", "gaps")
_CACHED_CELLS = 4096  # most cells repeat one of the row above


class Calculation:
    """A linked supply chain with its impacts, ready to give the table that `show` names.

    Making one reads the data, and raises LcigraphError if the request does not fit it.
    """

    @rare_garbage_collection()
    def __init__(
        self, source: DataSource, request: Request, show: str, format: str | None = None
    ) -> None:
        check_choice("show", show, list(_VIEWS))
        if format == "turtle":
            _check_for_turtle(request, show)
        if show in _VIEWS_OF_ONE_PROCESS and not request.process:
            raise LcigraphError(f"--show {show} explains one result: name it with --process")
        if request.runs and show != "results":
            raise LcigraphError(f"--runs gives the spread of results, and does not go with {show}")
        self._show, self._source, self._reporter = show, source, source.reporter
        source.check("collection")
        if source.store:
            collection, choices = source.settings.collection or "", source.choices(request.choices)
            request = replace(request, collection=collection, choices=choices)
        with _rows(source, request) as (rows, exchanges):
            self.chain = SupplyChain(rows, request, read_activities(rows, exchanges))
            if not self.chain.demands:
                raise LcigraphError("the data has no process")
            needs_method = show not in _VIEWS_WITHOUT_METHOD and format != "turtle"
            if source.settings.references and (needs_method or request.methods):
                _check_method_is_an_input(rows)
            self.impacts = Impacts(self.chain, rows)
        if needs_method and not self.impacts.methods:
            raise LcigraphError(
                "the data has no LCIA method: give one as an INPUT too, or use --show inventory"
            )

    @rare_garbage_collection()
    def results(self) -> Results:
        """Return the table, with notes on what was cut off, left out or assumed."""
        if self.chain.request.runs:
            with self._reporter.progress_bar("Sampling") as on_progress:
                view = results.results(self.chain, self.impacts, on_progress)
        else:
            view = _VIEWS[self._show](self.chain, self.impacts)
        term = lru_cache(_CACHED_CELLS, typed=True)(_term)
        rows = [tuple(map(term, row)) for row in view.rows]
        return Results(tuple(view.columns), rows, notes=[*self._caveats(), *view.notes])

    def _caveats(self) -> Iterator[str]:
        """Yield the caveats as text, without advice to show the table that is being shown."""
        for caveat in notes.Caveats(self.chain, self.impacts).of_all():
            if not caveat.advice.startswith(f"--show {self._show} "):
                yield str(caveat)
            elif caveat.text:
                yield str(caveat._replace(advice=""))

    def write_turtle(self, results: Results, output: Path | None) -> None:
        """Write the whole system as one process, with these results and their notes."""
        from lcigraph.tasks.documenting import write_documentation

        view = View(results.columns, list(map(_cells, results.rows)), results.notes)
        write_documentation(
            self._source, SystemDocumentation(self.chain, self.impacts, view), output
        )


def _check_method_is_an_input(rows: Rows) -> None:
    if not next(rows.select(Method), None):
        raise LcigraphError(
            "the inputs have no LCIA method, and one under --reference is not used: "
            "give it as an INPUT"
        )


def _check_for_turtle(request: Request, show: str) -> None:
    if not request.process:
        raise LcigraphError(
            "Turtle documents one supply chain: name its process with --process, "
            "or write .csv, .xlsx or .json"
        )
    if show != "results":
        raise LcigraphError(f"Turtle holds the whole calculated system: leave out --show {show}")


def _cells(row: Sequence[Term | None]) -> list[Cell]:
    return [cast(Cell, python_value(term)) for term in row]


def _term(cell: Cell) -> ox.Literal | None:
    return None if cell is None or cell == "" else ox.Literal(cell)


class CalculatedTable(Table):
    """The rows of a calculation. `notes` says what was cut off, left out or assumed."""

    def __init__(self, calculation: Calculation, rows: Results) -> None:
        super().__init__(rows)
        self._calculation = calculation

    @cached_property
    def matrices(self) -> Matrices:
        """The SciPy matrices that the results come from, with their labels."""
        return matrices(self._calculation.chain, self._calculation.impacts)


def table(
    source: DataSource, request: Request, show: str, columns: Sequence[str], file: Path | None
) -> CalculatedTable:
    """Calculate and return a table for the Python API, and write it to `file` if one is given."""
    format = output_format(None, file, columns, source.inputs)
    calculation = Calculation(source, request, show, format)
    whole = calculation.results()
    shown = whole.only(columns) if columns else whole
    shown.rows = list(shown.rows)
    if format == "turtle":
        calculation.write_turtle(whole, file)
    elif file and format:
        write_file(shown, file, format)
    return CalculatedTable(calculation, shown)


@contextmanager
def _rows(source: DataSource, request: Request) -> Iterator[tuple[Rows, list[Exchange]]]:
    """Yield the rows to calculate with: those that the store keeps, or those of the inputs.

    The inputs' exchanges come beside them, as they would only be written and read back at once.
    """
    if source.store:
        with source.open_store(Need.LEDGER) as store:
            if source.settings.collection:
                store.collection(source.settings.collection)  # raises if there is none
            with closing(Rows(Ledger(store.directory).rows_file)) as rows:
                yield rows, []
        return
    needs = JobNeeds(
        terms=frozenset(),
        flows=False,
        methods=request.methods,
        causal_shares=request.allocation == "causal",
        distributions=bool(request.runs),
    )
    exchanges: list[Exchange] = []
    with closing(Rows()) as rows:
        with source.lifting() as run:
            for batch in run.map(MakeRows(needs)):
                exchanges += (row for row in batch if isinstance(row, Exchange))
                rows.add(row for row in batch if not isinstance(row, Exchange))
        yield rows, exchanges
