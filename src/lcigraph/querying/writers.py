"""Write query results to a text stream as a table, CSV, JSON or Turtle."""

import csv
import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TextIO

import pyoxigraph as ox

from lcigraph.errors import LcigraphError
from lcigraph.export.spreadsheet import safe_cell
from lcigraph.export.syntaxes import serialised
from lcigraph.model.namespaces import XSD
from lcigraph.querying.results import Results, Term, as_text
from lcigraph.querying.table import write_table

_CELLS_REMEMBERED = 2**14  # most cells repeat one of a row not far above


def write_csv(results: Results, stream: TextIO) -> int:
    """Write CSV in which no cell can act as a spreadsheet formula. Return the number of rows."""
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(results.columns)
    count, cell = 0, lru_cache(_CELLS_REMEMBERED)(_csv_cell)
    for row in results.rows:
        writer.writerow(map(cell, row))
        count += 1
    return count


def _csv_cell(term: Term | None) -> str:
    # Before Python 3.13 a lone carriage return is not quoted, and would start a new row.
    return safe_cell(as_text(term).replace("\r\n", "\n").replace("\r", "\n"))


def write_json(results: Results, stream: TextIO) -> int:
    """Write SPARQL 1.1 Query Results JSON, with a line for each row, and any notes."""
    if results.form == "ask":
        stream.write(json.dumps({"head": {}, "boolean": next(iter(results))["answer"]}) + "\n")
        return 1
    stream.write(f'{{"head": {json.dumps({"vars": results.columns})}, "results": {{"bindings": [')
    count = 0
    for row in results.rows:
        cells = zip(results.columns, row, strict=True)
        binding = {name: _json_term(term) for name, term in cells if term is not None}
        stream.write((",\n" if count else "\n") + json.dumps(binding, ensure_ascii=False))
        count += 1
    notes = json.dumps(results.notes, ensure_ascii=False)
    stream.write(f'\n]}}, "notes": {notes}}}\n' if results.notes else "\n]}}\n")
    return count


def _json_term(term: Term) -> dict[str, Any]:
    if isinstance(term, ox.Triple):
        parts = zip(("subject", "predicate", "object"), term, strict=True)
        return {"type": "triple", "value": {name: _json_term(part) for name, part in parts}}
    if not isinstance(term, ox.Literal):
        return {"type": "uri" if isinstance(term, ox.NamedNode) else "bnode", "value": term.value}
    written = {"type": "literal", "value": as_text(term)}
    if term.language:
        written["xml:lang"] = term.language
    elif term.datatype.value != XSD + "string":
        written["datatype"] = term.datatype.value
    return written


def write_turtle(results: Results, stream: TextIO) -> int:
    """Write the triples of a CONSTRUCT or DESCRIBE as Turtle, and return their number."""
    if results.form != "graph":
        raise LcigraphError("only CONSTRUCT and DESCRIBE give Turtle: use table, csv or json")
    triples = [ox.Triple(*map(_respelt, row)) for row in results.rows]
    triples.sort(key=str)  # so that each subject is written once
    stream.write(serialised(triples, "ttl").decode())
    return len(triples)


def _respelt(term: Term | None) -> Any:
    if isinstance(term, ox.Literal) and not term.language:
        return ox.Literal(as_text(term), datatype=term.datatype)
    return term


# Each returns the number of rows that it wrote.
WRITERS: dict[str, Callable[[Results, TextIO], int]] = {
    "table": write_table,
    "csv": write_csv,
    "json": write_json,
    "turtle": write_turtle,
}
