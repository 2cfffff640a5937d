"""The pages of places: regions, countries and their parts, whichever codes a collection has."""

from functools import lru_cache

from lcigraph.match.places import code_of, is_region, name_of, place_iris, places_of
from lcigraph.model.iris import Iris, segment_text
from lcigraph.model.namespaces import STANDARD
from lcigraph.model.ntriples import concept, literal
from lcigraph.web.content import Site
from lcigraph.web.pages.browse import Bar, list_records
from lcigraph.web.pages.fields import FieldRow, Shown
from lcigraph.web.pages.page import Heading, Page, PageLink


def place_page(page: Page, code: str) -> str:
    """A region lists only its own processes, or the world's list would repeat the whole site."""
    site = page.site
    among = "SELECT record FROM places WHERE place = ?"
    if is_region(code):
        title = "Processes for this region as a whole"
        list_records(page, "all", title, f"{among} AND is_own", page.path)
    else:
        list_records(page, "all", "Processes", among, page.path)
    parts = [
        Bar(_name(site, part), count, page.url(f"place/{part}"))
        for part, count in site.places.items()
        if places_of(part)[1:2] == (code,)
    ]
    wider = [other for other in reversed(places_of(code)[1:]) if other in site.places]
    trail = [PageLink(_name(site, other), f"place/{other}") for other in wider]
    query = f"SELECT DISTINCT location FROM records WHERE id IN ({among} AND is_own) ORDER BY 1"
    codes = dict.fromkeys([code, *(written for (written,) in site.index.rows(query, page.path))])
    facts = [
        FieldRow("Code" if len(codes) == 1 else "Codes", list(map(Shown, codes))),
        FieldRow("Processes in it", [Shown(f"{site.places.get(code, 0):,}")]),
    ]
    parts.sort(key=lambda part: (-part.size, part.label))
    return page.render("place", Heading(_name(site, code), trail), facts=facts, parts_of_it=parts)


def place_statements(site: Site, code: str) -> str:
    """N-Triples. The graph knows a country or a region by the ontology's term for it."""
    own = f"{site.base}place/{code}"
    stated = site.statements_about(f"place/{code}").splitlines(keepends=True)
    stated += concept(own, notation=literal(code), prefLabel=literal(_name(site, code), "en"))
    for term in place_iris(Iris(site.base, ""), code)[:1]:
        if term != own:
            stated.append(f"<{own}> <{STANDARD['skos']}exactMatch> <{term}> .\n")
    return "".join(dict.fromkeys(stated))


def _name(site: Site, code: str) -> str:
    """A collection knows the parts of a country best, such as cities that no standard lists."""
    listed = _listed_names(site).get(code) if "-" in code and not is_region(code) else ""
    return listed or name_of(code) or code


@lru_cache(maxsize=1)
def _listed_names(site: Site) -> dict[str, str]:
    """The names in the collections' lists of locations, by the code that all share."""
    terms = site.index.concepts("path GLOB '*/term/Area/*' ORDER BY path DESC")
    written = ((segment_text(term.path.rpartition("/")[2]), term.name) for term in terms)
    return {code_of(location): name for location, name in written if name != location}
