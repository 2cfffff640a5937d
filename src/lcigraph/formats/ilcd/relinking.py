"""Put the suppliers chosen in a links file into an ILCD process that otherwise stays as it was.

A `Relink` is one such choice. It has the exchange's position (`place`) and the supplier's id
(`provider`). If the supplier's flow is another, it has that `flow` and a `factor` for the amount.
"""

from collections.abc import Iterable

from lxml import etree

from lcigraph.export.neutral.summary import LOST, MISREAD, Summary
from lcigraph.export.neutral.suppliers import MISPLACED, Relink
from lcigraph.export.xml import DECLARATION, without_forbidden_characters
from lcigraph.formats.ilcd.builder import DIRECTIONS, NO_UNIT_ID
from lcigraph.formats.ilcd.exchange import OPENLCA
from lcigraph.match.units import times
from lcigraph.model.namespaces import LCI
from lcigraph.model.spelling import shortest
from lcigraph.model.values import Value
from lcigraph.read.xml import XML_LANG, Element

_COMMON = "{http://lca.jrc.it/ILCD/Common}"
_BOUNDS = ("minimumAmount", "maximumAmount")


def relinked(
    xml: bytes, relinks: Iterable[Relink], parser: etree.XMLParser, summary: Summary
) -> bytes:
    """Return the process's file with those suppliers, as openLCA's `defaultProvider`."""
    root = etree.fromstring(xml, parser)
    exchanges = root.findall("{*}exchanges/{*}exchange")
    for relink in relinks:
        exchange = exchanges[relink.place] if relink.place < len(exchanges) else None
        flow = None if exchange is None else exchange.find("{*}referenceToFlowDataSet")
        if exchange is None or flow is None or not relink.is_for(flow.get("refObjectId", "")):
            summary[LOST, MISPLACED] += 1
            continue
        exchange.attrib.pop(f"{OPENLCA}defaultProvider", "")
        if relink.flow:
            _give_flow(exchange, flow, relink)
        if relink.provider:
            exchange.set(f"{OPENLCA}defaultProvider", relink.provider)
            summary[MISREAD, NO_UNIT_ID] += not exchange.get(f"{OPENLCA}unitId")
    return (DECLARATION + etree.tostring(root, encoding="unicode")).encode()


def _give_flow(exchange: Element, reference: Element, relink: Relink) -> None:
    """Point an exchange at its supplier's flow, and convert its amounts to that flow's unit."""
    assert relink.flow
    exchange.set(f"{{{LCI}}}flowInSource", reference.get("refObjectId", ""))
    reference.clear(keep_tail=True)
    reference.set("type", "flow data set")
    reference.set("refObjectId", relink.flow.id)
    reference.set("uri", f"../flows/{relink.flow.id}.xml")
    if not relink.flow.restriction:
        name = etree.SubElement(reference, f"{_COMMON}shortDescription", {XML_LANG: "en"})
        name.text = without_forbidden_characters(relink.flow.name[:1000])
    stale = ["amount", "formula", "unitId", "propertyId"]  # they tell of the former flow
    if relink.direction:
        stale.append("avoidedProduct")
        for direction in exchange.iterchildren("{*}exchangeDirection"):
            direction.text = DIRECTIONS[relink.direction]
    for attribute in stale:
        exchange.attrib.pop(OPENLCA + attribute, "")
    for key in "meanAmount", "resultingAmount", *_BOUNDS:
        for amount in exchange.iterchildren(f"{{*}}{key}"):
            amount.text = _scaled(amount.text or "", relink.factor)
    if mode := exchange.get(f"{OPENLCA}mostLikelyValue"):
        exchange.set(f"{OPENLCA}mostLikelyValue", _scaled(mode, relink.factor))
    low, high = (exchange.find(f"{{*}}{key}") for key in _BOUNDS)
    if relink.factor < 0 and low is not None and high is not None:
        low.text, high.text = high.text, low.text


def _scaled(text: str, factor: float) -> str:
    number = Value(text.strip()).number
    return text if number is None else shortest(times(number, factor))
