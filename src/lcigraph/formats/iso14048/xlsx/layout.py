"""Which sheets the workbook has, and what each asks.

The process has a sheet, and so has every set that repeats. A row names the one that it belongs to.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from lcigraph.formats.iso14048.identity import Identity
from lcigraph.model.annex import documentation_class, routes
from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.namespaces import LCI
from lcigraph.model.spelling import read_integer

PROCESSES, EXCHANGES = "processes", "1.2"
RESTRICTION = "restriction"
BEYOND_THE_STANDARD = (*Identity._fields, RESTRICTION)
NOTHING = "-"  # as an id, a version or a scope, where an empty cell would mean "as in 3.1 to 3.3"
UNKNOWN_TAG = f"{{{LCI}}}cell"  # the extension that keeps a cell under a heading of the user's own
# The first of these stands in the row above it, so that the usual input or output takes one row.
_INLINE = ("1.2.12", "1.2.12.3", "1.2.14")
_KEYS = {PROCESSES: "process", EXCHANGES: "exchange", "1.2.12": "amount"}


class Slot(NamedTuple):
    """What a heading stands for."""

    name: str  # a key of `routes()` or of workbook.words; empty for a heading of the user's own
    language: str = ""
    occurrence: int = 1
    part: int = 1  # of a text that is too long for one cell
    heading: str = ""  # the user's own


@dataclass(eq=False)
class SheetLayout:
    name: str
    route: tuple[Field, ...]  # from the set of the table above
    parent: "SheetLayout | None"
    fields: dict[str, tuple[Field, ...]] = field(default_factory=dict)  # routes from its own set
    children: list["SheetLayout"] = field(default_factory=list)

    @property
    def key(self) -> str:
        """The heading under which other tables name one of its rows."""
        return _KEYS.get(self.name, "")

    @property
    def is_inline(self) -> bool:
        return self.name in _INLINE

    @property
    def above(self) -> list["SheetLayout"]:
        return [*self.parent.above, self.parent] if self.parent else []

    @property
    def names(self) -> list[str]:
        """All the headings that it can have."""
        keys = [table.key for table in (*self.above, self) if table.key]
        return [*keys, *self.fields, *(() if self.parent else BEYOND_THE_STANDARD)]


@cache
def names() -> dict[Field, str]:
    return {route[-1]: name for name, route in routes().items()}


def field_of(name: str) -> Field | None:
    return routes()[name][-1] if name in routes() else None


def base_of(name: str) -> str:
    """Of the field's data type."""
    found = field_of(name)
    return found.datatype.base if found and found.datatype else ""


@cache
def tables() -> dict[str, SheetLayout]:
    found = {PROCESSES: SheetLayout(PROCESSES, (), None, dict(_fields(documentation_class(), ())))}
    for name, route in routes().items():
        if route[-1].part and route[-1].repeatable:
            start = max(
                (at + 1 for at, step in enumerate(route[:-1]) if step.repeatable), default=0
            )
            parent = found[names()[route[start - 1]] if start else PROCESSES]
            found[name] = SheetLayout(
                name, route[start:], parent, dict(_fields(route[-1].part, ()))
            )
            parent.children.append(found[name])
    return found


def _fields(owner: NodeClass, above: tuple[Field, ...]) -> Iterator[tuple[str, tuple[Field, ...]]]:
    for one in owner.fields.values():
        if one.part and (not one.repeatable or one.number in _INLINE):
            yield from _fields(one.part, (*above, one))
        elif one.datatype and one.name != "-":  # else it is worked out from the others
            yield names()[one], (*above, one)


def as_key(text: str) -> str:
    """What is compared when one row names another. A spreadsheet may turn 07 into 7.0."""
    number = read_integer(text)
    return str(int(number)) if number else " ".join(text.casefold().split())
