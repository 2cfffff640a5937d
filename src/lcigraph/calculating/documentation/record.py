"""Build the record of a calculated system: its ISO/TS 14048 fields, results and provenance.

An *entry* is a numbered field of the standard's Annex A, such as 1.1.3. A record's *ISO layer* is
its tree of those entries. The *demand* is the product and amount that were calculated, and a `Sum`
is one flow added up over the supply chain.
"""

from collections.abc import Callable, Iterable, Iterator
from importlib.metadata import version

from lcigraph.calculating.chain.linking import Link
from lcigraph.calculating.documentation.sums import Sum, sums
from lcigraph.calculating.documentation.texts import Texts, used_links
from lcigraph.calculating.impacts import Impacts
from lcigraph.calculating.supply_chain import SupplyChain
from lcigraph.calculating.views.view import View, number, supply_of_one
from lcigraph.errors import LcigraphError
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.core import add_core_terms
from lcigraph.lift.enrich.matching import MATCHED, PER_UNIT
from lcigraph.lift.enrich.shortcuts import add_shortcuts
from lcigraph.lift.record import Record
from lcigraph.match.equivalents import is_the_flow_itself
from lcigraph.model import descriptions
from lcigraph.model.annex import documentation_class, routes
from lcigraph.model.calculated_ids import calculated_id, collection_of
from lcigraph.model.iris import key_of
from lcigraph.model.namespaces import expand
from lcigraph.model.ntriples import TYPE, join_lines, literal
from lcigraph.model.spelling import shortest
from lcigraph.model.tree import Node
from lcigraph.read.documents import Document
from lcigraph.rows.tables import Exchange

# What a sum copies from its first exchange. Suppliers, formulas and spreads do not add up.
_COPIED_FIELDS = (
    *("lci:flow", "lci:flowVersionKey", "direction", "group", "receivingEnvironment"),
    *("receivingEnvironmentSpecification", "geographicalLocation", "name"),
    *("lci:baseUnit", "lci:inBaseUnit", "lci:flowUnit", "lci:inFlowUnit"),
)
# What flow matching found. It is copied, since the flows' data sets and the flow maps that it was
# worked out from are not written with this record.
_MATCHED = tuple(f"lci:{key}" for key in (*MATCHED, *PER_UNIT.values()))
_DESCRIPTION = "process/processDescription"


class SystemDocumentation:
    """Documents a chain that has one demand. Raises LcigraphError if that has no result."""

    def __init__(self, chain: SupplyChain, impacts: Impacts, results: View) -> None:
        self._chain, self._impacts, self._results = chain, impacts, results
        self._demand = supply_of_one(chain)[0]
        if (self._demand.size or 0) <= 0:
            raise LcigraphError("a process is documented for an amount above 0: change --amount")
        self._sums = sums(chain, impacts)
        self._texts = Texts(chain, impacts, results).entries()
        self._main = self._demand.function.activity.process.record
        # The IRIs of the records that it is calculated from, and of those that `record` reads.
        processes = {activity.process.record for activity in chain.system.places}
        self.sources = sorted({*processes, self._demand.process.record})
        self.sources += [method.record for method in impacts.methods]
        self.described_by = {self._main, *(total.first.record for total in self._sums)}

    def record(self, context: Context, read: Callable[[str], Record], restriction: str) -> Record:
        """Build the record.

        `read` gives each record of `described_by`. `restriction` says who may have access.
        """
        main = read(self._main)
        # Build it twice: the id is a digest of the content, but the content's IRIs hold the
        # collection's name, which is made from the id.
        draft = self._draft(context, main.iris.base, "calculated", read, restriction)
        assert draft.iso
        content = [*draft.iso.ntriples(), *self.sources, repr(self._results.rows)]
        identifier = calculated_id("".join(content))
        collection = collection_of(identifier)
        record = self._draft(context, main.iris.base, collection, read, restriction)
        _fill_entry(record, "3.1", identifier)
        _fill_entry(record, "3.3", "1")
        record.identify("process", identifier, "1")
        matched = [{key: node.values.pop(key, []) for key in _MATCHED} for node in record.exchanges]
        add_shortcuts(record)
        for node, values in zip(record.exchanges, matched, strict=True):
            node.values = {key: own for key, own in (node.values | values).items() if own}
        record.description = descriptions.ProcessDescription(
            "LCI result", results=self._stated_results()
        )
        add_core_terms(record)
        record.stated = record.ntriples().decode() + self._provenance(record.iri)
        return record

    def _draft(
        self,
        context: Context,
        base: str,
        collection: str,
        read: Callable[[str], Record],
        restriction: str,
    ) -> Record:
        """Build the ISO layer of the record, without its id and version."""
        record = Record(context, Document(collection, collection, ""))
        record.iris, record.iso = record.iris._replace(base=base), Node(documentation_class())
        for entry, text in (self._texts | {"3.10": restriction}).items():
            _fill_entry(record, entry, text)
        own, main = record.iso.nodes(_DESCRIPTION)[0], read(self._main)
        for description in main.iso.nodes(_DESCRIPTION) if main.iso else ():
            _copy(record, description, own, ("validTimeSpan", "validGeography"))
        self._add_contents(record)

        def node_of(exchange: Exchange) -> Node:
            return next(n for n in read(exchange.record).exchanges if n.fragment == exchange.part)

        self._add_reference(record, node_of)
        for total in self._sums:
            _add_sum(record, total, node_of(total.first))
        return record

    def _add_reference(self, record: Record, node_of: Callable[[Exchange], Node]) -> None:
        demand, function = self._demand, self._demand.function
        amount, unit = demand.amount, demand.unit
        if function.outflow:
            first = function.exchanges[0]
            own_amount = function.outflow / (first.outflow_per_unit or 1)
            amount, unit = own_amount * (demand.size or 0) / abs(function.outflow), first.unit
            node = _add_exchange(record, node_of(first), amount)
            _copy(record, node_of(first), node, ["property"])
            record.add(node, "lci:isReference", "true")
            _fill_entry(record, "1.1.3.1", "Reference flow of process")
        _fill_entry(record, "1.1.3.2", function.name)
        _fill_entry(record, "1.1.3.3", unit)
        _fill_entry(record, "1.1.3.4", "" if amount is None else shortest(number(amount)))

    def _add_contents(self, record: Record) -> None:
        """Fill entry 1.1.6.4 with the included processes and the flows between them.

        An id that is unique only in its database is prefixed with that scope.
        """
        system = self._chain.system
        for key in dict.fromkeys(key_of(f.activity.process.data_set) for f in system.functions):
            _fill_entry(record, "1.1.6.4.1", key)
        contents = _holder(record, "1.1.6.4.2")
        for ends in dict.fromkeys(_ends(link) for link in used_links(self._chain) if link.supplier):
            flow = contents.add_part(routes()["1.1.6.4.2"][-1])
            for key, text in zip(flow.node_class.fields, ends, strict=True):
                record.add(flow, key, text)

    def _stated_results(self) -> Iterator[descriptions.StatedResult]:
        value = self._results.columns.index("value")
        for method, row in zip(self._impacts.methods, self._results.rows, strict=True):
            if row[value] is not None:
                names, stated = [(method.name, "")], shortest(float(row[value] or 0))
                yield descriptions.StatedResult(
                    None, method.identifier, names, method.unit, True, stated
                )

    def _provenance(self, iri: str) -> str:
        """Return PROV-O as N-Triples. Its nodes are part of the record, and restricted with it."""

        def term(name: str) -> str:
            return f"<{expand(name)}>"

        record, activity, program = f"<{iri}>", f"<{iri}#calculation>", f"<{iri}#program>"
        sources = [f"<{source}>" for source in self.sources]
        statements = [
            (record, TYPE, term("prov:Entity")),
            (record, term("prov:wasGeneratedBy"), activity),
            *((record, term("prov:wasDerivedFrom"), source) for source in sources),
            (activity, TYPE, term("prov:Activity")),
            (activity, term("rdfs:label"), literal("Calculation of the supply chain", "en")),
            (activity, term("prov:wasAssociatedWith"), program),
            *((activity, term("prov:used"), source) for source in sources),
            (program, TYPE, term("prov:SoftwareAgent")),
            (program, term("rdfs:label"), literal(f"lcigraph {version('lcigraph')}")),
        ]
        return join_lines(statements)


def _ends(link: Link) -> tuple[str, str, str, str]:
    """Return a link's source process and output, and its destination input and process.

    These are entries 1.1.6.4.2.1 to 4. For waste and avoided products, the consumer is the source.
    """
    assert link.supplier
    offered = link.supplier.exchanges[0]
    supplier = key_of(link.supplier.activity.process.data_set), offered.number
    consumer = key_of(link.consumer.process.data_set), link.exchange.number
    is_given_away = (link.exchange.outflow or 0) > 0
    source, destination = (consumer, supplier) if is_given_away else (supplier, consumer)
    return source[0], source[1], destination[1], destination[0]


def _holder(record: Record, entry: str) -> Node:
    """Return the node that holds an entry of Annex A, making it if need be."""
    assert record.iso
    node = record.iso
    for field in routes()[entry][:-1]:
        node = node.part(field.key)
    return node


def _fill_entry(record: Record, entry: str, text: str) -> None:
    """Fill an entry, cutting the text to its limit. The free texts repeat long lists in full."""
    field = routes()[entry][-1]
    assert field.datatype
    limit = int(field.datatype.limits.get("length", len(text)))
    if text:
        fitting = text if len(text) <= limit else f"{text[: limit - 1]}…"
        record.add(_holder(record, entry), field.key, fitting)


def _copy(record: Record, source: Node, target: Node, keys: Iterable[str]) -> None:
    """Give a node these values and parts of another record's. Terms become the record's own."""
    for key in keys:
        for value in source.get(key):
            record.add(target, key, value.text, value.language)
        for part in source.nodes(key):
            _copy_part(record, part, target)


def _copy_part(record: Record, part: Node, target: Node) -> None:
    assert part.field
    _copy(record, part, target.add_part(part.field), part.node_class.fields)


def _add_exchange(record: Record, source: Node, amount: float | None) -> Node:
    """Add an input or output with the flow and unit of one in another record."""
    node = _holder(record, "1.2").add_part(routes()["1.2"][-1])
    record.add(node, "inputOrOutputNumber", str(len(record.exchanges)))
    _copy(record, source, node, (*_COPIED_FIELDS, *_MATCHED))
    unit = source.text("lci:unit")
    for stated in source.nodes("amount/unit"):
        if stated.text("symbolOrName") == unit and not node.nodes("amount/unit"):
            _copy_part(record, stated, node.part("amount"))
    if amount is not None:
        record.add(node.part("amount"), "amountName", "Single point")
        parameter = node.part("amount").part("parameter")
        record.add(parameter, "parameterName", "Mean")
        record.add(parameter, "parameterValue", shortest(number(amount)))
    return node


def _add_sum(record: Record, total: Sum, source: Node) -> None:
    node = _add_exchange(record, source, total.amount)
    record.add(node, "geographicalLocation", total.place)
    for stated in source.nodes("property"):
        if any(is_the_flow_itself(name.text) for name in stated.get("propertyName")):
            _copy_part(record, stated, node)
    if total.reasons:
        field = routes()["1.2.14"][-1]
        assert field.part
        remark = Node(field.part, field=field)
        reasons = "; ".join(sorted(total.reasons))
        record.add(remark, "dataTreatment", f"Cut off, so its burdens are missing: {reasons}.")
        record.share(node, record.unique(remark))
