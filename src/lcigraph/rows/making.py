"""The rows of a record. They follow from its statements alone, so its RDF gives the same again."""

import hashlib
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, TypeVar, get_args

from lcigraph.lift.enrich.matching import properties_of
from lcigraph.lift.enrich.roles import is_elementary, product_of, stated_supplier, supplier_key
from lcigraph.lift.format import format_of
from lcigraph.lift.record import Record
from lcigraph.match.equivalents import equivalents
from lcigraph.model.descriptions import AVOIDED, Allocation, GlobalParameter
from lcigraph.model.ntriples import RECORD, topic_of
from lcigraph.model.tree import Node
from lcigraph.rows import tables
from lcigraph.rows.tables import Role, Row
from lcigraph.rows.uncertainty import LOG_NORMAL, uncertainty_of

R = TypeVar("R", bound=Row)

_SIGNS = {"Outputs": 1, "Inputs": -1}


def rows_of(record: Record) -> Iterator[Row]:
    core, iri = record.core, record.iri
    if record.iso:
        yield from _of_process(record)
    elif record.kind == "flow":
        yield read(tables.Flow, core, record=iri, collection=record.iris.collection)
    elif record.kind == "method":
        yield read(tables.Method, core, record=iri)
        for node in core.nodes("factor"):
            yield read(tables.Factor, node, record=iri, part=node.fragment)
    elif isinstance(record.description, GlobalParameter):
        yield tables.Parameter(iri, *record.description, is_global=True)
    for node in core.nodes("connection"):
        yield read(tables.Connection, node, record=iri, supplier=topic_of(node.text("drawsOn")))


def read(row_class: Callable[..., R], node: Node, **others: Any) -> R:
    """A row with what the node states for its annotated columns. `others` gives the rest."""
    stated = {column: get(node, key) for column, get, key in stated_columns(row_class)}
    return row_class(**stated, **others)


@cache
def stated_columns(row_class: Any) -> list[tuple[str, Callable[[Node, str], Any], str]]:
    """Each annotated column, with the function that reads its type, and the key of its field."""
    getters = {str: Node.text, bool: Node.is_true, float | None: Node.number, tables.Texts: _texts}
    hints = [item for item in row_class.__annotations__.items() if hasattr(item[1], "__metadata__")]
    return [(column, getters[get_args(hint)[0]], get_args(hint)[1]) for column, hint in hints]


def _texts(node: Node, path: str) -> tables.Texts:
    return tuple(sorted({value.text for value in node.get(path)}))


def kind_of(exchange: Node, process_place: str = "") -> tables.ExchangeKind:
    """All that the impact rule asks of an exchange whose process has that location."""
    amount = exchange.number("lci:amount")
    others = {"has_amount": amount is not None, "is_zero": amount == 0, "process_place": ""}
    kind = read(tables.ExchangeKind, exchange, id="", **others)
    if kind.flow_list and not kind.places:
        kind = kind._replace(process_place=process_place)
    return kind._replace(id=digest(kind))


def digest(row: tuple[object, ...]) -> str:
    """A name for these values, which is the same on every run and machine."""
    return hashlib.sha256(ascii(tuple(row)).encode()).hexdigest()[:20]


def _of_process(record: Record) -> Iterator[Row]:
    iri, collection, found = record.iri, record.iris.collection, format_of(record)
    method, shares = found.allocation(record) if found else Allocation()
    own = {"supplier_key": supplier_key(collection, record.identifier), "allocation": method}
    yield read(tables.Process, record.core, record=iri, collection=collection, **own)
    parts, functions = {}, set()  # `parts` goes by the fragments of the source layer
    variables = list(found.variables(record)) if found else []
    formulas = {v.node.fragment: next(iter(v.names), v.formula) for v in variables if v.is_amount}
    for node in record.exchanges:
        source = node.text("prov:wasDerivedFrom").removeprefix(RECORD) or node.fragment
        kind = (
            None if node.is_true("lci:isReminder") else kind_of(node, record.core.text("location"))
        )
        row = _exchange(record, node, kind.id if kind else "", formulas.get(source, ""))
        yield from (row, kind) if kind else [row]
        parts[source] = row.part
        if row.role == Role.FUNCTION:
            functions.add(row.part)
    for method, product, exchange, value, formula in shares:
        only_for = parts.get(exchange.fragment) if exchange else ""
        if parts.get(product.fragment) in functions and only_for is not None:
            yield tables.Share(iri, method, parts[product.fragment], only_for, value, formula)
    for _, names, stored, formula, _, within in variables:
        for name in names:
            yield tables.Parameter(iri, name, stored and stored.number, formula, False, within)


def _role(exchange: Node, supplier: str) -> Role:
    if exchange.is_true("lci:isReminder"):
        return Role.REMINDER
    if is_elementary(exchange):
        return Role.ELEMENTARY
    group = exchange.text("group")
    # EcoSpold 2 writes waste that goes out as a negative input.
    takes_it = exchange.text("direction") == "Inputs" and (exchange.number("lci:amount") or 0) >= 0
    is_offered = exchange.text("lci:supplies") or (group == "Residues" and takes_it)
    if exchange.is_true("lci:isReference") or (is_offered and not supplier):
        return Role.FUNCTION
    is_supplied = supplier or group in (AVOIDED, "Residues") or exchange.text("lci:needs")
    return Role.SUPPLIED if is_supplied else Role.UNKNOWN


def _exchange(record: Record, node: Node, kind: str, formula: str) -> tables.Exchange:
    amount, in_base = node.number("lci:amount"), node.number("lci:baseAmount")
    size, sign = amount if in_base is None else in_base, _SIGNS.get(node.text("direction"))
    supplier, spread = stated_supplier(record, node), uncertainty_of(node)
    unit, name, base = map(node.text, ("lci:unit", "lci:name", "lci:baseUnit"))
    per_unit = equivalents(unit, name, properties_of(node), base)
    is_geometric = spread.shape == LOG_NORMAL
    return read(
        tables.Exchange,
        node,
        record=record.iri,
        part=node.fragment,
        role=_role(node, supplier).value,
        kind=kind,
        product=product_of(record, node),
        outflow=None if size is None or sign is None else sign * size,
        outflow_unit=node.text("lci:unit" if in_base is None else "lci:baseUnit"),
        mass=per_unit.get("kg"),
        energy=per_unit.get("MJ"),
        volume=per_unit.get("m3"),
        supplier=supplier,
        formula=formula,
        distribution=spread.distribution,
        deviation=spread.geometric_deviation() if is_geometric else spread.deviation(amount or 0),
        **{role: spread.get(role) for role in ("minimum", "mode", "maximum")},
    )
