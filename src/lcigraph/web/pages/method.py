"""The page of an LCIA method, and its factors as a list and as CSV."""

import io
from typing import NamedTuple

import pyoxigraph as ox

from lcigraph.querying.results import Results
from lcigraph.querying.writers import write_csv
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.pages.fields import Fields
from lcigraph.web.pages.page import Page
from lcigraph.web.pages.record import heading, record_context
from lcigraph.web.server.downloads import file_name
from lcigraph.web.site_data import Site
from lcigraph.web.wording import compartment_label

_SIZE = 200  # factors on one page of the list
_ALL = -1  # as a LIMIT
# The columns of the CSV file. Those of the query `factors` come first.
_COLUMNS = (
    *("flow_name", "category", "direction", "location", "value", "flow_id"),
    *("compartment", "cas", "unit", "per_unit"),
)


class StatedFactor(NamedTuple):
    """A factor as its method states it."""

    flow: IndexedRecord | None  # None where it is not on this site
    compartment: str
    name: str
    location: str
    direction: str
    value: str | None
    per: str  # the unit of the flow
    flow_id: str | None


def method_page(page: Page, entry: IndexedRecord) -> str:
    """Draw a method's page, with its factors and a link to them as CSV."""
    site = page.site

    def fetch(start: int, size: int) -> list[StatedFactor]:
        return _factors(site, entry, start, size)

    total = site.index.value("SELECT count(*) FROM factors WHERE record = ?", entry.id)
    page.add_listing("factors", "Characterisation factors", "factors", total, fetch, _SIZE)
    record = site.record(entry)
    context = record_context(page, entry, Fields(site, record).source())
    address = site.addresses.table(entry.path)
    name = file_name(entry, "csv.gz" if address.endswith(".gz") else "csv")
    csv = (page.root + address, name) if address and total else None
    return page.render("method", heading(entry, record), csv=csv, **context)


def factors_as_csv(site: Site, method: IndexedRecord) -> bytes:
    """Return a method's exact factors as CSV, with a byte-order mark for spreadsheets."""
    rows = (
        (
            *(factor.name, site.category_name(factor.flow) if factor.flow else ""),
            *(factor.direction, factor.location, factor.value or "", factor.flow_id or ""),
            *(factor.compartment, factor.flow.cas if factor.flow else "", method.unit, factor.per),
        )
        for factor in _factors(site, method, 0, _ALL)
    )
    stream = io.StringIO()
    write_csv(Results(_COLUMNS, (tuple(map(ox.Literal, row)) for row in rows)), stream)
    return stream.getvalue().encode("utf-8-sig", "replace")


def _factors(site: Site, method: IndexedRecord, start: int, size: int) -> list[StatedFactor]:
    query = """SELECT flow, compartment, name, location, direction, value, unit, flow_id
        FROM factors WHERE record = ? ORDER BY rowid LIMIT ? OFFSET ?"""
    factors = []
    for path, compartment, *cells in site.index.rows(query, method.id, size, start):
        flow = site.index.resolve(path, method.collection)
        where = flow and (site.compartment(flow) or site.category_name(flow))
        factors.append(StatedFactor(flow, where or compartment_label(compartment), *cells))
    return factors
