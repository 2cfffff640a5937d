"""What names a record: entries 3.1 to 3.3, unless attributes of ours say more."""

from collections.abc import Iterable
from typing import NamedTuple

from lcigraph.lift.record import Record
from lcigraph.model.namespaces import LCI
from lcigraph.model.spelling import read_uuid
from lcigraph.model.tree import Node
from lcigraph.model.values import best_text


class Identity(NamedTuple):
    """Each field is also an attribute of the documentation's element, in the namespace lci."""

    id: str
    version: str
    scope: str | None  # in which the id is unique; empty for anywhere, None for its collection


ATTRIBUTES = {name: f"{{{LCI}}}{name}" for name in Identity._fields}


def stated_identity(documentation: Node) -> Identity:
    """A number is unique for its registration authority (3.1). A UUID is so everywhere."""
    number, authority, version = (
        best_text(documentation.get(f"administrativeInformation/{key}"))
        for key in ("identificationNumber", "registrationAuthority", "versionNumber")
    )
    if uuid := read_uuid(number):
        return Identity(uuid, version, "")
    return Identity(number, version, (authority or None) if number else "")


def unstated_identity(record: Record) -> list[str | None]:
    """The record's id, version and scope, with None for each that 3.1 to 3.3 state rightly."""
    assert record.iso
    scope = record.key.removesuffix(record.identifier).removesuffix("~")
    pairs = zip(
        (record.identifier, record.version, scope), stated_identity(record.iso), strict=True
    )
    return [None if text == derived else text for text, derived in pairs]


def identify(record: Record, unstated: Iterable[str | None]) -> None:
    """By 3.1 to 3.3, but for what a file says beside them."""
    assert record.iso
    pairs = zip(unstated, stated_identity(record.iso), strict=True)
    identifier, version, scope = (derived if text is None else text for text, derived in pairs)
    scope = record.document.collection if scope is None else scope
    record.identify("process", identifier or "", version or "", scope)
