"""The geometry of a process's flow diagram, once for wide screens and once for narrow ones."""

import unicodedata
from collections import Counter, defaultdict
from itertools import zip_longest
from typing import NamedTuple

from lcigraph.web import wording
from lcigraph.web.pages.exchanges import PageExchange

_MOST_ARROWS = 7  # on each side
_ROW, _LINE, _LETTER = 42, 17, 7.3  # heights, and the width of a narrow letter
_THINNEST, _THICKEST = 1.5, 11


class Arrow(NamedTuple):
    """One input or output in the diagram: its label and amount, their position, and its line."""

    exchange: PageExchange | None  # None for the line that counts the rest
    label: str
    figure: str  # the text under the label, such as "2 kg · to air"
    x: float  # x and y place the label
    y: float
    anchor: str = "start"  # SVG's text-anchor
    line: str = ""  # SVG path data
    head: str = ""  # the same for the arrowhead
    width: float = 0  # of the line
    is_to_scale: bool = False  # the width is in proportion to the amount


class Diagram(NamedTuple):
    """The layout that diagram.html draws as SVG: a box for the process, and its arrows."""

    width: int
    height: float
    box: tuple[float, float, float, float]  # x, y, width, height
    title: list[tuple[str, float]]  # each line, with its y
    arrows: list[Arrow]
    scale_unit: str  # the unit of the arrows that are drawn to scale


def diagrams(
    name: str, inputs: list[PageExchange], outputs: list[PageExchange]
) -> dict[str, Diagram]:
    """Lay out the "wide" and the "narrow" diagram of a process; none if it has no exchanges.

    Only the arrows in the commonest unit are drawn to scale.
    """
    if not (inputs or outputs):
        return {}
    sides = _labelled(inputs), _labelled(outputs)
    drawn = [arrow.exchange for side in sides for arrow in side if arrow.exchange]
    units = Counter(exchange.unit for exchange in drawn if exchange.unit and exchange.amount)
    unit = max(units, key=units.__getitem__, default="")
    largest = max((_size(exchange) for exchange in drawn if exchange.unit == unit), default=0) or 1

    def scaled(arrow: Arrow) -> Arrow:
        exchange = arrow.exchange
        if not (exchange and unit and exchange.unit == unit and exchange.amount):
            return arrow._replace(width=_THINNEST)
        width = max(_THINNEST, round(_THICKEST * (_size(exchange) / largest), 1))
        return arrow._replace(width=width, is_to_scale=True)

    ins, outs = ([scaled(arrow) for arrow in side] for side in sides)
    return {"wide": _wide(name, ins, outs, unit), "narrow": _narrow(name, ins, outs, unit)}


def _size(exchange: PageExchange) -> float:
    return abs(float(exchange.amount or 0))


def _labelled(exchanges: list[PageExchange]) -> list[Arrow]:
    """Choose the arrows for one side, and add a line that counts the rest.

    The reference comes first, then the largest of each unit in turn, as units cannot be compared.
    """
    by_unit: dict[str, list[PageExchange]] = defaultdict(list)
    for exchange in sorted(exchanges, key=_size, reverse=True):
        if not exchange.is_reference:
            by_unit[exchange.unit].append(exchange)
    turns = [exchange for turn in zip_longest(*by_unit.values()) for exchange in turn if exchange]
    turns.sort(key=lambda exchange: exchange.is_reminder or not _size(exchange))
    ranked = [exchange for exchange in exchanges if exchange.is_reference] + turns
    main = ranked if len(ranked) <= _MOST_ARROWS + 1 else ranked[:_MOST_ARROWS]
    main.sort(
        key=lambda exchange: (
            not exchange.is_reference,
            exchange.medium != "technosphere",
            exchange.medium,
        )
    )
    arrows = [Arrow(exchange, exchange.name, _figure(exchange), 0, 0) for exchange in main]
    if rest := len(exchanges) - len(main):
        arrows.append(Arrow(None, "", f"and {rest:,} more", 0, 0))
    return arrows


def _figure(exchange: PageExchange) -> str:
    """Return the text under an arrow's label, such as "2 kg · to air"."""
    amount = f"{wording.rounded(float(exchange.amount))} {exchange.unit}" if exchange.amount else ""
    medium = exchange.medium if exchange.medium not in ("technosphere", "other") else ""
    way = medium and f"{'from' if exchange.direction == 'Inputs' else 'to'} {medium}"
    return " · ".join(filter(None, (amount.strip() or "no amount", way)))


def _wide(name: str, inputs: list[Arrow], outputs: list[Arrow], unit: str) -> Diagram:
    """Lay out inputs on the left of the box and outputs on its right."""
    width, label_width, left, right = 880, 245, 355, 525
    lines = _wrapped(name, right - left - 24, 5)
    most = max(len(inputs), len(outputs))
    box_height = max(len(lines) * _LINE + 32, most * 17 + 16)
    height = max(most * _ROW, box_height + 8)
    middle = height / 2
    arrows = []
    for side in inputs, outputs:
        for position, arrow in enumerate(side):
            offset = position - (len(side) - 1) / 2
            far, near = middle + offset * _ROW, middle + offset * 17
            if side is inputs:
                x, anchor = label_width, "end"
                x1, y1, x2, y2 = x + 10, far, left, near
            else:
                x, anchor = width - label_width, "start"
                x1, y1, x2, y2 = right, near, x - 8, far
            bend = (x1 + x2 - 10) / 2
            line = f"M{x1} {y1:g}C{bend:g} {y1:g} {bend:g} {y2:g} {x2 - 10} {y2:g}h1"
            label, head = _label(arrow, label_width), _head(x2 - 1, y2, arrow.width)
            placed = arrow._replace(label=label, x=x, y=far - 3, anchor=anchor)
            arrows.append(placed._replace(line=line, head=head))
    box = left, middle - box_height / 2, right - left, box_height
    return Diagram(width, height, box, _centred(lines, middle), arrows, unit)


def _narrow(name: str, inputs: list[Arrow], outputs: list[Arrow], unit: str) -> Diagram:
    """Lay out inputs above the box and outputs below it."""
    width, label_x, trunk = 340, 62, 16
    lines = _wrapped(name, width - 30, 3)
    top = len(inputs) * _ROW + (22 if inputs else 0) + 1
    bottom = top + len(lines) * _LINE + 22
    arrows = []
    for side in inputs, outputs:
        for position, arrow in enumerate(side):
            y = (0 if side is inputs else bottom + 10) + (position + 0.5) * _ROW
            if side is inputs:
                line = f"M{label_x - 10} {y:g}H{trunk + 14}q-14 0-14 14V{top - 10}"
                head = f"M{trunk - 8} {top - 11}h16l-8 10z"
            else:
                line = f"M{trunk} {bottom}V{y - 14:g}q0 14 14 14H{label_x - 17}"
                head = _head(label_x - 8, y, arrow.width)
            label = _label(arrow, width - label_x)
            arrows.append(arrow._replace(label=label, x=label_x, y=y - 3, line=line, head=head))
    arrows.sort(key=lambda arrow: arrow.width)  # so that thin lines run into thick ones
    height = bottom + 11 + len(outputs) * _ROW
    box = 1, top, width - 2, bottom - top
    return Diagram(width, height, box, _centred(lines, (top + bottom) / 2), arrows, unit)


def _head(x: float, y: float, line_width: float) -> str:
    """Return the SVG path of an arrowhead that points right, with its tip at x, y."""
    half = line_width / 2 + 3
    return f"M{x:g} {y:g}l-9 {-half:g}v{2 * half:g}z"


def _centred(lines: list[str], middle: float) -> list[tuple[str, float]]:
    first = middle - (len(lines) - 1) * _LINE / 2 + 4.5
    return [(line, first + position * _LINE) for position, line in enumerate(lines)]


def _fitting(text: str, room: float) -> int:
    """Estimate how many letters of a text fit a width. SVG cannot wrap or cut text by itself."""
    for position, letter in enumerate(text):
        is_wide = unicodedata.east_asian_width(letter) in "WF"
        room -= _LETTER * (1.9 if is_wide else 1.3 if letter.isupper() else 1)
        if room < 0:
            return position
    return len(text)


def _label(arrow: Arrow, room: float) -> str:
    is_bold = arrow.exchange and arrow.exchange.is_reference
    return _cut(arrow.label, room * 0.88 if is_bold else room)


def _cut(text: str, room: float) -> str:
    fit = _fitting(text, room)
    return text if fit == len(text) else text[: fit - 1].rstrip(" ;,") + "…"


def _wrapped(text: str, room: float, most_lines: int) -> list[str]:
    lines: list[str] = []
    text = " ".join(text.split())
    while len(lines) < most_lines - 1 and (fit := _fitting(text, room)) < len(text):
        space = max(text.rfind(" ", 0, fit + 1), text.rfind(";", 0, fit) + 1)
        end = space if space > fit / 3 else fit
        lines.append(text[:end])
        text = text[end:].lstrip()
    return [*lines, _cut(text, room)]
