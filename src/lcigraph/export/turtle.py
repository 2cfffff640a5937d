"""Turtle for people to read: one block for each subject, with prefixes and relative IRIs."""

import re
from functools import lru_cache

from lcigraph.model.namespaces import XSD, prefixed, prefixes
from lcigraph.model.ntriples import TYPE, split_lines

_INTEGER = re.compile(rf'"(0|-?[1-9][0-9]*)"\^\^<{re.escape(XSD)}integer>')


def header() -> str:
    return "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in prefixes().items())


@lru_cache(maxsize=8192)
def _prefixed(term: str) -> str:
    return prefixed(term[1:-1]) or term


def turtle(ntriples: str, base: str = "", graph: str = "") -> str:
    """Statements in the plain layout that we write, as Turtle; with a graph, as TriG."""
    own = (f"<{base}#", f"<{base}>") if base else ()

    def short(term: str) -> str:
        if term[0] == "<":
            return "<" + term[len(base) + 1 :] if term.startswith(own) else _prefixed(term)
        if term[-1] != ">":
            return term
        if integer := _INTEGER.fullmatch(term):
            return integer[1]
        text, _, datatype = term.rpartition("^^")
        return f"{text}^^{_prefixed(datatype)}"

    subjects: dict[str, dict[str, list[str]]] = {}
    for subject, predicate, term in split_lines(ntriples):
        subjects.setdefault(subject, {}).setdefault(predicate, []).append(short(term))
    blocks = []
    for subject, said in subjects.items():
        lines = [f"a {', '.join(said.pop(TYPE))}"] if TYPE in said else []
        lines += (f"{_prefixed(name)} " + ",\n        ".join(terms) for name, terms in said.items())
        blocks.append(f"{short(subject)} " + " ;\n    ".join(lines) + " .\n")
    body = "\n".join(blocks)
    start = f"\n@base <{base}> .\n" if base else "\n"
    return f"{start}<{graph}> {{\n{body}}}\n" if graph else start + body
