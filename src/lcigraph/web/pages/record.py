"""The page of a record of any kind, and the parts that processes, flows and methods reuse.

A *record* is one version of a data set in one collection, and `entry` is its row in the site's
index. Its *source layer* has the fields of the format that it was read from.
"""

from typing import Any

from lcigraph.lift.record import Record
from lcigraph.model.iris import segment, segment_text
from lcigraph.web import wording
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.pages.browse import list_records, place_links
from lcigraph.web.pages.fields import FieldRow, Fields, FieldValue
from lcigraph.web.pages.page import Heading, Page, PageLink
from lcigraph.web.site_data import Site


def record_page(page: Page, entry: IndexedRecord) -> str:
    """Draw the page of a record that needs nothing special, such as a source or a contact."""
    record = page.site.record(entry)
    context = record_context(page, entry, source_of(page, entry, record))
    return page.render("record", heading(entry, record), **context)


def source_of(page: Page, entry: IndexedRecord, record: Record) -> list[FieldRow]:
    """Return the rows of a record's source layer, with tables such as a group's units first.

    It also adds the list of the records that refer to this one to the page.
    """
    _list_mentions(page, entry.data_set)
    return sorted(Fields(page.site, record).source(), key=lambda row: not _has_table(row))


def _has_table(row: FieldRow) -> bool:
    return bool(row.table) or any(_has_table(inner) for group in row.groups for inner in group)


def data_set_page(page: Page, versions: list[IndexedRecord]) -> str:
    """Draw the page of a version-free IRI, which forwards the browser to the newest version.

    It is for static hosts, which cannot redirect.
    """
    return page.render("versions", heading(versions[0]), versions=versions)


def absent_page(page: Page) -> str:
    """Draw the page of a data set that records refer to, but that the site does not have."""
    kind, _, identifier = page.path.partition("/")
    _list_mentions(page, page.path)
    title = f"{wording.kind(kind)} {segment_text(identifier)}"
    return page.render("referred", Heading(title), subject="data set")


def heading(entry: IndexedRecord, record: Record | None = None, hint: str = "") -> Heading:
    """Return the heading of a record's page. `hint` tells a process from its namesakes."""
    collection = segment(entry.collection)
    trail = [PageLink(entry.collection, collection)]
    if entry.is_present:
        trail.append(PageLink(wording.kinds(entry.kind), f"{collection}/{entry.kind}"))
    labels = record.core.get("rdfs:label") if record else []
    language = next((label.language for label in labels if label.text == entry.name), "")
    return Heading(entry.name, trail, [*entry.other_names, (hint, "")], language)


def record_context(
    page: Page, entry: IndexedRecord, source: list[FieldRow], *facts: FieldRow
) -> dict[str, Any]:
    """Return the variables that record.html needs. `facts` are shown beside the common ones."""
    site = page.site
    place = place_links(site, entry.location, entry.collection) if entry.location else []
    stated = [
        _fact("Unit", FieldValue("" if entry.kind in ("process", "model") else entry.unit)),
        *facts,
        _fact("Type", FieldValue(entry.type)),
        FieldRow("Place", place),
        _fact("Year", FieldValue(entry.year)),
        _fact("CAS number", FieldValue(entry.cas, path=f"cas/{entry.cas}")),
        _fact("Version", FieldValue(entry.version)),
        FieldRow("Category", category_links(site, entry.category)),
    ]
    versions = site.index.versions(entry.data_set)
    newest = next(version for version in versions if version.collection == entry.collection)
    return {
        "entry": entry,
        "facts": [fact for fact in stated if fact.values],
        "source": source,
        "versions": versions,
        "newer": None if entry.is_newest else newest,
    }


def category_links(site: Site, category: str) -> list[FieldValue]:
    """Return links to a category and those above it, without the category system at the top."""
    lineage = site.index.lineage(category)
    return [
        FieldValue(concept.name, path=concept.path)
        for concept in lineage
        if concept.path.count("/") > 3
    ]


def _fact(label: str, value: FieldValue) -> FieldRow:
    return FieldRow(label, [value] if value.text else [])


def _list_mentions(page: Page, data_set: str) -> None:
    id_query = "SELECT record FROM mentions WHERE data_set = ?"
    list_records(page, "mentions", "Referred to by", id_query, data_set)
