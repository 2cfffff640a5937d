"""Lay out the main classes of a vocabulary as a tree of boxes. Its `.about` table chooses them."""

from collections.abc import Iterator
from typing import NamedTuple

from lcigraph.model.namespaces import expand
from lcigraph.model.table_text import TableRow, rows_in
from lcigraph.web.pages.terms import Term, term_at
from lcigraph.web.pages.terms.members import classes_by_iri, value_of

_BOX_HEIGHT, _ROW = 44, 54
_WIDE, _GAPS = 880, (24, 110)  # the least and the most room between columns
_LABEL_LETTER, _NAME_LETTER, _PADDING = 7.4, 6.6, 22  # enough for a broad font
_NARROW, _INDENT = 340, 20


class Box(NamedTuple):
    """A node of the tree of classes."""

    term: Term  # a class or a code list
    link: Term  # the property that leads to it; for the root, its class again
    repeats: bool  # that property may have several values
    depth: int
    below: list["Box"]


class PlacedBox(NamedTuple):
    """A box with its position in a diagram."""

    box: Box
    x: float
    y: float
    width: float


class ClassDiagram(NamedTuple):
    """The layout that terms.html draws as SVG."""

    shape: str  # "wide" or "narrow"
    width: float
    height: float
    boxes: list[PlacedBox]
    lines: list[str]  # SVG paths
    box_height: int = _BOX_HEIGHT


def diagrams_of(vocabulary: str) -> list[ClassDiagram]:
    """Return a diagram for wide screens and one for phones, or none if the table defines none."""
    for row in rows_in(f"{vocabulary}.about"):
        if row.keyword == "diagram":
            term = term_at(expand(row.first))
            root = Box(term, term, False, 0, _below(row, term, 1))
            return [_wide(root), _narrow(root)]
    return []


def _below(row: TableRow, owner: Term, depth: int) -> list[Box]:
    boxes = []
    for child in row.children:
        field = classes_by_iri()[owner.iri].by_predicate[f"<{expand(child.first)}>"]
        term = value_of(field)
        assert term, child.place
        below = _below(child, term, depth + 1)
        boxes.append(Box(term, term_at(field.iri), field.repeatable, depth, below))
    return boxes


def _all(box: Box) -> Iterator[Box]:
    yield box
    for child in box.below:
        yield from _all(child)


def _width(box: Box) -> int:
    name = len(box.link.name) + (len(" ×n") if box.repeats else 0)
    return round(max(len(box.term.label) * _LABEL_LETTER, name * _NAME_LETTER)) + _PADDING


def _wide(root: Box) -> ClassDiagram:
    """Lay out the tree with a column for each depth, and a row for each leaf."""
    depths = range(1 + max(box.depth for box in _all(root)))
    widths = [max(_width(box) for box in _all(root) if box.depth == depth) for depth in depths]
    gap = min(max((_WIDE - sum(widths)) // len(widths[1:] or widths), _GAPS[0]), _GAPS[1])
    boxes: list[PlacedBox] = []
    lines: list[str] = []

    def place(box: Box) -> PlacedBox:
        children = [place(child) for child in box.below]
        leaves = sum(not placed.box.below for placed in boxes)
        y = (children[0].y + children[-1].y) / 2 if children else leaves * _ROW
        x, width = sum(widths[: box.depth]) + gap * box.depth, widths[box.depth]
        boxes.append(PlacedBox(box, x, y, width))
        start, middle = x + width, _BOX_HEIGHT / 2
        for child in children:
            bend = (start + child.x) / 2
            lines.append(f"M{start:g} {y + middle:g}H{bend:g}V{child.y + middle:g}H{child.x:g}")
        return boxes[-1]

    place(root)
    boxes.sort(key=lambda placed: (placed.x, placed.y))
    width = max(_WIDE, boxes[-1].x + boxes[-1].width)
    return ClassDiagram(
        "wide", width, max(placed.y for placed in boxes) + _BOX_HEIGHT, boxes, lines
    )


def _narrow(root: Box) -> ClassDiagram:
    """Lay out the tree with a row for each box, indented by its depth."""
    boxes: list[PlacedBox] = []
    lines: list[str] = []
    for row, box in enumerate(_all(root)):
        x, y = box.depth * _INDENT, row * _ROW
        if above := [placed for placed in boxes if placed.box.depth < box.depth]:
            start = f"M{x - _INDENT / 2:g} {above[-1].y + _BOX_HEIGHT:g}"
            lines.append(f"{start}V{y + _BOX_HEIGHT / 2:g}H{x:g}")
        boxes.append(PlacedBox(box, x, y, _NARROW - x))
    return ClassDiagram("narrow", _NARROW, boxes[-1].y + _BOX_HEIGHT, boxes, lines)
