"""References: what they lead to, and the text that ISO/TS 14048 has in their place."""

from collections.abc import Iterator
from typing import Any

from lcigraph.lift.catalog import Known
from lcigraph.lift.context import Context
from lcigraph.lift.mapping.rules import Item, Scope
from lcigraph.lift.record import Record
from lcigraph.model.fields import Field
from lcigraph.model.table_text import rows_in
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, values_of

PRECEDING = "referenceToPrecedingDataSetVersion"
EXTERNAL_FILE = "other external file"
KIND_OF_REFERENCE = {r["reference"]: r["kind"] for r in rows_in("ilcd.kinds") if r["reference"]}


def kind_of(reference: Node) -> str:
    assert reference.field
    return kind_named(reference.field, reference.text("referenceType"))


def kind_named(field: Field, stated_type: str) -> str:
    """The kind that its field asks for. Where that allows several or any, the one it states."""
    allowed = field.row["values"]
    if allowed and " " not in allowed:
        return field.target
    stated = KIND_OF_REFERENCE.get(stated_type, "")
    return stated if not allowed or stated in allowed[1:].split() else field.target


def target(record: Record, reference: Node) -> Known[Any] | None:
    """None unless it is there, and its format describes it."""
    known = _known(record, reference)
    return known if known and known.description is not None else None


def _known(record: Record, reference: Node) -> Known[Any] | None:
    return record.context.remembered(
        Context.known, *reference.derived(address), record.iris.collection
    )


def address(reference: Node) -> tuple[str, str, str]:
    return kind_of(reference), reference.text("refObjectId"), reference.text("referencedVersion")


def description(record: Record, reference: Node) -> list[Value]:
    """Its short description; else the name of its target; else its id."""
    if stated := reference.get("shortDescription"):
        return stated
    known = _known(record, reference)
    return values_of(known.names if known else ()) or reference.get("refObjectId")


def described(scope: Scope, *found: list[Node]) -> Iterator[Item]:
    for references in found:
        for reference in references:
            yield description(scope.record, reference)
