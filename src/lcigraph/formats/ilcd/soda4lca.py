"""Read the JSON of soda4LCA. The field table supplies its root, namespaces and attributes.

{"exchanges": {"exchange": [{"dataSetInternalID": 1, "exchange direction": "OUTPUT",
    "other": {"anies": [{"module": "A1-A3", "value": "9.7"},
                        {"name": "referenceToUnitGroupDataSet", "value": {...}}]}, ...

The JSON is turned into the XML tree that it stands for. A *member* is a key of a JSON object, with
its value and line. A `Content` lists the attributes and children that ILCD allows in an element.
`other` is ILCD's element for extensions, whose children the JSON lists under `anies`.
"""

import re
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import cache

from lcigraph.errors import InputError
from lcigraph.formats.ilcd import extended_view
from lcigraph.formats.ilcd.json_tree import (
    NAMELESS,
    JsonElement,
    Tree,
    items_with_lines,
    split_tag,
    tag_for,
)
from lcigraph.model.fields import Content, Field, NodeClass
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read.documents import Document
from lcigraph.read.json import JsonObject, JsonValue, Member
from lcigraph.read.xml import XML_LANG, Element, new_parser, parse

# What the server adds, by the class that it adds it to. ILCD has room for it in `other`.
_SERVER_KEYS = {
    "Exchange": extended_view.KEYS,
    "Reference": ("resourceURLs", "uuid", "versionAsString"),
}
_SERVER_KEYS_OF_ROOT = ("source",)
_CHOICE = "componentsAndMaterialsAndSubstances"  # a list of objects that each hold one element
# The keys of a named extension. All but the first two are about its Java object.
_NAMED_EXTENSION_KEYS = {
    "name",
    "value",
    "declaredType",
    "scope",
    "nil",
    "globalScope",
    "typeSubstituted",
}
_VERSION_KEY = re.compile(r"(major|minor|subMinor)Version|version(String)?|zero")
_JAVA_CONSTANT = re.compile(r"[A-Z0-9_]+")
# Fewer digits are more likely seconds, or a day such as 20200403.
_MILLISECONDS = re.compile(r"0|-?[0-9]{11,14}")


@cache
def _classes() -> dict[str, NodeClass]:
    """Return the classes of data sets by their first section, such as processInformation."""
    data_sets = (
        node_class for node_class in vocabulary("ilcd").records if node_class.kind != "list"
    )
    return {
        next(iter(node_class.content.elements.values())).name: node_class
        for node_class in data_sets
    }


def record_class(document: JsonObject) -> NodeClass | None:
    """Return the class of the data set in a document, or None if it is not soda4LCA's JSON."""
    sections = (key for key, value, _ in document.members if isinstance(value, JsonObject))
    return next(filter(None, map(_classes().get, sections)), None)


def as_tree(document: JsonObject) -> Tree:
    """Build the XML tree of a data set in soda4LCA's JSON."""
    node_class = record_class(document)
    assert node_class
    tree = Tree(node_class.tag, document.sourceline)
    _Builder(tree).fill(tree.root, document.members, node_class.content, _SERVER_KEYS_OF_ROOT)
    return tree


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text).casefold()


@cache
def _fields_by_json_key(content: Content) -> dict[str, Field]:
    fields = (*content.attributes.values(), *content.elements.values())
    by_key = {field.name.lstrip("@"): field for field in fields}
    # Exchanges are written by other code, with "exchange direction" and "generalComments".
    others = {"exchange direction": "exchangeDirection", "generalComments": "generalComment"}
    by_key |= {key: by_key[name] for key, name in others.items() if name in by_key}
    return by_key | ({"value": content.text} if content.text else {})


def _field_by_keys(item: JsonObject, content: Content) -> Field | None:
    """Return the field that knows most of the keys of an extension, if one clearly does.

    Most extensions come without their name.
    """
    keys = {key for key, _, _ in item.members}
    if _CHOICE in keys:
        keys.add("component")
    fits = {
        field: len(keys & _fields_by_json_key(inner).keys())
        for field in content.elements.values()
        if (inner := field.content)
    }
    best = [field for field, fit in fits.items() if fit == max(fits.values())]
    return best[0] if len(best) == 1 and 2 * fits[best[0]] >= len(keys) > 0 else None


def _as_in_xml(field: Field, value: JsonValue) -> JsonValue:
    """Respell a version object, a time in milliseconds or a Java constant as the XML has it."""
    base = field.datatype.base if field.datatype else ""
    if isinstance(value, JsonObject):
        is_version = all(_VERSION_KEY.fullmatch(key) for key, _, _ in value.members)
        return (is_version and value.get("versionString")) or value
    if isinstance(value, str) and base.startswith("date") and _MILLISECONDS.fullmatch(value):
        try:
            moment = datetime(1970, 1, 1) + timedelta(milliseconds=int(value))
        except OverflowError:
            return value
        if base == "date":  # midnight in the server's zone, which may be the evening before in UTC
            return (moment + timedelta(hours=12)).date().isoformat()
        return moment.isoformat(timespec="milliseconds").removesuffix(".000") + "Z"
    if isinstance(value, str) and field.codes and _JAVA_CONSTANT.fullmatch(value):
        terms = (code.value for code in field.codes.codes)
        return next((term for term in terms if _letters(term) == _letters(value)), value)
    return value


def _xml_in(text: str) -> Element | None:
    """Parse a text as XML, or return None. The server gives unknown extensions as such texts."""
    try:
        return parse(text.encode(), Document("", "", ""), new_parser())[0]
    except InputError:
        return None


class _Builder:
    """Fills an XML tree from soda4LCA's JSON, led by the field table."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree

    def fill(
        self,
        element: JsonElement,
        members: Iterable[Member],
        content: Content,
        added: Iterable[str] = (),
    ) -> None:
        """Add an object's members to an element. The server's `added` keys go into `other`."""
        fields, from_server = _fields_by_json_key(content), []
        for key, value, line in sorted(members, key=lambda member: member[0]):
            field = fields.get(key.rpartition(":")[2])
            if value is None or value == []:
                continue
            if field is None and key in added:
                from_server.append((key, value, line))
            elif field is None:
                self.not_in_table(element, (key, value, line), content)
            elif field is content.text:
                self.tree.write(element, value, line)
                element.sourceline = line
            elif field.name[0] == "@":
                self.tree.set(element, field.tag, _as_in_xml(field, value), line)
            else:
                self.occurrences(element, field, value, line)
        if from_server:
            tag, line = fields["other"].tag, from_server[0][2]
            other = element.find(tag)
            other = self.tree.add(element, tag, line) if other is None else other
            self.keep(other, *split_tag(extended_view.TAG), JsonObject.of(from_server, line), line)

    def occurrences(self, parent: JsonElement, field: Field, value: JsonValue, line: int) -> None:
        """Add an element of the field for each item of the value."""
        for item, own_line in items_with_lines(
            _all_texts(value) if field.is_multilingual else value, line
        ):
            element = self.tree.add(parent, field.tag, own_line)
            if not isinstance(item := _as_in_xml(field, item), JsonObject):
                self.tree.write(element, item, own_line)
            elif field.content:
                added = _SERVER_KEYS.get(field.part.name, ()) if field.part else ()
                self.fill(element, item.members, field.content, added)
            else:
                self.text(element, item, field)

    def text(self, element: JsonElement, stated: JsonObject, field: Field) -> None:
        """Write an object's `value` as the element's text, and its other keys as attributes."""
        for key, value, line in stated.members:
            if key == "value":
                self.tree.write(element, _as_in_xml(field, value), line)
                element.sourceline = line
            else:
                self.tree.set(element, XML_LANG if key == "lang" else tag_for("", key), value, line)

    def not_in_table(self, element: JsonElement, member: Member, content: Content) -> None:
        """Add a member that is no field: extensions, a language, attributes or an unknown key."""
        key, value, _ = member
        for item, line in items_with_lines(value, member[2]):
            if key == "anies" and content.is_open:
                self.extension(element, item, line, content)
            elif key == "lang":
                self.tree.set(element, XML_LANG, item, line)
            elif key == "otherAttributes" and isinstance(item, JsonObject):
                for name, text, own_line in sorted(
                    item.members, key=lambda attribute: attribute[0]
                ):
                    self.tree.set(element, tag_for(*split_tag(name)), text, own_line)
            elif key == _CHOICE and isinstance(item, JsonObject):
                self.fill(element, item.members, content)
            else:
                namespace = NAMELESS if content.is_open else split_tag(element.tag)[0]
                self.keep(element, namespace, key, item, line)

    def extension(self, other: JsonElement, item: JsonValue, line: int, content: Content) -> None:
        """Add one item of `anies`, as a known field if its name or its keys show which."""
        if not isinstance(item, JsonObject):
            if isinstance(item, str) and (xml := _xml_in(item)) is not None:
                self.tree.add_xml(other, xml, line)
            elif item not in (None, ""):
                self.keep(other, NAMELESS, "any", item, line)
            return
        name = item.get("name")
        if isinstance(name, str) and _NAMED_EXTENSION_KEYS.issuperset(
            key for key, _, _ in item.members
        ):
            namespace, name = split_tag(name)
            field = _fields_by_json_key(content).get(name)
            stated = [(value, at) for key, value, at in item.members if key == "value"]
            for value, at in stated or [(None, line)]:
                if field and field.name[0] != "@" and namespace in ("", split_tag(field.tag)[0]):
                    self.occurrences(other, field, value, at)
                else:
                    self.keep(other, namespace or NAMELESS, name, value, at)
        elif field := _field_by_keys(item, content):
            self.occurrences(other, field, item, line)
        else:
            self.keep(other, NAMELESS, "any", item, line)

    def keep(self, parent: Element, namespace: str, key: str, value: JsonValue, line: int) -> None:
        """Add what no table describes: an element for each key, and a text with its language."""
        for item, own_line in items_with_lines(value, line):
            element = self.tree.add_named(parent, namespace, key, own_line)
            if not isinstance(item, JsonObject):
                self.tree.write(element, item, own_line)
                continue
            is_text = isinstance(item.get("lang"), str)
            for name, inner, at in sorted(item.members, key=lambda member: member[0]):
                if is_text and name == "lang":
                    self.tree.set(element, XML_LANG, inner, at)
                elif is_text and name == "value":
                    self.tree.write(element, inner, at)
                else:
                    self.keep(element, namespace, name, inner, at)


def _all_texts(value: JsonValue) -> JsonValue:
    """Unwrap texts that come as `lstrings`, without the one that is repeated beside that list."""
    if isinstance(value, JsonObject) and isinstance(texts := value.get("lstrings"), list):
        listed = [None, *(text.get("value") for text in texts if isinstance(text, JsonObject))]
        others = (
            other for _, other, _ in value.members if other is not texts and other not in listed
        )
        return [*texts, *others]
    return value
