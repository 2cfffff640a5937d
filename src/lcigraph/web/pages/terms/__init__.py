"""The terms of our vocabularies for the ontology's pages, read from the files in `ontology/`.

Start at `terms_of`, below. `members.py` lists the properties of a class, `diagram.py` lays out the
main classes, and `examples.py` prepares the Turtle examples.
"""

from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import pyoxigraph as ox

from lcigraph import resources
from lcigraph.model.namespaces import HOME, expand, prefixed, vocabulary_names
from lcigraph.model.table_text import column

# Headings by IRI: for the types of terms, for predicates of terms, and for those of a vocabulary.
SECTIONS, _RELATIONS, _FACTS = (
    {expand(term): title for term, title in column("ontology.headings", name).items()}
    for name in ("section", "relation", "fact")
)

_Description = dict[str, list[Any]]  # the objects of one subject, by predicate


class Term(NamedTuple):
    """A class, property, code list or code, as the ontology's pages show it."""

    iri: str
    label: str
    section: str = ""  # the heading that it is listed under, such as "Classes"; empty for a code
    french: str = ""  # its French label
    notation: str = ""
    definition: str = ""
    # Its further predicates: the heading of each, with the text and IRI of each value.
    relations: tuple[tuple[str, list[tuple[str, str]]], ...] = ()
    openness: str = ""  # "open" or "closed", for a code list
    scheme: str = ""  # for a code, the IRI of its code list

    @property
    def anchor(self) -> str:
        return self.iri.rpartition("#")[2]

    @property
    def name(self) -> str:
        return prefixed(self.iri) or self.iri


class VocabularyHeader(NamedTuple):
    """What a vocabulary says of itself: its description, and further facts by their headings."""

    description: str
    facts: dict[str, str]


@cache
def vocabularies_with_pages() -> list[str]:
    """Return the names of the vocabularies that have a file in `ontology/`."""
    folder = resources.folder("ontology")
    return [name for name in vocabulary_names() if (folder / f"{name}.ttl").is_file()]


def _statements_of(vocabulary: str) -> Any:
    return ox.parse(path=resources.folder("ontology") / f"{vocabulary}.ttl")


@cache
def ntriples_of(vocabulary: str) -> str:
    """Return a vocabulary's ontology as N-Triples."""
    return "".join(f"{quad.triple} .\n" for quad in _statements_of(vocabulary))


def header_of(vocabulary: str) -> VocabularyHeader:
    """Return what a vocabulary says of itself."""
    return _read(vocabulary)[0]


def terms_of(vocabulary: str) -> dict[str, Term]:
    """Return the terms of a vocabulary, by IRI."""
    return _read(vocabulary)[1]


def term_at(iri: str) -> Term:
    """Return the term with this IRI. One that is not ours has only its prefixed name as a label."""
    vocabulary = iri.removeprefix(HOME).partition("#")[0]
    known = terms_of(vocabulary) if vocabulary in vocabularies_with_pages() else {}
    return known.get(iri) or Term(iri, prefixed(iri) or iri)


@cache
def _read(vocabulary: str) -> tuple[VocabularyHeader, dict[str, Term]]:
    descriptions: dict[str, _Description] = defaultdict(lambda: defaultdict(list))
    for quad in _statements_of(vocabulary):
        if not isinstance(quad.object, ox.BlankNode):
            descriptions[quad.subject.value][quad.predicate.value].append(quad.object)
    head = descriptions[HOME + vocabulary]
    facts = {title: head[iri][0].value for iri, title in _FACTS.items() if head[iri]}
    own = (iri for iri in descriptions if iri.startswith(f"{HOME}{vocabulary}#"))
    terms = {iri: _term(iri, descriptions[iri]) for iri in own}
    return VocabularyHeader(_text(head, "dcterms:description"), facts), terms


def _is_french(node: Any) -> bool:
    return isinstance(node, ox.Literal) and node.language == "fr"


def _text(about: _Description, term: str, in_french: bool = False) -> str:
    return next((node.value for node in about[expand(term)] if _is_french(node) == in_french), "")


def _term(iri: str, about: _Description) -> Term:
    label, french = (
        _text(about, "rdfs:label", in_french) or _text(about, "skos:prefLabel", in_french)
        for in_french in (False, True)
    )
    relations = (
        (title, [_value(node) for node in about[predicate] if not _is_french(node)])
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
