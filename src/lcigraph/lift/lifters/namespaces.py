"""Decide which field an XML name in the wrong namespace means, and which unknown ones may stay.

The XML reader, `fix` and the XML writer share these rules, so that they agree. A *field table*
lists a format's elements and attributes, and a `Content` has those allowed inside one element.
"""

import math
from collections.abc import Iterable
from functools import cache
from typing import Protocol

from lcigraph.model.fields import FOREIGN, Content, Field
from lcigraph.model.vocabulary import vocabularies, vocabulary
from lcigraph.read.xml import XSI, XSI_NIL, Element, local_name, namespace_of

# Attributes meant for schema validators. They are allowed on any element, and carry no data.
SCHEMA_HINTS = frozenset(
    XSI + name for name in ("schemaLocation", "noNamespaceSchemaLocation", "type")
)


class Tagged(Protocol):
    """An XML element, of lxml's tree or of that of the repairs."""

    @property
    def tag(self) -> object: ...

    def items(self) -> Iterable[tuple[str, str]]: ...


def _is_added(field: Field) -> bool:
    """Whether a field is from a table that only extends another, such as that of EPDs."""
    return not vocabulary(field.vocabulary).records


def is_ours(tag: str) -> bool:
    """Whether a tag has no namespace, or one that a field table has."""
    return not tag.startswith("{") or tag[1:].partition("}")[0] in usual_prefixes()


def is_foreign(tag: str, owner: str) -> bool:
    """Whether a tag has a namespace, and another one than `owner`, the element around it."""
    namespace, brace, _ = tag.rpartition("}")
    return bool(brace) and not owner.startswith(namespace + brace)


def is_welcome(tag: str, owner: str, content: Content) -> bool:
    """Whether an element that is no field may stand in the element `owner`."""
    return content.takes_anything or (content.is_open and is_foreign(tag, owner))


def is_welcome_attribute(tag: str, owner: str, content: Content) -> bool:
    """Whether an attribute that is no field may stand on an element."""
    if content.takes_anything:
        return True
    if tag == XSI_NIL or not is_foreign(tag, owner):  # no element of these schemas may be nil
        return False
    return content.open_attributes in (FOREIGN, namespace_of(tag))


def is_idle_nil(tag: str, text: str, has_content: bool) -> bool:
    """Whether an attribute is an `xsi:nil` that can be dropped without losing anything.

    Only xsi:nil="true" on an element with content cannot, since it contradicts that content.
    """
    return tag == XSI_NIL and not (has_content and text.strip() in ("true", "1"))


@cache
def usual_prefixes() -> dict[str, str]:
    """Return the prefix of every XML namespace that a field table has."""
    return {ns: prefix for table in vocabularies() for prefix, ns in table.xml_namespaces.items()}


def _may_be(element: Tagged, field: Field) -> bool:
    """Whether an element among extensions is this field: a name like "amount" may be anybody's.

    It must have no unknown namespace, and all the attributes that the field requires.
    """
    attributes = field.part.content.attributes.values() if field.part else ()
    needed = {attribute.name[1:] for attribute in attributes if attribute.required}
    return is_ours(str(element.tag)) and needed <= {local_name(tag) for tag, _ in element.items()}


def field_meant(element: Tagged, content: Content) -> Field | None:
    """Return the field that an element is read as: by its tag, or else by its local name."""
    if element.tag in content.elements:
        return content.elements[str(element.tag)]
    name = local_name(element.tag)
    for field in content.elements.values():
        if field.name == name and (
            not content.is_open or (_is_added(field) and _may_be(element, field))
        ):
            return field
    return None


def in_schema_order(element: Element, content: Content | None) -> Element:
    """Sort an element's descendants into the schema's order, unknown ones last, and return it."""
    if content:
        places = {}
        for child in element:
            known = field_meant(child, content)
            places[child] = known.position if known else math.inf
            if known:
                in_schema_order(child, known.content)
        element[:] = sorted(places, key=places.__getitem__)
    return element


def attribute_meant(tag: str, content: Content) -> Field | None:
    """Return the field of an extending table that an attribute in a wrong namespace means."""
    name = "@" + local_name(tag)
    field = next((known for known in content.attributes.values() if known.name == name), None)
    return field if field and _is_added(field) and is_ours(tag) else None
