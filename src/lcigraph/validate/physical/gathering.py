"""Gather what the physical checks need of each record, in the workers, while it is at hand.

That is its rows, and the place of each amount, unit and supplier at which a finding may point.

*Rows* are a record's process, exchanges, shares and parameters as flat tuples (`rows/tables.py`). A
*place* is a file, line and field. An exchange's `part` is the fragment of its IRI. The *ISO layer*
is the record as ISO/TS 14048.
"""

import pickle
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NamedTuple

from lcigraph.lift.enrich.core import add_core_terms
from lcigraph.lift.record import Record
from lcigraph.model.tree import Node
from lcigraph.rows.making import digest, rows_of
from lcigraph.rows.tables import Exchange, Parameter, Process, Row, Share
from lcigraph.validate.checks.format_checks import checks_of
from lcigraph.validate.places import Place, Places

_NUMBERING = ("inputOrOutputNumber", "prov:wasDerivedFrom")
_IN_REFERENCE = " (reference)"


class ExchangeField(Enum):
    """What a finding points at in an input or output, as a path in the ISO layer."""

    AMOUNT = "amount/parameter/parameterValue"
    UNIT = "amount/unit/symbolOrName"
    SUPPLIER = "relatedExternalSystem/informationReference"


class Particulars(NamedTuple):
    """What the checks need to know of a process beyond its rows."""

    # By `part`, for exchanges of equal name and amount: a digest of all that is said of them.
    digests: dict[str, str]
    has_negative_inputs: bool  # its format writes waste and credits as negative inputs


@dataclass
class PhysicalInputs:
    """What is gathered of a group of records. Only checked processes have more than rows."""

    rows: list[Row] = field(default_factory=list)
    particulars: dict[str, Particulars] = field(default_factory=dict)
    # By record, a pickled dict of the places by `part` and `ExchangeField`. Few are ever unpacked.
    places: dict[str, bytes] = field(default_factory=dict)

    def add(self, places: Places) -> None:
        """Take in a record of the input."""
        record = places.record
        self.rows += _needed_rows(record)
        if record.iso:
            has_negative_inputs = checks_of(places.root.node_class).has_negative_inputs
            self.particulars[record.iri] = Particulars(_digests(record), has_negative_inputs)
            self.places[record.iri] = pickle.dumps(dict(_places(places)))

    def add_reference(self, record: Record) -> None:
        """Take in a record of `--reference`, which is only compared with and linked to."""
        if record.kind == "process" and record.stated is None:
            add_core_terms(record)
        self.rows += map(_marked_as_reference, _needed_rows(record))


def _needed_rows(record: Record) -> list[Row]:
    if record.kind in ("flow", "method", "model"):
        return []
    return [
        row for row in rows_of(record) if isinstance(row, Process | Exchange | Share | Parameter)
    ]


def _marked_as_reference(row: Any) -> Any:
    """Give a row of `--reference` a record and a collection of its own.

    An earlier release may have the very same IRIs as the input.
    """
    columns = {"record", "collection"}.intersection(row._fields)
    return row._replace(**{column: getattr(row, column) + _IN_REFERENCE for column in columns})


def _digests(record: Record) -> dict[str, str]:
    """Return a digest of each exchange that shares its name and amount with another."""

    def name_and_amount(exchange: Node) -> tuple[str, float | None]:
        return exchange.text("lci:name"), exchange.number("lci:amount")

    counts = Counter(map(name_and_amount, record.exchanges))
    repeated = (exchange for exchange in record.exchanges if counts[name_and_amount(exchange)] > 1)
    return {exchange.fragment: digest(tuple(_statements(exchange))) for exchange in repeated}


def _statements(exchange: Node) -> Iterator[tuple[str, str | float]]:
    for node in exchange.walk():
        for key in sorted(node.values.keys() - _NUMBERING):
            for value in node.get(key):
                yield key, value.number if value.is_number and value.number else value.text


def _places(places: Places) -> Iterator[tuple[tuple[str, ExchangeField], Place]]:
    """Yield the places at which findings may point, by exchange and field.

    The empty part stands for the reference amount of entry 1.1.3.
    """
    record = places.record
    assert record.iso
    stated = "process/processDescription/quantitativeReference/referenceAmount"
    yield ("", ExchangeField.AMOUNT), _place(places, record.iso, stated)
    for exchange in record.exchanges:
        amount = exchange.number("lci:amount")
        yield (
            (exchange.fragment, ExchangeField.AMOUNT),
            _place(places, exchange, ExchangeField.AMOUNT.value, amount),
        )
        for entry in ExchangeField.UNIT, ExchangeField.SUPPLIER:
            if exchange.get(entry.value):
                yield (exchange.fragment, entry), _place(places, exchange, entry.value)


def _place(places: Places, start: Node, path: str, number: float | None = None) -> Place:
    """Return the place of the first value on a path, with that number if one is given.

    Without such a value, it is the place of `start`.
    """
    above, _, key = path.rpartition("/")
    for node in start.nodes(above):
        for value in node.get(key):
            if number is None or value.number == number:
                return places.of_value(node, value)
    return places.of(start)
