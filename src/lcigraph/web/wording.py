"""How pages write kinds of record, syntaxes, life cycle modules and numbers."""

import operator
from itertools import takewhile
from typing import NamedTuple

from lcigraph.export.number_text import amount as amount
from lcigraph.export.number_text import exact as exact
from lcigraph.export.number_text import rounded as rounded
from lcigraph.model.codes import code_lists
from lcigraph.wording import KIND_NOUNS, capitalised, counted


class Syntax(NamedTuple):
    """An RDF syntax in which pages offer their data."""

    name: str
    media_type: str


SYNTAXES = {
    "ttl": Syntax("Turtle", "text/turtle"),
    "jsonld": Syntax("JSON-LD", "application/ld+json"),
    "nt": Syntax("N-Triples", "application/n-triples"),
    "rdf": Syntax("RDF/XML", "application/rdf+xml"),
}
# The modules of EN 15804, in the order of a life cycle.
MODULES = {
    "A1": "raw materials",
    "A2": "transport to the factory",
    "A3": "manufacturing",
    "A1-A3": "from raw materials to the factory gate",
    "A4": "transport to the site",
    "A5": "installation",
    "B1": "use",
    "B2": "maintenance",
    "B3": "repair",
    "B4": "replacement",
    "B5": "refurbishment",
    "B6": "energy in use",
    "B7": "water in use",
    "C1": "demolition",
    "C2": "transport of waste",
    "C3": "waste processing",
    "C4": "disposal",
    "D": "benefits and loads beyond the life cycle",
}
_LONGEST_EXCERPT = 110


def kind(name: str) -> str:
    """Return the capitalised noun for a kind of record, such as "Process"."""
    return capitalised(KIND_NOUNS.get(name, (name, name))[0])


def kinds(name: str) -> str:
    """Return the capitalised plural for a kind of record, such as "Processes"."""
    return capitalised(KIND_NOUNS.get(name, (name, name))[1])


def processes_in_rows(processes: int, rows: int) -> str:
    """Describe the size of a list in which a process may have several rows."""
    several = f", in {rows:,} rows" if rows > processes else ""
    return counted(processes, "process", "processes") + several


def compartment_label(compartment: str) -> str:
    """Return the label of a term of lci:CompartmentScheme, such as "Urban air" for air/urban."""
    term = code_lists("core")["Compartment"].find(compartment)
    return term.label if term else compartment


def excerpt(text: str, *others: str | None) -> str:
    """Shorten a text to a passage that tells it from the `others`.

    That is its start, unless one of them starts alike. Then it is the place where the two diverge.
    """
    text, *alike = (" ".join((raw or "").split()) for raw in (text, *others))
    shared = max(_common_prefix_length(text, other) for other in alike)
    if shared > _LONGEST_EXCERPT * 3 // 4:
        start = shared - _LONGEST_EXCERPT // 3
        text = "…" + text[text.find(" ", start, shared) + 1 or start :]
    if len(text) <= _LONGEST_EXCERPT:
        return text
    end = text.rfind(" ", _LONGEST_EXCERPT - 15, _LONGEST_EXCERPT)
    return text[: end if end > 0 else _LONGEST_EXCERPT] + "…"


def _common_prefix_length(text: str, other: str) -> int:
    return sum(takewhile(bool, map(operator.eq, text, other)))


def per(size: str, unit: str, name: str) -> str:
    """Word a reference amount, as in "3.6 MJ Electricity". Empty where nothing is stated."""
    return " ".join(filter(None, (size and amount(size), size and unit, name)))
