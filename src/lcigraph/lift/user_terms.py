"""Read the terms that users add to the open nomenclatures of ISO/TS 14048, from Turtle files.

A *nomenclature* is a list of allowed values, such as units. Users may extend an open one, but not a
closed one. A *term* is one value in it, as a SKOS concept.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from lcigraph.errors import InputError
from lcigraph.model.codes import CodeList, code_lists
from lcigraph.model.namespaces import LCI, SKOS
from lcigraph.model.ntriples import literal, parse_literal
from lcigraph.read.documents import single_document


@dataclass(frozen=True)
class UserTerm:
    """A SKOS concept that a user has added to a nomenclature."""

    iri: str
    notation: str
    statements: frozenset[str]  # its N-Triples from the file, which are added to the output


@dataclass
class UserTerms:
    """All the user's terms, by nomenclature and spelling, and by IRI."""

    by_spelling: dict[tuple[str, str], UserTerm] = field(default_factory=dict)
    by_iri: dict[str, UserTerm] = field(default_factory=dict)
    warnings: list[InputError] = field(default_factory=list)

    def find(self, codes: CodeList, text: str) -> UserTerm | None:
        """Return the user's term in a nomenclature that has this notation or label, if any."""
        return self.by_spelling.get((codes.stem, codes.fold(text)))


def read_user_terms(paths: Iterable[Path]) -> UserTerms:
    """Read the terms of Turtle files. Raises InputError for a file that adds none.

    A term is `skos:inScheme` one of our schemes, or in a scheme that `lci:extends` one of ours.
    """
    terms = UserTerms()
    for path in paths:
        _add_file(terms, path)
    return terms


def _add_file(terms: UserTerms, path: Path) -> None:
    from lcigraph.read.rdf import parse_rdf

    by_subject: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for quad in parse_rdf(single_document(path), "trig", terms.warnings):
        if not any(str(term).startswith("_:") for term in (quad.subject, quad.object)):
            by_subject[str(quad.subject)][quad.predicate.value].append(str(quad.object))
    schemes = {f"<{codes.iri}>": [codes] for codes in code_lists("iso14048").values()}
    for subject, about in by_subject.items():
        for extended in about.get(LCI + "extends", ()):
            schemes.setdefault(subject, []).extend(schemes.get(extended, ()))
    has_terms = False
    for subject, about in by_subject.items():
        for scheme in (*about.get(SKOS + "inScheme", ()), *about.get(SKOS + "topConceptOf", ())):
            for codes in schemes.get(scheme, ()):
                if codes.is_closed:
                    cause = f"{subject} is added to {codes.row['label']}, which is a closed list"
                    raise InputError(str(path), cause + " (ISO/TS 14048, 7.2)")
                _add_term(terms, codes, subject, about, path)
                has_terms = True
    if not has_terms:
        raise InputError(
            str(path),
            "it adds no term: give each concept a skos:inScheme such as iso:GroupScheme, "
            "or say that your scheme lci:extends one",
        )


def _add_term(
    terms: UserTerms, codes: CodeList, subject: str, about: dict[str, list[str]], path: Path
) -> None:
    spellings = [
        parse_literal(term)[0]
        for name in ("notation", "prefLabel", "altLabel", "hiddenLabel")
        for term in about.get(SKOS + name, ())
        if term.startswith('"')
    ]
    if not spellings:
        raise InputError(str(path), f"{subject} has no skos:prefLabel or skos:notation")
    # Queries count on exactly one notation.
    stated = about | {SKOS + "notation": [literal(spellings[0])]}
    lines = (
        f"{subject} <{name}> {term} .\n" for name, objects in stated.items() for term in objects
    )
    term = terms.by_iri[subject[1:-1]] = UserTerm(subject[1:-1], spellings[0], frozenset(lines))
    for text in spellings:
        terms.by_spelling[codes.stem, codes.fold(text)] = term
