"""Examples in Turtle, cut into what their comments say and the statements below them."""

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
    text: str
    kind: str = ""  # as the scanner of queries names it, whose tokens are Turtle's too
    iri: str = ""


class ExampleStep(NamedTuple):
    title: str
    explanation: str
    pieces: list[Piece]


def short_example(vocabulary: str) -> list[ExampleStep]:
    return [step for path in table_files(f"{vocabulary}.example.ttl") for step in _steps(path)]


def worked_example() -> list[ExampleStep]:
    return _steps(resources.folder("examples") / WORKED_EXAMPLE)


def pieces_of(text: str) -> list[Piece]:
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
    """The first line of a comment is a step's title."""
    steps = []
    for comment, statements in _STEP.findall(path.read_text("utf-8")):
        title, *lines = (line.lstrip("# ") for line in comment.splitlines())
        steps.append(ExampleStep(title, " ".join(lines), pieces_of(statements.strip())))
    return steps
