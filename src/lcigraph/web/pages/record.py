"""The page of any record, and what the pages of special kinds share with it."""

from typing import Any

from lcigraph.lift.record import Record
from lcigraph.model.iris import segment, segment_text
from lcigraph.web import wording
from lcigraph.web.content import Site
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.pages.browse import list_records, place_links
from lcigraph.web.pages.fields import FieldRow, Fields, Shown
from lcigraph.web.pages.page import Heading, Page, PageLink


def record_page(page: Page, entry: IndexedRecord) -> str:
    record = page.site.record(entry)
    about = frame(page, entry, source_of(page, entry, record))
    return page.render("record", heading(entry, record), **about)


def source_of(page: Page, entry: IndexedRecord, record: Record) -> list[FieldRow]:
    """The record's fields, with tables such as a group's units first. Also lists its mentions."""
    mentions(page, entry.data_set)
    return sorted(Fields(page.site, record).source(), key=lambda row: not _has_table(row))


def _has_table(row: FieldRow) -> bool:
    return bool(row.table) or any(_has_table(inner) for group in row.groups for inner in group)


def data_set_page(page: Page, versions: list[IndexedRecord]) -> str:
    """On a static host, which cannot redirect, this page leads on to the newest version."""
    return page.render("versions", heading(versions[0]), versions=versions)


def absent_page(page: Page) -> str:
    kind, _, identifier = page.path.partition("/")
    mentions(page, page.path)
    title = f"{wording.kind(kind)} {segment_text(identifier)}"
    return page.render("referred", Heading(title), subject="data set")


def heading(entry: IndexedRecord, record: Record | None = None, hint: str = "") -> Heading:
    collection = segment(entry.collection)
    trail = [PageLink(entry.collection, collection)]
    if entry.is_present:
        trail.append(PageLink(wording.kinds(entry.kind), f"{collection}/{entry.kind}"))
    labels = record.core.get("rdfs:label") if record else []
    language = next((label.language for label in labels if label.text == entry.name), "")
    return Heading(entry.name, trail, [*entry.other_names, (hint, "")], language)


def frame(
    page: Page, entry: IndexedRecord, source: list[FieldRow], *facts: FieldRow
) -> dict[str, Any]:
    """What record.html shows of every kind."""
    site = page.site
    place = place_links(site, entry.location, entry.collection) if entry.location else []
    stated = [
        _fact("Unit", Shown("" if entry.kind in ("process", "model") else entry.unit)),
        *facts,
        _fact("Type", Shown(entry.type)),
        FieldRow("Place", place),
        _fact("Year", Shown(entry.year)),
        _fact("CAS number", Shown(entry.cas, path=f"cas/{entry.cas}")),
        _fact("Version", Shown(entry.version)),
        FieldRow("Category", category_links(site, entry.category)),
    ]
    versions = site.index.versions(entry.data_set)
    newest = next(one for one in versions if one.collection == entry.collection)
    return {
        "entry": entry,
        "facts": [fact for fact in stated if fact.values],
        "source": source,
        "versions": versions,
        "newer": None if entry.is_newest else newest,
    }


def category_links(site: Site, category: str) -> list[Shown]:
    """Without the category system at the top."""
    lineage = site.index.lineage(category)
    return [Shown(one.name, path=one.path) for one in lineage if one.path.count("/") > 3]


def _fact(label: str, value: Shown) -> FieldRow:
    return FieldRow(label, [value] if value.text else [])


def mentions(page: Page, data_set: str) -> None:
    among = "SELECT record FROM mentions WHERE data_set = ?"
    list_records(page, "mentions", "Referred to by", among, data_set)
