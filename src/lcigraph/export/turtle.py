"""Write Turtle for people to read: one block for each subject, with prefixes and relative IRIs."""

import re
from collections import defaultdict
from functools import lru_cache

from lcigraph.model.namespaces import XSD, prefixed, prefixes
from lcigraph.model.ntriples import RECORD, TYPE, split_lines

_INTEGER = re.compile(rf'"(0|-?[1-9][0-9]*)"\^\^<{re.escape(XSD)}integer>')
_RECORD_STARTS = f"<{RECORD}#", f"<{RECORD}>"
_LONGEST_CACHED = 400


def header() -> str:
    """Return the @prefix lines with which a Turtle or TriG file starts."""
    return "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in prefixes().items())


@lru_cache(maxsize=8192)
def _prefixed(term: str) -> str:
    return prefixed(term[1:-1]) or term


def turtle(ntriples: str, base: str = "", graph: str = "") -> str:
    """Turn N-Triples, laid out as lcigraph writes them, into Turtle; with a graph, into TriG."""
    # The placeholder RECORD for the record's IRI halves the text, and lets most lines be cached.
    marked = ntriples.replace(f"<{base}", f"<{RECORD}") if base else ntriples
    subjects: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for subject, predicate, value in split_lines(marked):
        shorten = _cached_shortened if len(value) < _LONGEST_CACHED else _shortened
        name, term = shorten(predicate, value)
        subjects[subject].setdefault(name, []).append(term)
    blocks = []
    for subject, predicates in subjects.items():
        lines = ["a " + ", ".join(predicates.pop("a "))] if "a " in predicates else []
        lines += [name + ",\n        ".join(terms) for name, terms in predicates.items()]
        blocks.append(f"{_short(subject)} " + " ;\n    ".join(lines) + " .\n")
    body = "\n".join(blocks).replace(RECORD, base) if base else "\n".join(blocks)
    start = f"\n@base <{base}> .\n" if base else "\n"
    return f"{start}<{graph}> {{\n{body}}}\n" if graph else start + body


def _short(term: str) -> str:
    if term[0] == "<":
        return "<" + term[2:] if term.startswith(_RECORD_STARTS) else _prefixed(term)
    if term[-1] != ">":
        return term
    if integer := _INTEGER.fullmatch(term):
        return integer[1]
    text, _, datatype = term.rpartition("^^")
    return f"{text}^^{_prefixed(datatype)}"


def _shortened(predicate: str, term: str) -> tuple[str, str]:
    return "a " if predicate == TYPE else f"{_prefixed(predicate)} ", _short(term)


_cached_shortened = lru_cache(maxsize=2**15)(_shortened)
