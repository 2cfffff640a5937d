"""The entries of ISO/TS 14048 Annex A, by reference number.

Annex A lists the data fields that document a process, as a tree. An *entry* is one of them, such as
1.1.1, the name of the process. The *ISO layer* of a record holds their values.
"""

from collections.abc import Iterator
from functools import cache

from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.vocabulary import vocabulary


@cache
def documentation_class() -> NodeClass:
    """Return the root class of the ISO layer, which documents one process."""
    return vocabulary("iso14048").classes["DataDocumentation"]


@cache
def routes() -> dict[str, tuple[Field, ...]]:
    """Return, for each reference number, the fields from the root down to that entry.

    A row that the standard does not number goes by its parent's number and its term, as in `1.2
    lci:flow` and `1.1.6.6 modelVariable`.
    """
    return dict(_routes(documentation_class(), ()))


def _routes(owner: NodeClass, above: tuple[Field, ...]) -> Iterator[tuple[str, tuple[Field, ...]]]:
    for entry in owner.fields.values():
        route = (*above, entry)
        yield entry.number or f"{above[-1].number} {entry.key}", route
        if entry.part:
            yield from _routes(entry.part, route)
