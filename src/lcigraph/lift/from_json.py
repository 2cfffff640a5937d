"""The table-driven lifter for JSON. A key is an element of the table, and a list repeats it."""

from lcigraph.lift.record import Note, Record
from lcigraph.model.fields import Content, NodeClass
from lcigraph.model.tree import Node
from lcigraph.model.values import Line
from lcigraph.read.json import JsonObject, as_text


def lift_object(record: Record, stated: JsonObject, node_class: NodeClass) -> Node:
    root = Node(node_class, "", Line(stated.sourceline))
    _read(record, stated, node_class.content, root, "")
    return root


def _read(record: Record, stated: JsonObject, content: Content, node: Node, path: str) -> None:
    for key, value, line in stated.members:
        field = content.elements.get(key)
        for item in value if field and isinstance(value, list) else [value]:
            if field and item is None:
                continue
            if field and field.part and isinstance(item, JsonObject):
                part = node.add_part(field, Line(item.sourceline))
                _read(record, item, field.part.content, part, "")
            elif field and field.section and isinstance(item, JsonObject):
                _read(record, item, field.section, node, field.path)
            elif field and field.datatype and isinstance(item, str | bool):
                text = item.strip() if isinstance(item, str) else as_text(item)
                record.add(node, field.key, text, "", Line(line))
            else:
                text = as_text(item)
                record.remark("extension", node, path, attribute=key, text=text)
                if field or not content.is_open:
                    fault = "has a value of the wrong sort" if field else "is no field here"
                    rule, place = (
                        f"{node.node_class.vocabulary}/unknown",
                        f"{path}/{key}".lstrip("/"),
                    )
                    record.note(
                        Note(rule, node, place, f"{key} {fault}. It is kept.", Line(line), text)
                    )
