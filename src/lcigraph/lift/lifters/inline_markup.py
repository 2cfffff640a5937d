"""Read a value that has elements inside, such as HTML pasted into a comment or an amount."""

import re

from lcigraph.model.fields import Field
from lcigraph.model.spelling import read_double
from lcigraph.read.xml import Element, local_name

_NUMBER_TYPES = ("double", "decimal", "integer")
_BLOCK = re.compile("p|div|li|tr|td|th|h[1-6]|hr|dt|dd|pre|blockquote")
_HTML = re.compile(f"{_BLOCK.pattern}|[abiu]|em|strong|span|font|su[bp]|br|[ou]l|table|html", re.I)
_SUPERSCRIPTS = dict(zip("0123456789+-−n", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻ⁿ", strict=True))


def has_inline_markup(element: Element) -> bool:
    """Whether the elements inside a value are markup of its text, rather than unknown fields.

    It is False for a tree that was built from JSON (a subclass of Element), which has no markup.
    """
    if not len(element) or type(element) is not Element:
        return False
    has_own_text = any((text or "").strip() for text in (element.text, *(c.tail for c in element)))
    return has_own_text or all(_HTML.fullmatch(local_name(child.tag)) for child in element)


def is_marked_up_number(field: Field, element: Element) -> bool:
    """Whether a number has markup inside. 2<sup>3</sup> may be 8, or 2 with a footnote."""
    assert field.datatype
    if not len(element):
        return False
    if field.datatype.base in _NUMBER_TYPES:
        return True
    # Some numbers are text to their schema, such as the results of an EPD.
    joined = "".join(map(str, element.itertext())).strip()
    return field.is_plain and not field.is_multilingual and read_double(joined) is not None


def text_of(field: Field, element: Element) -> str:
    """Return an element's value as text. A number keeps its markup, so that it is not misread."""
    if element.text and getattr(element, "has_keys", False):  # built from a JSON object
        return element.text
    return _with_tags(element) if is_marked_up_number(field, element) else _plain(element)


def _with_tags(element: Element) -> str:
    text = element.text or ""
    for child in element:
        name, inside = local_name(child.tag), _with_tags(child)
        text += (f"<{name}>{inside}</{name}>" if inside else f"<{name}/>") + (child.tail or "")
    return text


def _plain(element: Element) -> str:
    """Return the text without its markup, keeping line breaks and superscripts."""
    text = element.text or ""
    for child in element:
        name, inside = local_name(child.tag).lower(), _plain(child)
        if name == "br":
            inside += "\n"
        elif name == "sup":
            inside = _superscript(inside)
        elif _BLOCK.fullmatch(name):
            inside = f"\n{inside}\n"
        for piece in inside, child.tail or "":
            would_join_digits = text[-1:].isdecimal() and piece[:1].isdecimal()
            text += f" {piece}" if would_join_digits else piece
    return text


def _superscript(text: str) -> str:
    if _SUPERSCRIPTS.keys() >= set(text):
        return "".join(_SUPERSCRIPTS[character] for character in text)
    return f"^({text})" if any(map(str.isdigit, text)) else text
