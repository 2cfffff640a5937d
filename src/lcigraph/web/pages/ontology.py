"""The vocabularies and their code lists, with an anchor for each term."""

from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple

import pyoxigraph as ox

from lcigraph import resources
from lcigraph.model.namespaces import HOME, expand, prefixed, vocabulary_names
from lcigraph.model.rows import column
from lcigraph.model.vocabulary import vocabulary
from lcigraph.web.page import Heading, Link, Page

_SECTIONS, _RELATIONS = (column("ontology.headings", name) for name in ("section", "relation"))


class Term(NamedTuple):
    name: str  # its anchor
    label: str
    other_labels: list[tuple[str, str]]
    notation: str
    definition: str
    relations: dict[str, list[tuple[str, str]]]  # the text of each value, and its IRI if any
    is_closed: bool
    codes: list["Term"]


def ontology_page(page: Page) -> str:
    listed = [(vocabulary(name), _sections(name)) for name in vocabularies_with_pages()]
    return page.render("ontology", Heading("Ontology"), vocabularies=listed)


def vocabulary_page(page: Page, name: str) -> str:
    table = vocabulary(name)
    heading = Heading(table.title, [Link("Ontology", page.site.ontology_path)])
    return page.render("vocabulary", heading, vocabulary=table, sections=_sections(name))


@cache
def vocabularies_with_pages() -> list[str]:
    folder = resources.folder("ontology")
    return [name for name in vocabulary_names() if (folder / f"{name}.ttl").is_file()]


def vocabulary_statements(name: str) -> str:
    return "".join(f"{quad.triple} .\n" for quad in _parsed(name))


def _parsed(name: str) -> Any:
    return ox.parse(path=resources.folder("ontology") / f"{name}.ttl")


@cache
def _sections(name: str) -> dict[str, list[Term]]:
    namespace = f"{HOME}{name}#"
    said: dict[str, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for quad in _parsed(name):
        if quad.subject.value.startswith(namespace) and not isinstance(quad.object, ox.BlankNode):
            said[quad.subject.value][quad.predicate.value].append(quad.object)
    terms = {iri: _term(iri.removeprefix(namespace), about) for iri, about in said.items()}
    titles = {expand(kind): title for kind, title in _SECTIONS.items()}
    sections: dict[str, list[Term]] = {title: [] for title in (*titles.values(), "Other terms")}
    for iri, about in said.items():
        schemes = [terms[one.value] for one in about[expand("skos:inScheme")] if one.value in terms]
        kinds = [titles[one.value] for one in about[expand("rdf:type")] if one.value in titles]
        (schemes[0].codes if schemes else sections[[*kinds, "Other terms"][0]]).append(terms[iri])
    return {title: found for title, found in sections.items() if found}


def _term(name: str, about: dict[str, list[Any]]) -> Term:
    def first(term: str) -> str:
        return next((str(value.value) for value in about[expand(term)]), "")

    stated = about[expand("rdfs:label")] + about[expand("skos:prefLabel")]
    labels = sorted(((one.value, one.language) for one in stated), key=lambda pair: pair[1] != "en")
    label = labels[0][0] if labels else name
    relations = {
        title: [_value(value) for value in about[expand(term)]]
        for term, title in _RELATIONS.items()
        if about[expand(term)]
    }
    others = [pair for pair in labels if pair[0] != label]
    notation, definition = first("skos:notation"), first("skos:definition")
    is_closed = first("lci:isClosed") == "true"
    return Term(name, label, others, notation, definition, relations, is_closed, [])


def _value(term: Any) -> tuple[str, str]:
    if isinstance(term, ox.Literal):
        return term.value, ""
    return prefixed(term.value) or term.value, term.value
