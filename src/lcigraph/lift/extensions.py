"""Looking into what a record keeps beyond its table."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from lcigraph.lift.record import Record

# Not a parser, since RDF that was edited may hold XML that is no longer well-formed.
_ELEMENT = re.compile(r"<(?:[\w.-]+:)?([\w.-]+)([^<>]*)>([^<]*)")
_ATTRIBUTE = re.compile(r'([\w.:-]+)="([^"]*)"')


class Stray(NamedTuple):
    name: str  # without its namespace
    text: str


def stray_fields(record: Record) -> Iterator[Stray]:
    """Every element, attribute, key or column. An element without text gives its first id."""
    for extension in record.core.parts.get("extension", ()):
        if name := extension.text("attribute"):
            yield Stray(name.rpartition("}")[2], extension.text("text"))
        for name, inside_tag, text in _ELEMENT.findall(extension.text("xml")):
            attributes = [
                Stray(key, html.unescape(value)) for key, value in _ATTRIBUTE.findall(inside_tag)
            ]
            ids = (value for key, value in attributes if key.lower().endswith("id"))
            yield Stray(name, html.unescape(text).strip() or next(ids, ""))
            yield from (Stray(key.rpartition(":")[2], value) for key, value in attributes)
