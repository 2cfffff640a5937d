"""TIDAS, the JSON of TianGong: the XML tree, key for key.

{"flowDataSet": {"@version": "1.1", "flowInformation": {"dataSetInformation": {
    "common:synonyms": [{"@xml:lang": "en", "#text": "rock salt"}], ...
"""

from collections.abc import Iterable, Mapping
from functools import cache

from lcigraph.formats.ilcd.json_tree import NAMELESS, JsonElement, Tree, items, split_tag, tag_for
from lcigraph.model.fields import NodeClass
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.json import JsonObject, JsonValue, Member
from lcigraph.read.xml import local_name

_XML = {"xml": "http://www.w3.org/XML/1998/namespace"}
_DECLARATION = "?xml"


@cache
def _usual_prefixes() -> dict[str, str]:
    """They hold where a file does not declare its own."""
    schema = {"xsi": "http://www.w3.org/2001/XMLSchema-instance"}
    return vocabulary("ilcd").xml_namespaces | vocabulary("epd").xml_namespaces | schema


@cache
def _classes() -> dict[str, NodeClass]:
    return {local_name(found.tag): found for found in vocabulary("ilcd").records}


def _roots(document: JsonObject) -> list[tuple[NodeClass, Member]]:
    return [
        (found, member)
        for member in document.members
        if (found := _classes().get(member[0].rpartition(":")[2]))
        and isinstance(member[1], JsonObject)
    ]


def record_class(document: JsonObject) -> NodeClass | None:
    return next((found for found, _ in _roots(document)), None)


def as_tree(document: JsonObject) -> Tree:
    node_class, root = _roots(document)[0]
    key, stated, line = root
    usual = split_tag(node_class.tag)[0]
    prefixes = _in_force(stated, _usual_prefixes() | {"": usual, key.rpartition(":")[0]: usual})
    tree = Tree(tag_for(*_qualified(key, prefixes)), line)
    assert isinstance(stated, JsonObject)
    beside = [one for one in document.members if one[1] is not stated and one[0] != _DECLARATION]
    _fill(tree, tree.root, [*stated.members, *beside], prefixes)
    return tree


def _in_force(value: JsonValue, around: Mapping[str, str]) -> Mapping[str, str]:
    members = value.members if isinstance(value, JsonObject) else ()
    own = {key[7:]: str(text).strip() for key, text, _ in members if _declares(key, text)}
    return {**around, **own} if own else around


def _declares(key: str, value: JsonValue) -> bool:
    return key.partition(":")[0] == "@xmlns" and isinstance(value, str)


def _qualified(key: str, prefixes: Mapping[str, str]) -> tuple[str, str]:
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
            for item, own_line in items(value, line):
                inside = _in_force(item, prefixes)
                child = tree.add_named(element, *_qualified(key, inside), own_line)
                if isinstance(item, JsonObject):
                    _fill(tree, child, item.members, inside)
                else:
                    tree.write(child, item, own_line)
        elif not _declares(key, value):
            name = _qualified(key[1:], prefixes) if ":" in key else ("", key[1:])
            tree.set(element, tag_for(*name), value, line)
