"""Read TIDAS, the JSON of TianGong, which mirrors ILCD's XML key for key.

{"flowDataSet": {"@version": "1.1", "flowInformation": {"dataSetInformation": {
    "common:synonyms": [{"@xml:lang": "en", "#text": "rock salt"}], ...
"""

from collections.abc import Iterable, Mapping
from functools import cache

from lcigraph.formats.ilcd.json_tree import (
    NAMELESS,
    JsonElement,
    Tree,
    items_with_lines,
    split_tag,
    tag_for,
)
from lcigraph.model.fields import NodeClass
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.json import JsonObject, JsonValue, Member
from lcigraph.read.xml import local_name

_XML = {"xml": "http://www.w3.org/XML/1998/namespace"}
_DECLARATION = "?xml"


@cache
def _usual_prefixes() -> dict[str, str]:
    """Return the namespaces by prefix that hold where a file does not declare its own."""
    schema = {"xsi": "http://www.w3.org/2001/XMLSchema-instance"}
    return vocabulary("ilcd").xml_namespaces | vocabulary("epd").xml_namespaces | schema


@cache
def _classes() -> dict[str, NodeClass]:
    return {local_name(node_class.tag): node_class for node_class in vocabulary("ilcd").records}


def _roots(document: JsonObject) -> list[tuple[NodeClass, Member]]:
    """Return the members that are named like the root of an ILCD document, with their classes."""
    return [
        (node_class, member)
        for member in document.members
        if (node_class := _classes().get(member[0].rpartition(":")[2]))
        and isinstance(member[1], JsonObject)
    ]


def record_class(document: JsonObject) -> NodeClass | None:
    """Return the class of the record in a document, or None if it is not TIDAS."""
    return next((node_class for node_class, _ in _roots(document)), None)


def as_tree(document: JsonObject) -> Tree:
    """Build the XML tree of a TIDAS document. Keys beside the root become its children."""
    node_class, root = _roots(document)[0]
    key, stated, line = root
    usual = split_tag(node_class.tag)[0]
    prefixes = _prefixes_in_force(
        stated, _usual_prefixes() | {"": usual, key.rpartition(":")[0]: usual}
    )
    tree = Tree(tag_for(*_qualified(key, prefixes)), line)
    assert isinstance(stated, JsonObject)
    beside = [
        member
        for member in document.members
        if member[1] is not stated and member[0] != _DECLARATION
    ]
    _fill(tree, tree.root, [*stated.members, *beside], prefixes)
    return tree


def _prefixes_in_force(value: JsonValue, around: Mapping[str, str]) -> Mapping[str, str]:
    """Return the prefixes from `around`, with those that the value itself declares."""
    members = value.members if isinstance(value, JsonObject) else ()
    own = {key[7:]: str(text).strip() for key, text, _ in members if _declares_namespace(key, text)}
    return {**around, **own} if own else around


def _declares_namespace(key: str, value: JsonValue) -> bool:
    return key.partition(":")[0] == "@xmlns" and isinstance(value, str)


def _qualified(key: str, prefixes: Mapping[str, str]) -> tuple[str, str]:
    """Return the namespace and the name of a key. An unknown prefix gets a namespace of ours."""
    prefix, _, name = key.rpartition(":")
    namespace = _XML.get(prefix) or prefixes.get(prefix)
    return f"{NAMELESS}:{prefix}" if namespace is None else namespace, name


def _fill(
    tree: Tree, element: JsonElement, members: Iterable[Member], prefixes: Mapping[str, str]
) -> None:
    for key, value, line in members:
        if key == "#text":
            tree.write(element, value, line)
            element.sourceline = line
        elif not key.startswith("@"):
            for item, own_line in items_with_lines(value, line):
                inside = _prefixes_in_force(item, prefixes)
                child = tree.add_named(element, *_qualified(key, inside), own_line)
                if isinstance(item, JsonObject):
                    _fill(tree, child, item.members, inside)
                else:
                    tree.write(child, item, own_line)
        elif not _declares_namespace(key, value):
            name = _qualified(key[1:], prefixes) if ":" in key else ("", key[1:])
            tree.set(element, tag_for(*name), value, line)
