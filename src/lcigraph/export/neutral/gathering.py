"""Make the one pass over the inputs of an export to ILCD or openLCA.

A *native* record came from the target format and is written back as it was read; any other is
converted to a *draft*, a data set in no format's terms. *Rows* are the tuples of `rows/tables.py`,
from which suppliers are found.

Files, drafts and rows wait in scratch files, and only an `Item` for each record stays in memory. A
writer calls `gather` first and `finish` last.
"""

import pickle
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lcigraph.calculating.chain.activities import Activity
from lcigraph.calculating.chain.linking import Link
from lcigraph.calculating.chain.links_file import Choice
from lcigraph.calculating.chain.parameters import Parameters
from lcigraph.errors import InputError
from lcigraph.export.neutral.data_sets import DataSet, ExportMethod, ExportProcess, FlowUse, id_for
from lcigraph.export.neutral.drafts import draft
from lcigraph.export.neutral.flow_uses import use_of_kind
from lcigraph.export.neutral.summary import FILE, LOST, UNREAD, Summary
from lcigraph.export.neutral.suppliers import Links, goes_by_name, links_of, needs_other_flow
from lcigraph.export.neutral.unmapped_fields import unread_fields
from lcigraph.export.target import Exported, OutputTarget
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.rows import tables
from lcigraph.rows.database import Rows
from lcigraph.rows.making import rows_of
from lcigraph.run import Run
from lcigraph.run.archive import Packed, Packer, packing
from lcigraph.run.batch import Job
from lcigraph.run.opener import read_again
from lcigraph.wording import KIND_NOUNS


class NativeFile(NamedTuple):
    """The file of a record that came from the target format, written from its source layer.

    An export cannot mix versions of its format. So an *outdated* file, of an earlier version, is
    written back only if nothing else needs the current version. Otherwise it is converted.
    """

    content: bytes
    name: tuple[str, str] = ("", "")  # its folder and stem, where kind and id do not tell them
    is_outdated: bool = False  # of an earlier version of the format, so it is drafted too
    is_current: bool = False  # it is valid only in the current version of the format


class Item(NamedTuple):
    """What is kept in memory of one record, with handles to its file, draft and rows on disk."""

    kind: str
    identifier: str
    version: str
    collection: str
    iri: str
    id: str  # in the package
    is_restricted: bool
    data_set: str  # the IRI that all its versions share
    name: tuple[str, str]  # as in `NativeFile`
    native: Packed | None = None
    draft: Packed | None = None
    packed_rows: Packed | None = None

    def read(self) -> DataSet:
        """Load a fresh copy of its draft."""
        assert self.draft
        data_set: DataSet = pickle.loads(self.draft.read())
        return data_set

    def rows(self, row_class: Any = tuple) -> list[Any]:
        """Load its rows of that class, or all.

        A flow has none here, and `Factor` and `ExchangeKind` rows are not kept.
        """
        rows = pickle.loads(self.packed_rows.read()) if self.packed_rows else ()
        return [row for row in rows if isinstance(row, row_class)]

    def activity(self) -> Activity:
        """Return a process as calculations see it."""
        rows: dict[type, list[Any]] = defaultdict(list)
        for row in self.rows():
            rows[type(row)].append(row)
        (process,) = rows[tables.Process]
        return Activity(process, rows[tables.Exchange], rows[tables.Share], rows[tables.Parameter])


@dataclass
class ExportInputs:
    """All that the pass over the inputs has gathered, or one worker's share of it."""

    items: list[Item] = field(default_factory=list)
    outdated: list[Item] = field(default_factory=list)  # see `NativeFile.is_outdated`
    # Some record is converted, or is valid only in the format's current version.
    needs_current: bool = False
    # How often converted exchanges use each flow in each way.
    exchanged: Counter[FlowUse] = field(default_factory=Counter)
    # The flows that converted factors name.
    characterised: set[FlowUse] = field(default_factory=set)
    # The flows that native elementary exchanges name.
    of_native: set[FlowUse] = field(default_factory=set)
    calculations: list[str] = field(default_factory=list)  # the ids of saved results
    declared: set[str] = field(default_factory=set)  # the ids that EPDs refer to
    summary: Summary = field(default_factory=Summary)
    problems: list[InputError] = field(default_factory=list)
    # Some converted exchange has no UUID for its flow or its supplier.
    has_names_for_ids: bool = False
    choices: Sequence[Choice] = ()  # the suppliers chosen in a links file
    # The supplier of each exchange; empty if the ids in the data suffice.
    links: Links = field(default_factory=dict)
    # Drafts of the native processes whose product flows others get, by their record's IRI.
    suppliers: dict[str, ExportProcess] = field(default_factory=dict)

    def has_new_data_sets(self) -> bool:
        """Whether any data set is converted, or may be made for a chosen supplier's flow."""
        return bool(self.suppliers) or not all(item.native for item in self.items)

    def is_changed(self) -> bool:
        """Whether anything is written otherwise than it was read."""
        return bool(self.choices) or self.has_new_data_sets()

    def parameters(self) -> Parameters:
        """Return the global parameters."""
        items = (item for item in self.items if item.kind == "parameter")
        return Parameters([row for item in items for row in item.rows(tables.Parameter)])

    def database(self) -> Rows:
        """Return a database of the rows that linking needs. The caller closes it."""
        rows = Rows()
        rows.add(row for item in self.items for row in _for_linking(item.rows()))
        return rows


def _for_linking(rows: list[tables.Row]) -> Iterator[tables.Row]:
    """Yield a record's rows with at most one elementary exchange.

    That is enough to tell linking that the process has an inventory.
    """
    has_inventory = False
    for row in rows:
        if not (isinstance(row, tables.Exchange) and row.role == tables.Role.ELEMENTARY):
            yield row
        elif row.amount and not has_inventory:
            has_inventory = True
            yield row


@dataclass(frozen=True)
class _Gather:
    """The job that writes back or drafts each record in a worker."""

    native: Callable[[Record], NativeFile | None]

    def __call__(self, records: Iterable[Record], context: Context) -> ExportInputs:
        gathered = ExportInputs()
        with packing(context.scratch) as packer:
            for record in records:
                try:
                    self._add(record, gathered, packer)
                except InputError as problem:
                    gathered.problems.append(problem)
        return gathered

    def _add(self, record: Record, gathered: ExportInputs, packer: Packer) -> None:
        native = self.native(record)
        is_native = native is not None and not native.is_outdated
        # A database has many flows, and nearly always no converted record names them.
        skips_rows = record.kind == "flow" or (is_native and record.kind == "method")
        rows = [] if skips_rows else list(rows_of(record))
        drafted = None if is_native and record.kind == "flow" else draft(record, rows, is_native)
        if is_native:
            kinds = (row for row in rows if isinstance(row, tables.ExchangeKind))
            gathered.of_native.update(use_of_kind(k) for k in kinds if k.flow and k.flow_list)
        rows = [row for row in rows if not isinstance(row, tables.ExchangeKind | tables.Factor)]
        item = Item(
            *(record.kind, record.identifier, record.version, record.iris.collection, record.iri),
            id_for(record.kind, record.key),
            bool(drafted and drafted.restriction),
            record.core.text("dcterms:isVersionOf"),
            native.name if native else ("", ""),
            packer.add([native.content]) if native else None,
            packer.add([pickle.dumps(drafted)]) if drafted else None,
            packer.add([pickle.dumps(rows)]) if rows else None,
        )
        gathered.needs_current |= not native or native.is_current
        if is_native:
            gathered.items.append(item)
            return
        if native:
            gathered.outdated.append(item)
        if record.kind == "calculation":  # whether it is lost depends on the declarations
            gathered.calculations.append(item.id)
            return
        if not drafted:
            gathered.summary[LOST, KIND_NOUNS[record.kind][1]] += 1
            return
        gathered.items.append(item._replace(native=None))
        gathered.has_names_for_ids |= any(map(goes_by_name, rows))
        gathered.summary.update((UNREAD, label) for label in unread_fields(record, drafted))
        if isinstance(drafted, ExportProcess):
            gathered.exchanged.update(exchange.use for exchange in drafted.exchanges)
            gathered.declared |= drafted.linked
        elif isinstance(drafted, ExportMethod):
            gathered.characterised.update(factor.use for factor in drafted.stated)


def gather(
    run: Run,
    mapping: Callable[[Run, Job[ExportInputs]], Iterable[ExportInputs]],
    native: Callable[[Record], NativeFile | None],
    choices: Sequence[Choice] = (),
) -> ExportInputs:
    """Run over the inputs, and return every record as a native file or as a draft.

    `native` gives a record's file, or None for a record of another format. `choices` are the
    suppliers chosen in a links file. `mapping` runs a job on the records, after marking those that
    inherit a restriction from others.
    """
    gathered = ExportInputs()
    for group in mapping(run, _Gather(native)):
        gathered.items += group.items
        gathered.outdated += group.outdated
        gathered.needs_current |= group.needs_current
        gathered.has_names_for_ids |= group.has_names_for_ids
        gathered.exchanged.update(group.exchanged)
        gathered.characterised |= group.characterised
        gathered.of_native |= group.of_native
        gathered.calculations += group.calculations
        gathered.declared |= group.declared
        gathered.summary.update(group.summary)
        run.problems += group.problems
    for key in gathered.calculations:
        if key in gathered.declared:
            gathered.summary[UNREAD, "All but the indicators in the results of EPD modules"] += 1
        else:
            gathered.summary[LOST, KIND_NOUNS["calculation"][1]] += 1
    links_summary = Summary()
    links = _links(gathered, choices, links_summary)
    every_link = (link for by_part in links.values() for link in by_part.values())
    of_other_flows = [link for link in every_link if needs_other_flow(link) and not link.is_guess]
    if not (gathered.needs_current or any(link.choice for link in of_other_flows)):
        # Nothing needs the current version of the format, so outdated files go back as they are.
        gathered = ExportInputs(
            [item for item in gathered.items if item.native] + gathered.outdated
        )
    if all(item.native for item in gathered.items if item.kind == "method"):
        gathered.of_native.clear()
    gathered.choices, gathered.links = choices, links
    gathered.summary.update(links_summary)
    gathered.items.sort(key=lambda item: item[:5])
    _draft_suppliers(gathered, of_other_flows, run.context)
    _draft_named_flows(gathered, run.context)
    return gathered


def _links(gathered: ExportInputs, choices: Sequence[Choice], summary: Summary) -> Links:
    """Find suppliers by the linking rule. Return none if the ids in the data tell them all."""
    ids = [item.id for item in gathered.items if item.kind == "process" and not item.native]
    if not (choices or gathered.has_names_for_ids or len(set(ids)) < len(ids)):
        return {}
    with closing(gathered.database()) as rows:
        return links_of(rows, choices, summary)


def _draft_suppliers(gathered: ExportInputs, links: list[Link], context: Context) -> None:
    """Draft the native suppliers whose product flows other processes are to get."""
    items = {item.iri: item for item in gathered.items if item.kind == "process"}
    for link in links:
        assert link.supplier
        item = items[link.supplier.activity.process.record]
        if item.native and (link.choice or not items[link.exchange.record].native):
            if item.iri not in gathered.suppliers:
                drafted = as_if_converted(item, context)
                assert isinstance(drafted, ExportProcess)
                gathered.suppliers[item.iri] = drafted
            exchanges, part = (
                gathered.suppliers[item.iri].exchanges,
                link.supplier.exchanges[0].part,
            )
            gathered.exchanged.update(
                exchange.use for exchange in exchanges if exchange.part == part
            )


def as_if_converted(item: Item, context: Context) -> DataSet | None:
    """Read a native record again, and return the full draft that a converted one would have."""
    record = _read_again(item, context)
    return draft(record, list(rows_of(record)), is_native=False)


def _read_again(item: Item, context: Context) -> Record:
    condition = "kind = ? AND key = ? AND iri = ? AND NOT is_reference"
    entry = next(context.catalog.select(condition, item.kind, item.identifier, item.iri))
    return read_again(context, entry.document, entry.stage)[entry.number]


def _draft_named_flows(gathered: ExportInputs, context: Context) -> None:
    """Draft the native flows that converted records name."""
    named = {use.id for use in (*gathered.exchanged, *gathered.characterised, *gathered.of_native)}
    named.update(item.id for item in gathered.items if not item.native)
    with packing(context.scratch) as packer:
        for place, item in enumerate(gathered.items):
            if item.kind == "flow" and not item.draft and item.id in named:
                data = pickle.dumps(draft(_read_again(item, context), (), is_native=True))
                gathered.items[place] = item._replace(draft=packer.add([data]))


def finish(target: OutputTarget, counts: Counter[str], summary: Summary) -> Exported:
    """Write the summary of the conversion, if there is any, and return the export's outcome."""
    if text := summary.text():
        target.write(FILE, text.encode())
    return Exported(counts, notes=summary.lines())
