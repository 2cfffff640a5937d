"""Derive a record's id, version and scope from entries 3.1 to 3.3.

Those entries cannot hold every identity, such as ILCD's versions. An export then writes the rest
beside them, in attributes or cells of lcigraph's own, which win when the file is read.

The three entries are the process's identification number, registration authority and version.
"""

from collections.abc import Iterable
from typing import NamedTuple

from lcigraph.lift.record import Record
from lcigraph.model.namespaces import LCI
from lcigraph.model.spelling import read_uuid
from lcigraph.model.tree import Node
from lcigraph.model.values import best_text


class Identity(NamedTuple):
    """A record's identity. In XML each field can be an `lci:` attribute of the documentation."""

    id: str
    version: str
    # Where the id is unique: a name such as the authority's, "" for everywhere, or None for the
    # collection (the folder or zip) that the file is in.
    scope: str | None


ATTRIBUTES = {name: f"{{{LCI}}}{name}" for name in Identity._fields}


def stated_identity(documentation: Node) -> Identity:
    """Return the identity that entries 3.1 to 3.3 state.

    A number is unique for its registration authority (3.2), and a UUID is unique everywhere.
    """
    number, authority, version = (
        best_text(documentation.get(f"administrativeInformation/{key}"))
        for key in ("identificationNumber", "registrationAuthority", "versionNumber")
    )
    if uuid := read_uuid(number):
        return Identity(uuid, version, "")
    return Identity(number, version, (authority or None) if number else "")


def unstated_identity(record: Record) -> list[str | None]:
    """Return the record's id, version and scope, with None for each that 3.1 to 3.3 state."""
    assert record.iso
    scope = record.key.removesuffix(record.identifier).removesuffix("~")
    pairs = zip(
        (record.identifier, record.version, scope), stated_identity(record.iso), strict=True
    )
    return [None if text == derived else text for text, derived in pairs]


def identify(record: Record, unstated: Iterable[str | None]) -> None:
    """Identify the record by the id, version and scope in `unstated`; for None, by 3.1 to 3.3."""
    assert record.iso
    pairs = zip(unstated, stated_identity(record.iso), strict=True)
    identifier, version, scope = (derived if text is None else text for text, derived in pairs)
    scope = record.document.collection if scope is None else scope
    record.identify("process", identifier or "", version or "", scope)
