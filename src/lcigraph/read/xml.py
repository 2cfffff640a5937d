"""Parsing XML safely: nothing is fetched, and libxml2 bounds entities and depth."""

import io
import re
from collections.abc import Callable
from typing import Any, TypeAlias

from lxml import etree

from lcigraph.errors import InputError
from lcigraph.read.documents import Document
from lcigraph.read.encoding import decode_head, decoded, encoding_warnings, with_line_feeds
from lcigraph.read.unescaped import escape_bare

Element: TypeAlias = etree._Element  # noqa: SLF001 (lxml's documented name for the class)

XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
XSI = "{http://www.w3.org/2001/XMLSchema-instance}"
XSI_NIL = XSI + "nil"

# Leave collect_ids alone: turning it off makes libxml2 load external DTDs.
OPTIONS = {
    "encoding": "utf-8",
    "resolve_entities": "internal",
    "no_network": True,
    "load_dtd": False,
    "remove_comments": True,
    "remove_pis": True,
}
_DECLARATION = re.compile(r"[\s\ufeff]*<\?xml\s[^>]*\?>")
PLAIN_START = re.compile(rb"""<\?xml version=["']1\.0["'](?: encoding=["'](?i:utf-8)["']|\s*\?>)""")
_POSITION = re.compile(r",? line \d+, column \d+.*", re.DOTALL)
_CAUSES = {
    "xmlParseEntityRef: no name": "a bare & must be written as &amp;",
    "EntityRef: expecting ';'": "a bare & must be written as &amp;",
    "StartTag: invalid element name": "a bare < must be written as &lt;",
    "invalid Char value": "it has a control character, which XML forbids: delete it",
    "invalid xmlChar value": "it has a control character, which XML forbids: delete it",
}
_LIMITS = {
    "Excessive depth": "elements are nested more than 256 deep",
    "amplification": "its entities expand to many times the size of the file",
    "Text node too long": "one text is longer than 10 MB",
    "Buffer size limit": "one tag or text is longer than 10 MB",
}


def new_parser() -> etree.XMLParser:
    """Return a parser for UTF-8 that fetches nothing, and drops comments."""
    return etree.XMLParser(**OPTIONS)  # type: ignore[call-overload,no-any-return]


def as_utf8(data: bytes, document: Document) -> tuple[bytes, str]:
    """Return the XML in UTF-8, and the encoding if it had to be guessed.

    The declaration is removed, but every line stays where it was.
    """
    text, guess = decoded(data, document.name)
    text = with_line_feeds(text).rstrip("\0\x1a")
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    return text.encode(), guess


def parse(
    data: bytes, document: Document, parser: etree.XMLParser
) -> tuple[Element, list[InputError]]:
    """Return the root element, and a warning for whatever had to be guessed."""
    return parse_with(data, document, lambda utf8: etree.fromstring(utf8, parser))


def parse_with(
    data: bytes, document: Document, root_of: Callable[[bytes], Element]
) -> tuple[Element, list[InputError]]:
    """Like `parse`, but `root_of` makes the tree from UTF-8.

    It is called again if it fails: after decoding, and after escaping any bare < and &.
    """
    if PLAIN_START.match(data):
        try:
            return root_of(data), []
        except etree.XMLSyntaxError:
            pass  # perhaps not the UTF-8 that it claims to be
    data, guess = as_utf8(data, document)
    warnings = encoding_warnings(guess, document.name)
    try:
        try:
            return root_of(data), warnings
        except etree.XMLSyntaxError:
            escaped = io.BytesIO()
            if not (bare := escape_bare(data, escaped.write, document)):
                raise
            return root_of(escaped.getvalue()), warnings + bare
    except etree.XMLSyntaxError as error:
        raise _syntax_problem(error, document) from error


def _syntax_problem(error: etree.XMLSyntaxError, document: Document) -> InputError:
    message = _POSITION.sub("", error.msg).strip()
    line = (error.lineno or 1) + document.line_offset
    for sign, limit in _LIMITS.items():
        if sign in message:
            return InputError(document.name, limit, line)
    cause = next((plain for sign, plain in _CAUSES.items() if sign in message), message)
    if "Entity" in cause and "not defined" in cause:
        cause += " (entities from other files are never read)"
    return InputError(document.name, f"not well-formed XML: {cause}", line)


def parse_start(head: bytes) -> Element | None:
    """Parse as much of a large document's tree as its first bytes give."""
    parser = etree.XMLParser(recover=True, **OPTIONS)  # type: ignore[call-overload]
    text = decode_head(head)
    try:
        return etree.fromstring(_DECLARATION.sub("", text, 1).encode(), parser)  # type: ignore[no-any-return]
    except etree.XMLSyntaxError:
        return None


def source_line(origin: Any) -> int | None:
    """Return the line of an element, or of any other origin that has one."""
    line: int | None = getattr(origin, "sourceline", None)
    # From line 65535 on, libxml2 gives the line on which the element's next text ends, so take that
    # text's lines off. Our subclasses of Element keep exact lines themselves.
    if line and line >= 65535 and type(origin) is Element:
        line -= (origin.text or ("" if len(origin) else origin.tail) or "").count("\n")
    return line


def local_name(tag: object) -> str:
    """Return the name of a tag such as `{namespace}name`, without its namespace."""
    return str(tag).rpartition("}")[2]


def namespace_of(tag: object) -> str:
    """Return the namespace of a tag such as `{namespace}name`, or an empty string."""
    return str(tag).rpartition("}")[0].lstrip("{")
