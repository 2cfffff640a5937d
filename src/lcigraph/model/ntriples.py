"""Making N-Triples terms and taking statements apart, as text, since term objects are too slow.

Statements are in the plain layout that we write: one on each line, with single spaces. The *topic*
of a statement is its subject without the fragment, so all parts of a record have the same.
"""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Sequence

from lcigraph.model.namespaces import RDF, SKOS, XSD

TYPE = f"<{RDF}type>"

# Statements are built before the record's IRI is known, with this mark in its place.
RECORD = "\0"

_BARE = re.compile(
    rb"\t(?:(?P<boolean>true|false)|(?P<integer>[-+0-9]+)|(?P<decimal>[-+0-9.]+)"
    rb"|(?P<double>[-+0-9.eE]+))(?=\n)"
)
_TOPIC = re.compile(rb"(<([^>#]*).*\n)")
_SUBJECT_OR_OBJECT = re.compile(r"^<([^>]*)>|(?<=> )<([^>\s]*)>(?= \.$)", re.MULTILINE)


def literal(text: str, language: str = "", datatype: str = "") -> str:
    """Return an escaped N-Triples literal. Every literal that we write is made here."""
    if '"' in text or "\n" in text or "\\" in text or "\r" in text or RECORD in text:
        text = text.replace("\\", "\\\\").replace('"', '\\"').replace(RECORD, "\\u0000")
        text = text.replace("\n", "\\n").replace("\r", "\\r")
    if language:
        return f'"{text}"@{language}'
    return f'"{text}"^^<{datatype}>' if datatype else f'"{text}"'


def integer(number: int, datatype: str = "integer") -> str:
    """Return a whole number as a literal of this XSD type."""
    return literal(str(number), datatype=XSD + datatype)


def concept(iri: str, kind: str = "Concept", **skos: str) -> list[str]:
    """Return the statements that define a SKOS concept or scheme.

    `skos` gives N-Triples terms by the local names of their properties.
    """
    stated = (f"<{iri}> <{SKOS}{name}> {term} .\n" for name, term in skos.items())
    return [f"<{iri}> {TYPE} <{SKOS}{kind}> .\n", *stated]


def datatype_of(term: str) -> str:
    """Return the IRI of a literal's datatype, or an empty string for a plain text."""
    return term.rpartition('"')[2].removeprefix("^^<")[:-1] if term.endswith(">") else ""


def parse_literal(term: str) -> tuple[str, str]:
    """Return the text and the language of a literal."""
    end = term.rindex('"')
    text = term[1:end]
    if "\\" in text:
        text = json.loads(term[: end + 1], strict=False)
    return text, term[end + 2 :] if term[end + 1 : end + 2] == "@" else ""


def split_lines(ntriples: str) -> list[list[str]]:
    """Return the subject, predicate and object of each statement."""
    return [line.split(" ", 2) for line in ntriples.split(" .\n")[:-1]]


def join_lines(statements: Iterable[Sequence[str]]) -> str:
    """Join terms into N-Triples: the reverse of `split_lines`."""
    return "".join(f"{' '.join(terms)} .\n" for terms in statements)


def split_line(line: str) -> list[str]:
    """Return the subject, predicate and object of one statement."""
    return line.removesuffix(" .\n").split(" ", 2)


def from_table(rows: bytes, predicate: str) -> bytes:
    """Turn SPARQL's TSV rows of subject and object into statements with this predicate.

    TSV writes numbers and truth values bare, so they get their datatypes back.
    """

    def typed(bare: re.Match[bytes]) -> bytes:
        return f"\t{literal(bare[0][1:].decode(), datatype=f'{XSD}{bare.lastgroup}')}".encode()

    return _BARE.sub(typed, rows).replace(b"\t", f" {predicate} ".encode()).replace(b"\n", b" .\n")


def lines_of(ntriples: bytes) -> list[bytes]:
    """Return each distinct statement, in order, with its line end."""
    return [line + b"\n" for line in dict.fromkeys(ntriples.split(b"\n")[:-1])]


def topic_of(term: str) -> str:
    """Return an IRI without brackets and fragment. For a part of a record, that is the record."""
    return term.strip("<>").partition("#")[0]


def with_topics(ntriples: bytes) -> list[tuple[bytes, bytes]]:
    """Return each statement paired with the topic of its subject."""
    return _TOPIC.findall(ntriples)


def by_topic(ntriples: bytes) -> dict[str, bytes]:
    """Group statements by their subject's IRI without its fragment."""
    lines: dict[bytes, list[bytes]] = defaultdict(list)
    for statement, topic in with_topics(ntriples):
        lines[topic].append(statement)
    return {iri.decode(): b"".join(statements) for iri, statements in lines.items()}


def by_subject(ntriples: str) -> dict[str, str]:
    """Group statements by their subject's IRI."""
    lines: dict[str, list[str]] = defaultdict(list)
    for subject, predicate, term in split_lines(ntriples):
        lines[subject[1:-1]].append(f"{subject} {predicate} {term} .\n")
    return {iri: "".join(statements) for iri, statements in lines.items()}


def with_terms(ntriples: bytes, terms: Container[bytes]) -> bytes:
    """Return the statements that have one of these properties, or give one of these classes."""
    kept, is_a = [], TYPE.encode()
    for line in ntriples.split(b"\n")[:-1]:
        _, predicate, rest = line.split(b" ", 2)
        if predicate in terms or (predicate == is_a and rest[:-2] in terms):
            kept.append(line + b"\n")
    return b"".join(kept)


def linked_iris(ntriples: str) -> set[str]:
    """Return the IRIs that are objects, and the datatypes."""
    return {piece[piece.rfind("<") + 1 :] for piece in ntriples.split("> .\n")[:-1]}


def with_iris_changed(ntriples: str, change: Callable[[str], str]) -> str:
    """Apply `change` to the IRIs of subjects and objects. Literals stay as they are."""
    return _SUBJECT_OR_OBJECT.sub(lambda iri: f"<{change(iri[1] or iri[2] or '')}>", ntriples)
