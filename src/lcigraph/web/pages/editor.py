"""The query editor, with the library to start from."""

from functools import cache, partial
from typing import NamedTuple

from lcigraph.errors import LcigraphError
from lcigraph.model.namespaces import prefixes
from lcigraph.querying.choices import Choices
from lcigraph.querying.library import Query, library
from lcigraph.querying.parameters import Parameter
from lcigraph.store.embedded import run_query
from lcigraph.web.content import Site
from lcigraph.web.pages.page import Heading, Page
from lcigraph.web.pages.terms import terms_of, vocabularies_with_pages
from lcigraph.wording import capitalised

_FIRST = "processes"
# Where a query needs a value, the editor opens with one that gives results.
_EXAMPLES = {
    "method": """SELECT iif(count(DISTINCT data_set) = 1, name, identifier) FROM records
        WHERE kind = 'method' GROUP BY lower(name) ORDER BY name NOT LIKE 'climate change%', id""",
    "process": """SELECT identifier FROM records WHERE kind = 'process'
        GROUP BY identifier ORDER BY count(DISTINCT data_set), min(id)""",
    "other": "SELECT collection FROM coverage ORDER BY collection DESC",
    "collection": "SELECT collection FROM coverage ORDER BY collection",
    "substance": "SELECT cas FROM records WHERE kind = 'flow' AND cas != '' ORDER BY uses DESC, id",
}


class Written(NamedTuple):
    """The query that a filled form means."""

    text: str
    remarks: list[str]
    can_run: bool


def editor_page(page: Page) -> str:
    """With `only=query`, just what follows from the form: the page asks for that as people type."""
    queries = library()
    query = queries.get(page.parameters.get("start", _FIRST)) or queries[_FIRST]
    is_update = page.parameters.get("only") == "query"
    values = {
        one.name: page.parameters.get(f"with-{one.name}")
        or one.default
        or ("" if is_update else _example(page.site, one))
        for one in query.parameters
    }
    written = _written(page.site, query, values)
    if is_update:
        return page.render("written", Heading("Query"), written=written)
    return page.render(
        "editor",
        Heading("Query"),
        queries=queries.values(),
        query=query,
        values=values,
        written=written,
        prefixes=prefixes(),
        terms=_completions(),
        term_pages={iri: page.term_url(iri) for iri in prefixes().values() if page.term_url(iri)},
    )


def _example(site: Site, parameter: Parameter) -> str:
    query = _EXAMPLES.get(parameter.name) if parameter.default is None else None
    return (query and site.index.value(query)) or ""


def _written(site: Site, query: Query, values: dict[str, str]) -> Written:
    for one in query.parameters:
        if one.default is None and not values[one.name].strip():
            return Written(_body(query.text), [f"Fill in {one.name}: {one.description}"], False)
    try:
        choices = Choices(query, values)
        # A process or method may be given by its name.
        choices.check(partial(run_query, site.engine))
        text = query.bind(values | choices.by_name)
    except LcigraphError as error:
        return Written(_body(query.text), [capitalised(str(error))], False)
    return Written(_body(text), list(map(capitalised, choices.warnings)), True)


def _body(text: str) -> str:
    """Without the comments at the top, which the page shows as its form."""
    lines = text.splitlines(keepends=True)
    start = next(place for place, line in enumerate(lines) if not line.startswith("#"))
    return "".join(lines[start:]).lstrip()


@cache
def _completions() -> dict[str, tuple[str, str]]:
    """The label and the definition of each of our terms, by its prefixed name."""
    terms = (term for name in vocabularies_with_pages() for term in terms_of(name).values())
    return {term.name: (term.label, term.definition) for term in terms}
