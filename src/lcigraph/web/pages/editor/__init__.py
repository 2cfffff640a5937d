"""The query page: a SPARQL editor, with a form for each query of the library.

Start at `editor_page`, below. `examples.py` chooses the values that a form opens with,
`pick_lists.py` offers values for its fields, and `remarks.py` turns a filled form into SPARQL.
Queries are run by `web/server/sparql/`.

The *library* is the set of ready-made queries in `queries/`. An *offer* is one value in the list
from which a visitor can pick for a field.
"""

from functools import cache, partial

from lcigraph.model.namespaces import prefixes
from lcigraph.querying.library import library
from lcigraph.web.forms import FIELD_PREFIX, in_page_words
from lcigraph.web.pages.editor.examples import example_values
from lcigraph.web.pages.editor.pick_lists import has_offers, offers_for
from lcigraph.web.pages.editor.remarks import why_nothing_is_found, written_query
from lcigraph.web.pages.page import Heading, Page
from lcigraph.web.pages.terms import terms_of, vocabularies_with_pages

_FIRST = "processes"  # the query whose form is shown if the URL names none
_MOST_OFFERS = 100


def editor_page(page: Page) -> str:
    """Draw the query page, or with the URL parameter `only` a part that its scripts ask for.

    `only=query` is the SPARQL for the form's values, `only=offers` the list for the field named by
    `for`, and `only=causes` the values that may be why the query finds nothing.
    """
    site, queries, part = page.site, library(), page.parameters.get("only")
    query = queries.get(page.parameters.get("start", _FIRST)) or queries[_FIRST]
    given = {
        parameter.name: value
        for parameter in query.parameters
        if (value := page.parameters.get(FIELD_PREFIX + parameter.name))
    }
    heading = Heading("Query")
    if part == "offers":
        asked_for = (
            parameter
            for parameter in query.parameters
            if parameter.name == page.parameters.get("for")
        )
        offers = [
            offer
            for parameter in asked_for
            for offer in offers_for(site, parameter, given.get(parameter.name, ""))
        ]
        return page.render("offers", heading, offers=offers[:_MOST_OFFERS], total=len(offers))
    if part == "causes":
        return page.render("remarks", heading, remarks=why_nothing_is_found(site, query, given))
    defaults = {parameter.name: parameter.default or "" for parameter in query.parameters}
    if part == "query":
        return page.render("written", heading, written=written_query(site, query, defaults | given))
    values = defaults | example_values(site, query, given) | given
    return page.render(
        "editor",
        heading,
        queries=queries.values(),
        query=query,
        values=values,
        has_offers=has_offers,
        in_page_words=partial(in_page_words, query=query, values=values),
        written=written_query(site, query, values),
        prefixes=prefixes(),
        terms=_completions(),
        term_pages={iri: page.term_url(iri) for iri in prefixes().values() if page.term_url(iri)},
    )


@cache
def _completions() -> dict[str, tuple[str, str]]:
    """Return the label and the definition of each of our terms, by its prefixed name."""
    terms = (term for name in vocabularies_with_pages() for term in terms_of(name).values())
    return {term.name: (term.label, term.definition) for term in terms}
