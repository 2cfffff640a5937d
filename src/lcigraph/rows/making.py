"""Making the rows of a record.

They follow from its statements alone, so a file, its RDF and a store give the same rows. The one
exception is an exchange that a calculation skips (`formats/olca/repeats.py`): its row is copied.

A *record* is one version of one data set, and its *rows* are the plain tuples of `tables.py`, which
calculations work on. An *annotated column* is one whose type names the field that it is read from.
An exchange's *kind* is all that decides its characterisation factor. A *function* is a product that
a process makes, or a waste that it treats, and a *share* is an allocation factor.
"""

import hashlib
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import Any, TypeVar, get_args

from lcigraph.lift.enrich.core import access_of
from lcigraph.lift.enrich.matching import properties_of
from lcigraph.lift.enrich.roles import is_elementary, product_of, stated_supplier, supplier_key
from lcigraph.lift.format import format_of
from lcigraph.lift.record import Record, SkippedRepeat, record_class
from lcigraph.match.equivalents import equivalents
from lcigraph.match.units import times
from lcigraph.model.access import restriction
from lcigraph.model.calculated_ids import is_calculated
from lcigraph.model.descriptions import (
    AVOIDED,
    Allocation,
    MethodSetDescription,
    ModelDescription,
    Notation,
    ParameterDescription,
    Spread,
    Variable,
)
from lcigraph.model.ntriples import RECORD
from lcigraph.model.tree import Node
from lcigraph.rows import tables
from lcigraph.rows.tables import Role, Row
from lcigraph.rows.uncertainty import spread_of, uncertainty_of

R = TypeVar("R", bound=Row)

_SIGNS = {"Outputs": 1, "Inputs": -1}


def rows_of(record: Record) -> Iterator[Row]:
    """Yield the rows that calculations need of a record. Some kinds of record have none."""
    core, iri, described = record.core, record.iri, record.description
    if record.iso:
        yield from _of_process(record)
    elif record.kind == "flow":
        yield read(tables.Flow, core, record=iri, collection=record.iris.collection)
    elif record.kind == "method":
        yield from _of_method(record)
    if isinstance(described, ParameterDescription):
        name, value, formula, spread = described
        yield tables.Parameter(iri, name, value, formula, True, "", record.iris.collection, spread)
    elif isinstance(described, MethodSetDescription):
        members = tuple(record.iris.data_set("method", key) for key in described.category_ids)
        yield read(tables.MethodSet, core, record=iri, members=members)
    elif isinstance(described, ModelDescription):
        yield from _of_model(record, described)


def read(row_class: Callable[..., R], node: Node, **others: Any) -> R:
    """Make a row whose annotated columns are read from the node. `others` gives the rest."""
    values, stated = node.values, dict(_void_columns(row_class))
    for column, get, key in stated_columns(row_class):
        if key in values:
            stated[column] = get(node, key)
    return row_class(**stated, **others)


@cache
def _void_columns(row_class: Any) -> dict[str, Any]:
    """Return what the annotated columns hold where a node states nothing."""
    empty = Node(record_class())
    return {column: get(empty, key) for column, get, key in stated_columns(row_class)}


@cache
def stated_columns(row_class: Any) -> list[tuple[str, Callable[[Node, str], Any], str]]:
    """Return each annotated column, with the function that reads it and the key of its field."""
    getters = {str: Node.text, bool: Node.is_true, float | None: Node.number, tables.Texts: _texts}
    hints = [item for item in row_class.__annotations__.items() if hasattr(item[1], "__metadata__")]
    return [(column, getters[get_args(hint)[0]], get_args(hint)[1]) for column, hint in hints]


def _texts(node: Node, path: str) -> tables.Texts:
    return tuple(sorted({value.text for value in node.get(path)}))


def kind_of(exchange: Node) -> tables.ExchangeKind:
    """Return an exchange's kind: all that picks its factor, apart from its process's place."""
    return _with_id(_unplaced_kind(exchange), "")


def _unplaced_kind(exchange: Node) -> tables.ExchangeKind:
    amount = exchange.number("lci:amount")
    others = {"has_amount": amount is not None, "is_zero": amount == 0, "process_place": ""}
    return read(tables.ExchangeKind, exchange, id="", **others)


def _placed(kind: tables.ExchangeKind, process_place: str) -> tables.ExchangeKind:
    return _with_id(kind, process_place if kind.flow_list and not kind.places else "")


@lru_cache(maxsize=16384)
def _with_id(kind: tables.ExchangeKind, process_place: str) -> tables.ExchangeKind:
    """Give a kind its place and id. Cached, which also lets a worker send equal kinds as one."""
    kind = kind._replace(process_place=process_place)
    return kind._replace(id=digest(kind))


def digest(row: tuple[object, ...]) -> str:
    """Return an id for these values, which is the same on every run and machine."""
    return hashlib.sha256(ascii(tuple(row)).encode()).hexdigest()[:20]


def _variables(record: Record) -> list[Variable]:
    source_format = format_of(record)
    return list(source_format.variables(record)) if source_format else []


def _parameters(record: Record, variables: list[Variable]) -> Iterator[tables.Parameter]:
    for _, names, stored, formula, _, within, spread in variables:
        value, collection = stored.number if stored else None, record.iris.collection
        for name in names:
            yield tables.Parameter(
                record.iri, name, value, formula, False, within, collection, spread
            )


def _source_part(node: Node) -> str:
    """Return the fragment of the source layer's node that this one was made from, or its own."""
    return node.text("prov:wasDerivedFrom").removeprefix(RECORD) or node.fragment


def _of_method(record: Record) -> Iterator[Row]:
    yield read(tables.Method, record.core, record=record.iri, collection=record.iris.collection)
    for name in getattr(record.description, "sets", ()):
        data_set = record.iris.data_set("methodset", name)
        member = record.core.text("dcterms:isVersionOf")
        yield tables.MethodSet(record.iri, data_set, "", name, (), (member,))
    variables = _variables(record)
    formulas = {variable.node.fragment: variable.formula for variable in variables}
    for node in record.core.nodes("factor"):
        formula = formulas.get(_source_part(node), "") if formulas else ""
        yield read(tables.Factor, node, record=record.iri, part=node.fragment, formula=formula)
    yield from _parameters(record, variables)


def _of_model(record: Record, model: ModelDescription) -> Iterator[Row]:
    iri, collection = record.iri, record.iris.collection

    def flow(flow_id: str) -> str:
        return record.iris.data_set("flow", flow_id) if flow_id else ""

    for instance in model.instances:
        yield tables.Instance(iri, instance.id, supplier_key(collection, instance.process))
    for link in model.connections:
        supplier, consumer = link.instances or (link.supplier, link.consumer)
        ends = supplier, flow(link.output), consumer, flow(link.input)
        yield tables.Connection(iri, *ends, link.number)
    for within, name, value in model.settings:
        yield tables.Parameter(iri, name, value, "", False, within, collection, Spread())
    if target := model.target:
        yield tables.Target(iri, *target._replace(flow_id=flow(target.flow_id)))


def _of_process(record: Record) -> Iterator[Row]:
    iri, collection, source_format = record.iri, record.iris.collection, format_of(record)
    method, shares = source_format.allocation(record) if source_format else Allocation()
    yield read(
        tables.Process,
        record.core,
        record=iri,
        collection=collection,
        supplier_key=supplier_key(collection, record.identifier),
        allocation=method,
        notation=(source_format.notation if source_format else Notation.UNSTATED).value,
        is_model=record.kind == "model",
        has_results="result" in record.core.parts,
        is_restricted=bool(restriction(access_of(record.core))),
    )
    parts, functions = {}, set()  # `parts`: each exchange's `part`, by its source fragment
    variables = _variables(record)
    formulas = {v.node.fragment: _formula_of(v) for v in variables if v.is_amount}
    place = record.core.text("location")
    for part, node in _in_stated_order(record):
        if isinstance(node, SkippedRepeat):
            yield from _of_skipped_repeat(record, part, node, place)
            continue
        source = _source_part(node)
        row, kind = _exchange(record, part, node, place, formulas.get(source, ""))
        yield from (row, kind) if kind else [row]
        parts[source] = row.part
        if row.role == Role.FUNCTION:
            functions.add(row.part)
    for method, product, exchange, value, formula in shares:
        only_for = parts.get(exchange.fragment) if exchange else ""
        if parts.get(product.fragment) in functions and only_for is not None:
            yield tables.Share(iri, method, parts[product.fragment], only_for, value, formula)
    yield from _parameters(record, variables)


def _in_stated_order(record: Record) -> Iterator[tuple[str, Node | SkippedRepeat]]:
    """Yield each exchange, lifted or not, with the fragment that it has in the whole record."""
    lifted, skipped = iter(record.exchanges), record.skipped_repeats
    if not skipped:
        yield from ((node.fragment, node) for node in lifted)
        return
    stem = next(iter(skipped.values())).original.fragment.rpartition(".")[0]  # alike for all
    for position in range(1, len(record.exchanges) + len(skipped) + 1):
        yield f"{stem}.{position}", skipped.get(position) or next(lifted)


def _formula_of(amount: Variable) -> str:
    """Return an amount's own name if formulas know it by one, or else its formula.

    By its name, the amount follows a value that a user sets. A name made of ids is no use, since no
    formula can spell it.
    """
    return next((name for name in amount.names if not name.startswith("ref(")), amount.formula)


def _role(record: Record, exchange: Node, supplier: str) -> Role:
    """Decide what an exchange is in a supply chain, given the supplier that it names, if any.

    The reference flow is a function. So is any other product that goes out, or waste that comes in,
    unless it names a supplier. Inputs, avoided products and other waste need a supplier.
    """
    if exchange.is_true("lci:isReminder"):
        return Role.REMINDER
    if is_elementary(exchange):
        return Role.ELEMENTARY
    group = exchange.text("group")
    # EcoSpold 2 writes waste that goes out as a negative input.
    takes_it = exchange.text("direction") == "Inputs" and (exchange.number("lci:amount") or 0) >= 0
    is_offered = exchange.text("lci:supplies") or (group == "Residues" and takes_it)
    if is_offered and is_calculated(record.identifier) and not exchange.is_true("lci:isReference"):
        return Role.SUPPLIED  # `calculate` lists cut-off flows so; they are no co-products
    if exchange.is_true("lci:isReference") or (is_offered and not supplier):
        return Role.FUNCTION
    is_supplied = supplier or group in (AVOIDED, "Residues") or exchange.text("lci:needs")
    return Role.SUPPLIED if is_supplied else Role.UNKNOWN


def _exchange(
    record: Record, part: str, node: Node, place: str, formula: str
) -> tuple[tables.Exchange, tables.ExchangeKind | None]:
    """Return an exchange's row, and its kind unless it is a reminder."""
    original = record.originals.get(node)
    row, kind = _of_original(record, original) if original else _shared_columns(record, node)
    kind = kind and _placed(kind, place)
    amount, in_base = node.number("lci:amount"), node.number("lci:baseAmount")
    size, sign = amount if in_base is None else in_base, _SIGNS.get(row.direction)
    row = row._replace(
        record=record.iri,
        part=part,
        role=_role(record, node, row.supplier).value,
        kind=kind.id if kind else "",
        amount=amount,
        outflow=None if size is None or sign is None else sign * size,
        formula=formula,
        spread=spread_of(uncertainty_of(node), amount) if node.parts else Spread(),
        number=node.text("inputOrOutputNumber"),
    )
    return row, kind


def _of_skipped_repeat(
    record: Record, part: str, repeat: SkippedRepeat, place: str
) -> tuple[tables.Exchange, tables.ExchangeKind]:
    """Return the row and the kind of a skipped exchange, which has its original's role."""
    row, kind = _of_original(record, repeat.original)
    assert kind and row.outflow_per_unit
    kind = _placed(kind, place)
    row = row._replace(
        record=record.iri,
        part=part,
        kind=kind.id,
        amount=repeat.amount,
        outflow=times(repeat.amount, row.outflow_per_unit),
        formula="",
        spread=Spread(),
        number=repeat.number,
    )
    return row, kind


def _of_original(
    record: Record, original: Node
) -> tuple[tables.Exchange, tables.ExchangeKind | None]:
    return record.context.remembered_by(original, _shared_columns, record, original)


def _shared_columns(
    record: Record, node: Node
) -> tuple[tables.Exchange, tables.ExchangeKind | None]:
    """Return the row and the kind, as far as an exchange has them in common with its repeats."""
    sign, in_base_unit = _SIGNS.get(node.text("direction")), node.number("lci:inBaseUnit") or 1
    unit, name, base = map(node.text, ("lci:unit", "lci:name", "lci:baseUnit"))
    per_unit = equivalents(unit, name, properties_of(node), base)
    supplier = stated_supplier(record, node)
    row = read(
        tables.Exchange,
        node,
        **dict.fromkeys(("record", "part", "kind", "outflow", "formula", "spread")),
        role=_role(record, node, supplier).value,
        product=product_of(record, node),
        outflow_unit=base or unit,
        outflow_per_unit=None if sign is None else sign * in_base_unit,
        mass=per_unit.get("kg"),
        energy=per_unit.get("MJ"),
        volume=per_unit.get("m3"),
        supplier=supplier,
    )
    return row, None if node.is_true("lci:isReminder") else _unplaced_kind(node)
