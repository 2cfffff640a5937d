"""Link the drafted data sets of an export to each other, and hand them to a writer one by one.

The *package* is the ILCD or openLCA data being written. A *native* record came from the target
format and is written back as it was read; any other is converted to a *draft*, a data set in no
format's terms. An `Item` is the handle to one record's draft on disk.

Numbers such as 1.2.8.3 are the reference numbers of ISO/TS 14048. To *take* an entry is to remove
that ISO/TS 14048 field from those that will be written as a comment.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator

from lcigraph.export.neutral.chains import PackageChains
from lcigraph.export.neutral.data_sets import (
    DataSet,
    ExportExchange,
    ExportFlow,
    ExportMethod,
    ExportModel,
    ExportProcess,
    ExportSource,
    stable_uuid,
)
from lcigraph.export.neutral.entries import CommentLine, best
from lcigraph.export.neutral.factors import evaluate_factors, link_factors, matching_factors
from lcigraph.export.neutral.flow_uses import stated_amount
from lcigraph.export.neutral.flows import Flows
from lcigraph.export.neutral.gathering import ExportInputs, Item, as_if_converted
from lcigraph.export.neutral.quantities import Quantities
from lcigraph.export.neutral.summary import CHANGED, LOST, Summary
from lcigraph.export.neutral.waste import orient_waste
from lcigraph.export.restrictions import with_reason
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.roles import supplier_key
from lcigraph.model.access import Access, restriction
from lcigraph.model.descriptions import ELEMENTARY, Texts
from lcigraph.model.spelling import read_integer, read_uuid
from lcigraph.model.versions import version_key
from lcigraph.rows import tables
from lcigraph.wording import KIND_NOUNS

_LONGEST_NAME = 200
_IN_EACH_VERSION = ("process", "method", "model")  # of other kinds, only the newest is written


class Package:
    """The linked data sets of an export, which a writer gets from `data_sets`.

    `dialect` names the target format, "ilcd" or "olca".
    """

    def __init__(self, gathered: ExportInputs, dialect: str) -> None:
        self.summary = gathered.summary
        self._versions: dict[tuple[str, str], list[Item]] = defaultdict(list)
        for item in gathered.items:
            if item.draft:
                self._versions[item.kind, item.id].append(item)
        for items in self._versions.values():
            items.sort(
                key=lambda item: (bool(item.native), version_key(item.version)), reverse=True
            )
        processes = [item for item in gathered.items if item.kind == "process"]
        self._providers = {
            supplier_key(item.collection, item.identifier): item.id for item in processes
        }
        # The collections that have a record of each flow, by its version-free IRI.
        self._holders = defaultdict(set)
        for item in (item for item in gathered.items if item.kind == "flow"):
            self._holders[item.data_set].add(item.collection)
        # The newest draft of each data set, by kind and id, for kinds that keep only one version.
        self._heads: dict[tuple[str, str], DataSet] = {}
        for key, (newest, *older) in self._versions.items():
            if newest.kind not in _IN_EACH_VERSION:
                self._heads[key] = newest.read()
                what = f"older versions and copies of {KIND_NOUNS[newest.kind][1]}"
                self.summary[LOST, what] += sum(not item.native for item in older)
        records = list(self._heads.values())
        self.quantities = Quantities(records, dialect)
        flows = [record for record in records if isinstance(record, ExportFlow)]
        uses = gathered.exchanged, gathered.characterised
        self.flows = Flows(flows, *uses, self.quantities, self.summary)
        # The elementary flows of converted exchanges, for which native methods may need factors.
        self._of_converted = [flow for flow in self.flows.uses if flow.use.type == ELEMENTARY]
        self.flows.add_native(gathered.of_native)
        self._ids = {
            item.iri: _id_of(item, is_newest=not rank)
            for (kind, _), items in self._versions.items()
            for rank, item in enumerate(items if kind in _IN_EACH_VERSION else ())
        }
        self.chains = PackageChains(gathered, self.flows, self._ids, is_openlca=dialect == "olca")
        methods = {item.data_set for item in gathered.items if item.kind == "method"}
        # The sets of methods (LCIA methodologies) that hold each method.
        self._sets: dict[str, dict[str, str]] = defaultdict(dict)  # by method: id to name
        for item in (item for item in gathered.items if item.kind == "methodset"):
            for row in item.rows(tables.MethodSet):
                what = "methods whose impact categories are not in the input"
                self.summary[LOST, what] += not item.native and methods.isdisjoint(row.members)
                for member in row.members:
                    self._sets[member][item.id] = "" if item.is_restricted else row.name

    def data_sets(self) -> Iterator[DataSet]:
        """Yield each data set that is not native, linked and ready to be written.

        Processes and methods come first, since writing them creates the sources and contacts that
        they cite.
        """
        converted = [item for items in self._versions.values() for item in items if not item.native]
        yield from (self._linked(item) for item in converted if item.kind in ("process", "method"))
        for item in (item for item in converted if item.kind == "model"):
            model = self._linked(item)
            assert isinstance(model, ExportModel)
            yield from self.chains.model(model, item, self._linked)
        kinds = ["source", "contact"]
        if self.chains.has_globals:
            kinds.append("parameter")
        else:
            what = "global parameters, which are copied into each process that needs them"
            self.summary[CHANGED, what] += sum(item.kind == "parameter" for item in converted)
        others = (data_set for data_set in self._heads.values() if data_set.kind in kinds)
        flows = (flow for flow in self.flows.by_id.values() if not flow.is_missing)
        for group in (flows, self.quantities.data_sets(), others):
            yield from (data_set for data_set in group if not data_set.is_native)

    def _linked(self, item: Item) -> DataSet:
        """Load a process, method or model, with its final id and its flows linked."""
        data_set = item.read()
        if data_set.id != self._ids[item.iri]:
            self.summary[CHANGED, "older versions and copies, which get an id of their own"] += 1
            data_set.notes.append(CommentLine.of("Other version of", data_set.id))
            data_set.id = self._ids[item.iri]
        if isinstance(data_set, ExportMethod):
            data_set.sets = [*self._sets[item.data_set].items()]
            data_set.sets += (
                (stable_uuid("method of", s.name), s.name) for s in item.rows(tables.MethodSet)
            )
            evaluate_factors(data_set, self.chains.parameters, self.summary)
            link_factors(data_set, self.flows, self._holders, self.summary)
        elif isinstance(data_set, ExportProcess):
            self.chains.add_formulas(data_set, item)
            for exchange in data_set.exchanges:
                self._link(exchange)
                if exchange.is_reference and data_set.declaration and data_set.declaration.mass:
                    self.flows.state_mass(exchange, data_set.declaration.mass)
            self.chains.add_suppliers(data_set, item)
        return data_set

    def _link(self, exchange: ExportExchange) -> None:
        """Give an exchange its flow and stated provider, and take the entries that repeat them."""
        exchange.flow, exchange.scale = self.flows.flow_and_scale(exchange.use)
        entries, flow = exchange.entries, exchange.flow
        supplier = exchange.supplier
        exchange.provider = read_uuid(supplier) or self._providers.get(supplier, "")
        if exchange.provider:
            entries.take("1.2.8.3")
        if exchange.amount and not math.isfinite(exchange.amount * exchange.scale):
            exchange.notes += stated_amount(exchange, "Amount that is too large to convert")
            exchange.amount, exchange.formula = None, ""
        # Drop the location (1.2.8.1) and properties (1.2.11) that the flow's own record states.
        if flow and flow.collection:
            entries.take_if("1.2.8.1", best(flow.supply))
            stated = {best(prop.names) for prop in flow.stated}
            sets = entries.take_sets("1.2.11")
            for properties in sets:
                if properties.peek("1.2.11.1") not in stated:
                    entries += properties
        orient_waste(exchange, self.summary)
        measures = exchange.use.measures
        if measures and not (flow and flow.quantity and best(measures) == flow.quantity.name):
            exchange.notes.append(CommentLine("Unit, explanation", measures))

    def added_factors(self, item: Item, context: Context) -> ExportMethod | None:
        """Return a native method with only the factors that it needs for converted flows.

        None if it needs none, or if the item is no method.
        """
        if item.kind != "method" or not self._of_converted:
            return None
        method = as_if_converted(item, context)
        assert isinstance(method, ExportMethod)
        evaluate_factors(method, self.chains.parameters, Summary())
        method.factors += matching_factors(
            method, self._of_converted, self.flows, self._holders, self.summary
        )
        return method if method.factors else None

    def head(self, kind: str, key: str) -> DataSet | None:
        """Return the input's newest data set of that kind and id, as it was drafted."""
        versions = self._versions.get((kind, key))
        return versions[0].read() if versions else None

    def holds(self, kind: str, key: str) -> bool:
        """Whether the input has a data set of that kind and id."""
        return (kind, key) in self._versions

    def cited(self, kind: str, texts: Texts, referrer: DataSet) -> DataSet:
        """Return the source or contact that a text of the ISO layer stands for.

        If the input has none, one is made, which stays restricted until an open data set cites it.
        """
        links = referrer.links if isinstance(referrer, ExportProcess) else {}
        text = best(texts)
        linked = (links[kind, wording] for wording, _ in texts if (kind, wording) in links)
        key = next(linked, "") or stable_uuid(kind, text)
        if (kind, key) not in self._heads:
            names = tuple((_shortened(wording), language) for wording, language in texts)
            new = DataSet(kind=kind, id=key, names=texts)
            if kind == "source":
                new = ExportSource(kind=kind, id=key, names=names, citation=text)
                new.file = text if re.fullmatch(r"https?://\S+", text) else ""
            new.restriction = "only restricted data sets name it"
            self._heads[kind, key] = new
        cited = self._heads[kind, key]
        if not (referrer.restriction or cited.collection):
            cited.restriction = ""
        return cited


def _id_of(item: Item, is_newest: bool) -> str:
    """Return a record's id in the package, where an older version needs one of its own."""
    if is_newest or item.native:
        return item.id
    return stable_uuid(item.id, item.collection, item.iri.rpartition("/")[2])


def terms_of_access(data_set: DataSet) -> Texts:
    """Return the terms of access, with the reason for a restriction if they do not state it."""
    terms, reason = data_set.terms, data_set.restriction
    if not reason or restriction(Access(terms=terms)) == reason:
        return terms
    return with_reason(reason, terms)


def exchange_numbers(process: ExportProcess, allowed: range, summary: Summary) -> list[int]:
    """Return a number for each exchange: its own if all are distinct and allowed, else 1, 2, ..."""
    stated = [read_integer(exchange.number) for exchange in process.exchanges]
    numbers = [int(text) for text in stated if text and int(text) in allowed]
    if len(set(numbers)) == len(stated):
        return numbers
    summary[CHANGED, "processes whose exchanges are numbered anew"] += any(stated)
    return list(range(1, len(stated) + 1))


def numbers_by_part(process: ExportProcess, allowed: range) -> dict[str, int]:
    """Return the number that each exchange is written with, by its `part`."""
    numbers = exchange_numbers(process, allowed, Summary())
    return {
        exchange.part: number for exchange, number in zip(process.exchanges, numbers, strict=True)
    }


def claims_copyright(process: ExportProcess) -> bool:
    """Whether entry 3.9, copyright, reads as a restriction.

    It is free text and may well say "None". The entry is not taken, so it goes into the comment
    too.
    """
    text = process.entries.peek("3.9")
    return bool(restriction(Access(terms=[(text, "")])))


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…"
