"""Rewrite ISO/TS 14048 XML from other programs into lcigraph's own form.

The standard has no schema, so files differ in names, in order, and in what is an attribute.
Elements are changed in place, so that each keeps its line number for messages.

A *set* is a group of fields, such as 1.2 (an input or output). A *leaf* is the element of one
value, and a *void* is a value that is not stated. lcigraph's form has each field as a child
element, in the order of the field table.
"""

from lxml import etree

from lcigraph.formats.iso14048.names import fields_by_name, fold, referenced_key
from lcigraph.model.fields import Field, NodeClass
from lcigraph.read.xml import XML_LANG, XSI_NIL, Element, namespace_of, source_line

# The names and values of variables. They are paired by position, so empty elements must stay.
VARIABLE_FIELDS = frozenset(("1.1.6.6.2", "1.1.6.6.3", "1.2.13.2", "1.2.13.3"))
# A process's number and the references to it. They inherit no xml:lang, or they might not match.
_IDENTIFIERS = frozenset(("3.1", "1.1.6.4.1", "1.1.6.4.2.1", "1.1.6.4.2.4"))
_LAST_SETTABLE_LINE = 65534


def new_child(parent: Element, tag: str, text: str | None = None) -> Element:
    """Append a new element that has its parent's line number, and return it."""
    child = etree.SubElement(parent, tag)
    child.text = text
    child.sourceline = min(source_line(parent) or 0, _LAST_SETTABLE_LINE)  # type: ignore[misc]
    return child


def detach(element: Element) -> None:
    """Take an element out, but leave the text that follows it."""
    parent, before, tail = element.getparent(), element.getprevious(), element.tail
    if parent is None:
        return
    if tail and not tail.isspace():
        if before is None:
            parent.text = (parent.text or "") + tail
        else:
            before.tail = (before.tail or "") + tail
    element.tail = None
    parent.remove(element)


def put_in_order(element: Element, owner: NodeClass) -> None:
    """Sort an element's children as the field table lists them.

    The standard prescribes no order, so none is a fault. Variables keep theirs, at the end.
    """
    known, last = owner.content.elements, len(owner.content.fields)
    places = [field.position if (field := known.get(str(child.tag))) else last for child in element]
    if places != sorted(places):
        place_of = dict(zip(element, places, strict=True))
        element[:] = sorted(place_of, key=place_of.__getitem__)


def language_around(element: Element) -> str:
    """Return the `xml:lang` that an element inherits from its ancestors, or ""."""
    stated = (above.get(XML_LANG) for above in element.iterancestors())
    return next((language for language in stated if language is not None), "")


class Rewriter:
    """A rewriter that makes each known field a child element with lcigraph's tag for it.

    What it does not know stays as it is, and sets `left_unknown`.
    """

    def __init__(self) -> None:
        self.left_unknown = False

    def rewrite(self, element: Element, owner: NodeClass, tag: str, language: str) -> None:
        """Rewrite an element and all below it as a set of the class `owner`, under `tag`."""
        known, own_namespaces = (
            fields_by_name(owner),
            ("", namespace_of(element.tag), namespace_of(tag)),
        )
        _rename(element, tag)
        for name, text in element.items():
            field = known.get(fold(name)) if namespace_of(name) in own_namespaces else None
            if name == XML_LANG:
                language = text
            elif field and field.datatype:
                new_child(element, field.tag, text)
            else:
                self.left_unknown |= namespace_of(name) in own_namespaces
                continue
            del element.attrib[name]
        waiting = list(element)[::-1]
        while waiting:
            child = waiting.pop()
            field = owner.content.elements.get(str(child.tag))
            if field is None and namespace_of(child.tag) in own_namespaces:
                field = known.get(fold(child.tag))
            if field is None:
                waiting += self.unwrap_variable(child, known)[::-1]
            elif len(child) and field.repeatable and _is_list_of(child, field, known):
                waiting += _unwrapped(child)[::-1]
            elif field.part:
                self.rewrite(child, field.part, field.tag, language)
            else:
                _rewrite_leaf(child, field, language)
        if len(element) > 1:
            put_in_order(element, owner)

    def unwrap_variable(self, element: Element, known: dict[str, Field]) -> list[Element]:
        """Replace an element that wraps a variable by its name and value, and return those.

        Any other element stays, and the list is empty.
        """
        pair = {
            fold(member.name): member
            for member in known.values()
            if member.number in VARIABLE_FIELDS
        }
        inside = [fold(name) for name in (*element.attrib, *(child.tag for child in element))]
        is_pair = inside and len(set(inside)) == len(inside) and pair.keys() >= set(inside)
        if not is_pair or (element.text or "").strip():
            self.left_unknown = True
            return []
        children = {fold(child.tag): child for child in element}
        texts = {fold(name): text for name, text in element.items()}
        element[:] = [
            children[name] if name in children else new_child(element, field.tag, texts.get(name))
            for name, field in pair.items()
        ]
        return _unwrapped(element)


def _is_list_of(element: Element, field: Field, known: dict[str, Field]) -> bool:
    """Return whether an element only wraps a field's repeats, as `<sites>` does `<site>`."""
    if any(known.get(fold(child.tag)) is not field for child in element):
        return False
    has_text = any((text or "").strip() for text in (element.text, *(c.tail for c in element)))
    is_ambiguous = field.part and fold(element[0].tag) in fields_by_name(field.part)
    return not (has_text or element.attrib or is_ambiguous)


def _unwrapped(element: Element) -> list[Element]:
    """Replace an element by its children, and return them."""
    children = list(element)
    for child in children:
        element.addprevious(child)
    detach(element)
    return children


def _rename(element: Element, tag: str) -> None:
    """Set an element's tag. An empty one of another schema loses `xsi:nil`, which ours forbids."""
    if element.tag != tag and not (len(element) or (element.text or "").strip()):
        element.attrib.pop(XSI_NIL, None)
    element.tag = tag


def _rewrite_leaf(leaf: Element, field: Field, language: str) -> None:
    """Give a value's element its tag and its language, or remove it if it is void."""
    _rename(leaf, field.tag)
    if not (leaf.text or "").strip():
        _take_referenced_key(leaf)
        is_bare = not (leaf.text or "").strip() and not len(leaf)
        is_void = is_bare and all(name.startswith("{http://www.w3.org/") for name in leaf.attrib)
        if is_void and XSI_NIL not in leaf.attrib and field.number not in VARIABLE_FIELDS:
            detach(leaf)
            return
    if not field.is_multilingual:
        leaf.attrib.pop(XML_LANG, None)
    elif language and leaf.get(XML_LANG) is None and field.number not in _IDENTIFIERS:
        leaf.set(XML_LANG, language)


def _take_referenced_key(leaf: Element) -> None:
    """Make a leaf's text the number that it states under a dotted name, as 1.1.6.4 may."""
    keys = ("3.1", "1.2.1")
    if len(leaf) == 1 and referenced_key(leaf[0].tag) in keys:
        leaf.text = leaf[0].text
        detach(leaf[0])
    for name, text in leaf.items():
        if referenced_key(name) in keys and not (leaf.text or "").strip():
            leaf.text = text
            del leaf.attrib[name]
