"""N-Triples terms as text. The bulk path builds strings, since objects per term are too slow."""

import json

from lcigraph.model.namespaces import RDF

TYPE = f"<{RDF}type>"

# Statements are built before the record's IRI is known, with this mark in its place.
RECORD = "\0"


def escape(text: str) -> str:
    if '"' in text or "\n" in text or "\\" in text or "\r" in text or RECORD in text:
        return (
            text.replace("\\", "\\\\")
            .replace('"', '\\"')
            .replace("\n", "\\n")
            .replace("\r", "\\r")
            .replace(RECORD, "\\u0000")
        )
    return text


def literal(text: str, language: str = "") -> str:
    return f'"{escape(text)}"@{language}' if language else f'"{escape(text)}"'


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
