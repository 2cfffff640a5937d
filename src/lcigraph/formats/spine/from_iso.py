"""Map ISO/TS 14048 to the rows of SPINE, by Table 1 of the CPM guide backwards and its Table 2.

A value with no column of its own goes to the closest one, on a line that starts with its label.

SPINE's four tables are ObjectOfStudy and Inventory for a process (an *activity*), Flow for its
exchanges, and QMetaData for how their data was collected (ISO's 1.2.14). A *set* is a group of ISO
fields. The table `spine.columns` gives each field's *own* column, which means the same, and its
*closest* one.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import count
from typing import NamedTuple

from lcigraph.formats.spine.activity import (
    AMOUNT_NAME,
    JOINED,
    QUANTITIES,
    SECTOR_NOMENCLATURE,
    environment_of,
)
from lcigraph.formats.spine.columns import TABLES, columns_of
from lcigraph.model import table_text as tables
from lcigraph.model.iris import key_of
from lcigraph.model.spelling import read_integer
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, in_language

RowToWrite = tuple[str, dict[str, str]]  # a table, and cells by column

_OWN_COLUMN, _CLOSEST_COLUMN = (tables.column("spine.columns", name) for name in ("own", "closest"))
_LINE_BY_LINE = ("Publication", "LiteratureRef")
# Sets whose name is put before their fields' labels, since a label such as "Name" says too little.
_NAMED_SETS = ("1.1.3", "1.1.6.6", "1.1.9.4", "1.2.8", "1.2.12.2", "1.2.13")
_COLUMN_OF_PARAMETER = {name: name for name in QUANTITIES} | {
    "Mean": "Quantity",
    "Minimum value": "QuantityMin",
    "Maximum value": "QuantityMax",
    "Standard deviation": "StandardDev",
}
_DIRECTIONS = {"Inputs": "Input", "Outputs": "Output"}


class _Piece(NamedTuple):
    """A value of the ISO layer, with the reference number and the label of its field."""

    number: str
    label: str
    value: Value
    is_translation: bool  # it repeats another value of the field in a further language


def _pieces(node: Node, above: str = "") -> Iterator[_Piece]:
    """Yield every value below a node, except those of inputs and outputs and of sets of 1.2.14."""
    for field in node.node_class.fields.values():
        parts = node.parts.get(field.key, ()) if field.number not in ("1.2", "1.2.14") else ()
        for place, part in enumerate(parts, 1):
            name = f"{field.label} {place}" if len(parts) > 1 else field.label
            is_named = field.repeatable or field.number in _NAMED_SETS
            yield from _pieces(part, f"{above}{name} - " if is_named else above)
        if field.number and (values := node.get(field.key)):
            first = in_language(values) if field.per_language else None
            for value in values:
                is_translation = first is not None and value is not first
                tag = f" [{value.language}]" if is_translation and value.language else ""
                yield _Piece(field.number, above + field.label + tag, value, is_translation)


@cache
def _closest_column(number: str) -> str:
    above = number.rpartition(".")[0]
    return _CLOSEST_COLUMN.get(number) or (_closest_column(above) if above else "Notes")


@cache
def _joined_columns(number: str) -> dict[str, str]:
    """Return, by their labels, the columns that reading SPINE joins into this field."""
    keys = [path.rpartition("/")[2] for path in JOINED.get(number, "").split()]
    return {
        field.label: field.name
        for table in TABLES
        for field in columns_of(table)
        if field.key in keys
    }


class _Cells:
    """The texts of a row by column: the column's own values, and labelled lines of other fields."""

    def __init__(self) -> None:
        self.own: dict[str, list[str]] = defaultdict(list)
        self.labelled: dict[str, list[str]] = defaultdict(list)

    def place(self, piece: _Piece) -> None:
        """Put a value into its own column, or with its label into the closest one."""
        column = _OWN_COLUMN.get(piece.number)
        text, field = piece.value.written, piece.value.field
        is_list = field and field.repeatable and not field.per_language
        is_unfit = column == "ActivityType" and text.lower() not in ("process", "transport")
        if column is None or piece.is_translation or is_unfit or (self.own[column] and not is_list):
            self.labelled[_closest_column(piece.number)].append(f"{piece.label}: {text}")
        elif labels := _joined_columns(piece.number):
            start, *rest = re.split(f"(?m)^({'|'.join(labels)}): ", text)
            labelled = zip(map(labels.__getitem__, rest[::2]), rest[1::2], strict=True)
            for name, part in (column, start), *labelled:
                self.own[name] += filter(None, [part.strip()])
        else:
            self.own[column].append(_DIRECTIONS.get(text, text) if column == "Direction" else text)

    def row(self, table: str) -> RowToWrite:
        """Return the row of one table, with the texts of each of its columns joined."""
        cells = {}
        for column in (field.name for field in columns_of(table)):
            texts = [*self.own.get(column, ()), *self.labelled.get(column, ())]
            if column in _LINE_BY_LINE:
                texts = [text.replace("\n", " ") for text in dict.fromkeys(texts)]
            if texts:
                cells[column] = "\n".join(texts)
        return table, cells


def rows_of(documentation: Node, identifier: str) -> Iterator[RowToWrite]:
    """Yield the rows of all four tables for one process. The caller adds the activity's key."""
    activity = _Cells()
    implied = ("3.1", identifier), ("1.1.2.2", SECTOR_NOMENCLATURE)
    for piece in _pieces(documentation):
        if (piece.number, piece.value.text) not in implied:
            activity.place(piece)
    exchanges = documentation.nodes("process/inputOrOutput")
    uses = Counter(node for exchange in exchanges for node in exchange.nodes("documentation"))
    general = [node for node, number in uses.items() if number == len(exchanges) > 1]
    yield from _metadata(general, "", "Method", activity.labelled["Method"])
    for number, exchange in zip(_flow_numbers(exchanges), exchanges, strict=True):
        flow = _flow(exchange, number)
        conditions = flow.labelled["NatureBoundary"]
        activity.labelled["NatureBoundary"] += (f"Flow {number} - {text}" for text in conditions)
        yield flow.row("Flow")
        specific = [node for node in exchange.nodes("documentation") if node not in general]
        yield from _metadata(specific, number, "Notes", flow.labelled["Notes"])
    yield activity.row("ObjectOfStudy")
    yield activity.row("Inventory")


def _metadata(sets: list[Node], number: str, column: str, lines: list[str]) -> Iterator[RowToWrite]:
    """Yield a QMetaData row for each set of 1.2.14. The first also gets `lines` in `column`."""
    rows = [_Cells() for _ in sets]
    if lines and not rows:
        rows.append(_Cells())
    for cells, node in zip(rows, sets, strict=False):
        for piece in _pieces(node):
            cells.place(piece)
    for cells in rows:
        cells.own["FlowNumber"] = [number]
        cells.labelled[column] += lines if cells is rows[0] else ()
        yield cells.row("QMetaData")


def _flow_numbers(exchanges: list[Node]) -> Iterator[str]:
    """Yield a distinct number for each flow, as QMetaData needs: its own, or else a free one."""
    stated = [read_integer(exchange.text("inputOrOutputNumber")) for exchange in exchanges]
    numbers = [None if text is None else int(text) for text in stated]
    free = count(max(filter(None, numbers), default=0) + 1)
    seen: set[int | None] = {None}
    for number in numbers:
        yield str(next(free) if number in seen else number)
        seen.add(number)


def _flow(exchange: Node, number: str) -> _Cells:
    """Return the cells of an exchange's row in the table Flow."""
    flow = _Cells()
    environment = exchange.get("receivingEnvironment")[:1]
    detail = exchange.get("receivingEnvironmentSpecification")[:1]
    if detail and environment_of(detail[0].text) != exchange.text("receivingEnvironment"):
        detail = []  # on its own it would not tell the environment
    placed = [*environment, *detail, *_place_amount(exchange, flow)]
    flow.own["FlowNumber"] = [number]
    flow.own["ImpactMedia"] = [value.text for value in detail or environment]
    flow.own["SubstanceId"] = [key_of(exchange.text("lci:flow"))]
    flow.own["IsReference"] = [exchange.text("lci:isReference")]
    flow.own["IsReminder"] = [exchange.text("lci:isReminder")]
    done = set(map(id, placed))  # equal values may stand in several places
    for piece in _pieces(exchange):
        if id(piece.value) not in done and (piece.number, piece.value.text) != ("1.2.1", number):
            flow.place(piece)
    return flow


def _place_amount(exchange: Node, flow: _Cells) -> Iterator[Value]:
    """Put one amount into the flow's columns, and yield the values that were used.

    SPINE has room for only one, so it is the one that calculations use.
    """
    central, amounts = exchange.get("lci:amount"), exchange.nodes("amount")

    def is_central(parameter: Node) -> bool:
        values = parameter.get("parameterValue")
        return bool(central and values) and values[0].number == central[0].number

    best = [amount for amount in amounts if any(map(is_central, amount.nodes("parameter")))]
    for amount in (best or amounts)[:1]:
        yield from (name for name in amount.get("amountName") if name.text == AMOUNT_NAME)
        for unit in amount.get("unit/symbolOrName")[:1]:
            flow.own["Unit"] = [unit.text]
            yield unit
        for parameter in amount.nodes("parameter"):
            column = _COLUMN_OF_PARAMETER.get(parameter.text("parameterName"))
            values = parameter.get("parameterValue")[:1]
            if column and values and not flow.own[column]:
                flow.own[column] = [values[0].written]
                yield from (*values, *parameter.get("parameterName")[:1])
    if central and not flow.own["Quantity"]:  # a median, say, whose name stays in Notes
        flow.own["Quantity"] = [central[0].written]
