"""The routes of a site: for each path, how to draw its page and get its RDF.

The server calls `find` for each request, and `publish` calls it for each of `all_paths`.

A *path* is an IRI without the site's base. A *record* is one version of a data set in one
collection. A *version-free* IRI names the data set itself, and leads to its newest record (`age =
1`).
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import NamedTuple

import pyoxigraph as ox

from lcigraph.export import turtle
from lcigraph.export.syntaxes import render, serialised
from lcigraph.model.iris import KINDS, segment, segment_text
from lcigraph.model.namespaces import STANDARD, prefixes
from lcigraph.model.ntriples import concept, literal
from lcigraph.web import dcat
from lcigraph.web.index.reading import IndexedRecord
from lcigraph.web.pages import browse, flow, method, ontology, place, record
from lcigraph.web.pages.compare import compare_page
from lcigraph.web.pages.footprint import model_page
from lcigraph.web.pages.page import Page
from lcigraph.web.pages.process import process_page
from lcigraph.web.pages.search import search_page
from lcigraph.web.pages.terms import ntriples_of, vocabularies_with_pages
from lcigraph.web.site_data import Site

_PAGES = {
    "process": process_page,
    "model": model_page,
    "flow": flow.flow_page,
    "method": method.method_page,
}
_DCTERMS = STANDARD["dcterms"]


class Resource(NamedTuple):
    """What is at one path: functions that make its page and, if it has them, its RDF and CSV."""

    draw: Callable[[Page], str]
    statements: Callable[[], str] | None = None  # N-Triples, under the site's base
    newest: str = ""  # for a version-free IRI, the path that a browser is sent on to
    is_record: bool = False
    is_vocabulary: bool = False  # its statements are many, and the same in every site
    table: Callable[[], bytes] | None = None  # CSV that is too long to stand in the page

    def html(self, page: Page) -> str:
        """Draw its page."""
        page.has_data = self.statements is not None
        return self.draw(page)

    def data(self, iri: str, *syntaxes: str) -> list[bytes]:
        """Return its RDF in each of these syntaxes."""
        assert self.statements
        ntriples = self.statements()
        serialise = _serialised_once if self.is_vocabulary else _serialised
        return [serialise(ntriples, name, iri if self.is_record else "") for name in syntaxes]


def find(site: Site, path: str) -> Resource | None:
    """Return the resource at a path, or None. `path` is percent-encoded as our IRIs are."""
    return _in_data(site, path) or _of_the_site(site, path) or _referred_to(site, path)


def all_paths(site: Site) -> Iterator[str]:
    """Yield the path of every page that another can link to.

    The order matters: where two folder names clash in a static site, the earlier keeps its name.
    """
    yield from ("", site.search_path, site.compare_path, site.ontology_path, *site.collections)
    yield from (f"{site.ontology_path}/{name}" for name in vocabularies_with_pages())
    yield f"{site.ontology_path}/{ontology.ALL_TERMS}"
    kinds = site.index.rows("SELECT DISTINCT collection, kind FROM coverage WHERE is_present")
    yield from (f"{segment(collection)}/{kind}" for collection, kind in kinds)
    for query in (
        "SELECT path FROM records ORDER BY id",
        "SELECT data_set FROM records WHERE is_present AND age = 1 ORDER BY id",
        "SELECT path FROM concepts",
        """SELECT 'cas/' || cas FROM records WHERE cas != ''
        UNION SELECT 'cas/' || cas FROM exchanges WHERE cas NOT NULL""",
        "SELECT DISTINCT elementary FROM exchanges WHERE elementary NOT NULL ORDER BY 1",
        "SELECT DISTINCT place FROM places",
        "SELECT DISTINCT product FROM exchanges WHERE product NOT NULL ORDER BY 1",
    ):
        yield from (path for (path,) in site.index.rows(query))


def _in_data(site: Site, path: str) -> Resource | None:
    """Find a record, a version-free data set, a concept or a collection."""
    index = site.index
    if entry := index.at(path):
        draw = partial(_PAGES.get(entry.kind, record.record_page), entry=entry)
        if not entry.is_present:
            return Resource(draw, partial(_absent_statements, site, path))
        table = partial(method.factors_as_csv, site, entry) if entry.kind == "method" else None
        ntriples = partial(site.record_ntriples, entry.path)
        return Resource(draw, ntriples, is_record=True, table=table)
    if versions := index.versions(path):
        draw = partial(record.data_set_page, versions=versions)
        statements = None if site.is_static else partial(_version_statements, site, versions)
        return Resource(draw, statements, versions[0].path)
    if term := index.concept(path):
        draw = partial(browse.concept_page, concept=term)
        return Resource(draw, partial(site.statements_about, path))
    if name := site.collections.get(path):
        draw = partial(browse.collection_page, name=name)
        return Resource(draw, partial(dcat.collection_statements, site, name))
    return None


def _of_the_site(site: Site, path: str) -> Resource | None:
    """Find one of the site's own pages: home, search, compare, the ontology, or a list by kind."""
    first, _, rest = path.partition("/")
    if not path:
        return Resource(browse.home_page, partial(dcat.site_statements, site))
    if path == site.search_path:
        return Resource(search_page)
    if path == site.compare_path:
        return Resource(compare_page)
    if path == site.ontology_path:
        return Resource(ontology.ontology_page)
    if first == site.ontology_path and rest == ontology.ALL_TERMS:
        return Resource(ontology.terms_page)
    if first == site.ontology_path and rest in vocabularies_with_pages():
        draw = partial(ontology.vocabulary_page, name=rest)
        return Resource(draw, partial(ntriples_of, rest), is_vocabulary=True)
    name = site.collections.get(first)
    if name and site.counts[name].get(rest):
        return Resource(partial(browse.kind_page, collection=name, kind=rest))
    return None


def _referred_to(site: Site, path: str) -> Resource | None:
    """Find what has no record but is linked to: a substance, product, place or missing data set."""
    first, _, rest = path.partition("/")
    if not rest or "/" in rest or first not in ("cas", "product", "elementary", "place", *KINDS):
        return None
    is_place = first == "place" and rest in site.places
    if not (site.is_static or is_place or _is_linked(site, path)):
        return None  # a static site asks only for what `all_paths` gives
    if first == "cas":
        draw = partial(flow.substance_page, cas=rest)
        return Resource(draw, partial(_substance_statements, site, rest))
    if first == "place":
        draw = partial(place.place_page, code=rest)
        return Resource(draw, partial(place.place_statements, site, rest))
    if first in ("product", "elementary"):
        page = flow.product_page if first == "product" else flow.elementary_page
        return Resource(page, partial(_shared_statements, site, path))
    return Resource(record.absent_page, partial(_absent_statements, site, path))


def _is_linked(site: Site, path: str) -> bool:
    return any(site.engine.quads_for_pattern(None, None, ox.NamedNode(site.base + path)))


def _version_statements(site: Site, versions: list[IndexedRecord]) -> str:
    """Return a data set's links to its versions, and the statements of the newest."""
    subject = f"<{site.base}{versions[0].data_set}>"
    links = [(dcat.PREFIXES["dcat"] + "hasCurrentVersion", versions[0])]
    links += [(_DCTERMS + "hasVersion", version) for version in versions]
    ntriples = "".join(
        f"{subject} <{name}> <{site.base}{target.path}> .\n" for name, target in links
    )
    ntriples += site.statements_about(versions[0].data_set)
    return ntriples + site.record_ntriples(versions[0].path)


def _absent_statements(site: Site, path: str) -> str:
    subject, comment = f"<{site.base}{path}>", "Data refers to this data set, but it is not here."
    return site.statements_about(path) + (
        f"{subject} <{_DCTERMS}identifier> {literal(segment_text(path.partition('/')[2]))} .\n"
        f"{subject} <{STANDARD['rdfs']}comment> {literal(comment, 'en')} .\n"
    )


def _substance_statements(site: Site, cas: str) -> str:
    subject = f"<{site.base}cas/{cas}>"
    flows = site.index.rows("SELECT path FROM records WHERE cas = ? AND is_newest", cas)
    has_cas = f"<{prefixes()['lci']}cas>"
    lines = site.statements_about(f"cas/{cas}").splitlines(keepends=True)
    lines += concept(subject[1:-1], notation=literal(cas))
    lines += (f"<{site.base}{path}> {has_cas} {subject} .\n" for (path,) in flows)
    return "".join(dict.fromkeys(lines))


def _shared_statements(site: Site, path: str) -> str:
    """Return the label of a product or an elementary flow, and all statements that link to it."""
    name = literal(flow.shared_name(site.index, path))
    return f"<{site.base}{path}> <{STANDARD['rdfs']}label> {name} .\n{site.links_to(path)}"


def _serialised(ntriples: str, syntax: str, record_iri: str) -> bytes:
    if syntax == "nt" or (syntax == "ttl" and record_iri):
        header = turtle.header().encode() if syntax == "ttl" else b""
        return header + render(ntriples.encode(), syntax, record_iri=record_iri)
    known = {} if syntax == "jsonld" else prefixes() | dcat.PREFIXES  # JSON-LD has whole IRIs
    used = {prefix: iri for prefix, iri in known.items() if iri in ntriples}
    return serialised(ox.parse(ntriples, ox.RdfFormat.N_TRIPLES, lenient=True), syntax, used)


_serialised_once = cache(_serialised)
