"""Prepare the Turtle examples of the ontology's pages: cut into steps, with terms to link."""

import re
from pathlib import Path
from typing import NamedTuple

from lcigraph import resources
from lcigraph.model.namespaces import expand, prefixes
from lcigraph.model.table_text import table_files
from lcigraph.querying.sparql import tokens

WORKED_EXAMPLE = "annex-b/coal-plant.ttl"
_STEP = re.compile(r"^((?:#.*\n)+)((?:(?!#).*\n)+)", re.MULTILINE)


class Piece(NamedTuple):
    """A stretch of Turtle or SPARQL.

    `kind` sets its colour, and `iri` the term that it links to.
    """

    text: str
    kind: str = ""  # "name", "string", "iri" or "variable"; empty for the text between them
    iri: str = ""


class ExampleStep(NamedTuple):
    """A comment of an example, and the statements below it."""

    title: str
    explanation: str
    pieces: list[Piece]


def short_example(vocabulary: str) -> list[ExampleStep]:
    """Return the steps of a vocabulary's own example, if it has one."""
    return [step for path in table_files(f"{vocabulary}.example.ttl") for step in _steps(path)]


def worked_example() -> list[ExampleStep]:
    """Return the steps of the example from Annex B of ISO/TS 14048."""
    return _steps(resources.folder("examples") / WORKED_EXAMPLE)


def pieces_of(text: str) -> list[Piece]:
    """Cut Turtle or SPARQL into its names, strings, IRIs and variables, and the text between."""
    kinds = ("name", "string", "iri", "variable")
    pieces, end = [], 0
    for token in sorted((t for kind in kinds for t in tokens(text, kind)), key=re.Match.start):
        prefix, _, name = token[0].partition(":")
        is_term = token.lastgroup == "name" and name and prefix in prefixes()
        pieces.append(Piece(text[end : token.start()]))
        pieces.append(Piece(token[0], token.lastgroup or "", expand(token[0]) if is_term else ""))
        end = token.end()
    return [*pieces, Piece(text[end:])]


def _steps(path: Path) -> list[ExampleStep]:
    """Cut an example file at its comments. The first line of a comment is a step's title."""
    steps = []
    for comment, statements in _STEP.findall(path.read_text("utf-8")):
        title, *lines = (line.lstrip("# ") for line in comment.splitlines())
        steps.append(ExampleStep(title, " ".join(lines), pieces_of(statements.strip())))
    return steps
