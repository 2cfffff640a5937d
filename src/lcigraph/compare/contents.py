"""Extract what is compared of a record: a summary to keep in memory, and its content for disk.

A *line* is an exchange, a characterisation factor or a result that an EPD states. An *item* is one
field as a tuple: its label, its text, the "kind/id" that it refers to, and the items below it.
"""

import hashlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lcigraph.calculating.chain.activities import Activity, measures
from lcigraph.compare.fields import FieldReader, Item, Items, plain_id
from lcigraph.lift.enrich.core import restriction_of
from lcigraph.lift.packing import packed
from lcigraph.lift.record import Record
from lcigraph.model.iris import key_of
from lcigraph.model.ntriples import RECORD
from lcigraph.model.spelling import read_uuid
from lcigraph.model.tree import Node
from lcigraph.rows.tables import Exchange, Factor, Parameter, Process, Role, Row, Share

EXCHANGE, FACTOR, RESULT = "exchange", "factor", "result"
_SHARED_CORE_TERMS = ("name", "referenceUnit", "formula", "compartment", "cas")
# The entries of ISO/TS 14048 that each format fills in its own way, or that the lines cover.
_SKIPPED_ISO_ENTRIES = {
    *("1.1.1", "1.1.2.2", "1.1.3", "1.1.4", "1.1.5", "1.1.6.4", "1.1.6.6", "1.2", "2.2", "2.4.4"),
    *("2.6.4", "2.7", "3.1", "3.2", "3.3", "3.4", "3.5", "3.6", "3.7", "3.8", "3.9"),
}
_DIRECTIONS = {"Inputs": "input", "Outputs": "output"}


class DataSetSummary(NamedTuple):
    """What identifies one data set of a release, with a digest of its content. Called `entry`."""

    kind: str
    iri: str
    identifier: str
    key: str  # by which other data sets refer to it
    version: str
    name: str
    place: str  # the location of a process, or the compartment of a flow
    unit: str  # its reference unit
    format: str
    is_restricted: bool
    has_formulas: bool
    digest: bytes  # of its content, without its id and version


class ComparedAmount(NamedTuple):
    """An exchange, a method's factor, or a result that an EPD states. Called `line`."""

    part: str  # the fragment of its IRI
    flow: str  # the id of its flow, or of a result's indicator
    sort: str  # EXCHANGE, FACTOR or RESULT
    name: str
    amount: float | None
    unit: str
    size: float = 1  # one `unit` in the base unit. Negative for what enters a process
    base_unit: str = ""
    # One base unit of its flow in other units, such as ("MJ", 42.6).
    measures: tuple[tuple[str, float], ...] = ()
    direction: str = ""
    compartment: str = ""
    location: str = ""  # for a result, its module and scenario
    substance: str = ""  # the elementary flow that all databases share
    supplier: str = ""  # the id of the supplying process
    is_reference: bool = False
    is_informational: bool = False  # a reminder or an indicator, which many formats lack
    fields: Items = ()  # all else that the source states of it
    stored: float | None = None  # the number in the file, if a formula gives another `amount`

    @property
    def base_amount(self) -> float | None:
        """The amount in the base unit, with the sign of its direction."""
        return None if self.amount is None else self.amount * self.size


class DataSetContent(NamedTuple):
    """All that is compared of one data set."""

    fields: Items  # in its own format, without its lines
    shared_fields: Items  # in the terms that all formats share
    lines: Sequence[ComparedAmount]
    shares: Sequence[Share]  # its allocation factors
    activity: Activity | None  # the process as calculations see it; None unless it has formulas


def summarised(record: Record, rows: Sequence[Row]) -> tuple[DataSetSummary, DataSetContent]:
    """Return the summary and the content of a record, given its rows."""
    core, exchanges = record.core, [row for row in rows if isinstance(row, Exchange)]
    shares = [row for row in rows if isinstance(row, Share)]
    sources = _source_nodes(record) if record.iso or record.kind == "method" else {}
    reader = FieldReader(record, set(sources.values()))
    details = {part: reader.items(node) for part, node in sources.items()}
    lines = [
        *_exchange_lines(record, exchanges, details, _indicators(core, sources)),
        *(_factor_line(row, details) for row in rows if isinstance(row, Factor)),
        *_result_lines(core),
    ]
    further = sorted((name, term, "", ()) for name, term in record.further)
    fields = (*reader.items(record.root), *further)
    activity = None
    if any(row.formula for row in exchanges) or any(row.formula for row in shares):
        process = next(row for row in rows if isinstance(row, Process))
        parameters = [row for row in rows if isinstance(row, Parameter)]
        activity = Activity(process, exchanges, shares, parameters)
    source_format = record.root.node_class.vocabulary
    essence = (
        source_format,
        fields,
        sorted(map(_digest_input, lines)),
        [share[1:] for share in shares],
    )
    entry = DataSetSummary(
        record.kind,
        record.iri,
        record.identifier,
        plain_id(record.key),
        record.version,
        core.text("name"),
        core.text("location") or core.text("compartment"),
        core.text("referenceUnit"),
        source_format,
        bool(restriction_of(record)),
        activity is not None,
        hashlib.blake2b(packed(essence), digest_size=16).digest(),
    )
    return entry, DataSetContent(fields, _shared_fields(record), lines, shares, activity)


def _digest_input(line: ComparedAmount) -> bytes:
    """Serialise a line for the digest, without the internal ids that an export assigns."""
    return packed((read_uuid(line.flow), *line[2:]))  # all but `part` and `flow`


def _source_nodes(record: Record) -> dict[str, Node]:
    """Map the fragment of each exchange and factor to its node in the source layer."""
    nodes = {node.fragment: node for node in record.root.walk()}
    return {
        line.fragment: source
        for line in (*record.exchanges, *record.core.nodes("factor"))
        if (fragment := line.text("prov:wasDerivedFrom").removeprefix(RECORD) or line.fragment)
        if (source := nodes.get(fragment))
    }


def _indicators(core: Node, sources: dict[str, Node]) -> set[str]:
    """Return the fragments of the exchanges that are an EPD's results as well."""
    derived = {result.text("prov:wasDerivedFrom") for result in core.nodes("result")}
    return {part for part, source in sources.items() if RECORD + source.fragment in derived}


def _shared_fields(record: Record) -> Items:
    """Return the fields that compare between formats.

    For a process these are the entries of ISO/TS 14048, and for other kinds a few core terms.
    """
    core = record.core
    if record.iso is None:
        return tuple(
            (core.node_class.fields[key].label, key_of(text) if key == "cas" else text, "", ())
            for key in _SHARED_CORE_TERMS
            if (text := core.text(key))
        )
    entries = [("Name", core.text("name"), "", ()), *_iso_entries(record.iso)]
    has_reference_flow = any(node.is_true("lci:isReference") for node in record.exchanges)
    if not has_reference_flow and (amount := core.number("referenceBaseAmount")):
        stated = f"{amount:.6g} {core.text('referenceBaseUnit')}"
        entries.append(("1.1.3 Quantitative reference", stated, "", ()))
    return tuple(entries)


def _iso_entries(node: Node) -> Iterator[Item]:
    fields = node.node_class.fields
    for key in node.values:
        if (number := fields[key].number) and number not in _SKIPPED_ISO_ENTRIES:
            yield from ((f"{number} {fields[key].label}", v.shown, "", ()) for v in node.get(key))
    for key, parts in node.parts.items():
        for part in () if fields[key].number in _SKIPPED_ISO_ENTRIES else parts:
            yield from _iso_entries(part)


def _exchange_lines(
    record: Record, exchanges: Sequence[Exchange], details: dict[str, Items], indicators: set[str]
) -> Iterator[ComparedAmount]:
    for row in exchanges:
        yield ComparedAmount(
            row.part,
            plain_id(key_of(row.flow)),
            EXCHANGE,
            row.name,
            row.amount,
            row.unit,
            row.outflow_per_unit or 1,
            row.outflow_unit if row.outflow_per_unit else row.unit,
            tuple(measures(row).items()),
            _DIRECTIONS.get(row.direction, row.direction),
            row.compartment,
            row.location,
            key_of(row.elementary_flow),
            row.supplier.removeprefix(f"{record.iris.collection}/"),
            row.is_reference,
            row.part in indicators or row.role == Role.REMINDER,
            details.get(row.part, ()),
        )


def _factor_line(row: Factor, details: dict[str, Items]) -> ComparedAmount:
    base_unit, size = (row.base_unit, row.in_base_unit) if row.in_base_unit else (row.unit, 1)
    return ComparedAmount(
        row.part,
        plain_id(key_of(row.flow)),
        FACTOR,
        row.name,
        row.value,
        row.unit and f"per {row.unit}",
        1 / size,
        base_unit,
        ((row.flow_unit, size / row.in_flow_unit),) if row.in_flow_unit else (),
        _DIRECTIONS.get(row.direction, row.direction),
        row.compartment,
        row.location,
        fields=details.get(row.part, ()),
    )


def _result_lines(core: Node) -> Iterator[ComparedAmount]:
    """Yield the results that an EPD states, with module and scenario in place of a location."""
    for result in core.nodes("result"):
        indicator, unit = plain_id(result.text("indicatorId")), result.text("resultUnit")
        for amount in (result, *result.nodes("byModule")):
            value = amount.number("resultValue")
            if value is not None and not amount.is_true("isSum"):
                stage = " - ".join(filter(None, map(amount.text, ("module", "scenario"))))
                name = result.text("indicator")
                yield ComparedAmount(
                    amount.fragment, indicator, RESULT, name, value, unit, 1, unit
                )._replace(location=stage, substance=result.text("standardIndicator"))
