"""The table of a process as CSV, with the columns of the queries `inventory` and `epd-results`."""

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

_OF_A_PROCESS = (
    *("direction", "flow_name", "amount", "unit", "group", "receiving_environment"),
    *("specification", "is_reference", "is_reminder", "base_amount", "base_unit"),
    *("reference_flow", "reference_amount", "reference_unit"),
)
_OF_A_DECLARATION = (
    *("indicator", "module", "scenario", "value", "unit", "is_sum", "standard_indicator"),
    *("declared_amount", "declared_unit"),
)


def table_as_csv(record: Record, exchanges: list[PageExchange]) -> str:
    """With a byte-order mark, as in `query -o`. What is not stated is an empty cell."""
    per = _number(record.core, "referenceAmount"), record.core.text("referenceUnit")
    columns: tuple[str, ...]
    if results := results_by_module(record):
        columns, rows = _OF_A_DECLARATION, [(*row, *per) for row in _amounts(results)]
    else:
        reference = record.core.text("referenceName"), *per
        columns, rows = _OF_A_PROCESS, [(*_cells(one), *reference) for one in exchanges]
    stream = io.StringIO()
    stream.write("\N{BYTE ORDER MARK}")
    write_csv(Results(columns, (tuple(map(ox.Literal, row)) for row in rows)), stream)
    return stream.getvalue()


def _cells(exchange: PageExchange) -> tuple[str, ...]:
    node = exchange.node
    return (
        *(exchange.direction, exchange.name, _number(node, "lci:amount"), exchange.unit),
        *(node.text("group"), exchange.environment, node.text("receivingEnvironmentSpecification")),
        *("true" * exchange.is_reference, "true" * exchange.is_reminder),
        *(_number(node, "lci:baseAmount"), node.text("lci:baseUnit")),
    )


def _amounts(results: list[Node]) -> Iterator[tuple[str, ...]]:
    for result in results:
        for one in result.nodes("byModule"):
            yield (
                *(result.text("indicator"), one.text("module"), one.text("scenario")),
                *(_number(one, "resultValue"), result.text("resultUnit")),
                *(str(one.is_true("isSum")).lower(), result.text("standardIndicator")),
            )


def _number(node: Node, key: str) -> str:
    return next((shortest(one.number) for one in node.get(key) if one.number is not None), "")
