"""The whole package: its drafts, linked to each other, data set by data set."""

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
    made_up,
)
from lcigraph.export.neutral.entries import CommentLine, best
from lcigraph.export.neutral.factors import link_factors, matching_factors, work_out_factors
from lcigraph.export.neutral.flow_uses import stated_amount
from lcigraph.export.neutral.flows import Flows
from lcigraph.export.neutral.gathering import ExportInputs, Item, as_if_converted
from lcigraph.export.neutral.quantities import Quantities
from lcigraph.export.neutral.summary import CHANGED, LOST, Summary
from lcigraph.export.neutral.waste import turn_waste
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
_IN_EACH_VERSION = ("process", "method", "model")


class Package:
    """`dialect` names the target format."""

    def __init__(self, gathered: ExportInputs, dialect: str) -> None:
        self.summary = gathered.summary
        self._versions: dict[tuple[str, str], list[Item]] = defaultdict(list)
        for item in gathered.items:
            if item.draft:
                self._versions[item.kind, item.id].append(item)
        for items in self._versions.values():
            items.sort(key=lambda one: (bool(one.native), version_key(one.version)), reverse=True)
        processes = [one for one in gathered.items if one.kind == "process"]
        self._providers = {
            supplier_key(one.collection, one.identifier): one.id for one in processes
        }
        self._holders = defaultdict(set)
        for item in (item for item in gathered.items if item.kind == "flow"):
            self._holders[item.data_set].add(item.collection)
        self._heads: dict[tuple[str, str], DataSet] = {}
        for key, (newest, *older) in self._versions.items():
            if newest.kind not in _IN_EACH_VERSION:
                self._heads[key] = newest.read()
                what = f"older versions and copies of {KIND_NOUNS[newest.kind][1]}"
                self.summary[LOST, what] += sum(not one.native for one in older)
        records = list(self._heads.values())
        self.quantities = Quantities(records, dialect)
        flows = [one for one in records if isinstance(one, ExportFlow)]
        uses = gathered.exchanged, gathered.characterised
        self.flows = Flows(flows, *uses, self.quantities, self.summary)
        self._of_converted = [flow for flow in self.flows.uses if flow.use.type == ELEMENTARY]
        self.flows.add_native(gathered.of_native)
        self._ids = {
            item.iri: _id_of(item, is_newest=not rank)
            for (kind, _), items in self._versions.items()
            for rank, item in enumerate(items if kind in _IN_EACH_VERSION else ())
        }
        self.chains = PackageChains(gathered, self.flows, self._ids, is_openlca=dialect == "olca")
        methods = {item.data_set for item in gathered.items if item.kind == "method"}
        self._sets: dict[str, dict[str, str]] = defaultdict(dict)  # by member, each set's name
        for item in (item for item in gathered.items if item.kind == "methodset"):
            for row in item.rows(tables.MethodSet):
                is_idle = not item.native and methods.isdisjoint(row.members)
                self.summary[LOST, "methods whose impact categories are not in the input"] += (
                    is_idle
                )
                for member in row.members:
                    self._sets[member][item.id] = "" if item.is_restricted else row.name

    def data_sets(self) -> Iterator[DataSet]:
        """Processes and methods come first, since writing them calls for sources and contacts."""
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
        others = (one for one in self._heads.values() if one.kind in kinds)
        flows = (flow for flow in self.flows.by_id.values() if not flow.is_missing)
        for group in (flows, self.quantities.data_sets(), others):
            yield from (one for one in group if not one.is_native)

    def _linked(self, item: Item) -> DataSet:
        found = item.read()
        if found.id != self._ids[item.iri]:
            self.summary[CHANGED, "older versions and copies, which get an id of their own"] += 1
            found.notes.append(CommentLine.of("Other version of", found.id))
            found.id = self._ids[item.iri]
        if isinstance(found, ExportMethod):
            found.sets = [*self._sets[item.data_set].items()]
            found.sets += (
                (made_up("method of", s.name), s.name) for s in item.rows(tables.MethodSet)
            )
            work_out_factors(found, self.chains.parameters, self.summary)
            link_factors(found, self.flows, self._holders, self.summary)
        elif isinstance(found, ExportProcess):
            self.chains.add_formulas(found, item)
            for exchange in found.exchanges:
                self._link(exchange)
                if exchange.is_reference and found.declaration and found.declaration.mass:
                    self.flows.state_mass(exchange, found.declaration.mass)
            self.chains.add_suppliers(found, item)
        return found

    def _link(self, exchange: ExportExchange) -> None:
        exchange.flow, exchange.scale = self.flows.place_of(exchange.use)
        entries, flow = exchange.entries, exchange.flow
        supplier = exchange.supplier
        exchange.provider = read_uuid(supplier) or self._providers.get(supplier, "")
        if exchange.provider:
            entries.take("1.2.8.3")
        if exchange.amount and not math.isfinite(exchange.amount * exchange.scale):
            exchange.notes += stated_amount(exchange, "Amount that is too large to convert")
            exchange.amount, exchange.formula = None, ""
        if flow and flow.collection:  # what the exchange has from the flow's record
            entries.take_if("1.2.8.1", best(flow.supply))
            stated = {best(one.names) for one in flow.stated}
            sets = entries.take_sets("1.2.11")
            entries += (e for one in sets if one.peek("1.2.11.1") not in stated for e in one)
        turn_waste(exchange, self.summary)
        measures = exchange.use.measures
        if measures and not (flow and flow.quantity and best(measures) == flow.quantity.name):
            exchange.notes.append(CommentLine("Unit, explanation", measures))

    def added_factors(self, item: Item, context: Context) -> ExportMethod | None:
        """For a method that goes back as it was read: only its factors for converted flows."""
        if item.kind != "method" or not self._of_converted:
            return None
        method = as_if_converted(item, context)
        assert isinstance(method, ExportMethod)
        work_out_factors(method, self.chains.parameters, Summary())
        method.factors += matching_factors(
            method, self._of_converted, self.flows, self._holders, self.summary
        )
        return method if method.factors else None

    def head(self, kind: str, key: str) -> DataSet | None:
        """The input's newest data set of that kind and id, as it was drafted."""
        versions = self._versions.get((kind, key))
        return versions[0].read() if versions else None

    def holds(self, kind: str, key: str) -> bool:
        """Whether the input has a data set of that kind and id."""
        return (kind, key) in self._versions

    def cited(self, kind: str, texts: Texts, asker: DataSet) -> DataSet:
        """The source or contact that a text of the ISO layer stands for."""
        links = asker.links if isinstance(asker, ExportProcess) else {}
        text = best(texts)
        linked = (links[kind, one] for one, _ in texts if (kind, one) in links)
        key = next(linked, "") or made_up(kind, text)
        if (kind, key) not in self._heads:
            names = tuple((_shortened(one), language) for one, language in texts)
            new = DataSet(kind=kind, id=key, names=texts)
            if kind == "source":
                new = ExportSource(kind=kind, id=key, names=names, citation=text)
                new.file = text if re.fullmatch(r"https?://\S+", text) else ""
            new.restriction = "only restricted data sets name it"
            self._heads[kind, key] = new
        found = self._heads[kind, key]
        if not (asker.restriction or found.collection):
            found.restriction = ""
        return found


def _id_of(item: Item, is_newest: bool) -> str:
    """An id names one data set in a package, so other versions get their own."""
    if is_newest or item.native:
        return item.id
    return made_up(item.id, item.collection, item.iri.rpartition("/")[2])


def terms_of_access(data_set: DataSet) -> Texts:
    """Words that hold a restricted data set back without the codes of its source format."""
    terms, reason = data_set.terms, data_set.restriction
    if not reason or restriction(Access(terms=terms)) == reason:
        return terms
    return with_reason(reason, terms)


def exchange_numbers(process: ExportProcess, allowed: range, summary: Summary) -> list[int]:
    """Their own if they differ and the target allows them; else their places."""
    stated = [read_integer(one.number) for one in process.exchanges]
    numbers = [int(text) for text in stated if text and int(text) in allowed]
    if len(set(numbers)) == len(stated):
        return numbers
    summary[CHANGED, "processes whose exchanges are numbered anew"] += any(stated)
    return list(range(1, len(stated) + 1))


def numbers_by_part(process: ExportProcess, allowed: range) -> dict[str, int]:
    """The numbers that its exchanges are written with."""
    numbers = exchange_numbers(process, allowed, Summary())
    return {own.part: number for own, number in zip(process.exchanges, numbers, strict=True)}


def claims_copyright(process: ExportProcess) -> bool:
    """Entry 3.9 is any text, which stays for the comment. It may well say "None"."""
    text = process.entries.peek("3.9")
    return bool(restriction(Access(terms=[(text, "")])))


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…"
