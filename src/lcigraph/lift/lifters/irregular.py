"""Handle XML that departs from its field table: keep the content, and leave a note.

Content that no field can hold becomes an *extension* in the core layer, so that an export can write
it back. `validate` reports the notes.

A *lifter* is the reader that calls this module, and the *core layer* is the `lci:` part of a
record. A *note* records a flaw under the id of a validation rule.
"""

from difflib import get_close_matches
from functools import lru_cache

from lxml import etree

from lcigraph.lift.lifters.namespaces import (
    attribute_meant,
    field_meant,
    is_idle_nil,
    is_welcome,
    is_welcome_attribute,
)
from lcigraph.lift.record import Note, Record
from lcigraph.model.fields import Content, Field
from lcigraph.model.spelling import read_language
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, sort_key
from lcigraph.read.xml import XML_LANG, XSI_NIL, Element, local_name, namespace_of

_LOOSE_TEXT = "<{}> has loose text in it, but may contain only elements."


def portable_xml(element: Element) -> str:
    """Return an element as text that does not depend on the file's prefixes or indentation."""
    return etree.tostring(_copy(element, None), encoding="unicode")


def _copy(element: Element, parent: Element | None) -> Element:
    attributes = dict(sorted(element.items()))
    if parent is None:
        copy = etree.Element(element.tag, attributes)
    else:
        copy = etree.SubElement(parent, element.tag, attributes)
    is_mixed = len(element) and bool(_text_between(element))
    copy.text = element.text if is_mixed else (element.text or "").strip() or None
    for child in element.iterchildren("*"):
        _copy(child, copy).tail = child.tail if is_mixed else None
    return copy


def _text_between(element: Element, skip_first: bool = False) -> str:
    pieces = [None if skip_first else element.text, *(child.tail for child in element)]
    return " ".join(piece.strip() for piece in pieces if piece and not piece.isspace())


def _below(path: str, name: str) -> str:
    return f"{path}/{name}" if path else name


def _namesakes(element: Element, node: Node, field: Field) -> list[Element]:
    """Return all children of the element's parent that are read as this field."""
    parent = element.getparent()
    if parent is None:
        return [element]
    above = node.node_class.by_path.get(field.path.rpartition("/")[0])
    content = above.section if above and above.section else node.node_class.content
    siblings = parent.iterchildren(f"{{*}}{field.name}")
    return [sibling for sibling in siblings if field_meant(sibling, content) is field]


def _has_empty_tag(value: Value) -> bool:
    return not value.language and value.origin.get(XML_LANG) == ""


def _refusal(tag: str, element: Element) -> str:
    """Return the message that says why an attribute must not stand on an element."""
    name, owner = local_name(tag), local_name(element.tag)
    if tag == XSI_NIL:
        return f"xsi:nil says that <{owner}> is void, but it has content, which is read."
    origin = f" of the namespace {namespace}" if (namespace := namespace_of(tag)) else ""
    return f"The attribute {name}{origin} is not allowed in <{owner}>."


@lru_cache(maxsize=1024)
def _suggestion(name: str, content: Content) -> str:
    fields = content.attributes if name.startswith("@") else content.elements
    close = get_close_matches(name, [field.name for field in fields.values()], 1, 0.75)
    return f" Did you mean {close[0]}?" if close else ""


class Irregularities:
    """Notes the flaws that a lifter meets in one record. Call `finish` when the lifter is done."""

    def __init__(self, record: Record) -> None:
        self.record = record
        # The next three are keyed by node and field.
        # The elements of a field after its first one.
        self.repeats: dict[tuple[Node, Field], list[Element]] = {}
        # An element that was respelt, has markup or attributes, or is in the wrong namespace.
        self.uneven: dict[tuple[Node, Field], Element] = {}
        # An element that is to be kept as XML, with its siblings of the same name.
        self.kept_whole: dict[tuple[Node, Field], Element] = {}

    def note(
        self,
        rule: str,
        node: Node,
        field: Field,
        message: str,
        origin: Element,
        written_as: str = "",
        read_as: str = "",
        in_graph: bool = True,
    ) -> None:
        """Note a flaw of a known field, under a rule of that field's vocabulary."""
        rule = f"{field.vocabulary}/{rule}"
        note = Note(rule, node, field.path, message, origin, written_as, read_as)
        self.record.note(note, in_graph)

    def unknown(self, node: Node, path: str, message: str, origin: Element, text: str) -> None:
        """Note content that the field table does not allow at this path."""
        rule = f"{node.node_class.vocabulary}/unknown"
        self.record.note(Note(rule, node, path, message, origin, text))

    def wrong_namespace(self, node: Node, field: Field, origin: Element, tag: str) -> None:
        name, right = local_name(tag), namespace_of(field.tag)
        message = f"{name} belongs in the namespace {right}. It is read all the same."
        self.note("namespace", node, field, message, origin, tag)

    def unknown_attribute(
        self, node: Node, content: Content, path: str, element: Element, tag: str
    ) -> Field | None:
        """Return the field meant, if only the namespace is wrong. Else keep the attribute."""
        text = element.get(tag, "").strip()
        field = attribute_meant(tag, content)
        if text and field and field.key not in node.values and field.tag not in element.attrib:
            self.wrong_namespace(node, field, element, tag)
            return field
        if self.idle_nil(node, path, element, tag, is_refused=not content.takes_anything):
            return None
        if text:
            self.record.remark("extension", node, path, attribute=tag, text=text)
        is_hollow = content.needs_element and not len(element)  # `empty_section` notes that
        if not (
            is_welcome_attribute(tag, str(element.tag), content) or (is_hollow and tag == XML_LANG)
        ):
            name = "@" + local_name(tag)
            message = _refusal(tag, element) + _suggestion(name, content)
            self.unknown(node, _below(path, name), message, element, text)
        return None

    def idle_nil(
        self, node: Node, path: str, element: Element, tag: str, is_refused: bool = True
    ) -> bool:
        """Whether the attribute is an `xsi:nil` that carries no data. It is noted, but not kept."""
        has_content = bool(len(element) or (element.text or "").strip())
        if not is_idle_nil(tag, element.get(tag, ""), has_content):
            return False
        if is_refused:
            message = f"The schema allows no xsi:nil in <{local_name(element.tag)}>. Remove it."
            rule = f"{node.node_class.vocabulary}/unknown"
            note = Note(rule, node, _below(path, "@nil"), message, element, element.get(tag, ""))
            self.record.note(note, in_graph=False)
        return True

    def unknown_element(
        self, node: Node, content: Content, path: str, element: Element
    ) -> Field | None:
        """Return the field meant, if only the namespace is wrong. Else keep the element."""
        if not isinstance(element.tag, str):
            return None
        name = local_name(element.tag)
        parent = element.getparent()
        assert parent is not None
        if field := field_meant(element, content):
            self.wrong_namespace(node, field, element, element.tag)
            self.uneven[node, field] = element
            return field
        self.record.remark("extension", node, path, xml=portable_xml(element))
        if not is_welcome(element.tag, str(parent.tag), content):
            message = f"<{name}> is not allowed in <{local_name(parent.tag)}>."
            message += _suggestion(name, content)
            self.unknown(node, _below(path, name), message, element, (element.text or "").strip())
        return None

    def stray_text(self, node: Node, content: Content, path: str, element: Element) -> None:
        """Keep and note text that stands between elements."""
        text = _text_between(element, skip_first=content.text is not None)
        if text:
            first = "" if content.text else (element.text or "").strip()
            if first:
                self.record.remark("extension", node, _below(path, "text()"), text=first)
            if later := _text_between(element, skip_first=True):
                self.record.remark("extension", node, path, text=later)
            message = _LOOSE_TEXT.format(local_name(element.tag))
            self.unknown(node, path, message, element, text)

    def text_as_extension(self, node: Node, field: Field, element: Element) -> None:
        """Keep and note text in a section for extensions.

        Some publishers use `other` as a text field, once in each language.
        """
        self.kept_whole[node, field] = element
        message = _LOOSE_TEXT.format(field.name)
        self.unknown(node, field.path, message, element, (element.text or "").strip())

    def leaf_with_extras(
        self, node: Node, field: Field, leaf: Element, attributes: list[str], value: Value | None
    ) -> None:
        """Keep as XML a value's element that has more than text, and note what is not allowed."""
        extension = self.record.remark("extension", node, field.path, xml=portable_xml(leaf))
        self.uneven[node, field] = leaf
        if value:
            self.record.add(extension, "replaces", value.text, value.language)
        for tag in attributes:
            self.unknown(node, f"{field.path}/@{local_name(tag)}", _refusal(tag, leaf), leaf, "")
        if len(leaf):
            self.markup_inside(node, field, leaf)

    def markup_inside(self, node: Node, field: Field, element: Element) -> None:
        outer, inner = local_name(element.tag), local_name(element[0].tag)
        message = f"<{outer}> may contain only text, but has <{inner}> in it."
        self.unknown(node, field.path, message, element, "")

    def language(self, node: Node, field: Field, tag: str, leaf: Element) -> str | None:
        """Return a language tag as RDF spells it, or None if it is not valid. Note any flaw."""
        language = read_language(tag)
        if language is None:
            message = f'"{tag}" is no language tag. Use a code such as en or zh-CN.'
            self.note("language", node, field, message, leaf, tag)
        elif language != tag.strip().lower():
            message = f'The language tag "{tag}" is read as "{language}". Write it with a hyphen.'
            self.note("spelling", node, field, message, leaf, tag, in_graph=False)
        return language

    def misplaced(self, node: Node, field: Field, previous: Field, element: Element) -> None:
        message = f"{field.name} comes after {previous.name}, but belongs before it."
        self.note("order", node, field, message, element)

    def missing(self, node: Node, field: Field, parent: Element) -> None:
        message = f"{field.name} is missing from {local_name(parent.tag)}, which must have it."
        self.note("incomplete", node, field, message, parent)

    def empty(self, node: Node, field: Field, origin: Element) -> None:
        """Note an empty value, unless the field allows one or a shape reports it as missing."""
        if field.free_length >= 0:  # free text, which may be empty
            return
        if not field.required or field.conditional:
            rule = "incomplete" if field.required else "empty"
            advice = "Give it a value." if field.required else "Give it a value or leave it out."
            self.note(rule, node, field, f"{field.name.lstrip('@')} is empty. {advice}", origin)

    def empty_section(self, node: Node, field: Field, element: Element) -> None:
        message = f"<{field.name}> is empty, which schema validators refuse. Remove it."
        self.note("empty", node, field, message, element, in_graph=False)

    def padded(self, node: Node, field: Field, raw: str, origin: Element) -> None:
        if field.refuses_spaces(raw):
            message = "The value has spaces around it, which schema validators refuse. Remove them."
            self.note("spelling", node, field, message, origin, raw, in_graph=False)

    def respelt(self, node: Node, field: Field, text: str, proper: str, origin: Element) -> None:
        message = f'"{text}" is read as "{proper}". Write it so.'
        self.note("spelling", node, field, message, origin, text, proper)
        if field.name == local_name(origin.tag):
            self.uneven[node, field] = origin

    def repeat(self, node: Node, field: Field, element: Element) -> None:
        """Remember a further element of the same field, for `finish` to judge."""
        self.repeats.setdefault((node, field), []).append(element)

    def finish(self) -> None:
        """Note forbidden repeats, drop equal values and record the order, since RDF holds sets."""
        if self.repeats or self.uneven or self.kept_whole:
            self.keep_whole()
        for (node, field), again in self.repeats.items():
            values = node.values.get(field.key, [])
            distinct: dict[str, Value] = {}
            for value in values:
                distinct.setdefault(value.statement, value)
            if not field.repeatable and len(distinct) < 2:
                times = f"{len(again) + 1} times" if again[1:] else "twice"
                message = f"<{field.name}> appears {times} here, and only one is allowed."
                text = values[0].text if values else ""
                self.note("repeated", node, field, message, again[0], text)
            elif field.per_language:
                self.repeated_language(node, field, values)
            if values:
                node.values[field.key] = kept = list(distinct.values())
                self.keep_order(node, field, kept)

    def keep_whole(self) -> None:
        """Keep a repeated field's elements as XML too, where RDF would merge them.

        RDF holds equal values once. So an export could not write back, say, both 7 and 007, or two
        elements of which one had a misspelt name.
        """
        for (node, field), again in self.repeats.items():
            if field.per_language and any(map(_has_empty_tag, node.get(field.key))):
                self.kept_whole[node, field] = again[0]
            numbers = [] if field.is_plain else node.get(field.key)
            # 7 and 007 are two statements, but one in a store.
            if field.section or len(set(map(sort_key, numbers))) < len({v.text for v in numbers}):
                self.kept_whole[node, field] = again[0]
        for (node, field), element in self.uneven.items():
            tags = [sibling.tag for sibling in _namesakes(element, node, field)]
            texts = {value.statement for value in node.get(field.key)}
            may_merge = field.datatype and not (field.is_plain and len(texts) == len(tags))
            if len(tags) > 1 and (may_merge or len(set(tags)) > 1):
                self.kept_whole[node, field] = element
        for (node, field), element in self.kept_whole.items():
            above = field.path.rpartition("/")[0]
            for sibling in _namesakes(element, node, field):
                self.record.remark("extension", node, above, xml=portable_xml(sibling))

    def repeated_language(self, node: Node, field: Field, values: list[Value]) -> None:
        """Note two texts in one language that SHACL would miss, as they are equal or untagged."""
        firsts: dict[str, Value] = {}
        for value in values:
            is_tagged = value.language or _has_empty_tag(value)
            language = value.language if is_tagged else field.untagged_language
            first = value if language is None else firsts.setdefault(language, value)
            is_visible = first.language and value.language and first.text != value.text
            if first is not value and not is_visible:
                message = f"<{field.name}> appears twice in one language, and only one is allowed."
                self.note("repeated", node, field, message, value.origin, value.text)

    def keep_order(self, node: Node, field: Field, values: list[Value]) -> None:
        """Record the order of a field's values, unless they are sorted already."""
        order = sorted(range(len(values)), key=lambda index: sort_key(values[index]))
        if order != list(range(len(values))):
            ranks = sorted(range(len(values)), key=order.__getitem__)
            self.record.remark("valueOrder", node, field.path, ranks=" ".join(map(str, ranks)))
