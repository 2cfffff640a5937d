"""The page of a process."""

from collections import defaultdict
from functools import partial
from typing import NamedTuple

from lcigraph.lift.record import Record
from lcigraph.model.ntriples import RECORD
from lcigraph.model.tree import Node
from lcigraph.model.vocabulary import vocabulary
from lcigraph.validate import Finding, validate_record
from lcigraph.validate.cpm import sections
from lcigraph.web import catalog, wording
from lcigraph.web.index import Entry
from lcigraph.web.page import Page
from lcigraph.web.pages.diagram import diagrams
from lcigraph.web.pages.epd import result_tables
from lcigraph.web.pages.exchanges import Exchange, exchanges_of
from lcigraph.web.pages.fields import Fields, Row, Shown
from lcigraph.web.pages.impacts import impacts_of
from lcigraph.web.pages.record import frame, heading

_LISTS = {"Inputs": "Inputs", "Outputs": "Outputs", "": "Other entries"}
_PLACES_SHOWN = 3


class Remark(NamedTuple):
    """The findings that say the same, in whatever places."""

    severity: str
    message: str
    places: list[str]
    others: int


def process_page(page: Page, entry: Entry) -> str:
    site = page.site
    record = site.record(entry)
    fields = Fields(site, record)
    exchanges = exchanges_of(site, record)
    tables, in_tables = result_tables(site, record)
    source = fields.source(without=_source_exchanges(record, exchanges) | in_tables)
    lists: dict[str, list[Exchange]] = defaultdict(list)
    for exchange in sorted(exchanges, key=lambda one: not one.is_reference):
        lists[exchange.direction if exchange.direction in _LISTS else ""].append(exchange)
    for direction, title in _LISTS.items():
        fetch = partial(_detailed, fields, lists[direction])
        name = direction.lower() or "other"
        page.listing(name, title, "exchanges", len(lists[direction]), fetch, 100)
    if page.number > 1:
        return page.render("process", heading(entry, record))

    findings, completeness = validate_record(record)
    scores = completeness.sections if completeness else {}
    reference = _quantitative_reference(record, exchanges)
    return page.render(
        "process",
        heading(entry, record),
        **frame(page, entry, source, Row("Reference", reference)),
        diagrams=diagrams(entry.name, lists["Inputs"], lists["Outputs"]),
        has_methods=site.index.value("SELECT 1 FROM factors"),
        impacts=impacts_of(site, entry.collection, exchanges),
        tables=tables,
        documentation=fields.iso(record.iso, without={"1.2"}) if record.iso else [],
        source_format=record.source and vocabulary(record.source.node_class.vocabulary).title,
        findings=len(findings),
        remarks=_remarks(findings),
        completeness=completeness,
        scores=[(one.title, scores[one.name]) for one in sections() if one.name in scores],
        markup=catalog.process_markup(site, entry, record),
    )


def _detailed(
    fields: Fields, exchanges: list[Exchange], start: int, size: int
) -> list[tuple[Exchange, list[Row]]]:
    """Each with the entries that its line in the table does not show."""
    in_line = {"1.2.2", "1.2.4", "1.2.5", "1.2.10.1"}
    return [(one, fields.iso(one.node, in_line)) for one in exchanges[start : start + size]]


def _source_exchanges(record: Record, exchanges: list[Exchange]) -> set[Node]:
    origins = {one.node.text("prov:wasDerivedFrom").removeprefix(RECORD) for one in exchanges}
    parts = record.source.parts.values() if record.source else ()
    return {part for found in parts for part in found if part.fragment in origins}


def _quantitative_reference(record: Record, exchanges: list[Exchange]) -> list[Shown]:
    path = "process/processDescription/quantitativeReference"
    for node in record.iso.nodes(path) if record.iso else ():
        words = wording.amount(node.text("referenceAmount")), node.text("referenceUnit")
        if text := " ".join(filter(None, (*words, node.text("referenceName")))):
            flows = [one.flow for one in exchanges if one.is_reference]
            return [Shown(text, path=flows[0].path if len(flows) == 1 and flows[0] else None)]
    return []


def _remarks(findings: list[Finding]) -> list[Remark]:
    places: dict[tuple[str, str], list[str]] = defaultdict(list)
    for finding in findings:
        places[finding.severity, finding.message].append(finding.field)
    return [
        Remark(*said, fields[:_PLACES_SHOWN], len(fields[_PLACES_SHOWN:]))
        for said, fields in places.items()
    ]
