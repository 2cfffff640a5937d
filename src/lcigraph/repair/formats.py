"""Define what a format must tell `fix` about itself, and collect that from each format."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from lcigraph.lift.format import formats
from lcigraph.model.fields import Field, NodeClass
from lcigraph.read.xml import Element
from lcigraph.repair.markup import Tag
from lcigraph.repair.values import is_tolerated

Versions: TypeAlias = Mapping[tuple[str, str], set[str]]  # by the kind and the id of a data set


@dataclass(frozen=True, kw_only=True)
class Repairs:
    """The `REPAIRS` of a format's `repairs.py`. A format that has none is copied as it is."""

    # The class of each data set in a file, and none where the file is not of this format.
    classes: Callable[[Element], Sequence[NodeClass]]
    # What an amount, a flow, a unit or the right of access depends on, as `name` or `parent/name`.
    # It is never cut or taken out.
    vital: frozenset[str]
    # What else tells which flow an amount is of, or its range; also as `kind:name`, for one kind
    # of data set. It may be cut, but like what is vital it is never filled by correcting a name.
    telling: frozenset[str] = frozenset()
    # The elements that are still read from the extension, where a right value does not fit them.
    read_from_extension: frozenset[str] = frozenset()
    # Where a root holds data sets, their names; and the namespaces that serve all their classes.
    data_set_names: frozenset[str] = frozenset()
    namespaces: Sequence[str] = ()
    # The kind, id and version by which references name a file's data set.
    identity: Callable[[Element], tuple[str, str, str] | None] = lambda root: None
    # New values for the attributes of a part that names a version which is not there.
    relinked: Callable[[Tag, Field, Versions], dict[str, str]] = lambda *given: {}

    def has_no_room(self, field: Field, text: str) -> bool:
        """Whether a properly spelt text is right, but must go to an extension to be valid."""
        return field.name in self.read_from_extension and is_tolerated(field, text)

    def is_vital(self, field: Field, parent: str) -> bool:
        """Whether a field, inside the element named `parent`, must never be cut or taken out."""
        return _is_among(self.vital, field, parent)

    def decides_amounts(self, field: Field, parent: str, kind: str) -> bool:
        """Whether the field, or one inside it, is vital or telling in this kind of data set."""
        if kind == "list":  # of places or categories
            return False
        if _is_among(self.vital | self.telling, field, parent):
            return True
        inside = field.content.fields if field.content else ()
        return f"{kind}:{field.name}" in self.telling or any(
            self.decides_amounts(inner, field.name, kind) for inner in inside
        )


def _is_among(names: frozenset[str], field: Field, parent: str) -> bool:
    name = parent if field.name == "." else field.name
    return name in names or f"{parent}/{field.name}" in names


@cache
def repairs_by_format() -> dict[str, Repairs]:
    """Return the `Repairs` of each format that has some, by its name."""
    modules = {name: source_format.module("repairs") for name, source_format in formats().items()}
    return {name: module.REPAIRS for name, module in modules.items() if module}
