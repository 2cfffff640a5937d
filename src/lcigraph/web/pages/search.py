"""The search page. On a static site, static/search.js fills in its filters and its rows."""

from collections import Counter
from typing import NamedTuple

from lcigraph.web.index.search import COLUMNS, FILTERS, Hits
from lcigraph.web.pages.page import Heading, Page
from lcigraph.web.site.search_files import filter_label

_TITLES = dict(zip(FILTERS, ("Kind", "Collection", "Place", "Year"), strict=True))


class FilterOption(NamedTuple):
    """One value of a filter, with the number of results that it gives."""

    label: str
    size: int
    url: str  # that chooses it, or that undoes the choice if it is chosen
    is_chosen: bool


def search_page(page: Page) -> str:
    """Draw the search page, in the server with the results for its URL parameters."""
    site = page.site
    text = page.parameters.get("q", "")
    ids, notes = ([], []) if site.is_static else site.search(text)
    search = Hits(site.index, ids, page.parameters)
    asked = {"q": text, **search.filters, "sort": search.sort}

    def choices(name: str, counts: Counter[str]) -> list[FilterOption]:
        if chosen := search.filters.get(name):
            counts[chosen] += 0  # stays on offer, so that it can be seen and undone
        values = sorted(counts, reverse=name == "year")
        values.sort(key=lambda value: (value != chosen, 0 if name == "year" else -counts[value]))
        offered = []
        for value in values:
            label, is_chosen = filter_label(site, name, value), value == chosen
            url = page.search_url(**asked | {name: "" if is_chosen else value})
            offered.append(FilterOption(label, counts[value], url, is_chosen))
        return offered

    filters: dict[str, list[FilterOption]] = {name: [] for name in FILTERS}
    if not site.is_static:
        matches = search.count()
        filters = {name: choices(name, counts) for name, counts in matches.choices.items()}
        page.add_listing("results", "Results", "records", matches.total, search.entries, 25)
    sort_urls = {
        name: page.search_url(**asked | {"sort": f"-{name}" if search.sort == name else name})
        for name in COLUMNS
    }
    context = {"filters": filters, "titles": _TITLES, "asked": asked, "sort_urls": sort_urls}
    return page.render("search", Heading("Search"), notes=notes, **context)
