"""The one pass over the inputs of an export: each record is written back, or drafted."""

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
    name: tuple[str, str]
    native: Packed | None = None
    draft: Packed | None = None
    packed_rows: Packed | None = None

    def read(self) -> DataSet:
        assert self.draft
        found: DataSet = pickle.loads(self.draft.read())
        return found

    def rows(self, row_class: Any = tuple) -> list[Any]:
        """Its rows of that class, or all. There are none for flows, factors and kinds."""
        rows = pickle.loads(self.packed_rows.read()) if self.packed_rows else ()
        return [row for row in rows if isinstance(row, row_class)]

    def activity(self) -> Activity:
        """A process as calculations see it."""
        rows: dict[type, list[Any]] = defaultdict(list)
        for row in self.rows():
            rows[type(row)].append(row)
        (process,) = rows[tables.Process]
        return Activity(process, rows[tables.Exchange], rows[tables.Share], rows[tables.Parameter])


@dataclass
class ExportInputs:
    items: list[Item] = field(default_factory=list)
    outdated: list[Item] = field(default_factory=list)
    needs_current: bool = False  # some record cannot stand beside the outdated ones
    exchanged: Counter[FlowUse] = field(default_factory=Counter)
    characterised: set[FlowUse] = field(default_factory=set)
    of_native: set[FlowUse] = field(default_factory=set)  # elementary, in processes that go back
    calculations: list[str] = field(default_factory=list)  # the ids of saved results
    declared: set[str] = field(default_factory=set)  # the ids that declarations refer to
    summary: Summary = field(default_factory=Summary)
    problems: list[InputError] = field(default_factory=list)
    has_names_for_ids: bool = False  # some converted exchange has no UUID for its other end
    choices: Sequence[Choice] = ()
    links: Links = field(default_factory=dict)  # none where the stated ids tell all
    suppliers: dict[str, ExportProcess] = field(
        default_factory=dict
    )  # drafts of native ones, by record

    def has_new_data_sets(self) -> bool:
        """Whether any is converted, or may have to be made for a chosen supplier's flow."""
        return bool(self.suppliers) or not all(item.native for item in self.items)

    def is_changed(self) -> bool:
        """False if all goes back as it was read."""
        return bool(self.choices) or self.has_new_data_sets()

    def parameters(self) -> Parameters:
        """The global ones."""
        own = (item for item in self.items if item.kind == "parameter")
        return Parameters([row for item in own for row in item.rows(tables.Parameter)])

    def database(self) -> Rows:
        """The rows that linking needs. The caller closes it."""
        rows = Rows()
        rows.add(row for item in self.items for row in _for_linking(item.rows()))
        return rows


def _for_linking(rows: list[tables.Row]) -> Iterator[tables.Row]:
    """One elementary exchange is enough to tell that a process has an inventory."""
    has_inventory = False
    for row in rows:
        if not (isinstance(row, tables.Exchange) and row.role == tables.Role.ELEMENTARY):
            yield row
        elif row.amount and not has_inventory:
            has_inventory = True
            yield row


@dataclass(frozen=True)
class _Gather:
    native: Callable[[Record], Native | None]

    def __call__(self, records: Iterable[Record], context: Context) -> ExportInputs:
        found = ExportInputs()
        with packing(context.scratch) as packer:
            for record in records:
                try:
                    self._add(record, found, packer)
                except InputError as problem:
                    found.problems.append(problem)
        return found

    def _add(self, record: Record, found: ExportInputs, packer: Packer) -> None:
        native = self.native(record)
        stays = native is not None and not native.is_outdated
        # A database has many flows, and nearly always no converted record names them.
        is_idle = record.kind == "flow" or (stays and record.kind == "method")
        rows = [] if is_idle else list(rows_of(record))
        drafted = None if stays and record.kind == "flow" else draft(record, rows, stays)
        if stays:
            kinds = (row for row in rows if isinstance(row, tables.ExchangeKind))
            found.of_native.update(use_of_kind(k) for k in kinds if k.flow and k.flow_list)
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
        found.has_names_for_ids |= any(map(goes_by_name, rows))
        found.summary.update((UNREAD, label) for label in unread_fields(record, drafted))
        if isinstance(drafted, ExportProcess):
            found.exchanged.update(one.use for one in drafted.exchanges)
            found.declared |= drafted.linked
        elif isinstance(drafted, ExportMethod):
            found.characterised.update(one.use for one in drafted.stated)


def gather(
    run: Run,
    mapping: Callable[[Run, Job[ExportInputs]], Iterable[ExportInputs]],
    native: Callable[[Record], Native | None],
    choices: Sequence[Choice] = (),
) -> ExportInputs:
    """`native` gives None for a record of another format. `choices` are a person's suppliers.

    `mapping` runs a job on records that state the restrictions which pass to them from others.
    """
    whole = ExportInputs()
    for group in mapping(run, _Gather(native)):
        whole.items += group.items
        whole.outdated += group.outdated
        whole.needs_current |= group.needs_current
        whole.has_names_for_ids |= group.has_names_for_ids
        whole.exchanged.update(group.exchanged)
        whole.characterised |= group.characterised
        whole.of_native |= group.of_native
        whole.calculations += group.calculations
        whole.declared |= group.declared
        whole.summary.update(group.summary)
        run.problems += group.problems
    for key in whole.calculations:
        if key in whole.declared:
            whole.summary[UNREAD, "All but the indicators in the results of EPD modules"] += 1
        else:
            whole.summary[LOST, KIND_NOUNS["calculation"][1]] += 1
    of_links = Summary()
    links = _links(whole, choices, of_links)
    every_link = (link for own in links.values() for link in own.values())
    of_other_flows = [link for link in every_link if needs_other_flow(link) and not link.is_guess]
    if not (whole.needs_current or any(link.choice for link in of_other_flows)):
        whole = ExportInputs([one for one in whole.items if one.native] + whole.outdated)
    if all(item.native for item in whole.items if item.kind == "method"):
        whole.of_native.clear()
    whole.choices, whole.links = choices, links
    whole.summary.update(of_links)
    whole.items.sort(key=lambda item: item[:5])
    _draft_suppliers(whole, of_other_flows, run.context)
    _draft_named_flows(whole, run.context)
    return whole


def _links(whole: ExportInputs, choices: Sequence[Choice], summary: Summary) -> Links:
    """By the linking rule, unless the ids that the data states tell all."""
    ids = [item.id for item in whole.items if item.kind == "process" and not item.native]
    if not (choices or whole.has_names_for_ids or len(set(ids)) < len(ids)):
        return {}
    with closing(whole.database()) as rows:
        return links_of(rows, choices, summary)


def _draft_suppliers(whole: ExportInputs, links: list[Link], context: Context) -> None:
    """The native ones whose flows other processes are to get."""
    items = {item.iri: item for item in whole.items if item.kind == "process"}
    for link in links:
        assert link.supplier
        item = items[link.supplier.activity.process.record]
        if item.native and (link.choice or not items[link.exchange.record].native):
            if item.iri not in whole.suppliers:
                drafted = as_if_converted(item, context)
                assert isinstance(drafted, ExportProcess)
                whole.suppliers[item.iri] = drafted
            exchanges, part = whole.suppliers[item.iri].exchanges, link.supplier.exchanges[0].part
            whole.exchanged.update(own.use for own in exchanges if own.part == part)


def as_if_converted(item: Item, context: Context) -> DataSet | None:
    """The whole draft of a record that goes back as it was read."""
    record = _read_again(item, context)
    return draft(record, list(rows_of(record)), is_native=False)


def _read_again(item: Item, context: Context) -> Record:
    condition = "kind = ? AND key = ? AND iri = ? AND NOT is_reference"
    entry = next(context.catalog.select(condition, item.kind, item.identifier, item.iri))
    return read_again(context, entry.document, entry.stage)[entry.number]


def _draft_named_flows(whole: ExportInputs, context: Context) -> None:
    """The native ones that converted records name."""
    named = {use.id for use in (*whole.exchanged, *whole.characterised, *whole.of_native)}
    named.update(item.id for item in whole.items if not item.native)
    with packing(context.scratch) as packer:
        for place, item in enumerate(whole.items):
            if item.kind == "flow" and not item.draft and item.id in named:
                data = pickle.dumps(draft(_read_again(item, context), (), is_native=True))
                whole.items[place] = item._replace(draft=packer.add([data]))


def finish(target: OutputTarget, counts: Counter[str], summary: Summary) -> Exported:
    if text := summary.text():
        target.write(FILE, text.encode())
    return Exported(counts, notes=summary.lines())
