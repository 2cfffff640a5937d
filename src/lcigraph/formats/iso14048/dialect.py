"""Rewriting others' XML into our form, in place, so that every element keeps its line."""

from lxml import etree

from lcigraph.formats.iso14048.names import fields_by_name, fold, referenced
from lcigraph.model.fields import Field, NodeClass
from lcigraph.read.xml import XML_LANG, XSI_NIL, Element, namespace_of, source_line

# Empty elements hold the place of a void in these parallel lists.
VARIABLE_FIELDS = frozenset(("1.1.6.6.2", "1.1.6.6.3", "1.2.13.2", "1.2.13.3"))
# They must equal each other, so they inherit no language.
_IDENTIFIERS = frozenset(("3.1", "1.1.6.4.1", "1.1.6.4.2.1", "1.1.6.4.2.4"))
_LAST_SETTABLE_LINE = 65534


def new_child(parent: Element, tag: str, text: str | None = None) -> Element:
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
    """The standard prescribes no order, so none is a fault. Variables keep theirs, at the end."""
    known, last = owner.content.elements, len(owner.content.fields)
    places = [field.position if (field := known.get(str(c.tag))) else last for c in element]
    if places != sorted(places):
        place_of = dict(zip(element, places, strict=True))
        element[:] = sorted(place_of, key=place_of.__getitem__)


def language_around(element: Element) -> str:
    stated = (above.get(XML_LANG) for above in element.iterancestors())
    return next((language for language in stated if language is not None), "")


class Rewriter:
    """Gives every known field its tag, as a child element. What is unknown is left as it is."""

    def __init__(self) -> None:
        self.left_something = False

    def rewrite(self, element: Element, owner: NodeClass, tag: str, language: str) -> None:
        known, own = fields_by_name(owner), ("", namespace_of(element.tag), namespace_of(tag))
        _rename(element, tag)
        for name, text in element.items():
            field = known.get(fold(name)) if namespace_of(name) in own else None
            if name == XML_LANG:
                language = text
            elif field and field.datatype:
                new_child(element, field.tag, text)
            else:
                self.left_something |= namespace_of(name) in own
                continue
            del element.attrib[name]
        waiting = list(element)[::-1]
        while waiting:
            child = waiting.pop()
            field = owner.content.elements.get(str(child.tag))
            if field is None and namespace_of(child.tag) in own:
                field = known.get(fold(child.tag))
            if field is None:
                waiting += self.variable(child, known)[::-1]
            elif len(child) and field.repeatable and _is_list_of(child, field, known):
                waiting += _unwrapped(child)[::-1]
            elif field.part:
                self.rewrite(child, field.part, field.tag, language)
            else:
                _rewrite_leaf(child, field, language)
        if len(element) > 1:
            put_in_order(element, owner)

    def variable(self, element: Element, known: dict[str, Field]) -> list[Element]:
        """The name and the value, where an element of the file's own holds them as a pair."""
        pair = {fold(f.name): f for f in known.values() if f.number in VARIABLE_FIELDS}
        inside = [fold(name) for name in (*element.attrib, *(child.tag for child in element))]
        is_pair = inside and len(set(inside)) == len(inside) and pair.keys() >= set(inside)
        if not is_pair or (element.text or "").strip():
            self.left_something = True
            return []
        children = {fold(child.tag): child for child in element}
        texts = {fold(name): text for name, text in element.items()}
        element[:] = [
            children[name] if name in children else new_child(element, field.tag, texts.get(name))
            for name, field in pair.items()
        ]
        return _unwrapped(element)


def _is_list_of(element: Element, field: Field, known: dict[str, Field]) -> bool:
    """As in `<sites><site>…</site><site>…</site></sites>`."""
    if any(known.get(fold(child.tag)) is not field for child in element):
        return False
    has_text = any((text or "").strip() for text in (element.text, *(c.tail for c in element)))
    is_ambiguous = field.part and fold(element[0].tag) in fields_by_name(field.part)
    return not (has_text or element.attrib or is_ambiguous)


def _unwrapped(element: Element) -> list[Element]:
    children = list(element)
    for child in children:
        element.addprevious(child)
    detach(element)
    return children


def _rename(element: Element, tag: str) -> None:
    """Our schema lets no element be nil, but another's may mark a void so."""
    if element.tag != tag and not (len(element) or (element.text or "").strip()):
        element.attrib.pop(XSI_NIL, None)
    element.tag = tag


def _rewrite_leaf(leaf: Element, field: Field, language: str) -> None:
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
    """Process contents may state the numbers that they point at under dotted names."""
    keys = ("3.1", "1.2.1")
    if len(leaf) == 1 and referenced(leaf[0].tag) in keys:
        leaf.text = leaf[0].text
        detach(leaf[0])
    for name, text in leaf.items():
        if referenced(name) in keys and not (leaf.text or "").strip():
            leaf.text = text
            del leaf.attrib[name]
