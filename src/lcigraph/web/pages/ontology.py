"""The pages of the ontology: an overview, a page for each vocabulary, and a list of all terms."""

from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache, partial

from lcigraph.model.annex import documentation_class
from lcigraph.model.namespaces import ISO
from lcigraph.model.vocabulary import vocabulary
from lcigraph.web.pages.page import Heading, Page, PageLink
from lcigraph.web.pages.terms import (
    SECTIONS,
    Term,
    examples,
    header_of,
    terms_of,
    vocabularies_with_pages,
)
from lcigraph.web.pages.terms.diagram import diagrams_of
from lcigraph.web.pages.terms.members import Members

ALL_TERMS = "terms"  # the name of their page, among those of the vocabularies
_SHARED = ("core", "iso14048")  # the vocabularies that all data uses; the others are of one format
_QUESTION = """\
SELECT ?process_name ?flow_name ?amount ?unit WHERE {
  ?process lci:name ?process_name ; lci:exchange ?exchange .
  ?exchange iso:receivingEnvironment iso:ReceivingEnvironment_Air ;
    iso:direction iso:Direction_Outputs ;
    lci:name ?flow_name ; lci:amount ?amount ; lci:unit ?unit .
  MINUS { ?exchange lci:isReminder true }
} LIMIT 100"""
_drawn_terms: dict[tuple[str, ...], str] = {}


def ontology_page(page: Page) -> str:
    """Draw the overview of the vocabularies, with an example query."""
    cards = {}
    for name in vocabularies_with_pages():
        sizes = Counter(term.section for term in terms_of(name).values())
        cards[name] = vocabulary(name), header_of(name).description, sizes
    shared = [cards.pop("iso14048"), cards.pop("core")]
    return page.render(
        "ontology",
        Heading("Ontology"),
        shared=shared,
        sources=cards.values(),
        question=_QUESTION,
        pieces=examples.pieces_of(_QUESTION),
    )


def terms_page(page: Page) -> str:
    """Draw the terms of all vocabularies in one list, which static/terms.js searches.

    The shared vocabularies come first, and only they with the values of their code lists.
    """
    names = dict.fromkeys([*_SHARED, *vocabularies_with_pages()])
    terms = (
        term
        for name in names
        for term in sorted(terms_of(name).values(), key=lambda t: (bool(t.scheme), t.name.lower()))
        if name in _SHARED or not term.scheme
    )
    return page.render(
        "all_terms",
        Heading("Find a term", [PageLink("Ontology", page.site.ontology_path)]),
        drawn_once=partial(_drawn_once, page, ALL_TERMS),
        all_terms=terms,
    )


def _drawn_once(page: Page, name: str, caller: Callable[[], str]) -> str:
    """Render the body of a template's `call` block once, and reuse it from then on.

    Terms are slow to draw, and differ between sites only in the URLs of the vocabularies.
    """
    home = page.site.ontology_path
    key = name, *(page.url(f"{home}/{other}") for other in vocabularies_with_pages())
    if key not in _drawn_terms:
        _drawn_terms[key] = caller()
    return _drawn_terms[key]


def vocabulary_page(page: Page, name: str) -> str:
    """Draw a vocabulary's classes, properties and code lists, with an anchor for each term."""
    heading = Heading(vocabulary(name).title, [PageLink("Ontology", page.site.ontology_path)])
    drawn_once = partial(_drawn_once, page, name)
    return page.render("vocabulary", heading, drawn_once=drawn_once, **_contents(name))


@cache
def _contents(name: str) -> dict[str, object]:
    """Return what a vocabulary's page shows on every site, by the names that its template uses."""
    table, terms = vocabulary(name), terms_of(name).values()
    is_standard = table.namespace == ISO
    # Listed in the order of the page, since a property gets its anchor where it first appears.
    members = Members(table.namespace)
    annex = members.tree(documentation_class()) if is_standard else []
    by_label = sorted(terms, key=lambda term: term.label.casefold())
    classes = [(term, members.of(term.iri)) for term in by_label if term.section == "Classes"]
    additions = members.added_to_others()
    sections: dict[str, list[Term]] = defaultdict(list)
    codes: dict[str, list[Term]] = defaultdict(list)
    for term in terms:
        if term.scheme:
            codes[term.scheme].append(term)
        elif term.section != "Classes" and term.iri not in members.anchored:
            sections[term.section].append(term)
    return {
        "vocabulary": table,
        "header": header_of(name),
        "diagrams": diagrams_of(name),
        "example": examples.short_example(name),
        "worked": examples.worked_example() if is_standard else [],
        "worked_file": examples.WORKED_EXAMPLE,
        "annex": annex,
        "classes": classes,
        "additions": additions,
        "sections": {title: sections[title] for title in SECTIONS.values() if sections[title]},
        "codes": codes,
        "index": sorted((t for t in terms if not t.scheme), key=lambda t: t.name.lower()),
    }
