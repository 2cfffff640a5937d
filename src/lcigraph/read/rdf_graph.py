"""The statements of a file that stand outside our records, held in memory.

A parser labels blank nodes at random, so they are ordered and named here by what is said of them.
"""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator
from itertools import count
from typing import NamedTuple

from lcigraph.model.namespaces import RDF
from lcigraph.model.ntriples import TYPE, split_line, split_lines

_TELLING_DEPTH = 6  # blank nodes that differ only further down stay in the file's order
_FIRST, _REST, _NIL = (f"<{RDF}{name}>" for name in ("first", "rest", "nil"))
_ROLES = [f"<{RDF}{name}>" for name in ("subject", "predicate", "object")]


class Statement(NamedTuple):
    """Its terms are in N-Triples."""

    subject: str
    predicate: str
    term: str
    number: int = 0  # its place in the file, from 1; 0 for one that we have made

    @property
    def line(self) -> str:
        return f"{self.subject} {self.predicate} {self.term} .\n"


def statements_in(ntriples: str, numbers: Iterable[int] = ()) -> list[Statement]:
    given = iter(numbers)
    return [Statement(s, p, o, next(given, 0)) for s, p, o in split_lines(ntriples)]


def is_blank(term: str) -> bool:
    return term.startswith("_:")


def _digest(content: object) -> str:
    return hashlib.sha256(ascii(content).encode()).hexdigest()[:20]


class Graph:
    def __init__(self, statements: Iterable[Statement]) -> None:
        self.about: dict[str, list[Statement]] = {}
        self._triples = count(1)
        self.add({one[:3]: one for one in statements}.values())
        blanks = (term for one in self for term in (one.subject, one.term) if is_blank(term))
        self._signs = dict.fromkeys(blanks, "")
        for _ in range(_TELLING_DEPTH):
            self._signs = {blank: _digest(self.content(blank)) for blank in self._signs}
        self._salt = _digest(sorted(self._plain(one) for one in self)) if self._signs else ""

    def __iter__(self) -> Iterator[Statement]:
        return (one for said in self.about.values() for one in said)

    def add(self, statements: Iterable[Statement]) -> None:
        """A triple inside a triple becomes an rdf:Statement, which every syntax can hold."""
        waiting = list(statements)
        for one in waiting:
            if one.term.startswith("<<("):
                node = f"_:triple-{next(self._triples)}"
                said = zip(_ROLES, split_line(one.term[4:-4]), strict=True)
                waiting += (Statement(node, *pair, one.number) for pair in said)
                waiting.append(Statement(node, TYPE, f"<{RDF}Statement>", one.number))
                one = one._replace(term=node)
            self.about.setdefault(one.subject, []).append(one)

    def remove(self, subjects: Iterable[str]) -> None:
        for subject in subjects:
            self.about.pop(subject, None)

    def said(self, subject: str) -> list[Statement]:
        """In an order that does not depend on the file's."""
        return sorted(self.about.get(subject, ()), key=self._plain)

    def terms(self, subject: str, predicate: str) -> list[str]:
        return sorted(one.term for one in self.about.get(subject, ()) if one.predicate == predicate)

    def content(self, subject: str) -> list[tuple[str, str]]:
        said = self.about.get(subject, ())
        return sorted((one.predicate, self._signs.get(one.term, one.term)) for one in said)

    def _plain(self, one: Statement) -> tuple[str, str, str]:
        sign = self._signs.get
        return sign(one.subject, one.subject), one.predicate, sign(one.term, one.term)

    def reached(
        self, start: Iterable[str], enters: Callable[[str], bool] = lambda term: True
    ) -> dict[str, None]:
        """Those of the terms that it may enter, and all such that they lead to, nearest first."""
        found = dict.fromkeys(filter(enters, start))
        waiting = list(found)
        for subject in waiting:
            for one in self.said(subject):
                if one.term not in found and one.term[0] != '"' and enters(one.term):
                    found[one.term] = None
                    waiting.append(one.term)
        return found

    def blanks_below(self, statements: Iterable[Statement]) -> dict[str, None]:
        return self.reached((one.term for one in statements), is_blank)

    def with_blanks(self, statements: list[Statement], record: str) -> list[Statement]:
        """A record's statements, and those of the blank nodes below them as its fragments."""
        blanks = self.blanks_below(statements)
        taken = {term for one in statements for term in (one.subject, one.term)}
        free = (iri for n in count(1) if (iri := f"<{record}#node.{n}>") not in taken)
        below = [one for blank in blanks for one in self.said(blank)]
        return _renamed([*statements, *below], dict(zip(blanks, free, strict=False)))

    def name(self, blanks: Container[str] | None = None) -> dict[str, str]:
        """Give these blank nodes, or all, IRIs that no other file's get. Returns them."""
        alike: Counter[str] = Counter()
        names = {}
        for blank, sign in self._signs.items():
            alike[sign] += 1
            if blanks is None or blank in blanks:
                names[blank] = f"<urn:lcigraph:node:{_digest((self._salt, sign, alike[sign]))}>"
        if names:
            self.about = {names.get(s, s): _renamed(said, names) for s, said in self.about.items()}
        return names

    def unroll(self, predicates: Container[str]) -> None:
        """Where one of these has a list, give it each of the list's members."""
        cells: set[str] = set()
        for said in self.about.values():
            for one in [one for one in said if one.predicate in predicates]:
                if (listed := self._cells(one.term)) is not None:
                    said.remove(one)
                    members = (m for cell in listed for m in self.about[cell] if m[1] == _FIRST)
                    said += (one._replace(term=m.term, number=m.number) for m in members)
                    cells.update(listed)
        self.remove(cells)

    def _cells(self, term: str) -> dict[str, None] | None:
        """None unless the term is a plain list."""
        cells: dict[str, None] = {}
        while term != _NIL:
            names = sorted(one.predicate for one in self.about.get(term, ()))
            if names != [_FIRST, _REST] or term in cells or not is_blank(term):
                return None
            cells[term] = None
            term = self.terms(term, _REST)[0]
        return cells


def _renamed(statements: list[Statement], names: dict[str, str]) -> list[Statement]:
    return [Statement(names.get(s, s), p, names.get(o, o), n) for s, p, o, n in statements]


def local_name(term: str) -> str:
    return re.split("[#/:]", term.strip("<>").rstrip("#/"))[-1]
