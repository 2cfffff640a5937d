"""Answer the query page with the rows and notes of `lcigraph query`, to show or to save."""

import io
import json
import re
from functools import partial
from typing import BinaryIO

import pyoxigraph as ox

from lcigraph.export.syntaxes import write_statements
from lcigraph.querying import question
from lcigraph.querying.files import write_text
from lcigraph.querying.library import Query, library
from lcigraph.querying.ontology import spelling_hints
from lcigraph.querying.results import Results
from lcigraph.querying.writers import write_json, write_turtle
from lcigraph.store.embedded import run_query
from lcigraph.web.forms import FIELD_PREFIX, in_page_words
from lcigraph.web.server.downloads import file_stem
from lcigraph.web.server.sparql.messages import PageQuestion, Refusal, WrittenAnswer
from lcigraph.wording import capitalised

_MOST_LETTERS_SHOWN = 200_000
# These columns go last, so that a row's figures and their reference fit on the screen.
_MINOR_COLUMN = re.compile(
    r".*version|.*collection|(other_)?reference_flow|process|method|flow|product"
    r"|(indicator|source|target)_id|subtype|valid_until|matched|taken_as_fossil|assumed"
)
# The first columns when the query `impacts` ranks processes per kg, MJ or another base unit.
_RANKED_PER_BASE_UNIT = (
    *("process_id", "name", "value_per_base_unit", "unit", "base_unit"),
    *("value", "reference_amount", "reference_unit"),
)


def answer_the_page(engine: ox.Store, asked: PageQuestion, stream: BinaryIO) -> WrittenAnswer:
    """Write the answer to a filled form, or to a visitor's own query."""
    ask = partial(run_query, engine)
    if asked.query:
        query, results = Query("query", asked.query), ask(asked.query)
        results.notes = [f"warning: {hint}" for hint in spelling_hints(asked.query)]
        subjects = [] if results.form == "graph" else list(results.columns)
    elif asked.start in library():
        query = library()[asked.start]
        for parameter in query.parameters:
            if parameter.default is None and parameter.name not in asked.values:
                raise Refusal(400, f"{query.name} needs {FIELD_PREFIX}{parameter.name}.")
        filled = question.Question(query, asked.values)
        results = filled.answer(ask)
        subjects = [
            filled.choices.names.get(parameter.name) or value
            for parameter in query.parameters
            if (value := asked.values.get(parameter.name)) and parameter.type != "boolean"
        ]
    else:
        raise Refusal(400, f"There is no query named {asked.start!r}.")

    if asked.get == "table":
        _write_for_showing(results, query, asked.values, stream)
        return WrittenAnswer("application/json")
    stem = file_stem(" ".join([query.name, *subjects]))
    if asked.get == "json" and results.form == "graph":
        write_statements((ox.Triple(*row) for row in results.rows), stream, "jsonld", {})  # type: ignore[arg-type]
        return WrittenAnswer("application/ld+json", f"{stem}.jsonld")
    write_text(results, stream, asked.get)
    media_type = "text/csv" if asked.get == "csv" else "application/sparql-results+json"
    return WrittenAnswer(media_type, f"{stem}.{asked.get}")


def _write_for_showing(
    results: Results, query: Query, values: dict[str, str], stream: BinaryIO
) -> None:
    """Write the JSON that static/editor-results.js draws."""
    notes = [
        {
            "isWarning": note.startswith("warning: "),
            "phrases": in_page_words(_as_a_sentence(note), query, values),
        }
        for note in results.notes
    ]
    with io.TextIOWrapper(stream, "utf-8", newline="") as text:
        text.write(f'{{"notes": {json.dumps(notes)}, ')
        if results.form == "graph":
            write_turtle(results, turtle := io.StringIO())
            whole = turtle.getvalue()
            shown = {"text": whole[:_MOST_LETTERS_SHOWN], "isCut": len(whole) > _MOST_LETTERS_SHOWN}
            text.write(f'"turtle": {json.dumps(shown)}}}')
            return
        if query.title:
            results = results.only(_main_columns_first(results.columns, query, values))
        text.write('"table": ')
        write_json(results, text)
        text.write("}")


def _as_a_sentence(note: str) -> str:
    """Strip "warning:" or "note:" and capitalise. A term such as lci:name keeps its case."""
    text = re.sub("^(warning|note): ", "", note)
    return text if re.match(r"[\w-]+:", text) else capitalised(text)


def _main_columns_first(
    columns: tuple[str, ...], query: Query, values: dict[str, str]
) -> list[str]:
    if query.name == "impacts" and (values.get("per") or values.get("product")):
        columns = tuple(dict.fromkeys((*_RANKED_PER_BASE_UNIT, *columns)))
    return sorted(columns, key=lambda name: bool(_MINOR_COLUMN.fullmatch(name)))
