"""The pages of places: regions, countries and their parts, whichever codes a collection has.

A *region* is a group of countries, such as Europe. A place's *own* processes (`is_own` in the
index) are located in exactly that place, and not in a part of it.
"""

from functools import lru_cache

from lcigraph.match.places import code_of, is_region, name_of, place_iris, places_of
from lcigraph.model.iris import Iris, segment_text
from lcigraph.model.namespaces import STANDARD
from lcigraph.model.ntriples import concept, literal
from lcigraph.web.pages.browse import Bar, list_records
from lcigraph.web.pages.fields import FieldRow, FieldValue
from lcigraph.web.pages.page import Heading, Page, PageLink
from lcigraph.web.site_data import Site


def place_page(page: Page, code: str) -> str:
    """Draw the page of a place, with its processes and the places in it.

    A region lists only its own processes, or the world's list would repeat the whole site.
    """
    site = page.site
    id_query = "SELECT record FROM places WHERE place = ?"
    if is_region(code):
        title = "Processes for this region as a whole"
        list_records(page, "all", title, f"{id_query} AND is_own", page.path)
    else:
        list_records(page, "all", "Processes", id_query, page.path)
    parts = [
        Bar(_name(site, part), count, page.url(f"place/{part}"))
        for part, count in site.places.items()
        if places_of(part)[1:2] == (code,)
    ]
    wider = [other for other in reversed(places_of(code)[1:]) if other in site.places]
    trail = [PageLink(_name(site, other), f"place/{other}") for other in wider]
    query = f"SELECT DISTINCT location FROM records WHERE id IN ({id_query} AND is_own) ORDER BY 1"
    codes = dict.fromkeys([code, *(written for (written,) in site.index.rows(query, page.path))])
    facts = [
        FieldRow("Code" if len(codes) == 1 else "Codes", list(map(FieldValue, codes))),
        FieldRow("Processes in it", [FieldValue(f"{site.places.get(code, 0):,}")]),
    ]
    parts.sort(key=lambda part: (-part.size, part.label))
    return page.render("place", Heading(_name(site, code), trail), facts=facts, parts_of_it=parts)


def place_statements(site: Site, code: str) -> str:
    """Return N-Triples about a place, with a match to the ontology's term for it, if any."""
    iri = f"{site.base}place/{code}"
    lines = site.statements_about(f"place/{code}").splitlines(keepends=True)
    lines += concept(iri, notation=literal(code), prefLabel=literal(_name(site, code), "en"))
    for term in place_iris(Iris(site.base, ""), code)[:1]:
        if term != iri:
            lines.append(f"<{iri}> <{STANDARD['skos']}exactMatch> <{term}> .\n")
    return "".join(dict.fromkeys(lines))


def _name(site: Site, code: str) -> str:
    """Return the name of a place.

    For a part of a country the collections' names come first, since no standard lists cities.
    """
    listed = _listed_names(site).get(code) if "-" in code and not is_region(code) else ""
    return listed or name_of(code) or code


@lru_cache(maxsize=1)
def _listed_names(site: Site) -> dict[str, str]:
    """Return the names in the collections' lists of locations, by the code that all share."""
    terms = site.index.concepts("path GLOB '*/term/Area/*' ORDER BY path DESC")
    written = ((segment_text(term.path.rpartition("/")[2]), term.name) for term in terms)
    return {code_of(location): name for location, name in written if name != location}
