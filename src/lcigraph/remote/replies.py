"""Parse a SPARQL server's reply into `Results`, and undo Virtuoso's rounding of numbers."""

import json
from collections import defaultdict, deque
from typing import Any

import pyoxigraph as ox

from lcigraph.model.namespaces import XSD
from lcigraph.querying.results import Results, Solution, Term, as_text


def from_json(body: bytes) -> Results:
    """Parse SPARQL JSON results. Oxigraph's parser would refuse some servers' flawed output."""
    stated = json.loads(body, strict=False)
    if "boolean" in stated:
        return Results(("answer",), [(ox.Literal(stated["boolean"] is True),)], "ask")
    columns = tuple(stated["head"]["vars"])
    bindings = stated["results"]["bindings"]
    rows = [tuple(_json_term(row[c]) if c in row else None for c in columns) for row in bindings]
    return Results(columns, rows)


def _json_term(stated: dict[str, Any]) -> Term:
    value = stated["value"]
    if stated["type"] == "bnode":
        return ox.BlankNode("b" + value.encode().hex())
    if stated["type"] == "uri":
        try:
            return ox.NamedNode(value)
        except ValueError:
            return ox.Literal(value)
    if language := stated.get("xml:lang"):
        return ox.Literal(value, language=language)
    return _normalised(
        ox.Literal(value, datatype=ox.NamedNode(stated.get("datatype", XSD + "string")))
    )


def from_rdf(body: bytes, media_type: str, base: str) -> Results:
    """Parse the graph that a CONSTRUCT or DESCRIBE returns.

    Raise ValueError for an unknown type.
    """
    syntax = ox.RdfFormat.from_media_type(media_type)
    if syntax is None:
        raise ValueError(media_type)
    quads = ox.parse(body, syntax, base_iri=base, lenient=True)
    rows = [(quad.subject, quad.predicate, _normalised(quad.object)) for quad in quads]
    return Results(("subject", "predicate", "object"), rows, "graph")


def from_virtuoso(graph: Results) -> Results:
    """Turn decimals back into doubles, which Virtuoso's Turtle often writes with no exponent."""
    rows = [(s, p, _as_double(o)) for s, p, o in graph.rows]
    return Results(graph.columns, rows, graph.form)


def is_double(term: Term | None) -> bool:
    """Tell whether a term is a literal of type xsd:double."""
    return isinstance(term, ox.Literal) and term.datatype.value == XSD + "double"


def with_all_digits(rounded: Results, again: Results, places: list[int]) -> Results:
    """Return the results with the doubles in the columns `places` at full precision.

    `again` has the same rows in any order, and for each of those columns two more cells: the number
    as text, and what that text falls short by. Raises LookupError if the rows differ.
    """
    width = len(rounded.columns)
    exact: dict[Solution, deque[Solution]] = defaultdict(deque)
    for row in again.rows:
        cells = list(row[:width])
        for place, text, rest in zip(places, row[width::2], row[width + 1 :: 2], strict=True):
            if is_double(cells[place]):
                cells[place] = ox.Literal(float(as_text(text)) + float(as_text(rest)))
        exact[row[:width]].append(tuple(cells))
    return Results(rounded.columns, [exact[row].popleft() for row in rounded.rows])


def _normalised(term: Term) -> Term:
    if isinstance(term, ox.Literal) and term.datatype.value == XSD + "boolean":
        return ox.Literal(term.value in ("true", "1"))
    return term


def _as_double(term: Term | None) -> Term | None:
    if isinstance(term, ox.Literal) and term.datatype.value in (XSD + "decimal", XSD + "double"):
        return ox.Literal(float(term.value))
    return term
