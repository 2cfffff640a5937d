"""The table-driven lifter for XML: an element becomes a tree of nodes, and nothing is lost.

A *lifter* reads a document into a record's tree, as its format's field table describes it. In that
table, a *part* is an element that becomes a node, and a *section* one that only groups fields.
"""

from collections.abc import Callable, Iterable
from string import ascii_lowercase
from typing import Any

from lcigraph.lift.lifters.inline_markup import has_inline_markup, text_of
from lcigraph.lift.lifters.irregular import Irregularities
from lcigraph.lift.lifters.namespaces import SCHEMA_HINTS
from lcigraph.lift.record import Record
from lcigraph.model.fields import Content, Field, NodeClass
from lcigraph.model.packed_nodes import Shelf
from lcigraph.model.tree import Node
from lcigraph.read.long_lists import LeftOut, left_out_of
from lcigraph.read.xml import XML_LANG, Element, source_line

FinishPart = Callable[[Record, Node], None]

_LANGUAGES = frozenset((XML_LANG, a + b) for a in ascii_lowercase for b in ascii_lowercase)


def lift_element(
    record: Record,
    element: Element,
    node_class: NodeClass,
    finish_part: FinishPart | None = None,
    left_out: LeftOut | None = None,
) -> Node:
    """Lift an XML element into a tree of this class, and return its root.

    `finish_part` is called on each finished part. What it adds must depend only on that part and
    the base IRI, since `similar_files.py` reuses parts for other files.
    `left_out` is the long list of a very large file, if the caller has taken it from the parser.
    """
    return lift_into(record, element, Node(node_class, "", element), finish_part, left_out)


def lift_into(
    record: Record,
    element: Element,
    node: Node,
    finish_part: FinishPart | None = None,
    left_out: LeftOut | None = None,
) -> Node:
    """Lift an XML element into a node that the caller has made, and return that node."""
    lifter = _Lifter(record, finish_part, left_out or left_out_of(element))
    lifter.read(element, node.node_class.content, node, "")
    lifter.irregular.finish()
    return node


class _Lifter:
    """Walks XML beside its field table. This is a hot path: rare cases go to `Irregularities`."""

    def __init__(
        self, record: Record, finish_part: FinishPart | None, left_out: LeftOut | None = None
    ) -> None:
        self.record = record
        self.finish_part = finish_part
        self.left_out = left_out
        self.irregular = Irregularities(record)

    def read(self, element: Any, content: Content, node: Node, path: str) -> None:
        """Add an element's attributes, text and children to a node. `path` names its section."""
        for name, raw in element.items():
            field = content.attributes.get(name)
            if field is None and name not in SCHEMA_HINTS:
                field = self.irregular.unknown_attribute(node, content, path, element, name)
            if field is not None:
                self.value(node, field, raw, "", element)
        text = element.text
        if content.text is not None:
            if has_inline_markup(element):
                self.value(node, content.text, text_of(content.text, element), "", element)
                self.irregular.markup_inside(node, content.text, element)
                return
            self.value(node, content.text, text or "", "", element)
            text = None
        has_stray_text = text is not None and not text.isspace()

        elements = content.elements
        seen: set[Field] = set()
        previous: Field | None = None
        for child in element:
            tail = child.tail
            if tail is not None and not tail.isspace():
                has_stray_text = True
            field = elements.get(child.tag)
            if field is None:
                field = self.irregular.unknown_element(node, content, path, child)
                if field is None:
                    continue
            if previous is not None and field.position < previous.position:
                self.irregular.misplaced(node, field, previous, child)
            previous = field
            if field not in seen:
                seen.add(field)
            elif field.part is None:
                self.irregular.repeat(node, field, child)

            if field.datatype is None:
                self.nested(node, field, child)
            elif len(child):
                self.unusual_leaf(node, field, child)
            elif not (attributes := child.items()):
                self.value(node, field, child.text or "", "", child)
            elif field.is_multilingual and len(attributes) == 1 and attributes[0] in _LANGUAGES:
                self.value(node, field, child.text or "", attributes[0][1], child)
            else:
                self.unusual_leaf(node, field, child)

        if has_stray_text:
            self.irregular.stray_text(node, content, path, element)
        for field in content.watched:
            if field not in seen and field.key not in node.values:
                self.irregular.missing(node, field, element)

    def nested(self, node: Node, field: Field, element: Any) -> None:
        """Read an element with fields: a part becomes a new node, and a section joins `node`."""
        if field.part is not None:
            part = node.add_part(field, element)
            self.read(element, field.part.content, part, "")
            if field.part.content.text and has_inline_markup(element):
                self.irregular.kept_whole[node, field] = element
            if self.finish_part is not None:
                self.finish_part(self.record, part)
        elif field.section is not None:
            if field.section.is_open and not len(element) and (element.text or "").strip():
                self.irregular.text_as_extension(node, field, element)
            else:
                if field.section.needs_element and not len(element):
                    self.irregular.empty_section(node, field, element)
                if self.left_out and self.left_out.section is element:
                    self.long_list(node, field.section, self.left_out.items)
                self.read(element, field.section, node, field.path)

    def long_list(self, node: Node, content: Content, items: Iterable[Any]) -> None:
        """Lift the items of a very long list one by one, so that their elements can be freed."""
        self.record.shelf = Shelf(source_line)
        for item in items:
            field, lifter = content.elements[item.tag], _Lifter(self.record, self.finish_part)
            lifter.nested(node, field, item)
            lifter.irregular.finish()
            self.record.shelve(node.parts[field.key][-1])

    def value(self, node: Node, field: Field, raw: str, language: str, origin: Any) -> None:
        """Add a text to a node as a field's value, and note if it is empty, padded or misspelt."""
        text = raw.strip()
        if not text:
            if not (field.required and field.is_plain):
                self.irregular.empty(node, field, origin)
                return
        elif text is not raw:
            self.irregular.padded(node, field, raw, origin)
        value = field.value(text, language, origin)
        if value.text != text:
            self.irregular.respelt(node, field, text, value.text, origin)
        values = node.values
        if field.key in values:
            values[field.key].append(value)
        else:
            values[field.key] = [value]

    def unusual_leaf(self, node: Node, field: Field, leaf: Element) -> None:
        """Add a value that has a rare language tag, attributes of its own, or markup inside."""
        tag = leaf.get(XML_LANG, "") if field.is_multilingual else ""
        language = self.irregular.language(node, field, tag, leaf)
        count = len(node.values.get(field.key, ()))
        self.value(node, field, text_of(field, leaf), language or "", leaf)
        added = node.values.get(field.key, [])[count:]
        foreign = [
            name
            for name in leaf.attrib
            if not (name in SCHEMA_HINTS or (name == XML_LANG and field.is_multilingual))
            and not self.irregular.idle_nil(node, field.path, leaf, name)
        ]
        if foreign or len(leaf) or language != tag.lower():
            self.irregular.leaf_with_extras(node, field, leaf, foreign, added[0] if added else None)
