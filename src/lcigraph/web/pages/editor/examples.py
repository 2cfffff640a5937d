"""The values with which a form opens, so that its query finds something in the site's data.

The query page has a form for each ready-made query in `queries/`, such as `emitters` or `compare`.
In the SQL, `age = 1` is the newest version of a data set, and a `Verdict` that `is_counted` means
that a method has a factor for an exchange.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache

from lcigraph.querying.library import Query
from lcigraph.store.embedded import run_query
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.pages.editor.pick_lists import shortest_name
from lcigraph.web.site_data import Site

# For each query about a substance, an SQL condition for the exchanges that it would list.
_LISTED_EXCHANGES = {
    "emitters": "role IN ('elementary', 'unknown') AND direction = 'Outputs'",
    "consumers": "role IN ('elementary', 'supplied') AND direction = 'Inputs' AND amount > 0",
    "suppliers": "role = 'function' AND direction = 'Outputs' AND amount > 0",
}
# The column of exchanges by which each query joins two collections.
SHARED_BY = {"shared-flows": "flow", "shared-substances": "cas"}
_WITH_A_SUPPLIER = """SELECT ?process WHERE {
  ?process lci:exchange/lci:supplierLink/(lci:chosenOffer|lci:possibleOffer) ?offer .
  ?supplier lci:exchange ?offer
  FILTER (?supplier != ?process)
} LIMIT 100"""


def example_values(site: Site, query: Query, given: Mapping[str, str]) -> dict[str, str]:
    """Return example values for a form, or none if all its required parameters are given.

    Only required parameters get one, except in the untouched form of `compare`.
    """
    required = {parameter.name for parameter in query.parameters if parameter.default is None}
    if required <= given.keys():
        return {}
    examples = _examples(site, query.name)
    wanted = required if given or query.name != "compare" else examples.keys()
    return {name: examples.get(name, "") for name in wanted}


@cache
def _examples(site: Site, query: str) -> dict[str, str]:
    if condition := _LISTED_EXCHANGES.get(query):
        most_used = f"""SELECT name FROM Exchange WHERE {condition} AND name != ''
            GROUP BY name ORDER BY count(DISTINCT record) DESC, name"""
        return {"substance": next(_column(site, most_used), "")}
    if query in SHARED_BY:
        names = list(site.collections.values()) or [""]
        first, second = sharing_collections(site, SHARED_BY[query]) or (names[0], names[-1])
        return {"collection": first, "other": second}
    method = _method(site)
    if query == "compare":
        records = _pair_to_compare(site)
    else:
        records = {"method": method, "process": _newest(site, _processes(site, query, method))}
    return {name: shortest_name(site, entry) for name, entry in records.items() if entry}


@cache
def sharing_collections(site: Site, column: str) -> tuple[str, str] | None:
    """Return the two collections whose exchanges share most values of that column, or None."""
    pair: tuple[str, str] | None = site.rows.database.execute(
        f"""WITH used AS (
            SELECT DISTINCT collection, {column} AS shared FROM Exchange JOIN Process USING (record)
            WHERE {column} != '')
        SELECT a.collection, b.collection FROM used a JOIN used b USING (shared)
        WHERE a.collection < b.collection GROUP BY 1, 2 ORDER BY count(*) DESC, 1, 2"""
    ).fetchone()
    return pair


@cache
def _method(site: Site) -> IndexedRecord | None:
    """Choose a method with a factor for some exchange of the site, if possible climate change."""
    counting = set(_column(site, "SELECT DISTINCT method FROM Verdict WHERE is_counted"))
    return min(
        site.index.entries("kind = 'method' AND age = 1 ORDER BY id"),
        key=lambda method: (
            site.base + method.path not in counting,
            not method.name.lower().startswith("climate change"),
        ),
        default=None,
    )


def _processes(site: Site, query: str, method: IndexedRecord | None) -> Iterator[str]:
    """Yield the IRIs of processes, the best examples for that query first."""
    if query == "upstream":
        yield from sorted(str(row["process"]) for row in run_query(site.engine, _WITH_A_SUPPLIER))
    if query == "contributions" and method:
        counted = """SELECT record FROM Exchange
            WHERE kind IN (SELECT kind FROM Verdict WHERE method = ? AND is_counted)
            GROUP BY record ORDER BY count(*) DESC, record"""
        yield from _column(site, counted, site.base + method.path)
    yield from _column(
        site,
        """SELECT record FROM Process p ORDER BY has_results,
        NOT EXISTS (SELECT 1 FROM Exchange WHERE record = p.record), lower(name), record""",
    )


def _pair_to_compare(site: Site) -> dict[str, IndexedRecord | None]:
    """Choose a process that has two versions, or else two processes, if possible with one unit."""
    if revised := site.index.entries("kind = 'process' AND NOT is_newest ORDER BY id LIMIT 1"):
        return {"process": revised[0]}
    first = _newest(site, _processes(site, "compare", None))
    if not first:
        return {}
    others = """SELECT record FROM Process WHERE data_set != ?
        ORDER BY has_results, reference_unit != ?, lower(name), record"""
    other = _newest(site, _column(site, others, site.base + first.data_set, first.unit))
    return {"process": first, "other": other}


def _newest(site: Site, iris: Iterable[str]) -> IndexedRecord | None:
    """Return the first of these processes that is the newest version of its data set."""
    entries = (site.index.at(site.path_of(iri)) for iri in iris)
    return next(
        (entry for entry in entries if entry and entry.kind == "process" and entry.age == 1), None
    )


def _column(site: Site, query: str, *values: object) -> Iterator[str]:
    return (value for (value,) in site.rows.database.execute(query, values).fetchall())
