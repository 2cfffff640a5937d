"""Turn a record's ISO layer into the cells of each sheet.

A *set* is a group of ISO fields, such as 1.2 (an input or output), and a *table* is the layout of
its sheet. A row (`Cells`) has a text for each heading (`Slot`). Its *keys* are the cells that name
the process, exchange or amount that it belongs to. The first amount of an exchange is *inline*: it
stands in the exchange's row, and gets none of its own.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress

from lxml import etree

from lcigraph.export.restrictions import unstated_restriction
from lcigraph.export.spreadsheet import split_into_cells
from lcigraph.formats.iso14048.identity import Identity, unstated_identity
from lcigraph.formats.iso14048.xlsx.layout import (
    EXCHANGES,
    NOTHING,
    PROCESSES,
    RESTRICTION,
    UNKNOWN_TAG,
    SheetLayout,
    Slot,
    as_key,
    tables,
)
from lcigraph.lift.record import Record
from lcigraph.model.iris import key_of
from lcigraph.model.ntriples import RECORD
from lcigraph.model.tree import Node

Cells = dict[Slot, str]


def rows_of(record: Record) -> dict[str, list[Cells]]:
    """Return a process's rows by the name of their table. The caller adds the process's key."""
    assert record.iso
    rows: dict[str, list[Cells]] = defaultdict(list)
    unknown = _unknown_cells(record)
    for table, node, keys in _occurrences(tables()[PROCESSES], record.iso, {}, False):
        cells = keys | dict(_cells(table, node)) | unknown.get(RECORD + node.fragment, {})
        rows[table.name].append(cells)
    own = rows[PROCESSES][0]
    for name, text in zip(Identity._fields, unstated_identity(record), strict=True):
        if text is not None:
            own[Slot(name)] = text or NOTHING
    if reason := unstated_restriction(record):
        own[Slot(RESTRICTION)] = reason
    return rows


def _occurrences(
    table: SheetLayout, node: Node, keys: Cells, is_in_row_above: bool
) -> Iterator[tuple[SheetLayout, Node, Cells]]:
    """Yield each set that needs a row, with its table and the keys that tie it to those above."""
    if not is_in_row_above:
        yield table, node, keys
    for child in table.children:
        parts = node.nodes("/".join(step.key for step in child.route))
        numbers = _numbers(child, parts)
        for index, part in enumerate(parts):
            is_inline, inner = child.is_inline and not index, keys
            if child.key and not is_inline:
                made_up = f"#{index + 1}" if child.name == EXCHANGES else str(index + 1)
                inner = keys | {Slot(child.key): numbers[index] if numbers else made_up}
            rows = list(_occurrences(child, part, inner, is_inline))
            if child.name == EXCHANGES and (numbers or len(rows) == 1):
                rows[0] = child, part, keys  # it needs no key beside its number
            yield from rows


def _numbers(table: SheetLayout, parts: list[Node]) -> list[str]:
    """Return the parts' own numbers if these tell them all apart, and else an empty list."""
    number = table.route[-1].part and table.route[-1].part.id_field
    texts = [part.text(number.key) for part in parts] if number else []
    return texts if all(texts) and len(set(map(as_key, texts))) == len(texts) else []


def _cells(table: SheetLayout, node: Node) -> Iterator[tuple[Slot, str]]:
    """Yield the headings and texts of a node's row. A long text is split over several cells."""
    for name, route in table.fields.items():
        holders = [node]
        for step in route[:-1]:
            below = [part for holder in holders for part in holder.parts.get(step.key, ())]
            holders = below[:1] if step.repeatable else below
        seen: dict[str, int] = {}
        for value in (value for holder in holders for value in holder.get(route[-1].key)):
            text = value.written
            if route[-1].is_link:  # the id alone, which no base changes
                text = key_of(value.text)
            seen[value.language] = occurrence = seen.get(value.language, 0) + 1
            for part, piece in enumerate(split_into_cells(text), 1):
                yield Slot(name, value.language, occurrence, part), piece


def _unknown_cells(record: Record) -> dict[str, Cells]:
    """Return the cells that a workbook had under unknown headings, by the node they are about."""
    by_node: dict[str, Cells] = defaultdict(dict)
    seen: Counter[tuple[str, str]] = Counter()
    for extension in () if record.source else record.core.nodes("extension"):
        with suppress(etree.XMLSyntaxError):
            element = etree.fromstring(extension.text("xml").encode(), record.context.parser)
            if element.tag == UNKNOWN_TAG and (heading := element.get("name")):
                about = extension.text("about")
                for piece in split_into_cells(element.text or ""):
                    seen[about, heading] += 1
                    by_node[about][Slot("", "", seen[about, heading], 1, heading)] = piece
    return by_node
