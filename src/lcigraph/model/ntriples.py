"""N-Triples as text: making terms, and taking statements apart. Objects per term are too slow.

Statements are in the plain layout that we write: one on each line, with single spaces.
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
    """Every literal that we write is made here."""
    if '"' in text or "\n" in text or "\\" in text or "\r" in text or RECORD in text:
        text = text.replace("\\", "\\\\").replace('"', '\\"').replace(RECORD, "\\u0000")
        text = text.replace("\n", "\\n").replace("\r", "\\r")
    if language:
        return f'"{text}"@{language}'
    return f'"{text}"^^<{datatype}>' if datatype else f'"{text}"'


def integer(number: int, datatype: str = "integer") -> str:
    return literal(str(number), datatype=XSD + datatype)


def concept(iri: str, kind: str = "Concept", **skos: str) -> list[str]:
    """Statements that this is a concept or a scheme, with SKOS properties in N-Triples."""
    stated = (f"<{iri}> <{SKOS}{name}> {term} .\n" for name, term in skos.items())
    return [f"<{iri}> {TYPE} <{SKOS}{kind}> .\n", *stated]


def datatype_of(term: str) -> str:
    """Of a literal; empty for a plain text."""
    return term.rpartition('"')[2].removeprefix("^^<")[:-1] if term.endswith(">") else ""


def parse_literal(term: str) -> tuple[str, str]:
    """The text and the language of a literal."""
    end = term.rindex('"')
    text = term[1:end]
    if "\\" in text:
        text = json.loads(term[: end + 1], strict=False)
    return text, term[end + 2 :] if term[end + 1 : end + 2] == "@" else ""


def split_lines(ntriples: str) -> list[list[str]]:
    """Subject, predicate and object of each statement."""
    return [line.split(" ", 2) for line in ntriples.split(" .\n")[:-1]]


def join_lines(statements: Iterable[Sequence[str]]) -> str:
    """The reverse of `split_lines`."""
    return "".join(f"{' '.join(terms)} .\n" for terms in statements)


def split_line(line: str) -> list[str]:
    return line.removesuffix(" .\n").split(" ", 2)


def from_table(rows: bytes, predicate: str) -> bytes:
    """Subjects and objects in SPARQL's TSV, which writes numbers and truth values bare."""

    def typed(bare: re.Match[bytes]) -> bytes:
        return f"\t{literal(bare[0][1:].decode(), datatype=f'{XSD}{bare.lastgroup}')}".encode()

    return _BARE.sub(typed, rows).replace(b"\t", f" {predicate} ".encode()).replace(b"\n", b" .\n")


def lines_of(ntriples: bytes) -> list[bytes]:
    """Each statement once, in order, with its line end."""
    return [line + b"\n" for line in dict.fromkeys(ntriples.split(b"\n")[:-1])]


def topic_of(term: str) -> str:
    """An IRI without its brackets and its fragment. For a part of a record, that is the record."""
    return term.strip("<>").partition("#")[0]


def with_topics(ntriples: bytes) -> list[tuple[bytes, bytes]]:
    """Each statement, and the topic of its subject."""
    return _TOPIC.findall(ntriples)


def by_topic(ntriples: bytes) -> dict[str, bytes]:
    """The statements about each IRI and its fragments."""
    lines: dict[bytes, list[bytes]] = defaultdict(list)
    for statement, topic in with_topics(ntriples):
        lines[topic].append(statement)
    return {iri.decode(): b"".join(said) for iri, said in lines.items()}


def by_subject(ntriples: str) -> dict[str, str]:
    """The statements about each IRI."""
    lines: dict[str, list[str]] = defaultdict(list)
    for subject, predicate, term in split_lines(ntriples):
        lines[subject[1:-1]].append(f"{subject} {predicate} {term} .\n")
    return {iri: "".join(said) for iri, said in lines.items()}


def with_terms(ntriples: bytes, terms: Container[bytes]) -> bytes:
    """The statements that have one of these properties, or give one of these classes."""
    kept, is_a = [], TYPE.encode()
    for line in ntriples.split(b"\n")[:-1]:
        _, predicate, rest = line.split(b" ", 2)
        if predicate in terms or (predicate == is_a and rest[:-2] in terms):
            kept.append(line + b"\n")
    return b"".join(kept)


def linked_iris(ntriples: str) -> set[str]:
    """The IRIs that are objects, and the datatypes."""
    return {piece[piece.rfind("<") + 1 :] for piece in ntriples.split("> .\n")[:-1]}


def node_iris(ntriples: str) -> set[str]:
    """The IRIs that are subjects or objects."""
    return {subject or term for subject, term in _SUBJECT_OR_OBJECT.findall(ntriples)}


def with_iris_changed(ntriples: str, change: Callable[[str], str]) -> str:
    """Those of subjects and objects. Texts stay as they are."""
    return _SUBJECT_OR_OBJECT.sub(lambda iri: f"<{change(iri[1] or iri[2] or '')}>", ntriples)
