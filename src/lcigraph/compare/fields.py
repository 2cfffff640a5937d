"""Turn a record's nodes into plain tuples that compare equal whatever their order and ids.

Each tuple is an *item*. A *part* is a nested node, such as an exchange or a reference. A *pointer*
is a field that names a part by its internal number, and is compared by that part's text. An
*extension* is content of the file that the format has no field for.
"""

from collections import defaultdict
from collections.abc import Collection
from fnmatch import fnmatchcase
from functools import cache
from typing import TypeAlias

from lcigraph.lift.format import formats
from lcigraph.lift.record import Record
from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.iris import key_of
from lcigraph.model.ntriples import RECORD
from lcigraph.model.spelling import read_uuid, shortest
from lcigraph.model.tree import Node, numbered
from lcigraph.model.values import Sort, Value
from lcigraph.validate.checks.keys import field_at, keys_of

# A field's label, its text, the "kind/id" that it refers to, and the items below it. For a part,
# the text is a title. These are bare tuples, since a large database has millions.
Item: TypeAlias = tuple[str, str, str, "Items"]
Items: TypeAlias = tuple[Item, ...]

_REFERS_TO = "lci:refersTo"


def plain_id(identifier: str) -> str:
    """Return a UUID in its standard spelling, and any other identifier as it is."""
    return read_uuid(identifier) or identifier


def described(item: Item) -> str:
    """Return the text of an item. For a part, that is its title and the values in it."""
    _, text, _, below = item
    return "; ".join(filter(None, dict.fromkeys([text, *(inner[1] for inner in below)])))


class FieldReader:
    """Turns the nodes of a record into items. Extensions count as values of their node."""

    def __init__(self, record: Record | None = None, apart: Collection[Node] = ()) -> None:
        """The parts in `apart` are left out of the nodes above them."""
        self._root, self._apart = record.root if record else None, apart
        self._extensions: dict[str, list[Item]] = defaultdict(list)
        for extension in record.core.nodes("extension") if record else ():
            label = " ".join(filter(None, ("Extension", extension.text("attribute"))))
            text = extension.text("xml") or extension.text("text")
            fragment = extension.text("about").removeprefix(RECORD)
            self._extensions[fragment].append((label, text, "", ()))
        self._pointers = _pointers(record.root.node_class) if record else {}

    def items(self, node: Node) -> Items:
        """Return what a node states, in the order of its field table."""
        fields = _compared_fields(node.node_class, _REFERS_TO in node.values)
        placed: list[tuple[int, Item]] = []
        for key, values in node.values.items():
            if field := fields.get(key):
                placed += [(field.position, self._value(field, v)) for v in values if v.text]
        for key, parts in node.parts.items():
            if field := fields.get(key):
                items = (self._part_once(part) for part in parts if part not in self._apart)
                placed += [(field.position, item) for item in items if any(item[1:])]
        placed.sort()
        extensions = sorted(self._extensions.get(node.fragment, ()))
        return (*(item for _, item in placed), *extensions)

    def part(self, part: Node) -> Item:
        """Return a part as one item. A reference counts by its target, not by what it copies."""
        assert part.field
        below = self.items(part)
        if target := part.text(_REFERS_TO):
            kind = target.split("/")[-2]
            return part.field.label, _name_in(part), f"{kind}/{plain_id(key_of(target))}", below
        titles = (text for _, text, _, _ in below if any(map(str.isalpha, text)))
        return part.field.label, _first_text(part) or next(titles, ""), "", below

    def _part_once(self, part: Node) -> Item:
        """Like `part`, but cached for a frozen part, which thousands of flows may share."""
        return self.part(part) if part.known is None else part.derived(_frozen_part)

    def _value(self, field: Field, value: Value) -> Item:
        label = f"{field.label} ({value.language})" if value.language else field.label
        if field in self._pointers and self._root:
            parts = [part for path in self._pointers[field] for part in self._root.nodes(path)]
            for target in numbered(parts, value.text):
                return label, described(FieldReader().part(target)), "", ()
        if field.codes and field.codes.is_numeric and (code := field.codes.find(value.text)):
            return label, f"{code.label} ({code.value})", "", ()
        number = value.number if value.is_number else None
        return label, value.text if number is None else shortest(number), "", ()


def _frozen_part(part: Node) -> Item:
    return FieldReader().part(part)


def _first_text(part: Node) -> str:
    fields = _compared_fields(part.node_class)
    values = (value for key in fields for value in part.get(key) if value.sort is Sort.TEXT)
    return next((value.text for value in values), "")


def _name_in(reference: Node) -> str:
    source_format = formats().get(reference.node_class.vocabulary)
    gist = source_format and source_format.gist(reference)
    return gist.texts[0] if gist and gist.texts else _first_text(reference)


@cache
def _compared_fields(node_class: NodeClass, is_reference: bool = False) -> dict[str, Field]:
    """Return the fields of a class that are compared.

    Left out are internal ids, what lcigraph adds to a layer, and what the format calls incidental.
    """
    source_format = formats().get(node_class.vocabulary)
    incidental = source_format.incidental if source_format else ()
    # In the patterns of `incidental`, ">" stands for the class of any reference.
    name = ">" if is_reference else node_class.name
    return {
        key: field
        for key, field in node_class.fields.items()
        if not (field.is_id or field.is_link or key.startswith(("lci:", "rdfs:")))
        and not any(fnmatchcase(f"{name}/{key}", pattern) for pattern in incidental)
    }


@cache
def _pointers(root: NodeClass) -> dict[Field, tuple[str, ...]]:
    """Map each field that names a part of its record by number to the paths of such parts."""
    return {field_at(root, pointer): key.parts for key in keys_of(root) for pointer in key.pointers}
