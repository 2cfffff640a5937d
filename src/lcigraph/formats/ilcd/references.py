"""Resolve references between ILCD data sets, and give the text that stands for one in ISO."""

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
KIND_OF_REFERENCE = {
    row["reference"]: row["kind"] for row in rows_in("ilcd.kinds") if row["reference"]
}


def kind_of(reference: Node) -> str:
    """Return the kind of data set that a reference points to, such as "flow"."""
    assert reference.field
    return kind_named(reference.field, reference.text("referenceType"))


def kind_named(field: Field, stated_type: str) -> str:
    """Return the kind of data set that a reference in this field points to.

    The field decides. Only where it allows several kinds, or any, does the stated type count.
    """
    allowed = field.row["values"]
    if allowed and " " not in allowed:
        return field.target
    stated = KIND_OF_REFERENCE.get(stated_type, "")
    return stated if not allowed or stated in allowed[1:].split() else field.target


def target_of(record: Record, reference: Node) -> Known[Any] | None:
    """Return the catalog's entry for a reference's target, if it has one with a description."""
    known = _known(record, reference)
    return known if known and known.description is not None else None


def _known(record: Record, reference: Node) -> Known[Any] | None:
    return record.context.remembered(
        Context.known, *reference.derived(address), record.iris.collection
    )


def address(reference: Node) -> tuple[str, str, str]:
    """Return the kind, UUID and version of a reference's target."""
    return kind_of(reference), reference.text("refObjectId"), reference.text("referencedVersion")


def reference_text(record: Record, reference: Node) -> list[Value]:
    """Return a reference's short description, else the name of its target, else its id."""
    if stated := reference.get("shortDescription"):
        return stated
    known = _known(record, reference)
    return values_of(known.names if known else ()) or reference.get("refObjectId")


def reference_texts(scope: Scope, *reference_lists: list[Node]) -> Iterator[Item]:
    """Yield the text of each reference. This is a conversion for mapping rules."""
    for references in reference_lists:
        for reference in references:
            yield reference_text(scope.record, reference)
