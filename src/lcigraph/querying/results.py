"""The results of a query, whichever engine ran it, and their terms as Python values or text."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Literal, TypeAlias

import pyoxigraph as ox

from lcigraph.errors import LcigraphError
from lcigraph.model.namespaces import XSD
from lcigraph.model.spelling import shortest

Term: TypeAlias = ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple
Solution: TypeAlias = tuple[Term | None, ...]
PythonValue: TypeAlias = str | int | float | bool | date | datetime | None

_FLOATS = frozenset([XSD + "double", XSD + "float"])
_READERS: dict[str, Callable[[str], PythonValue]] = {
    **dict.fromkeys([*_FLOATS, XSD + "decimal"], float),
    **dict.fromkeys([XSD + "integer", XSD + "int", XSD + "long"], int),
    XSD + "boolean": lambda text: text in ("true", "1"),
    XSD + "date": lambda text: date.fromisoformat(text[:10]),
    XSD + "dateTime": datetime.fromisoformat,
}


@dataclass
class Results:
    """Rows of RDF terms, with None for an unbound one. They may be a stream, to be read once.

    ASK gives one row with the column `answer`. CONSTRUCT and DESCRIBE give a row for each triple.
    """

    columns: tuple[str, ...]
    rows: Iterable[Solution]
    form: Literal["select", "ask", "graph"] = "select"
    notes: Sequence[str] = ()  # what the rows leave out or assume

    @classmethod
    def of(cls, answer: ox.QuerySolutions | ox.QueryBoolean | Iterable[Any]) -> "Results":
        """Wrap what pyoxigraph's `query`, `parse_query_results` or `parse` returns."""
        if isinstance(answer, ox.QuerySolutions):
            return cls(tuple(variable.value for variable in answer.variables), map(tuple, answer))
        if isinstance(answer, ox.QueryBoolean):
            return cls(("answer",), [(ox.Literal(bool(answer)),)], "ask")
        triples = ((triple.subject, triple.predicate, triple.object) for triple in answer)
        return cls(("subject", "predicate", "object"), triples, "graph")

    def only(self, columns: Sequence[str]) -> "Results":
        """Return the results with just these columns. Raises LcigraphError for an unknown one."""
        for name in (name for name in columns if name not in self.columns):
            known = ", ".join(self.columns)
            raise LcigraphError(f"there is no column {name!r}. There are: {known}")
        places = list(map(self.columns.index, columns))
        rows = (tuple(row[i] for i in places) for row in self.rows)
        return Results(tuple(columns), rows, notes=self.notes)

    def __iter__(self) -> Iterator[dict[str, PythonValue]]:
        """Yield each row as Python values, by column."""
        for row in self.rows:
            yield dict(zip(self.columns, map(python_value, row), strict=True))


def python_value(term: Term | None) -> PythonValue:
    """Convert a term to a Python value: a literal by its datatype, and an IRI to its text."""
    if isinstance(term, ox.Literal):
        try:
            return _READERS.get(term.datatype.value, str)(term.value)
        except ValueError:
            return term.value
    if term is None:
        return None
    return term.value if isinstance(term, ox.NamedNode) else str(term)


def as_text(term: Term | None) -> str:
    """Return a term as text: empty if it is unbound, and a float in its shortest exact form."""
    if not isinstance(term, ox.Literal):
        return str(python_value(term) or "")
    if term.datatype.value in _FLOATS:
        number = python_value(term)
        if isinstance(number, float) and math.isfinite(number):
            return shortest(number)
    return term.value
