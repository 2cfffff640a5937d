"""References as the text that ISO/TS 14048 has in their place."""

from collections.abc import Iterator

from lcigraph.lift.catalog import Facts
from lcigraph.lift.formats.ilcd.flows import values
from lcigraph.lift.mapping import Item, Scope
from lcigraph.model.tree import Node, Value


def target_facts(scope: Scope, reference: Node) -> Facts:
    kind = reference.field.target if reference.field else ""
    key, version = reference.text("refObjectId"), reference.text("referencedVersion")
    record = scope.record
    return record.context.facts(kind, key, version, record.iris.collection) or {}


def description(scope: Scope, reference: Node) -> list[Value]:
    """Its short description; else the name of its target; else its id."""
    return (
        reference.get("shortDescription")
        or values(target_facts(scope, reference).get("names", []))
        or reference.get("refObjectId")
    )


def described(scope: Scope, *found: list[Node]) -> Iterator[Item]:
    for references in found:
        for reference in references:
            yield description(scope, reference)
