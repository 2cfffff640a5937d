"""Copy the ISO terms of an exchange that repeats an earlier one, instead of mapping it again.

Nine in ten exchanges of a database differ from an earlier one only in their amount, their number
and their comments. The earlier one is the *original*. Its *repeat* gets the original's values, such
as its name, unit and substance, but no parts, except an amount that has a distribution. So this
serves only a job that reads no statements below an exchange, as a calculation does.

`record.originals` maps each repeat to its original. Once the record is mapped, it also maps each
first occurrence to the copy of it that is kept for later ones.
"""

from collections.abc import Hashable
from itertools import chain
from types import NoneType
from typing import NamedTuple

from lcigraph.lift.mapping.rules import Repeats, Scope
from lcigraph.lift.record import Record
from lcigraph.model.tree import Node
from lcigraph.model.values import Line, Value

# The values and parts that each exchange has of its own, so that a repeat must not copy them.
_OWN = (
    *("inputOrOutputNumber", "lci:baseAmount", "prov:wasDerivedFrom"),
    *("amount", "mathematicalRelations", "documentation"),
)
_MAX_ORIGINALS = 20_000  # each takes up to 10 kB


class Likeness(NamedTuple):
    """An exchange of the source layer, as its amount and a key for all else that it states."""

    key: Hashable
    amount: Value
    is_uncertain: bool


def likeness_of(scope: Scope, repeats: Repeats) -> Likeness | None:
    """Return the likeness of the exchange in scope. None if it must be mapped on its own."""
    record, exchange = scope.record, scope.node
    amount = repeats.amount(scope)
    if amount is None or amount.number is None or record.shelf:
        return None
    stated, is_uncertain = list[str](), False
    for key in chain(exchange.values, exchange.parts):
        if key in repeats.uncertainty:
            is_uncertain = True
        elif key not in repeats.own:
            for value in exchange.values.get(key, ()):
                stated.append(value.statement)
            for part in exchange.parts.get(key, ()):
                stated += key, part.derived(Node.content)
    place = record.context.stage, record.iris, record.document.is_reference
    return Likeness((place, amount.number == 0, "".join(stated)), amount, is_uncertain)


def fill_repeat(record: Record, exchange: Node, original: Node, amount: Value) -> None:
    """Give a new exchange of the ISO layer the values of its original, and its own amount."""
    exchange.values = original.values.copy()
    exchange.values.pop("lci:amount", None)
    record.add(exchange, "lci:amount", amount.text)
    record.originals[exchange] = original


def keep_original(record: Record, key: Hashable, exchange: Node) -> None:
    """Keep a finished exchange for its repeats, unless it is a product, which names its process."""
    if "lci:isReference" in exchange.values or "lci:supplies" in exchange.values:
        return
    originals = record.context.originals
    if len(originals) >= _MAX_ORIGINALS:
        originals.clear()
    originals[key] = record.originals[exchange] = _detached(exchange, _OWN)


def _detached(node: Node, left_out: tuple[str, ...] = ()) -> Node:
    """Return a copy that does not keep the parsed file in memory."""
    copy = Node(node.node_class, node.fragment, None, node.field)
    for key, values in node.values.items():
        if key not in left_out:
            copy.values[key] = [_without_element(value) for value in values]
    for key, parts in node.parts.items():
        if key not in left_out:
            copy.parts[key] = list(map(_detached, parts))
    return copy


def _without_element(value: Value) -> Value:
    return value if isinstance(value.origin, (Line, NoneType)) else value._replace(origin=None)
