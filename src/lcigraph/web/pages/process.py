"""The page of a process: its exchanges, impacts, footprint, documentation and findings.

*Impacts* are those of its own exchanges, and the *footprint* includes its supply chain. *Findings*
come from validation. The *source layer* of a record has the fields of the format that it was read
from, and `record.iso` the same content in the fields of ISO/TS 14048.
"""

from collections import defaultdict
from copy import copy
from functools import partial
from typing import NamedTuple

from lcigraph.export.results import declaration_of, results_by_module, stated_results
from lcigraph.lift.record import Record
from lcigraph.model.calculated_ids import is_calculated
from lcigraph.model.ntriples import RECORD
from lcigraph.model.tree import Node
from lcigraph.model.vocabulary import vocabulary
from lcigraph.validate import Completeness, Finding, validate_record
from lcigraph.validate.checks.cpm import sections
from lcigraph.web import dcat, wording
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.life_cycle.footprints import Footprint
from lcigraph.web.pages import epd
from lcigraph.web.pages.diagram import diagrams
from lcigraph.web.pages.exchanges import PageExchange, exchanges_of, reference_of
from lcigraph.web.pages.fields import FieldRow, Fields, FieldValue
from lcigraph.web.pages.figures import declared_figures, figures_of, life_cycle_figures
from lcigraph.web.pages.footprint import has_methods, life_cycle, suppliers
from lcigraph.web.pages.impacts import impacts_of
from lcigraph.web.pages.page import Page
from lcigraph.web.pages.partners import list_partners
from lcigraph.web.pages.process_csv import table_as_csv
from lcigraph.web.pages.record import heading, record_context
from lcigraph.web.server.downloads import DOWNLOADS, process_file_name
from lcigraph.web.site_data import Site

_LISTS = {"Inputs": "Inputs", "Outputs": "Outputs", "": "Other entries"}
_PLACES_SHOWN = 3


class Remark(NamedTuple):
    """The findings of validation that share a message, with the first few fields that have it."""

    severity: str
    message: str
    places: list[str]  # the first few fields
    others: int  # how many more fields have it


def process_page(page: Page, entry: IndexedRecord) -> str:
    """Draw the page of a process or an EPD."""
    site = page.site
    record = site.record(entry)
    fields = Fields(site, record)
    footprint = Footprint.stated(site, record.iri) if record.iso else None
    exchanges = exchanges_of(site, record, suppliers(site, footprint) if footprint else {})
    lists: dict[str, list[PageExchange]] = defaultdict(list)
    for exchange in sorted(exchanges, key=lambda exchange: not exchange.is_reference):
        lists[exchange.direction if exchange.direction in _LISTS else ""].append(exchange)
    for direction, title in _LISTS.items():
        listed = lists[direction]
        name = direction.lower() or "other"
        page.add_listing(name, title, "exchanges", len(listed), partial(_slice, listed), 100)
    if exchanges:
        title, fetch = "Inputs and outputs in detail", partial(_detailed, fields, exchanges)
        page.add_listing("details", title, "details", len(exchanges), fetch, 25).is_apart = True
    list_partners(page, entry)
    head = heading(entry, record, site.index.hint(entry))
    if page.is_continued:
        return page.render("process", head)

    tables = epd.result_tables(record)
    shown_apart = _origins(record, [*record.exchanges, *results_by_module(record)])
    source = fields.source(without=shown_apart)
    findings, completeness = _findings(site, record)
    scores = completeness.sections if completeness else {}
    facts = [FieldRow("Reference", _quantitative_reference(record, exchanges))]
    impacts = impacts_of(site, record, exchanges)
    figures = figures_of(site, entry, record, exchanges, impacts)
    figures["lifeCycle"] = chain_results = None
    if footprint and has_methods(site):
        figures["lifeCycle"] = life_cycle_figures(site, footprint)
        # An EPD, or a chain that has been summed, states its results itself.
        if footprint.has_inventory and not is_calculated(record.identifier):
            chain_results = life_cycle(site, footprint)
    if declaration := declaration_of(record):
        facts += epd.header(fields, record, declaration)
        figures |= declared_figures(fields, record, declaration)
    return page.render(
        "process",
        head,
        **record_context(page, entry, source, *facts),
        # What a declaration lists as inputs and outputs are indicators, not flows.
        diagrams={} if tables else diagrams(entry.name, lists["Inputs"], lists["Outputs"]),
        has_methods=has_methods(site),
        life_cycle=chain_results,
        impacts=impacts,
        is_calculated=is_calculated(record.identifier),
        calculated=stated_results(record) if is_calculated(record.identifier) else [],
        figures=figures,
        downloads=DOWNLOADS,
        # A static site has no file for it: the page holds the text.
        csv=site.is_static
        and (process_file_name(site, entry, "csv"), table_as_csv(record, exchanges)),
        scenarios=epd.scenarios_of(declaration, tables) if declaration else [],
        tables=tables,
        per=reference_of(record),
        mass=record.core.text("referenceMass"),
        documentation=_documentation(fields, record),
        source_format=record.source and vocabulary(record.source.node_class.vocabulary).title,
        findings=len(findings),
        remarks=_remarks(findings),
        completeness=completeness,
        scores=[
            (section.title, scores[section.name])
            for section in sections()
            if section.name in scores
        ],
        markup=dcat.process_markup(site, entry, record),
    )


def _findings(site: Site, record: Record) -> tuple[list[Finding], Completeness | None]:
    """Validate a record, and return its findings and its completeness.

    Validating RDF mostly looks for edits made by hand. A record that came straight from its source
    file (`is_as_lifted`) has none, so its statements are dropped to skip that work.
    """
    if site.index.value("SELECT is_as_lifted FROM packed WHERE path = ?", site.path_of(record.iri)):
        record = copy(record)
        record.stated = None
    return validate_record(record)


def _documentation(fields: Fields, record: Record) -> list[FieldRow]:
    """Return the rows of the ISO documentation.

    Inputs and outputs (1.2) have their own tables, so 1.1 stands in the place of 1.
    """
    rows = fields.iso(record.iso, only={"1.1", "2", "3"}) if record.iso else []
    return [inner for row in rows for inner in (row.groups[0] if row.number == "1" else [row])]


def _slice(exchanges: list[PageExchange], start: int, size: int) -> list[PageExchange]:
    return exchanges[start : start + size]


def _detailed(
    fields: Fields, exchanges: list[PageExchange], start: int, size: int
) -> list[tuple[PageExchange, list[FieldRow]]]:
    return [(exchange, fields.iso(exchange.node)) for exchange in exchanges[start : start + size]]


def _origins(record: Record, shown: list[Node]) -> set[Node]:
    """Return the parts of the source layer from which these nodes were derived."""
    origins = {node.text("prov:wasDerivedFrom").removeprefix(RECORD) for node in shown}
    parts = record.source.parts.values() if record.source else ()
    return {part for siblings in parts for part in siblings if part.fragment in origins}


def _quantitative_reference(record: Record, exchanges: list[PageExchange]) -> list[FieldValue]:
    path = "process/processDescription/quantitativeReference"
    for node in record.iso.nodes(path) if record.iso else ():
        words = wording.amount(node.text("referenceAmount")), node.text("referenceUnit")
        if text := " ".join(filter(None, (*words, node.text("referenceName")))):
            flows = [exchange.flow for exchange in exchanges if exchange.is_reference]
            return [FieldValue(text, path=flows[0].path if len(flows) == 1 and flows[0] else None)]
    return []


def _remarks(findings: list[Finding]) -> list[Remark]:
    places: dict[tuple[str, str], list[str]] = defaultdict(list)
    for finding in findings:
        places[finding.severity, finding.message].append(finding.field)
    return [
        Remark(severity, message, fields[:_PLACES_SHOWN], len(fields[_PLACES_SHOWN:]))
        for (severity, message), fields in places.items()
    ]
