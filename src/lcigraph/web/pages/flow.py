"""Flows, substances and LCIA methods: who makes, uses and emits what, and the factors."""

from functools import partial
from typing import NamedTuple

from lcigraph.model.iris import segment_text
from lcigraph.web import wording
from lcigraph.web.index.reading import Index, IndexedRecord
from lcigraph.web.pages.browse import list_records
from lcigraph.web.pages.fields import FieldRow, Fields, Shown
from lcigraph.web.pages.page import Heading, Page
from lcigraph.web.pages.record import frame, heading

_ROLES = {
    "makes": "Made by",
    "uses": "Used by",
    "emits": "Emitted by",
    "gives": "An output of",  # where it goes is not known
    "lists": "Listed by",
}


class Use(NamedTuple):
    process: IndexedRecord
    amount: str | None
    unit: str
    environment: str
    per: str


class Factor(NamedTuple):
    target: IndexedRecord | None  # the flow on a method's page, and the method on a flow's
    name: str
    location: str
    direction: str
    value: str | None
    unit: str = ""


def flow_page(page: Page, entry: IndexedRecord) -> str:
    site, flow = page.site, entry.data_set
    _list_uses(page, "flow", flow)
    among = "factors JOIN records r ON r.id = record WHERE flow = ? AND is_newest"

    def factors(start: int, size: int) -> list[Factor]:
        query = f"""SELECT record, factors.location, direction, value FROM {among}
            ORDER BY factors.rowid LIMIT ? OFFSET ?"""
        rows = site.index.rows(query, flow, size, start)
        methods = (site.index.numbered(row[0]) for row in rows)
        return [
            Factor(method, method.name, location, direction, value, method.unit)
            for method, (_, location, direction, value) in zip(methods, rows, strict=True)
        ]

    total = site.index.value(f"SELECT count(*) FROM {among}", flow)
    page.listing("factors", "Characterisation factors", "factors", total, factors)
    if not entry.is_present:
        return page.render("flow", heading(entry), **frame(page, entry, []))
    record = site.record(entry)
    source = Fields(site, record).source()
    formula = record.core.text("formula")
    shown = frame(page, entry, source, FieldRow("Formula", [Shown(formula)] if formula else []))
    return page.render("flow", heading(entry, record), **shown)


def method_page(page: Page, entry: IndexedRecord) -> str:
    site = page.site

    def factors(start: int, size: int) -> list[Factor]:
        query = """SELECT flow, name, location, direction, value FROM factors WHERE record = ?
            ORDER BY rowid LIMIT ? OFFSET ?"""
        rows = site.index.rows(query, entry.id, size, start)
        return [Factor(site.index.resolve(flow, entry.collection), *cells) for flow, *cells in rows]

    total = site.index.value("SELECT count(*) FROM factors WHERE record = ?", entry.id)
    page.listing("factors", "Characterisation factors", "factors", total, factors)
    record = site.record(entry)
    shown = frame(page, entry, Fields(site, record).source())
    return page.render("flow", heading(entry, record), **shown)


def substance_page(page: Page, cas: str) -> str:
    among = "SELECT id FROM records WHERE cas = ? AND is_newest"
    list_records(page, "flows", "Flows", among, cas)
    _list_uses(page, "cas", cas)
    query = """SELECT name FROM (SELECT name FROM records WHERE cas = ?1 AND is_newest
        UNION ALL SELECT name FROM exchanges WHERE cas = ?1)
        GROUP BY name ORDER BY count(*) DESC, name"""
    name = page.site.index.value(query, cas)
    return page.render("substance", Heading(f"CAS {cas}", (), [(name or "", "")]))


def shared_page(page: Page, column: str) -> str:
    """Of a product that goes by its name, or of an elementary flow."""
    _list_uses(page, column, page.path)
    return page.render("referred", Heading(shared_name(page.site.index, page.path)), subject=column)


def place_page(page: Page, code: str) -> str:
    among = "SELECT id FROM records WHERE id IN (SELECT record FROM places WHERE place = ?)"
    list_records(page, "all", "Processes", among, page.path)
    return page.render("referred", Heading(code), subject="place")


def shared_name(index: Index, path: str) -> str:
    """As it is most often written. Its IRI has it in lower case."""
    column, _, own = path.partition("/")
    query = f"""SELECT name FROM exchanges WHERE {column} = ?
        GROUP BY name ORDER BY count(*) DESC, name"""
    return index.value(query, path) or segment_text(own)


def _list_uses(page: Page, column: str, value: str) -> None:
    index = page.site.index
    query = f"SELECT role, count(*) FROM exchanges WHERE {column} = ? GROUP BY role"
    totals = dict(index.rows(query, value))
    for role, title in _ROLES.items():
        fetch = partial(_uses, index, column, value, role)
        page.listing(role, title, "uses", totals.get(role, 0), fetch, 25)


def _uses(index: Index, column: str, value: str, role: str, start: int, size: int) -> list[Use]:
    query = f"""SELECT record, e.amount, e.unit, environment, b.amount, b.unit, b.name
        FROM exchanges e LEFT JOIN bases b USING (record)
        WHERE {column} = ? AND role = ? ORDER BY e.rowid LIMIT ? OFFSET ?"""
    rows = index.rows(query, value, role, size, start)
    return [
        Use(index.numbered(number), amount, unit, environment, wording.per(*reference))
        for number, amount, unit, environment, *reference in rows
    ]
