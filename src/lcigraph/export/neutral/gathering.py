"""The one pass over the inputs of an export: each record is written back, or drafted."""

import pickle
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from lcigraph.errors import InputError
from lcigraph.export.neutral.drafts import draft
from lcigraph.export.neutral.parts import DataSet, Method, Process, Use, id_for
from lcigraph.export.neutral.summary import FILE, LOST, UNREAD, Summary
from lcigraph.export.neutral.unread import unread_fields
from lcigraph.export.target import Exported, Target
from lcigraph.lift.context import Context
from lcigraph.lift.format import format_of
from lcigraph.lift.record import Record
from lcigraph.run import Run
from lcigraph.run.archive import Packed, Packer, packing
from lcigraph.run.opener import read_again
from lcigraph.wording import KIND_NOUNS


class Native(NamedTuple):
    """The file of a record that came from the target format, from its source layer."""

    content: bytes
    name: tuple[str, str] = ("", "")  # its folder and stem, where kind and id do not tell them
    is_outdated: bool = False  # of an earlier version of the format, so it is drafted too
    is_current: bool = False  # so it cannot stand beside those


class Item(NamedTuple):
    """A record, as far as it must be known before any is written."""

    kind: str
    identifier: str
    version: str
    collection: str
    iri: str
    id: str
    is_restricted: bool
    data_set: str
    parent: str
    name: tuple[str, str]
    native: Packed | None = None
    draft: Packed | None = None

    def read(self) -> DataSet:
        assert self.draft
        found: DataSet = pickle.loads(self.draft.read())
        return found


@dataclass
class Gathered:
    items: list[Item] = field(default_factory=list)
    outdated: list[Item] = field(default_factory=list)
    needs_current: bool = False  # some record cannot stand beside the outdated ones
    exchanged: Counter[Use] = field(default_factory=Counter)
    characterised: set[Use] = field(default_factory=set)
    calculations: list[str] = field(default_factory=list)  # the ids of saved results
    declared: set[str] = field(default_factory=set)  # the ids that declarations refer to
    summary: Summary = field(default_factory=Summary)
    problems: list[InputError] = field(default_factory=list)


@dataclass(frozen=True)
class _Gather:
    native: Callable[[Record], Native | None]

    def __call__(self, records: Iterable[Record], context: Context) -> Gathered:
        found = Gathered()
        with packing(context.scratch) as packer:
            for record in records:
                try:
                    self._add(record, found, packer)
                except InputError as problem:
                    found.problems.append(problem)
        return found

    def _add(self, record: Record, found: Gathered, packer: Packer) -> None:
        native = self.native(record)
        stays = native is not None and not native.is_outdated
        # A database has many flows, and nearly always no converted record names them.
        drafted = None if stays and record.kind == "flow" else draft(record, is_native=stays)
        own = format_of(record)
        parent = own.access(record).parent if own and record.kind == "process" else ""
        item = Item(
            *(record.kind, record.identifier, record.version, record.iris.collection, record.iri),
            id_for(record.kind, record.key),
            bool(drafted and drafted.restriction),
            record.core.text("dcterms:isVersionOf"),
            parent and id_for(record.kind, parent),
            native.name if native else ("", ""),
            packer.add([native.content]) if native else None,
            packer.add([pickle.dumps(drafted)]) if drafted else None,
        )
        found.needs_current |= not native or native.is_current
        if stays:
            found.items.append(item)
            return
        if native:
            found.outdated.append(item)
        if record.kind == "calculation":  # whether it is lost depends on the declarations
            found.calculations.append(item.id)
            return
        if not drafted:
            found.summary[LOST, KIND_NOUNS[record.kind][1]] += 1
            return
        found.items.append(item._replace(native=None))
        found.summary.update((UNREAD, label) for label in unread_fields(record, drafted))
        if isinstance(drafted, Process):
            found.exchanged.update(one.use for one in drafted.exchanges)
            found.declared |= drafted.linked
        elif isinstance(drafted, Method):
            found.characterised.update(one.use for one in drafted.stated)


def gather(run: Run, native: Callable[[Record], Native | None]) -> Gathered:
    """`native` gives None for a record of another format."""
    whole = Gathered()
    for group in run.map(_Gather(native)):
        whole.items += group.items
        whole.outdated += group.outdated
        whole.needs_current |= group.needs_current
        whole.exchanged.update(group.exchanged)
        whole.characterised |= group.characterised
        whole.calculations += group.calculations
        whole.declared |= group.declared
        whole.summary.update(group.summary)
        run.problems += group.problems
    for key in whole.calculations:
        if key in whole.declared:
            whole.summary[UNREAD, "All but the indicators in the results of EPD modules"] += 1
        else:
            whole.summary[LOST, KIND_NOUNS["calculation"][1]] += 1
    if not whole.needs_current:
        whole = Gathered([one for one in whole.items if one.native] + whole.outdated)
    whole.items.sort(key=lambda item: item[:5])
    _draft_named_flows(whole, run.context)
    return whole


def _draft_named_flows(whole: Gathered, context: Context) -> None:
    """The native ones that converted records name."""
    named = {use.id for use in (*whole.exchanged, *whole.characterised)}
    named.update(item.id for item in whole.items if not item.native)
    with packing(context.scratch) as packer:
        for place, item in enumerate(whole.items):
            if item.kind == "flow" and not item.draft and item.id in named:
                condition = "kind = 'flow' AND key = ? AND iri = ? AND NOT is_reference"
                entry = next(context.catalog.select(condition, item.identifier, item.iri))
                record = read_again(context, entry.document, entry.stage)[entry.number]
                data = pickle.dumps(draft(record, is_native=True))
                whole.items[place] = item._replace(draft=packer.add([data]))


def finish(target: Target, counts: Counter[str], summary: Summary) -> Exported:
    if text := summary.text():
        target.write(FILE, text.encode())
    return Exported(counts, notes=summary.lines())
