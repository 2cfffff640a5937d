"""The terms of our vocabularies, as the files in `ontology/` describe them."""

from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import pyoxigraph as ox

from lcigraph import resources
from lcigraph.model.namespaces import HOME, expand, prefixed, vocabulary_names
from lcigraph.model.table_text import column

SECTIONS, _RELATIONS, _FACTS = (
    {expand(term): title for term, title in column("ontology.headings", name).items()}
    for name in ("section", "relation", "fact")
)

Said = dict[str, list[Any]]  # the objects of one subject, by predicate


class Term(NamedTuple):
    iri: str
    label: str
    section: str = ""  # the heading for its sort; none for a value of a code list
    french: str = ""
    notation: str = ""
    definition: str = ""
    relations: tuple[tuple[str, list[tuple[str, str]]], ...] = ()  # each value's text and IRI
    openness: str = ""  # of a code list
    scheme: str = ""  # of a value

    @property
    def anchor(self) -> str:
        return self.iri.rpartition("#")[2]

    @property
    def name(self) -> str:
        return prefixed(self.iri) or self.iri


class VocabularyHeader(NamedTuple):
    description: str
    facts: dict[str, str]


@cache
def vocabularies_with_pages() -> list[str]:
    folder = resources.folder("ontology")
    return [name for name in vocabulary_names() if (folder / f"{name}.ttl").is_file()]


def _statements_of(vocabulary: str) -> Any:
    return ox.parse(path=resources.folder("ontology") / f"{vocabulary}.ttl")


@cache
def ntriples_of(vocabulary: str) -> str:
    return "".join(f"{quad.triple} .\n" for quad in _statements_of(vocabulary))


def header_of(vocabulary: str) -> VocabularyHeader:
    return _read(vocabulary)[0]


def terms_of(vocabulary: str) -> dict[str, Term]:
    return _read(vocabulary)[1]


def term_at(iri: str) -> Term:
    """One from elsewhere goes by its prefixed name."""
    vocabulary = iri.removeprefix(HOME).partition("#")[0]
    known = terms_of(vocabulary) if vocabulary in vocabularies_with_pages() else {}
    return known.get(iri) or Term(iri, prefixed(iri) or iri)


@cache
def _read(vocabulary: str) -> tuple[VocabularyHeader, dict[str, Term]]:
    said: dict[str, Said] = defaultdict(lambda: defaultdict(list))
    for quad in _statements_of(vocabulary):
        if not isinstance(quad.object, ox.BlankNode):
            said[quad.subject.value][quad.predicate.value].append(quad.object)
    head = said[HOME + vocabulary]
    facts = {title: head[iri][0].value for iri, title in _FACTS.items() if head[iri]}
    own = (iri for iri in said if iri.startswith(f"{HOME}{vocabulary}#"))
    return VocabularyHeader(_text(head, "dcterms:description"), facts), {
        i: _term(i, said[i]) for i in own
    }


def _is_french(node: Any) -> bool:
    return isinstance(node, ox.Literal) and node.language == "fr"


def _text(about: Said, term: str, in_french: bool = False) -> str:
    return next((one.value for one in about[expand(term)] if _is_french(one) == in_french), "")


def _term(iri: str, about: Said) -> Term:
    label, french = (
        _text(about, "rdfs:label", in_french) or _text(about, "skos:prefLabel", in_french)
        for in_french in (False, True)
    )
    relations = (
        (title, [_value(one) for one in about[predicate] if not _is_french(one)])
        for predicate, title in _RELATIONS.items()
    )
    return Term(
        iri,
        label or iri.rpartition("#")[2],
        SECTIONS.get(_text(about, "rdf:type"), ""),
        french if french != label else "",
        _text(about, "skos:notation"),
        _text(about, "skos:definition"),
        tuple(relation for relation in relations if relation[1]),
        {"true": "closed", "false": "open"}.get(_text(about, "lci:isClosed"), ""),
        _text(about, "skos:inScheme"),
    )


def _value(node: Any) -> tuple[str, str]:
    if isinstance(node, ox.Literal):
        return node.value, ""
    return prefixed(node.value) or urlsplit(node.value).netloc or node.value, node.value
