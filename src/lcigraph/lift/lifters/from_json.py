"""The table-driven lifter for JSON. A key is a row of the table, and a list repeats it.

A member that its values alone would not give back, such as an empty text or a number in quotation
marks, is also kept whole, as an extension.
"""

import re
from collections import Counter
from collections.abc import Callable
from functools import cache

from lcigraph.lift.record import Note, Record
from lcigraph.model.fields import Content, Field, NodeClass
from lcigraph.model.shelf import Shelf
from lcigraph.model.tree import Node
from lcigraph.model.values import Line, Value, sort_key
from lcigraph.read.json import JsonObject, JsonValue, Number, PackedMembers, as_text
from lcigraph.read.xml import source_line
from lcigraph.wording import guess

ANY_JSON = "Json"  # the data type of a field that takes any value, as its text
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")
_SHOWN = 80


def lift_object(
    record: Record,
    stated: JsonObject,
    node_class: NodeClass,
    finish_part: Callable[[Record, Node], None] = lambda record, part: None,
) -> Node:
    root = Node(node_class, "", Line(stated.sourceline))
    _Lifter(record, finish_part).members(stated, node_class.content, root, "")
    return root


@cache
def _fields(content: Content) -> dict[str, list[Field]]:
    """A key may have one row for a text and another for an object."""
    found: dict[str, list[Field]] = {}
    for field in content.fields:
        if field.name != "-":
            found.setdefault(field.name, []).append(field)
    return found


def _encodable(text: str) -> str:
    return text if text.isascii() else _HALF_CHARACTER.sub(lambda m: ascii(m[0])[1:-1], text)


class _Lifter:
    def __init__(self, record: Record, finish_part: Callable[[Record, Node], None]) -> None:
        self.record, self.finish_part = record, finish_part

    def members(self, stated: JsonObject, content: Content, node: Node, path: str) -> None:
        known, counts = _fields(content), Counter(key for key, _, _ in stated.members)
        for key, value, line in stated.members:
            if fields := known.get(key):
                is_object = isinstance(value, JsonObject)
                field = next((f for f in fields if (f.datatype is None) == is_object), fields[0])
                if self.member(field, value, node, Line(line)) and counts[key] == 1:
                    continue
            elif not content.is_open:
                message = f"{_encodable(key)} is no field here, and is kept.{guess(key, known)}"
                self.note("unknown", node, f"{path}/{key}".lstrip("/"), message, value, Line(line))
            text = _encodable(as_text(value))
            self.record.remark("extension", node, path, attribute=_encodable(key), text=text)

    def member(self, field: Field, value: JsonValue, node: Node, line: Line) -> bool:
        """Whether what it adds to the node gives the same JSON back."""
        if field.datatype and field.datatype.name == ANY_JSON:
            self.record.add(node, field.key, _encodable(as_text(value)), "", line)
            return True
        items = value if isinstance(value, list) else [value]
        is_whole = [self.item(field, item, node, line) for item in items]
        has_its_shape = isinstance(value, list) == field.repeatable
        if value and not has_its_shape and len(items) == 1:
            shape = "a list" if field.repeatable else "one value, without brackets"
            self.note("spelling", node, field.path, f"{field.name} should be {shape}.", value, line)
        values = node.values.get(field.key, [])
        if len(values) > 1 and values != (ordered := sorted(values, key=sort_key)):
            ranks = " ".join(str(ordered.index(one)) for one in values)
            self.record.remark("valueOrder", node, field.path, ranks=ranks)
        is_distinct = not field.datatype or len({one.text for one in values}) == len(items)
        return bool(items) and all(is_whole) and is_distinct and has_its_shape

    def item(self, field: Field, item: JsonValue, node: Node, line: Line) -> bool:
        if item is None or item == "":
            return False
        if field.part and isinstance(item, JsonObject):
            part = node.add_part(field, Line(item.sourceline))
            self.members(item, field.part.content, part, "")
            self.finish_part(self.record, part)
            if isinstance(item.members, PackedMembers):
                self.record.shelf = self.record.shelf or Shelf(source_line)
                self.record.shelve(part)
            return True
        if field.section and isinstance(item, JsonObject):
            self.members(item, field.section, node, field.path)
            return bool(item.members)
        if not (field.datatype and isinstance(item, str | bool)):
            wanted = "a text, a number or true or false" if field.datatype else "an object"
            message = f"{field.name} must be {wanted}. It is kept."
            self.note("type", node, field.path, message, item, line)
            return False
        stated = item if isinstance(item, str) else as_text(item)
        text = _encodable(stated.strip())
        self.record.add(node, field.key, text, "", line)
        return bool(text) and self.is_as_stated(field.value(text), item, node, line)

    def is_as_stated(self, value: Value, item: str | bool, node: Node, line: Line) -> bool:
        assert value.field and value.field.datatype
        if value.is_number:
            is_right = isinstance(item, Number)
        elif value.field.datatype.base == "boolean" and value.is_typed:
            is_right = isinstance(item, bool)
        elif value.is_code:
            is_right = value.text == item
        else:
            return type(item) is str and value.text == item
        if not is_right:
            right = f'"{value.text}"' if value.is_code else value.text
            message = f"{as_text(item)} is read as {right}. Write it so."
            self.note("spelling", node, value.field.path, message, item, line)
        return is_right

    def note(
        self, rule: str, node: Node, path: str, message: str, value: JsonValue, line: Line
    ) -> None:
        shown = _encodable(as_text(value))[:_SHOWN]
        rule = f"{node.node_class.vocabulary}/{rule}"
        self.record.note(Note(rule, node, _encodable(path), message, line, shown))
