"""The pages for browsing: the home page, collections, lists of one kind, categories and terms.

A *collection* is one database of the site, and a *kind* is "process", "flow", "method" or the like.
A *term* is a value that a collection adds to a nomenclature, such as a place of its own. The pages
of categories and terms are at `<collection>/category/<kind>/...` and
`<collection>/term/<nomenclature>/...`.
"""

from collections import Counter
from typing import NamedTuple

from lcigraph.match.places import code_of, name_of, places_of
from lcigraph.model.iris import KINDS, segment, segment_text
from lcigraph.model.ntriples import parse_literal, split_lines
from lcigraph.web import dcat, wording
from lcigraph.web.index.reading import Concept, IndexedRecord
from lcigraph.web.pages.fields import FieldRow, FieldValue
from lcigraph.web.pages.page import Heading, Page, PageLink
from lcigraph.web.site_data import Site

_BARS_AT_HOME = 8


class Bar(NamedTuple):
    """One bar of a chart of counts."""

    label: str
    size: int  # the count
    url: str = ""


class Overview(NamedTuple):
    """What one collection holds, in numbers."""

    name: str
    path: str
    counts: dict[str, int]  # by kind
    coverage: dict[str, list[Bar]]  # its processes by place, year and category


def home_page(page: Page) -> str:
    """Draw the home page, with an overview of each collection, the largest first."""
    site = page.site
    overviews = [_overview(page, name, _BARS_AT_HOME) for name in site.collections.values()]
    overviews.sort(
        key=lambda overview: (-overview.counts.get("process", 0), -sum(overview.counts.values()))
    )
    markup = dcat.site_markup(site)
    return page.render("home", Heading(site.title), overviews=overviews, markup=markup)


def collection_page(page: Page, name: str) -> str:
    """Draw a collection's page, with its whole coverage and its downloads."""
    markup = dcat.collection_markup(page.site, name)
    overview = _overview(page, name, None)
    return page.render("collection", Heading(name), overview=overview, markup=markup)


def _overview(page: Page, name: str, most: int | None) -> Overview:
    """Count a collection's records. Each chart gets at most `most` bars, or all for None."""
    site = page.site
    counts, places, years = Counter[str](), Counter[str](), Counter[str]()
    query = "SELECT kind, location, year, count FROM coverage WHERE collection = ? AND is_present"
    for kind, place, year, count in site.index.rows(query, name):
        counts[kind] += count
        if kind == "process":
            places[place] += count
            years[year] += count

    def bar(label: str, size: int, **filters: str) -> Bar:
        if not all(filters.values()):
            return Bar("Not stated", size)
        return Bar(label, size, page.search_url(collection=name, kind="process", **filters))

    by_year = [bar(year, size, year=year) for year, size in years.most_common(most)]
    coverage = {
        "Place": [
            bar(f"{code} {site.place_name(code, name)}" if code else "", size, location=code)
            for code, size in places.most_common(most)
        ],
        "Year": sorted(
            by_year, key=lambda year_bar: (bool(year_bar.url), year_bar.label), reverse=True
        ),
        "Category": _bars(page, _top_categories(site, name, "process"))[:most],
    }
    by_kind = {kind: counts[kind] for kind in KINDS if counts[kind]}
    return Overview(
        name, segment(name), by_kind, {title: bars for title, bars in coverage.items() if bars}
    )


def _top_categories(site: Site, collection: str, kind: str) -> list[Concept]:
    start = f"{segment(collection)}/category/{kind}/"
    condition = "path BETWEEN ? AND ? AND path GLOB ? AND path NOT GLOB ? AND size"
    return site.index.concepts(condition, start, start + "\x7f", start + "*/*", start + "*/*/*")


def _bars(page: Page, concepts: list[Concept]) -> list[Bar]:
    ranked = sorted(concepts, key=lambda concept: (-concept.size, concept.name))
    return [Bar(concept.name, concept.size, page.url(concept.path)) for concept in ranked]


def place_links(site: Site, location: str, collection: str) -> list[FieldValue]:
    """Return a location's code and name, with a link to its place or to one that it lies in."""
    stated = FieldValue(location, note=site.place_name(location, collection))
    nearest = next((code for code in places_of(location) if code in site.places), "")
    if not nearest:
        return [stated]
    if nearest == code_of(location):
        return [stated._replace(path=f"place/{nearest}")]
    return [stated, FieldValue(f"in {name_of(nearest) or nearest}", path=f"place/{nearest}")]


def list_records(page: Page, name: str, title: str, id_query: str, *values: str) -> None:
    """Add a list of records to a page. `id_query` is SQL that selects their ids."""
    index = page.site.index
    total = index.value(f"SELECT count(*) FROM ({id_query})", *values)

    def fetch(start: int, size: int) -> list[IndexedRecord]:
        on_page = f"id IN ({id_query} ORDER BY 1 LIMIT ? OFFSET ?) ORDER BY id"
        return index.entries(on_page, *values, size, start)

    page.add_listing(name, title, "records", total, fetch)


def kind_page(page: Page, collection: str, kind: str) -> str:
    """Draw the list of a collection's records of one kind, and their top categories."""
    id_query = """SELECT id FROM records
    WHERE collection = ? AND kind = ? AND is_present = 1 AND is_newest = 1"""
    list_records(page, "all", "From A to Z", id_query, collection, kind)
    heading = Heading(wording.kinds(kind), [PageLink(collection, segment(collection))])
    below = _bars(page, _top_categories(page.site, collection, kind))
    return page.render("browse", heading, below=below, facts=[], narrower=[])


def concept_page(page: Page, concept: Concept) -> str:
    """Draw the page of a category or of a collection's own term, with the records that have it."""
    site, index = page.site, page.site.index
    # The owner is the kind of record for a category, and the nomenclature for a term.
    first, section, owner, *rest = concept.path.split("/")
    collection = segment_text(first)
    trail = [PageLink(collection, first)]
    narrower = index.concepts("broader = ? ORDER BY name", concept.path)
    if section == "category":
        query = "SELECT 1 FROM coverage WHERE collection = ? AND kind = ? AND is_present"
        has_page = index.value(query, collection, owner)
        trail.append(PageLink(wording.kinds(owner), f"{first}/{owner}" if has_page else None))
        id_query = "SELECT record FROM members WHERE category = ?"
        list_records(page, "all", wording.kinds(owner), id_query, concept.path)
    elif owner == "Area" and rest:
        id_query = "SELECT id FROM records WHERE location = ? AND collection = ? AND is_newest"
        list_records(page, "all", "Processes", id_query, segment_text(rest[0]), collection)
    trail += [PageLink(wider.name, wider.path) for wider in index.lineage(concept.path)[:-1]]
    heading, below = (
        Heading(concept.name, trail),
        _bars(page, [child for child in narrower if child.size]),
    )
    empty = [child for child in narrower if not child.size]
    facts = _concept_facts(site, concept, owner if section == "term" and rest else "")
    if owner == "Area" and rest and (code := code_of(segment_text(rest[0]))) in site.places:
        facts.append(FieldRow("In all collections", [FieldValue(code, path=f"place/{code}")]))
    return page.render("browse", heading, below=below, narrower=empty, facts=facts)


def _concept_facts(site: Site, concept: Concept, nomenclature: str) -> list[FieldRow]:
    facts = (
        [FieldRow("Added to the nomenclature", [FieldValue(nomenclature)])] if nomenclature else []
    )
    for _, predicate, term in split_lines(site.statements_about(concept.path)):
        if predicate.endswith("#notation>") and (code := parse_literal(term)[0]) != concept.name:
            facts.append(FieldRow("Code", [FieldValue(code)]))
        is_wider = nomenclature and predicate.endswith("#broader>")
        if is_wider and (wider := site.index.concept(site.path_of(term[1:-1]))):
            facts.append(FieldRow("Part of", [FieldValue(wider.name, path=wider.path)]))
    return facts
