"""Derive from the ISO field table which sheets the workbook has, and which fields each asks for.

A *set* is the standard's word for a group of fields, such as 1.2 (an input or output). The
processes have a sheet, and so has every set that repeats. A *table* is the layout of one such
sheet. Its rows say in *key* columns which process, and which input or output, they belong to.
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
# Written for an id, version or scope that is empty. An empty cell would mean "take it from the
# fields 3.1 to 3.3".
NOTHING = "-"
UNKNOWN_TAG = f"{{{LCI}}}cell"  # the extension that keeps a cell under a heading of the user's own
# The first occurrence of these sets stands in its parent's row, so most exchanges take one row.
_INLINE = ("1.2.12", "1.2.12.3", "1.2.14")
_KEYS = {PROCESSES: "process", EXCHANGES: "exchange", "1.2.12": "amount"}


class Slot(NamedTuple):
    """What a heading stands for: a field, in one language, occurrence and part."""

    # A field's reference number, or a name such as "process". Empty for an unknown heading.
    name: str
    language: str = ""
    occurrence: int = 1  # which of a field's several values, as in "Sites (2)"
    part: int = 1  # of a text that is too long for one cell
    heading: str = ""  # the text of an unknown heading, which a user has added


@dataclass(eq=False)
class SheetLayout:
    """The fields of one sheet, and its place among the sheets.

    Its `name` is `PROCESSES` or the reference number of its set. A route is the chain of fields
    that leads from one set down to another set or to a value.
    """

    name: str
    route: tuple[Field, ...]  # leads from the parent's set to this sheet's set
    parent: "SheetLayout | None"
    # By the name of each field on the sheet, the route to it from this sheet's set.
    fields: dict[str, tuple[Field, ...]] = field(default_factory=dict)
    children: list["SheetLayout"] = field(default_factory=list)

    @property
    def key(self) -> str:
        """The heading under which other tables name one of its rows."""
        return _KEYS.get(self.name, "")

    @property
    def is_inline(self) -> bool:
        """Whether the set's first occurrence stands in the row of its parent."""
        return self.name in _INLINE

    @property
    def above(self) -> list["SheetLayout"]:
        """Its ancestors, from the processes down to its parent."""
        return [*self.parent.above, self.parent] if self.parent else []

    @property
    def names(self) -> list[str]:
        """All the headings that it can have."""
        keys = [table.key for table in (*self.above, self) if table.key]
        return [*keys, *self.fields, *(() if self.parent else BEYOND_THE_STANDARD)]


@cache
def _names_by_field() -> dict[Field, str]:
    return {route[-1]: name for name, route in routes().items()}


def field_of(name: str) -> Field | None:
    """Return the ISO field that a slot's name stands for, if it stands for one."""
    return routes()[name][-1] if name in routes() else None


def base_of(name: str) -> str:
    """Return the base of a field's data type, such as "double". Empty if it has none."""
    iso_field = field_of(name)
    return iso_field.datatype.base if iso_field and iso_field.datatype else ""


@cache
def tables() -> dict[str, SheetLayout]:
    """Return the layouts of all sheets with ISO fields, by name."""
    process_fields = dict(_fields(documentation_class(), ()))
    layouts = {PROCESSES: SheetLayout(PROCESSES, (), None, process_fields)}
    for name, route in routes().items():
        if route[-1].part and route[-1].repeatable:
            # The parent is the nearest set above it that repeats.
            start = max(
                (at + 1 for at, step in enumerate(route[:-1]) if step.repeatable), default=0
            )
            parent = layouts[_names_by_field()[route[start - 1]] if start else PROCESSES]
            fields = dict(_fields(route[-1].part, ()))
            layouts[name] = SheetLayout(name, route[start:], parent, fields)
            parent.children.append(layouts[name])
    return layouts


def _fields(owner: NodeClass, above: tuple[Field, ...]) -> Iterator[tuple[str, tuple[Field, ...]]]:
    """Yield the name and the route of each value that stands in the row of this set."""
    for member in owner.fields.values():
        if member.part and (not member.repeatable or member.number in _INLINE):
            yield from _fields(member.part, (*above, member))
        elif member.datatype and member.name != "-":  # else it is worked out from the others
            yield _names_by_field()[member], (*above, member)


def as_key(text: str) -> str:
    """Return a key in one spelling, since a spreadsheet may turn 07 into 7.0 on some sheets."""
    number = read_integer(text)
    return str(int(number)) if number else " ".join(text.casefold().split())
