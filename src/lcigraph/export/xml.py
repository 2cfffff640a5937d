"""Write a record's nodes as XML elements, in the schema order that their field table gives.

A *field table* describes a format's elements and attributes. A *part* is a nested element with a
node of its own; a *section* is one whose values the enclosing node holds. `Remarks` supplies what
the original file had beyond the table: odd spellings, unknown elements and attributes (*extra*),
and value elements that were kept whole as XML (*leaves*).
"""

import re
from collections.abc import Mapping
from functools import lru_cache

from lcigraph.export.xml_extras import Remarks
from lcigraph.model.fields import Content, Field
from lcigraph.model.iris import key_of
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.read.xml import Element

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_XML = "http://www.w3.org/XML/1998/namespace"
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {
    character: f"&#{ord(character)};" for character in "\t\n\r"
}
_NOT_IN_XML = r"\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
_IN_TEXT = re.compile(rf"[&<>\r{_NOT_IN_XML}]")
_IN_ATTRIBUTE = re.compile(rf'[&<>"\t\n\r{_NOT_IN_XML}]')


def write_xml(
    node: Node,
    tag: str,
    prefixes: Mapping[str, str],
    remarks: Remarks,
    attributes: Mapping[str, str] | None = None,
) -> str:
    """Return a node as one element, which declares the namespaces that it uses.

    `prefixes` is by namespace; the element's own is the default one. `attributes` are added to it.
    """
    writer = _Writer(prefixes, remarks)
    tag = remarks.tag(node, "") or tag
    name, start, default = writer.start(tag, "", own=True)
    stated, body = writer.inside(node, node.node_class.content, "", "\n", default)
    added = "".join(writer.attribute(*pair) for pair in (attributes or {}).items())
    declared = "".join(
        f' xmlns:{prefix}="{_attribute_text(namespace)}"'
        for namespace, prefix in sorted(writer.used.items(), key=lambda pair: pair[1])
    )
    return _element(name, start + declared + stated + added, body) + "\n"


def without_forbidden_characters(text: str) -> str:
    """Return the text with U+FFFD in place of each character that XML forbids."""
    return re.sub(f"[{_NOT_IN_XML}]", "\ufffd", text)


def _escaped(match: re.Match[str]) -> str:
    return _ESCAPES.get(match[0], "\ufffd")  # XML has no way to write most control characters


def _text(text: str) -> str:
    return _IN_TEXT.sub(_escaped, text)


def _attribute_text(text: str) -> str:
    return _IN_ATTRIBUTE.sub(_escaped, text)


def _element(name: str, start: str, body: str) -> str:
    return f"<{start}>{body}</{name}>" if body else f"<{start}/>"


@lru_cache(maxsize=256)
def _language(tag: str) -> str:
    """Return the xml:lang attribute, with the capitals that RDF dropped: zh-CN, sr-Latn."""
    first, *others = tag.split("-")
    cased = ({2: part.upper(), 4: part.title()}.get(len(part), part) for part in others)
    return f' xml:lang="{"-".join([first, *cased])}"'


def _spelling(field: Field, value: Value) -> str:
    """Return a value as XML spells it. A link is its id alone, so the base IRI does not matter."""
    return key_of(value.text) if field.is_link else value.written


class _Writer:
    """Writes elements as text, and collects the namespaces that they use.

    In its methods, `line` is an element's line break and indentation, and `default` the namespace
    in force.
    """

    def __init__(self, prefixes: Mapping[str, str], remarks: Remarks) -> None:
        self.prefixes, self.remarks = prefixes, remarks
        self.used: dict[str, str] = {}

    def start(self, tag: str, default: str, own: bool = False) -> tuple[str, str, str]:
        """Return an element's name, the start of its start tag, and its default namespace.

        `own` makes its namespace the default one, instead of giving it a prefix.
        """
        namespace, _, name = tag.rpartition("}")
        namespace = namespace[1:]
        if namespace == default:
            return name, name, default
        if own or not namespace:
            return name, f'{name} xmlns="{_attribute_text(namespace)}"', namespace
        name = f"{self.prefix(namespace)}:{name}"
        return name, name, default

    def prefix(self, namespace: str) -> str:
        if namespace not in self.used:
            if namespace == _XML:
                return "xml"
            self.used[namespace] = self.prefixes.get(namespace) or f"ns{len(self.used)}"
        return self.used[namespace]

    def attribute(self, tag: str, text: str) -> str:
        if tag[0] == "{":
            namespace, _, name = tag[1:].rpartition("}")
            tag = f"{self.prefix(namespace)}:{name}"
        return f' {tag}="{_attribute_text(text)}"'

    def value(self, node: Node, field: Field, value: Value) -> str:
        return self.remarks.written_as(node, field, value) or _spelling(field, value)

    def inside(
        self, node: Node, content: Content, path: str, line: str, default: str
    ) -> tuple[str, str]:
        """Return the attributes and the body of a node's element, or of one of its sections."""
        extra = self.remarks.extra(node, path)
        attributes = text = ""
        for tag, field in content.attributes.items():
            if values := node.values.get(field.key):
                written = self.remarks.tag(node, field.path) or tag
                attributes += self.attribute(written, self.value(node, field, values[0]))
        if content.text and (values := node.values.get(content.text.key)):
            text = _text(self.value(node, content.text, values[0]))

        inner = line + "  "
        children: list[str] = []
        is_empty = True
        for field in content.elements.values():
            if extra and field in extra.instead:
                children += (self.foreign(kept, inner, default) for kept in extra.instead[field])
            elif field.section:
                name, start, below = self.start(
                    self.remarks.tag(node, field.path) or field.tag, default
                )
                stated, body = self.inside(node, field.section, field.path, inner, below)
                if stated or body:
                    children.append(_element(name, start + stated, body))
                else:
                    if field.required:
                        children.append(f"<{start}/>")
                    continue
            elif field.key in node.values or field.key in node.parts:
                children += self.occurrences(node, field, inner, default)
            elif kept_leaves := self.remarks.leaves(node, field):
                children += (self.foreign(leaf, inner, default) for leaf, _ in kept_leaves)
            else:
                continue
            is_empty = False
        if node.parts and not path:
            children += self.parallel_lists(node, inner, default)

        if extra:
            attributes += "".join(self.attribute(*pair) for pair in extra.attributes.items())
            children += (self.foreign(unknown, inner, default) for unknown in extra.elements)
            text = text or _text(extra.first_text)
            if extra.later_text:
                if not children and content.elements:  # this text must follow an element
                    children.append(f"<{self.start(next(iter(content.elements)), default)[1]}/>")
                children.append(_text(extra.later_text))
        elif is_empty and path and not attributes:
            return "", text  # omit a section that has only empty required sections
        return attributes, text + inner + inner.join(children) + line if children else text

    def parallel_lists(self, node: Node, line: str, default: str) -> list[str]:
        """Write the parts that have no element of their own, such as a name with its value.

        An empty element holds the place of a missing value.
        """
        written: list[str] = []
        for parts in node.parts.values():
            if not (parts and parts[0].field and parts[0].field.name == "-"):
                continue
            for part in parts:
                for field in part.node_class.content.elements.values():
                    if field.key in part.values:
                        written += self.occurrences(part, field, line, default)
                    else:
                        written.append(f"<{self.start(field.tag, default)[1]}/>")
        return written

    def occurrences(self, node: Node, field: Field, line: str, default: str) -> list[str]:
        """Write one element for each part or value that a node has for the field."""
        name, start, below = self.start(self.remarks.tag(node, field.path) or field.tag, default)
        written = []
        if field.part:
            for part in node.parts[field.key]:
                stated, body = self.inside(part, field.part.content, "", line, below)
                written.append(_element(name, start + stated, body))
            return written
        kept = self.remarks.leaves(node, field)
        for value in node.values[field.key]:
            if kept and (own := self.remarks.leaves_of(kept, field, value)):
                written += (self.foreign(leaf, line, default) for leaf in own)
            elif value.text or all(read for _, read in kept):
                stated = start + _language(value.language) if value.language else start
                written.append(_element(name, stated, _text(self.value(node, field, value))))
        written += (self.foreign(leaf, line, default) for leaf, read in kept if read is None)
        return written

    def foreign(self, element: Element, line: str, default: str) -> str:
        """Write an element that the graph holds as XML. Mixed content is not indented."""
        name, start, below = self.start(str(element.tag), default)
        start += "".join(self.attribute(*pair) for pair in element.items())
        is_mixed = element.text or any(child.tail for child in element)
        line = "" if is_mixed or not len(element) else line
        inner = line and line + "  "
        children = (
            inner + self.foreign(child, inner, below) + _text(child.tail or "") for child in element
        )
        return _element(name, start, _text(element.text or "") + "".join(children) + line)
