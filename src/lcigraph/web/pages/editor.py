"""The query editor, with the library to start from."""

from lcigraph.errors import LcigraphError
from lcigraph.model.namespaces import prefixes
from lcigraph.querying.library import Query, library
from lcigraph.querying.parameters import Parameter
from lcigraph.web.page import Heading, Page
from lcigraph.web.site import Site

_FIRST = "processes"
_MOST_USED = "SELECT {} FROM records WHERE kind = 'flow' {} ORDER BY uses DESC, id"
# Where a query needs a value, the editor opens with one that gives results.
_EXAMPLES = {
    "method": """SELECT identifier FROM records WHERE kind = 'method'
        ORDER BY name NOT LIKE 'climate change%', id""",
    "process": "SELECT identifier FROM records WHERE kind = 'process' ORDER BY id",
    "other": "SELECT collection FROM coverage ORDER BY collection DESC",
    "collection": "SELECT collection FROM coverage ORDER BY collection",
    "flow": _MOST_USED.format("identifier", ""),
    "substance": _MOST_USED.format("cas", "AND cas != ''"),
}


def editor_page(page: Page) -> str:
    queries = library()
    query = queries.get(page.parameters.get("start", _FIRST)) or queries[_FIRST]
    values = {
        one.name: page.parameters.get(f"with-{one.name}") or _example(page.site, one)
        for one in query.parameters
    }
    text, problem = _bound(query, values)
    return page.render(
        "editor",
        Heading("Query"),
        queries=queries.values(),
        query=query,
        values=values,
        text=text,
        problem=problem,
        prefixes=prefixes(),
    )


def _example(site: Site, parameter: Parameter) -> str:
    if parameter.default is not None:
        return parameter.default
    query = _EXAMPLES.get(parameter.name)
    return (query and site.index.value(query)) or ""


def _bound(query: Query, values: dict[str, str]) -> tuple[str, str]:
    """The text for the editor, and what keeps it from being complete."""
    for parameter in query.parameters:
        if parameter.default is None and not values[parameter.name].strip():
            return query.text, f"Fill in {parameter.name}: {parameter.description}"
    try:
        text = query.bind(values)
    except LcigraphError as error:
        return query.text, str(error)
    lines = text.splitlines(keepends=True)
    start = next(place for place, line in enumerate(lines) if not line.startswith("#"))
    return "".join(lines[start:]).lstrip(), ""  # the page shows what the comments at the top say
