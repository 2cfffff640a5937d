"""Build the XML tree that an ILCD data set in JSON stands for.

`tidas.py` and `soda4lca.py` fill the tree, which is then lifted like any XML. Each element keeps
its line in the JSON, so that findings point into the file that the user has.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from lxml import etree

from lcigraph.lift.record import Note, Record
from lcigraph.model.values import Line
from lcigraph.read.json import JsonObject, JsonValue, as_text
from lcigraph.read.xml import Element, local_name

NAMELESS = "urn:lcigraph:json"  # the namespace of extensions for which the JSON names none

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
_LONGEST_NAME = 200


class JsonElement(etree.ElementBase):
    """An element that keeps its own and its attributes' lines in the JSON.

    libxml2 cannot be told a line beyond 65,535, nor that of an attribute.
    """

    sourceline: Any = None
    attribute_lines: dict[str, int]
    has_keys = False  # Its children came from JSON keys, so they are not markup inside its text.
    # Set on the root only. It keeps the Python objects alive, or lxml would drop their lines.
    descendants: list["JsonElement"]


class Tree:
    """An XML tree under construction, which takes any key and text that JSON allows."""

    def __init__(self, tag: str, line: int) -> None:
        parser = etree.XMLParser()
        parser.set_element_class_lookup(etree.ElementDefaultClassLookup(element=JsonElement))
        root: Any = parser.makeelement(tag)
        root.sourceline, root.attribute_lines, root.descendants = line, {}, []
        self.root: JsonElement = root
        self._unfit_texts: list[tuple[str, int]] = []

    def add(self, parent: Element, tag: str, line: int) -> JsonElement:
        element: Any = etree.SubElement(parent, tag)
        element.sourceline, element.attribute_lines = line, {}
        self.root.descendants.append(element)
        return self.root.descendants[-1]

    def add_named(self, parent: Element, namespace: str, key: str, line: int) -> JsonElement:
        """Add an element for a key. A key that is no XML name is kept in the attribute `name`."""
        if isinstance(parent, JsonElement):
            parent.has_keys = True
        tag = tag_for(namespace, key)
        element = self.add(parent, tag, line)
        if local_name(tag) != key:
            self.set(element, "name", key, line)
        return element

    def add_xml(self, parent: Element, original: Element, line: int) -> None:
        """Add a deep copy of an element, all of it on one line."""
        copy = self.add(parent, str(original.tag), line)
        copy.attrib.update(original.items())
        copy.text, copy.tail = original.text, original.tail
        for child in original.iterchildren("*"):
            self.add_xml(copy, child, line)

    def set(self, element: JsonElement, tag: str, value: JsonValue, line: int) -> None:
        """Set an attribute. XML allows each only once, so a second one becomes an element."""
        if value is None:
            return
        if tag == _XML_ID:  # XML has rules for its values, which JSON need not keep
            tag = tag_for(NAMELESS, "id")
        if tag in element.attrib:
            self.write(self.add(element, tag, line), value, line)
        else:
            element.set(tag, self._text(value, line))
            element.attribute_lines[local_name(tag)] = line

    def write(self, element: Element, value: JsonValue, line: int) -> None:
        """Append a value to an element's text."""
        if value is not None:
            text = self._text(value, line)
            element.text = f"{element.text} {text}" if element.text else text or None

    def _text(self, value: JsonValue, line: int) -> str:
        text = str(value) if isinstance(value, str) else as_text(value)
        if _NOT_IN_XML.search(text):
            self._unfit_texts.append((text, line))
        return _NOT_IN_XML.sub(" ", text)

    def finish(self, record: Record) -> None:
        """Give the lifted attributes their lines, and note the texts that XML could not hold."""
        for node in record.root.walk():
            for values in node.values.values():
                for place, value in enumerate(values):
                    if value.field and value.field.name[0] == "@":
                        values[place] = value._replace(
                            origin=_attribute_origin(value.field.name, value.origin)
                        )
        record.notes = [
            note._replace(origin=_attribute_origin(note.field, note.origin))
            for note in record.notes
        ]
        message = "A text has a control character, which ILCD forbids. It is read as a space."
        for text, line in self._unfit_texts:
            record.note(Note("ilcd/spelling", record.root, "", message, Line(line), as_text(text)))


def _attribute_origin(path: str, origin: Any) -> Any:
    """Return the line of the attribute in which the path ends, else the origin as it is."""
    _, is_attribute, name = path.rpartition("@")
    line = is_attribute and getattr(origin, "attribute_lines", {}).get(name)
    return Line(line) if line else origin


def items_with_lines(value: JsonValue, line: int) -> Iterator[tuple[JsonValue, int]]:
    """Yield the items of a list, however nested, or a lone value, each with its nearest line."""
    if not isinstance(value, list):
        yield value, line
        return
    for item in value:
        yield from items_with_lines(item, item.sourceline if isinstance(item, JsonObject) else line)


def split_tag(tag: object) -> tuple[str, str]:
    """Return the namespace and the name in `{namespace}name`."""
    match = re.fullmatch(r"\{([^{}]+)\}(.+)", str(tag), re.DOTALL)
    return (match[1], match[2]) if match else ("", str(tag))


@lru_cache(maxsize=4096)
def tag_for(namespace: str, key: str) -> str:
    """Return the tag nearest to a namespace and a key that XML allows."""
    name = key[:_LONGEST_NAME]
    if not _is_tag(f"{{{NAMELESS}}}{name}") or name == "xmlns":
        name = "_" + "".join(c if _is_tag(f"{{{NAMELESS}}}_{c}") else "_" for c in name)
    if not namespace:
        return name
    return f"{{{namespace if _is_namespace(namespace) else NAMELESS}}}{name}"


def _is_namespace(text: str) -> bool:
    is_reserved = text == "http://www.w3.org/2000/xmlns/"
    return not is_reserved and "}" not in text and _is_tag(f"{{{text}}}a")


def _is_tag(tag: str) -> bool:
    try:
        etree.Element(tag)
    except ValueError:
        return False
    return True
