"""Find access terms in the fields of a record that its field table does not know.

A publisher may mark a data set as confidential in an element or a property of their own making.

Such unknown content is kept with the record as *extensions*. *Access terms* say who may use the
data. A *field table* lists the fields that a format defines.
"""

import html
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lcigraph.lift.record import Record
from lcigraph.model.access import Access, combined, field_sort, markings, read_field
from lcigraph.model.namespaces import FIX
from lcigraph.model.ntriples import parse_literal
from lcigraph.model.spelling import read_language
from lcigraph.read.rdf_graph import local_name

MOVED, ORIGINAL = "from", "originalOf"  # the attributes with which `fix` names a field's place

_FIX_PREFIX = re.compile(rf'xmlns:([\w.-]+)="{re.escape(FIX)}"')
# Not a parser, since RDF that was edited may hold XML that is no longer well-formed.
_ELEMENT = re.compile(r"<((?:[\w.-]+:)?([\w.-]+))([^<>]*)>([^<]*)")
_ATTRIBUTE = re.compile(r'([\w.:-]+)="([^"]*)"')
_MEMBER = re.compile(r'"([^"]+)": \[?("[^"]*"|\w+)')  # of JSON, at any depth
_TAG = re.compile(r"<[^<>]*>")
_SAYS_NOTHING = re.compile(r"xml.*|type")  # attributes that even an empty reference has


class UnknownField(NamedTuple):
    """The name and text of a field that no field table has."""

    name: str  # without its namespace
    text: str
    language: str = ""


def stray_fields(record: Record) -> Iterator[UnknownField]:
    """Yield the unknown elements, attributes, keys, columns and loose text that a record kept."""
    for extension in record.core.parts.get("extension", ()):
        if text := extension.text("text"):
            yield UnknownField(extension.text("attribute").rpartition("}")[2], text)
            yield from (UnknownField(*member) for member in _MEMBER.findall(text))
        yield from fields_in(extension.text("xml"))


def further_fields(record: Record) -> Iterator[UnknownField]:
    """Yield what a record's RDF says in other vocabularies.

    A licence that is only an IRI is left out, since it tells too little without its label.
    """
    for predicate, term in record.further:
        name = local_name(predicate)
        if term.startswith('"'):
            yield UnknownField(name, *parse_literal(term))
        elif field_sort(name) not in ("", "licence") and not term.startswith(f"<{record.iri}#"):
            yield UnknownField(name, local_name(term).replace("_", " "))


def fields_in(xml: str) -> Iterator[UnknownField]:
    """Yield the elements and attributes of a piece of XML, at any depth."""
    for prefix in set(_FIX_PREFIX.findall(xml)):  # drop the attributes that `fix` has added
        xml = re.sub(rf' {re.escape(prefix)}:(?:{MOVED}|{ORIGINAL})="[^"]*"', "", xml)
    for element in _ELEMENT.finditer(xml):
        tag, name, inside_tag, text = element.groups()
        attributes = dict(_ATTRIBUTE.findall(inside_tag))
        if field_sort(name):  # its answer may stand in elements below it, or in attributes
            is_empty = inside_tag.endswith("/")
            end = element.end(3) if is_empty else xml.find(f"</{tag}>", element.end())
            inner = xml[element.end(3) + 1 : end]
            stated = _ATTRIBUTE.findall(inside_tag + inner)
            values = (value for key, value in stated if not _SAYS_NOTHING.fullmatch(key))
            text = _TAG.sub(" ", inner).strip() or " ".join(values)
        language = read_language(attributes.get("xml:lang", "")) or ""
        yield UnknownField(name, html.unescape(text).strip(), language)
        if "name" in attributes:  # as in <property name="Confidential" value="yes"/>
            answer = attributes.get("value") or text
            yield UnknownField(attributes["name"], html.unescape(answer).strip())
        for key, value in attributes.items():
            if key != "name" or not field_sort(value):
                yield UnknownField(key.rpartition(":")[2], html.unescape(value))


def access_in(fields: Iterable[UnknownField]) -> Access:
    """Return the access terms that unknown fields state, by their names or by their texts."""
    return combined(
        read_field(sort, text, language) if (sort := field_sort(name)) else markings(text)
        for name, text, language in fields
    )
