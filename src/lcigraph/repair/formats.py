"""Define what a format must tell `fix` about itself, and collect that from each format.

An *extension* is a place where the schema allows foreign content; repairs keep there what they take
out. A *part* is a nested element that becomes a node of its own, such as a reference.
"""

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
    # The fields that an amount, a flow, a unit or the right of access depends on, as `name` or
    # `parent/name`. They are never cut or taken out.
    vital: frozenset[str]
    # Further fields that identify an amount's flow or give its range; `kind:name` limits one to a
    # kind of data set. They may be cut. A misspelt name is never corrected to a vital or telling
    # field, since that could change a result.
    telling: frozenset[str] = frozenset()
    # The elements whose value may be right but too long for the schema, such as a CAS number. It is
    # then moved to an extension, from which lcigraph still reads it.
    read_from_extension: frozenset[str] = frozenset()
    # The element names of data sets, in a format whose root element holds several.
    data_set_names: frozenset[str] = frozenset()
    # The namespaces that the root may have, whatever the classes of its data sets.
    namespaces: Sequence[str] = ()
    # The kind, id and version by which references name a file's data set.
    identity: Callable[[Element], tuple[str, str, str] | None] = lambda root: None
    # Gives new attribute values for a reference to a version that the input lacks.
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
