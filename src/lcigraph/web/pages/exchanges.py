"""The inputs and outputs of a process, as its table, its diagram and its impacts need them."""

from collections.abc import Mapping
from typing import NamedTuple

from lcigraph.lift.record import Record
from lcigraph.model.tree import Node
from lcigraph.web import wording
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.pages.footprint import Supplier
from lcigraph.web.pages.other_amounts import OtherAmounts, other_amounts
from lcigraph.web.site_data import Site

_MEDIA = ("Air", "Water", "Ground", "Technosphere")


class PageExchange(NamedTuple):
    """One input or output, with all that a process's page shows of it."""

    node: Node  # the exchange in the record's ISO/TS 14048 documentation
    position: int  # among the exchanges of its process, from 0
    name: str
    other_names: list[tuple[str, str]]  # text and language
    flow: IndexedRecord | None
    product: str  # the path of its product's page, where it has no flow
    direction: str
    amount: str  # empty if the data states no single amount
    unit: str
    environment: str  # the receiving environment, such as "Air"
    specification: str  # a narrower description of that environment
    is_reference: bool
    is_reminder: bool  # listed for information only, and not counted
    per: str  # the reference of its process, such as "1 kg Steel"
    supplier: Supplier | None
    other_amounts: OtherAmounts  # shown if `amount` is empty, such as the bounds of a range

    @property
    def medium(self) -> str:
        """Its environment as a CSS class, which sets its colour."""
        return self.environment.lower() if self.environment in _MEDIA else "other"


def reference_of(record: Record) -> str:
    """Word the reference of a process, as in "1 kg Steel"."""
    size, unit, name = map(record.core.text, ("referenceAmount", "referenceUnit", "referenceName"))
    return wording.per(size, unit, name)


def _product_page(site: Site, exchange: Node) -> str:
    """Return the path of the page of an exchange's product, or "" if there is none."""
    path = site.path_of(exchange.text("lci:needs") or exchange.text("lci:supplies"))
    query = "SELECT product FROM exchanges WHERE product = ?"
    return path and (site.index.value(query, path) or "")


def exchanges_of(
    site: Site, record: Record, suppliers: Mapping[str, Supplier]
) -> list[PageExchange]:
    """Return the inputs and outputs of a process. `suppliers` is keyed by IRI fragment."""
    exchanges: list[PageExchange] = []
    per = reference_of(record)
    for node in record.exchanges:
        flow = site.index.resolve(site.path_of(node.text("lci:flow")), record.iris.collection)
        name = node.text("lci:name") or (flow.name if flow else "Unnamed")
        labels = node.get("rdfs:label")
        environment = node.text("receivingEnvironment")
        specification = node.text("receivingEnvironmentSpecification")
        exchanges.append(
            PageExchange(
                node,
                len(exchanges),
                name,
                [(label.text, label.language) for label in labels if label.text != name],
                flow,
                "" if flow else _product_page(site, node),
                node.text("direction"),
                wording.exact(node.text("lci:amount")),
                node.text("lci:unit"),
                environment,
                "" if specification == environment else specification,
                node.is_true("lci:isReference"),
                node.is_true("lci:isReminder"),
                per,
                suppliers.get(node.fragment),
                OtherAmounts() if node.text("lci:amount") else other_amounts(record, node),
            )
        )
    return exchanges
