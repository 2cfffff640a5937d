"""A small graph in memory, for the statements of an RDF file that are in none of our records.

`rdf_split.py` fills it, and a format may make records out of it. A parser labels blank nodes at
random, so here they are ordered and named by a *signature*: a digest of their statements.

A *record* is one data set as lcigraph writes it in RDF: an IRI with its `#fragments`.
"""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator
from itertools import count
from typing import NamedTuple

from lcigraph.model.namespaces import RDF
from lcigraph.model.ntriples import TYPE, split_line, split_lines

_SIGNATURE_DEPTH = 6  # blank nodes that differ only further down stay in the file's order
_FIRST, _REST, _NIL = (f"<{RDF}{name}>" for name in ("first", "rest", "nil"))
_ROLES = [f"<{RDF}{name}>" for name in ("subject", "predicate", "object")]


class Statement(NamedTuple):
    """A triple of N-Triples terms, with its place in the file."""

    subject: str
    predicate: str
    term: str
    number: int = 0  # its place in the file, from 1; 0 for one that we have made

    @property
    def line(self) -> str:
        return f"{self.subject} {self.predicate} {self.term} .\n"


def statements_in(ntriples: str, numbers: Iterable[int] = ()) -> list[Statement]:
    """Parse N-Triples into statements, giving each the next of `numbers`, or else 0."""
    given = iter(numbers)
    return [Statement(s, p, o, next(given, 0)) for s, p, o in split_lines(ntriples)]


def is_blank(term: str) -> bool:
    """Whether an N-Triples term is a blank node."""
    return term.startswith("_:")


def _digest(content: object) -> str:
    return hashlib.sha256(ascii(content).encode()).hexdigest()[:20]


class Graph:
    """Statements by subject, with blank nodes in an order that does not depend on their labels."""

    def __init__(self, statements: Iterable[Statement]) -> None:
        self.about: dict[str, list[Statement]] = {}
        self._triples = count(1)
        self.add({statement[:3]: statement for statement in statements}.values())
        blanks = (node for s, _, o, _ in self for node in (s, o) if is_blank(node))
        self._signatures = dict.fromkeys(blanks, "")
        for _ in range(_SIGNATURE_DEPTH):
            self._signatures = {blank: _digest(self.content(blank)) for blank in self._signatures}
        # A digest of the whole graph, so that equal blank nodes of two files get different IRIs.
        self._salt = _digest(sorted(map(self._without_labels, self))) if self._signatures else ""

    def __iter__(self) -> Iterator[Statement]:
        return (statement for statements in self.about.values() for statement in statements)

    def add(self, statements: Iterable[Statement]) -> None:
        """Add statements. A triple term becomes an rdf:Statement, which every syntax can hold."""
        waiting = list(statements)
        for statement in waiting:
            if statement.term.startswith("<<("):
                node = f"_:triple-{next(self._triples)}"
                roles = zip(_ROLES, split_line(statement.term[4:-4]), strict=True)
                waiting += (Statement(node, *pair, statement.number) for pair in roles)
                waiting.append(Statement(node, TYPE, f"<{RDF}Statement>", statement.number))
                statement = statement._replace(term=node)
            self.about.setdefault(statement.subject, []).append(statement)

    def remove(self, subjects: Iterable[str]) -> None:
        for subject in subjects:
            self.about.pop(subject, None)

    def said(self, subject: str) -> list[Statement]:
        """Return the statements about a subject, in an order that does not depend on the file's."""
        return sorted(self.about.get(subject, ()), key=self._without_labels)

    def terms(self, subject: str, predicate: str) -> list[str]:
        """Return the objects that a subject has for a predicate, sorted."""
        return sorted(
            statement.term
            for statement in self.about.get(subject, ())
            if statement.predicate == predicate
        )

    def content(self, subject: str) -> list[tuple[str, str]]:
        """Return a subject's predicates and objects, sorted, with signatures for blank nodes."""
        statements = self.about.get(subject, ())
        return sorted(
            (statement.predicate, self._signatures.get(statement.term, statement.term))
            for statement in statements
        )

    def _without_labels(self, statement: Statement) -> tuple[str, str, str]:
        """Return the triple with signatures for its blank nodes."""
        signature = self._signatures.get
        return (
            signature(statement.subject, statement.subject),
            statement.predicate,
            signature(statement.term, statement.term),
        )

    def reached(
        self, start: Iterable[str], enters: Callable[[str], bool] = lambda term: True
    ) -> dict[str, None]:
        """Return the nodes that can be reached from `start`, itself included, nearest first.

        Only nodes for which `enters` is true are visited.
        """
        visited = dict.fromkeys(filter(enters, start))
        waiting = list(visited)
        for subject in waiting:
            for statement in self.said(subject):
                term = statement.term
                if term not in visited and term[0] != '"' and enters(term):
                    visited[term] = None
                    waiting.append(term)
        return visited

    def blanks_below(self, statements: Iterable[Statement]) -> dict[str, None]:
        """Return the blank nodes that these statements lead to, also through one another."""
        return self.reached((statement.term for statement in statements), is_blank)

    def with_blanks(self, statements: list[Statement], record: str) -> list[Statement]:
        """Return a record's statements and those of its blank nodes, which become its fragments."""
        blanks = self.blanks_below(statements)
        taken = {term for statement in statements for term in (statement.subject, statement.term)}
        free = (iri for n in count(1) if (iri := f"<{record}#node.{n}>") not in taken)
        below = [statement for blank in blanks for statement in self.said(blank)]
        return _renamed([*statements, *below], dict(zip(blanks, free, strict=False)))

    def name(self, blanks: Container[str] | None = None) -> dict[str, str]:
        """Give these blank nodes, or all, IRIs that no other file's get. Returns the mapping."""
        alike: Counter[str] = Counter()
        names = {}
        for blank, signature in self._signatures.items():
            alike[signature] += 1
            if blanks is None or blank in blanks:
                key = _digest((self._salt, signature, alike[signature]))
                names[blank] = f"<urn:lcigraph:node:{key}>"
        if names:
            self.about = {
                names.get(s, s): _renamed(statements, names) for s, statements in self.about.items()
            }
        return names

    def unroll(self, predicates: Container[str]) -> None:
        """Replace each RDF list that one of these predicates has with a statement per member."""
        cells: set[str] = set()
        for statements in self.about.values():
            wanted = [statement for statement in statements if statement.predicate in predicates]
            for statement in wanted:
                if (listed := self._cells(statement.term)) is not None:
                    statements.remove(statement)
                    members = (m for cell in listed for m in self.about[cell] if m[1] == _FIRST)
                    statements += (
                        statement._replace(term=m.term, number=m.number) for m in members
                    )
                    cells.update(listed)
        self.remove(cells)

    def _cells(self, term: str) -> dict[str, None] | None:
        """Return the blank nodes of an RDF list, or None unless the term is a plain list."""
        cells: dict[str, None] = {}
        while term != _NIL:
            names = sorted(statement.predicate for statement in self.about.get(term, ()))
            if names != [_FIRST, _REST] or term in cells or not is_blank(term):
                return None
            cells[term] = None
            term = self.terms(term, _REST)[0]
        return cells


def _renamed(statements: list[Statement], names: dict[str, str]) -> list[Statement]:
    return [Statement(names.get(s, s), p, names.get(o, o), n) for s, p, o, n in statements]


def local_name(term: str) -> str:
    """Return the last part of an IRI, after its last #, / or colon."""
    return re.split("[#/:]", term.strip("<>").rstrip("#/"))[-1]
