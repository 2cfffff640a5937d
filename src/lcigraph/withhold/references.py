"""Find the data sets that a record names, in its source layer or in its ISO/TS 14048 entries."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lcigraph.lift.format import format_of
from lcigraph.lift.record import Record
from lcigraph.model.calculated_ids import is_calculated
from lcigraph.model.iris import key_of
from lcigraph.model.tree import Node

REFERS_TO = "lci:refersTo"
UUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)
# The kinds that are put together from processes, or calculated from them.
COMPOSED = ("model", "calculation", "project")
# A reference that asks for a process may name any of these, and need not say which.
ACTIVITIES = ("process", "variant", *COMPOSED)

_CONTENTS = "process/processDescription/technology/processContents"
_NAMING_PROCESSES = (
    f"{_CONTENTS}/includedProcess",
    f"{_CONTENTS}/intermediateProductFlow/sourceProcess",
    f"{_CONTENTS}/intermediateProductFlow/destinationProcess",
    "process/inputOrOutput/relatedExternalSystem/originOrDestination",
    "process/inputOrOutput/relatedExternalSystem/informationReference",
    "process/inputOrOutput/name/nameText",
    "modellingAndValidation/modellingChoices/processExpansion/processIncludedInExpansion",
)


class ReferenceTarget(NamedTuple):
    """The data set that a reference means, in any version and collection."""

    kind: str  # "process" for every kind in ACTIVITIES
    key: str  # an id or a name, as `plain_id` spells it


def plain_id(text: str) -> str:
    """Normalise an id or a name: no braces around it, case-folded, with single spaces."""
    return " ".join(text.strip("{} ").casefold().split())


def target(kind: str, key: str) -> ReferenceTarget:
    """Return the target with this kind and id or name. With no kind, it is taken for a process."""
    return ReferenceTarget("process" if kind in ACTIVITIES or not kind else kind, plain_id(key))


def target_of_iri(iri: str) -> ReferenceTarget:
    """Return the target that has this version-free IRI."""
    return target(iri.rsplit("/", 2)[-2] if iri.count("/") > 1 else "", key_of(iri))


def references_in(node: Node) -> Iterator[Node]:
    """Yield the references below a node, but not those inside another reference."""
    for parts in node.parts.values():
        for part in parts:
            if REFERS_TO in part.node_class.fields:
                yield part
            else:
                yield from references_in(part)


def targets_of(reference: Node) -> list[ReferenceTarget]:
    """Return the data sets that a reference may mean.

    Without an id, each of its texts is tried as a name, and searched for a UUID, as in a file name.
    """
    if iri := reference.text(REFERS_TO):
        return [target_of_iri(iri)]
    assert reference.field
    texts = [value.text for key in reference.values for value in reference.get(key)]
    keys = [*UUID.findall(" ".join(texts)), *texts]
    return [target(reference.field.target, key) for key in keys]


def foundations(record: Record) -> list[tuple[ReferenceTarget, str]]:
    """Return what a model, project, saved result or declaration is made of, each with its version.

    A restriction passes from these to the record. It does not pass from a supplier to a process,
    whose author has set its own terms of access. The exception is a process that `calculate` has
    summed, which is made of its included processes and its methods.
    """
    if record.iso and is_calculated(record.identifier):
        included = record.iso.get(f"{_CONTENTS}/includedProcess")
        methods = record.core.get("result/indicatorId")
        return [
            *((target("process", value.text), "") for value in included),
            *((target("method", value.text), "") for value in methods),
        ]
    source_format = format_of(record)
    if not (source_format and record.source and record.kind in ACTIVITIES):
        return []
    made_of = []
    for reference in references_in(record.source):
        assert reference.field
        if record.kind in COMPOSED or reference.field.target in COMPOSED:
            gist = source_format.gist(reference)
            version = gist.version if gist else ""
            made_of += [(t, version) for t in targets_of(reference) if t.kind == "process"]
    return list(dict.fromkeys(made_of))


def parent_of(record: Record) -> str:
    """Return the id of the data set whose restriction a child inherits. Empty if it has none."""
    source_format = format_of(record)
    is_possible = source_format and record.kind in ACTIVITIES
    return plain_id(source_format.access(record).parent) if source_format and is_possible else ""


def processes_named(record: Record) -> set[ReferenceTarget]:
    """Return the included processes, suppliers and inputs that the ISO layer names or cites."""
    if not record.iso:
        return set()
    values = (value for path in _NAMING_PROCESSES for value in record.iso.get(path))
    return {
        target("process", key)
        for value in values
        for key in (value.text, *UUID.findall(value.text))
    }
