"""Gather what each record refers to, for `links.py` to resolve once all records are seen.

A *want* is an `ExpectedTarget`: something that must exist in the run, such as a flow's data set or
a listed category. It is *met* if it does. An *offer* is what others may refer to in a process: its
exchanges or its products. A *spare* is a data set that is reported if nothing refers to it.

Files are read in *stages*, such as flows before processes, and the *catalog* lists the records that
have been read. A `Place` is the file, line and field for a finding.
"""

import pickle
from collections import defaultdict
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from lcigraph.lift.context import Context
from lcigraph.model.calculated_ids import is_calculated
from lcigraph.model.descriptions import Lists
from lcigraph.model.tree import Node
from lcigraph.validate.checks.keys import plain_id
from lcigraph.validate.findings import FullFinding
from lcigraph.validate.places import Place, Places
from lcigraph.wording import KIND_NOUNS

SUPPLIER = "supplier "  # before the id under which a process offers its products
_ENDS = ("Source", "Destination")


class ExpectedTarget(NamedTuple):
    """Something that a record refers to, and that must therefore be somewhere in the run."""

    what: str  # data-set, category, compartment, location, included, connection or supplier
    kind: str  # of the data set, such as "flow"
    key: str  # the target's id or name, a location's code, or a category's path
    detail: str  # a version, a category system, or the input or output that a link needs
    collection: str  # the database of the record that refers to it, where that matters


Packed: TypeAlias = tuple[list[Any], list[Any], list[Any]]  # wants, offers and spare


class Wants:
    """The references of a group of records, and what those records offer to others."""

    def __init__(self, context: Context | None) -> None:
        self._context = context
        # By want, where it is referred to: the rule, the target's name, the fix and the place.
        self.places: dict[tuple[str, ...], list[tuple[object, ...]]] = defaultdict(list)
        self.offers: list[tuple[str, str, bytes]] = []  # a process's name, its exchanges' numbers
        self.spare: list[tuple[str, str, bytes]] = []  # kind, key, and a finding if it is unused
        self.met: set[tuple[Node, str]] = set()  # shared nodes whose wants are met, by collection

    def packed(self) -> Packed:
        """Return all that was gathered, in the form in which a worker sends it back.

        Places stay pickled unless their target is missing. A want that is met already has no
        places, and so is not looked up again.
        """
        wants = [
            (*want, pickle.dumps(places) if places else None)
            for want, places in self.places.items()
        ]
        return wants, self.offers, self.spare

    def note_met(self, part: Node, collection: str) -> None:
        """Remember that a part's references are sound, in case other records share the part."""
        if part.known is not None:  # only such a node is shared between records
            self.met.add((part, collection))

    def add_if_met(self, kind: str, key: str, version: str) -> bool:
        """Note a reference and return True, if the catalog has its target already.

        Most references are to a record of an earlier stage, and so need no place.
        """
        is_met = bool(self._context and self._context.remembered(_is_there, kind, key, version))
        if is_met:  # it still counts as a use
            self.places.setdefault(("data-set", kind, key, version, ""), [])
        return is_met

    def is_listed(self, kind: str, system: str, path: tuple[str, ...], collection: str) -> bool:
        """Whether a category list of an earlier stage has this category, so no want is needed."""
        listed = self._context.remembered(_categories, collection) if self._context else ()
        return (kind, system, path) in listed

    def add(
        self, want: tuple[str, ...], place: Place, rule: str, name: str = "", fix: str = ""
    ) -> None:
        """Note a reference, with the rule that it breaks if its target is missing.

        `name` is what it calls its target. `fix` is "safe" or "unsafe" if `lcigraph fix` could
        point it at another version.
        """
        self.places[want].append((rule, name, fix, *place))


def _is_there(context: Context, kind: str, key: str, version: str) -> bool:
    entries = context.catalog.versions(kind, key, context.stage)
    return any(version in ("", entry.version) for entry in entries)


def _categories(context: Context, collection: str) -> set[tuple[str, str, tuple[str, ...]]]:
    earlier = "kind = 'list' AND stage < ? AND (is_reference OR collection = ?)"
    entries = context.catalog.select(earlier, context.stage, collection)
    return {
        (category.kind, lists.system, category.path)
        for lists in (entry.known.description for entry in entries)
        if isinstance(lists, Lists)
        for category in lists.categories
    }


def noun(kind: str) -> str:
    """Return what messages call a kind of data set."""
    return KIND_NOUNS[kind][0]


def a_noun(kind: str) -> str:
    """Return what messages call a kind of data set, with "a" or "an" before it."""
    return f"{'an' if kind == 'method' else 'a'} {noun(kind)}"


def iso_links(places: Places, wants: Wants) -> list[FullFinding]:
    """Gather the references of the ISO layer, for a format that has none of its own."""
    _offer(places, wants)
    _included_processes(places, wants)
    return []


def _offer(places: Places, wants: Wants) -> None:
    """Offer a process and its exchanges as targets of references.

    Entry 1.1.6.4 names a process by its id or its name, and an input or output by its number.
    """
    record = places.record
    if record.iso:
        numbers = record.iso.get("process/inputOrOutput/inputOrOutputNumber")
        packed = pickle.dumps(set(map(plain_id, numbers)))
        for name in {record.key, record.identifier, record.core.text("name")}:
            wants.offers.append((name, record.iris.collection, packed))


def _included_processes(places: Places, wants: Wants) -> None:
    """Gather the references to included processes, and to the exchanges that connect them."""
    record = places.record
    collection = record.iris.collection
    path = "process/processDescription/technology/processContents"
    for contents in record.iso.nodes(path) if record.iso else ():
        named = [(contents, value) for value in contents.get("includedProcess")]
        for flow, end in product(contents.nodes("intermediateProductFlow"), _ENDS):
            for process in flow.get(f"{end.lower()}Process")[:1]:
                named.append((flow, process))
                for number in flow.get(f"inputAndOutput{end}"):
                    want = ExpectedTarget(
                        "connection", "process", process.text, plain_id(number), collection
                    )
                    name = f"input or output number {number.text}"
                    wants.add(want, places.of_value(flow, number), "links/broken-connection", name)
        # A calculated process holds its sums, so it is whole without those that it includes.
        for node, value in () if is_calculated(record.identifier) else named:
            want = ExpectedTarget("included", "process", value.text, "", collection)
            wants.add(want, places.of_value(node, value), "links/missing-process")
