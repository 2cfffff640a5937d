"""N-Triples terms as text. The bulk path builds strings, since objects per term are too slow."""

import json

from lcigraph.model.namespaces import RDF, SKOS, XSD

TYPE = f"<{RDF}type>"

# Statements are built before the record's IRI is known, with this mark in its place.
RECORD = "\0"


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
    """Subject, predicate and object of each line, in the plain layout that we write."""
    return [line.split(" ", 2) for line in ntriples.split(" .\n")[:-1]]
