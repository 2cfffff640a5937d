"""Add short cuts: `lci:` statements that give in one step what lies deep in the ISO layer.

Examples are a process's location, and an exchange's name, amount and unit. They start from the ISO
layer, so one implementation serves every format.

The *ISO layer* is a process in the terms of ISO/TS 14048. An *offer* is the IRI of one product as
one particular process supplies it, or of one waste as that process treats it.
"""

import re
from functools import lru_cache

from lcigraph.lift.enrich.concepts import dois_in, link_cas, link_places
from lcigraph.lift.enrich.matching import add_base_amount, match_exchange
from lcigraph.lift.enrich.quantitative_reference import add_reference
from lcigraph.lift.enrich.roles import is_elementary, lacks_unit, product_of, stated_supplier
from lcigraph.lift.record import Record
from lcigraph.match.places import country_of
from lcigraph.model.descriptions import AVOIDED
from lcigraph.model.spelling import read_cas, read_uuid
from lcigraph.model.tree import Node
from lcigraph.model.values import Value

_NAMING = ("nameText", "nameNomenclature", "specificationOfName")
_PRODUCTS = ("Product", "Co-product", "By-product")
_CAS_NUMBER = re.compile(r"([0-9]+-[0-9]{2}-[0-9])\b")
_CAS_IN_TEXT = re.compile(rf"\bCAS(?: numbers?| no\.?| RN)?:?\s*{_CAS_NUMBER.pattern}", re.I)
# The parameters that can stand for an amount, best first.
_CENTRAL = ("mean", "quantity", "single point", "value", "amount", "mode", "median", "")
_OF_A_DISTRIBUTION = re.compile(
    r"(?<!no)min|max|low|high|upper|limit|bound|range|from|dev|varia|err|uncert|interval|percentile"
    r"|distribution|geometric|most likely"
    r"|size|sample|shape|scale|%|\b(?:to|sd|gsd|std|cv|mu|sigma|[abknp])\b"
)


def add_shortcuts(record: Record) -> None:
    """Add the short cuts of a process and its exchanges, and match the exchanges' flows."""
    assert record.iso
    core = record.core
    for description in record.iso.nodes("process/processDescription")[:1]:
        if "name" not in core.values:
            record.name(core, description.get("processName"))
        record.add(core, "location", description.text("validGeography/areaName"))
        record.add(core, "country", country_of(core.text("location")))
        link_places(record, core.text("location"))
        if year := re.match(r"([0-9]{4})-", description.text("validTimeSpan/startDate")):
            record.add(core, "year", str(int(year[1])))
    for exchange in record.exchanges:
        record.link(core, "exchange", exchange)
        if exchange in record.originals:  # a repeat, which has its original's short cuts
            add_base_amount(record, exchange)
        else:
            _add_to_exchange(record, exchange)
        record.unresolved += lacks_unit(exchange)
    add_reference(record)
    notes = dict.fromkeys(record.iso.nodes("process/inputOrOutput/documentation"))
    cited = [value for note in notes for value in note.get("referenceToDataSource")]
    for source in cited + record.iso.get("modellingAndValidation/informationSource"):
        for doi in dois_in(source.text):
            record.add(core, "cites", doi)


def _add_to_exchange(record: Record, exchange: Node) -> None:
    for name in exchange.parts.get("name", ())[:1]:
        record.name(exchange, name.get("nameText"))
        if cas := _cas_number(*map(name.text, _NAMING)):
            link_cas(record, exchange, "lci:cas", cas)
    _link_product(record, exchange)
    for amount in exchange.parts.get("amount", ()):
        if central := _central_value(amount):
            record.add(exchange, "lci:amount", central.text)
            record.add(exchange, "lci:unit", amount.text("unit/symbolOrName"))
            break
    else:
        record.add(exchange, "lci:unit", exchange.text("amount/unit/symbolOrName"))
    match_exchange(record, exchange)


def _link_product(record: Record, exchange: Node) -> None:
    """Link a product or waste exchange to what it needs, supplies or offers.

    An input `lci:needs` its product, and `lci:drawsOn` its supplier's offer, or the product if it
    names no supplier. A product output `lci:supplies` its product, and `lci:offers` it. With these
    links a supply chain is a path, which SPARQL can follow to any depth.
    """
    if exchange.text("receivingEnvironment") not in ("Technosphere", ""):
        return
    direction, group = exchange.text("direction"), exchange.text("group")
    is_reference = exchange.is_true("lci:isReference")
    if is_elementary(exchange) or group == AVOIDED or exchange.is_true("lci:isReminder"):
        return
    supplier = read_uuid(stated_supplier(record, exchange))  # an offer's IRI needs a UUID
    # Waste that goes out to a named treatment is linked like an input. Waste that comes in is
    # the treatment's service: it gets `lci:offers`, but no `lci:supplies`.
    is_waste = group == "Residues"
    if not is_reference and (direction == "Inputs" or (is_waste and supplier)):
        link = "lci:needs"
    elif direction == "Inputs" and is_waste:
        link = ""
    elif direction == "Outputs" and (is_reference or group in _PRODUCTS):
        link = "lci:supplies"
    else:
        return
    if not (product := product_of(record, exchange)):
        return
    if link:
        record.add(exchange, link, product)
    if link == "lci:needs":
        offer = supplier and record.iris.offer(supplier, product)
        record.add(exchange, "lci:drawsOn", offer or product)
    elif own := read_uuid(record.identifier):
        record.add(exchange, "lci:offers", record.iris.offer(own, product))


@lru_cache(maxsize=4096)
def _cas_number(name: str, nomenclature: str, specification: str) -> str | None:
    """Return the CAS number in the entries of an exchange's name. None for a mixture of several."""
    if stated := _CAS_IN_TEXT.search(specification):
        is_mixture = _CAS_NUMBER.search(specification, stated.end())
        return None if is_mixture else read_cas(stated[1])
    if nomenclature == "CAS numbers":
        return read_cas(specification) or read_cas(name)
    return None


def _central_value(amount: Node) -> Value | None:
    """Return the number that best stands for an amount, such as its mean, or None.

    Parameter names are an open list. Without a known one, a parameter counts if it is the only one
    that does not describe a distribution.
    """
    parameters = amount.parts.get("parameter", ())
    named = [(parameter.text("parameterName").lower(), parameter) for parameter in parameters]
    central = [pair for pair in named if pair[0] in _CENTRAL]
    if len(central) > 1:
        central.sort(key=lambda pair: _CENTRAL.index(pair[0]))
    elif not central:
        others = [pair for pair in named if not _OF_A_DISTRIBUTION.search(pair[0])]
        central = others if len(others) == 1 else []
    for _, parameter in central:
        for value in parameter.get("parameterValue")[:1]:
            if value.is_number:
                return value
    return None
