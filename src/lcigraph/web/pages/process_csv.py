"""Write the CSV download of a process: its exchanges, or an EPD's results by life cycle module.

Column names follow the queries `inventory` and `epd-results`, but the file has only some of their
columns: none for version or collection, for example.
"""

import io
from collections.abc import Iterator

import pyoxigraph as ox

from lcigraph.export.results import results_by_module
from lcigraph.lift.record import Record
from lcigraph.model.spelling import shortest
from lcigraph.model.tree import Node
from lcigraph.querying.results import Results
from lcigraph.querying.writers import write_csv
from lcigraph.web.pages.exchanges import PageExchange

_PROCESS_COLUMNS = (
    *("direction", "flow_name", "amount", "unit", "group", "receiving_environment"),
    *("specification", "is_reference", "is_reminder", "base_amount", "base_unit"),
    *("reference_flow", "reference_amount", "reference_unit"),
)
_EPD_COLUMNS = (
    *("indicator", "module", "scenario", "value", "unit", "is_sum", "standard_indicator"),
    *("declared_amount", "declared_unit"),
)


def table_as_csv(record: Record, exchanges: list[PageExchange]) -> str:
    """Return a process's exchanges, or an EPD's results by module, as CSV.

    It has a byte-order mark, as in `query -o`. What is not stated is an empty cell.
    """
    per = _number(record.core, "referenceAmount"), record.core.text("referenceUnit")
    columns: tuple[str, ...]
    if results := results_by_module(record):
        columns, rows = _EPD_COLUMNS, [(*row, *per) for row in _amounts(results)]
    else:
        reference = record.core.text("referenceName"), *per
        columns = _PROCESS_COLUMNS
        rows = [(*_cells(exchange), *reference) for exchange in exchanges]
    stream = io.StringIO()
    stream.write("\N{BYTE ORDER MARK}")
    write_csv(Results(columns, (tuple(map(ox.Literal, row)) for row in rows)), stream)
    return stream.getvalue()


def _cells(exchange: PageExchange) -> tuple[str, ...]:
    node = exchange.node
    return (
        *(exchange.direction, exchange.name, _number(node, "lci:amount"), exchange.unit),
        *(node.text("group"), exchange.environment, node.text("receivingEnvironmentSpecification")),
        *("true" if exchange.is_reference else "", "true" if exchange.is_reminder else ""),
        *(_number(node, "lci:baseAmount"), node.text("lci:baseUnit")),
    )


def _amounts(results: list[Node]) -> Iterator[tuple[str, ...]]:
    for result in results:
        for amount in result.nodes("byModule"):
            yield (
                *(result.text("indicator"), amount.text("module"), amount.text("scenario")),
                *(_number(amount, "resultValue"), result.text("resultUnit")),
                *(str(amount.is_true("isSum")).lower(), result.text("standardIndicator")),
            )


def _number(node: Node, key: str) -> str:
    return next((shortest(value.number) for value in node.get(key) if value.number is not None), "")
