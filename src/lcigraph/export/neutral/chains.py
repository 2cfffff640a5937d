"""Give a package's processes what a supply chain needs: formulas, shares, suppliers and models.

The *package* is the ILCD or openLCA data being written. A *native* record came from the target
format and is written back as it was read; any other is converted to a *draft*, a data set in no
format's terms.

A *link* joins an exchange to its supplier, as `calculate` would. The *offer* is the supplier's
product exchange. A link is *stated* in the data, *chosen* in the user's links file, or *guessed* by
lcigraph; guesses are not written. A *use* is one occurrence of a process in a model.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace

from lcigraph.calculating.chain.activities import Activity
from lcigraph.calculating.chain.linking import Link
from lcigraph.errors import LcigraphError
from lcigraph.export.neutral import data_sets, suppliers
from lcigraph.export.neutral.entries import CommentLine
from lcigraph.export.neutral.flows import Flows
from lcigraph.export.neutral.gathering import ExportInputs, Item
from lcigraph.export.neutral.models import LinkedModel
from lcigraph.export.neutral.summary import CHANGED, LOST, Summary
from lcigraph.export.neutral.variables import Formulas, can_stay_global
from lcigraph.export.neutral.waste import orient_waste
from lcigraph.model.descriptions import AVOIDED
from lcigraph.rows.tables import Role


class PackageChains:
    """Adds to drafted processes and models what the linking rule and the formulas work out.

    `ids` has the id that each process gets in the package, by its record's IRI.
    """

    def __init__(
        self, gathered: ExportInputs, flows: Flows, ids: Mapping[str, str], is_openlca: bool
    ) -> None:
        self._gathered, self._flows, self._ids = gathered, flows, ids
        self._is_openlca, self._summary = is_openlca, gathered.summary
        self._items = {item.iri: item for item in gathered.items if item.kind == "process"}
        # A cache of product exchanges, by their process's record and their `part`.
        self._offers: dict[str, dict[str, data_sets.ExportExchange]] = {}
        self.parameters = gathered.parameters()
        self.has_globals = is_openlca and can_stay_global(self.parameters.shared)
        self._models = dict(self._linked_models())
        records = (use.process.record for model in self._models.values() for use in model.uses)
        # The linked draft of each process that a model uses, which `add_suppliers` fills in.
        self._members: dict[str, data_sets.ExportProcess | None] = dict.fromkeys(records)

    def add_formulas(self, process: data_sets.ExportProcess, item: Item) -> None:
        """Give a process its variables, formulas and allocation shares.

        Call it before its exchanges are linked, since that may negate their amounts and formulas.
        """
        formulas = Formulas(item.activity(), self.parameters, self.has_globals, self._summary)
        formulas.add_to(process, calculates_formulas=self._is_openlca)

    def add_suppliers(self, process: data_sets.ExportProcess, item: Item) -> None:
        """Give a process's exchanges their stated or chosen suppliers.

        Call it after the exchanges have got their flows.
        """
        links = self._gathered.links.get(item.iri, {})
        for exchange in process.exchanges:
            if not (link := links.get(exchange.part)):
                continue
            if link.is_guess:
                self._summary[LOST, suppliers.GUESSED] += self._has_other_flow(exchange, link)
                continue
            if link.choice:
                suppliers.count_choice(link, self._summary)
            self._supply(exchange, link)
        if item.iri in self._members and not self._members[item.iri]:
            self._members[item.iri] = process

    def relinks(self, item: Item) -> list[suppliers.Relink]:
        """Return the chosen suppliers of a native process, as edits to its file."""
        relinks = []
        for link in self._gathered.links.get(item.iri, {}).values():
            if link.choice:
                suppliers.count_choice(link, self._summary)
                offer = self._offer(link) if suppliers.needs_other_flow(link) else None
                self._summary[CHANGED, suppliers.OTHER_FLOW] += offer is not None
                is_avoided = link.exchange.group == AVOIDED
                relinks.append(suppliers.relink(link, self._provider(link), offer, is_avoided))
            elif link.is_guess and link.supplier and suppliers.needs_other_flow(link):
                supplier = self._items[link.supplier.activity.process.record]
                self._summary[LOST, suppliers.GUESSED] += not supplier.native
        return relinks

    def _provider(self, link: Link) -> str:
        """Return the id that the link's supplier has in the package, if there is a supplier."""
        return self._ids[link.supplier.activity.process.record] if link.supplier else ""

    def _supply(self, exchange: data_sets.ExportExchange, link: Link) -> None:
        """Name the link's supplier in the exchange, and give it the supplier's flow if need be."""
        exchange.provider = self._provider(link)
        if exchange.provider:
            exchange.entries.take("1.2.8.3")  # the supplier in words, which needs no comment now
        if self._has_other_flow(exchange, link) and (offer := self._offer(link)):
            self._summary[CHANGED, suppliers.OTHER_FLOW] += 1
            suppliers.give_flow(exchange, link, offer)

    def _has_other_flow(self, exchange: data_sets.ExportExchange, link: Link) -> bool:
        if offer := self._offer(link):
            return offer.flow is not exchange.flow or link.stated_conversion is not None
        return suppliers.needs_other_flow(link)

    def _offer(self, link: Link) -> data_sets.ExportExchange | None:
        """Return the supplier's product exchange as the package has it, if that has a flow."""
        if not link.supplier:
            return None
        record = link.supplier.activity.process.record
        if record not in self._offers:
            item, self._offers[record] = self._items[record], {}
            drafted = self._gathered.suppliers.get(record) or (None if item.native else item.read())
            for exchange in getattr(drafted, "exchanges", ()):
                if exchange.role == Role.FUNCTION:
                    exchange.flow, exchange.scale = self._flows.flow_and_scale(exchange.use)
                    if not item.native:
                        orient_waste(exchange, Summary())
                    self._offers[record][exchange.part] = exchange
        offer = self._offers[record].get(link.supplier.exchanges[0].part)
        return offer if offer and offer.flow else None

    def _linked_models(self) -> Iterator[tuple[str, LinkedModel]]:
        """Yield each model that can be converted, by its IRI, and count those that cannot."""
        items = [item for item in self._gathered.items if item.kind == "model"]
        if any(item.native for item in items) and self._gathered.choices:
            what = "chosen suppliers in models that go back as they were, whose own links stay"
            self._summary[LOST, what] += sum(bool(item.native) for item in items)
        if all(item.native for item in items):
            return
        with closing(self._gathered.database()) as rows:
            for item in (item for item in items if not item.native):
                try:
                    model = LinkedModel(item.iri, rows, self._gathered.choices)
                except LcigraphError:
                    self._summary[LOST, "life cycle models without their reference process"] += 1
                    continue
                members = (self._items.get(use.process.record) for use in model.uses)
                if all(member and not member.native for member in members):
                    yield item.iri, model
                else:
                    what = "life cycle models of processes that are not converted with them"
                    self._summary[LOST, what] += 1

    def model(
        self, model: data_sets.ExportModel, item: Item, link: Callable[[Item], data_sets.DataSet]
    ) -> Iterator[data_sets.DataSet]:
        """Fill a model and yield it, after any copies of processes that it needs.

        `link` makes a fresh linked draft of a process. Nothing is yielded for a model that cannot
        be converted.
        """
        if not (linked := self._models.get(item.iri)):
            return
        processes: dict[Activity, data_sets.ExportProcess] = {}
        seen, copies = set(), []
        for use in linked.uses:
            record = use.process.record
            process = self._members[record]
            assert process
            changes = self._flow_changes(process, linked.links[use]) if self._is_openlca else {}
            if changes or (self._is_openlca and record in seen):
                process = self._copy(link(self._items[record]), model, use, changes)
                copies.append(process)
            seen.add(record)
            processes[use] = process
        if any(process.declaration for process in processes.values()) and self._is_openlca:
            self._summary[LOST, "life cycle models that hold EPDs"] += 1
            return
        linked.fill(model, processes, self._summary)
        yield from (*copies, model)

    def _flow_changes(
        self, process: data_sets.ExportProcess, links: Mapping[str, Link]
    ) -> dict[str, Link]:
        """Return the links of a model whose two ends have different flows in the package."""
        return {
            exchange.part: link
            for exchange in process.exchanges
            if (link := links.get(exchange.part))
            and (offer := self._offer(link))
            and offer.flow is not exchange.flow
        }

    def _copy(
        self,
        process: data_sets.DataSet,
        model: data_sets.ExportModel,
        use: Activity,
        changes: Mapping[str, Link],
    ) -> data_sets.ExportProcess:
        """Return a copy of a process, with an id of its own, for one use in a model.

        openLCA has a process only once in a product system, and links it only by the same flow.
        """
        assert isinstance(process, data_sets.ExportProcess)
        what = "processes copied for a model that uses them twice, or links two different flows"
        self._summary[CHANGED, what] += 1
        for exchange in process.exchanges:
            if exchange.part in changes:
                self._supply(exchange, changes[exchange.part])
        notes = [*process.notes, CommentLine.of("Copy, for a product system, of", process.id)]
        return replace(
            process, id=data_sets.stable_uuid(process.id, model.id, use.instance), notes=notes
        )
