"""Run one SPARQL query in a worker process, and write its results to a file."""

import codecs
import csv
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import pyoxigraph as ox

from lcigraph.export.spreadsheet import safe_cell
from lcigraph.export.syntaxes import NotInXml, Sink, as_xml, write_statements
from lcigraph.model.namespaces import prefixes
from lcigraph.querying.sparql import QueryError, check_syntax_and_no_service, keywords
from lcigraph.web.server.sparql import media
from lcigraph.web.server.sparql.messages import (
    ADVICE,
    Limits,
    PageQuestion,
    Refusal,
    SparqlRequest,
    WrittenAnswer,
    megabytes,
)
from lcigraph.web.server.sparql.page_answers import answer_the_page
from lcigraph.wording import capitalised
from lcigraph.workers import end_with_parent


def opened_within(directory: Path, limits: Limits) -> ox.Store:
    """Open the store read-only in a new worker, then limit the worker's memory and priority."""
    end_with_parent()
    try:
        engine = ox.Store.read_only(str(directory))
    except (OSError, RuntimeError):
        raise Refusal(500, "The store cannot be opened.") from None
    if sys.platform != "win32":
        import resource

        os.nice(5)  # so that pages come first
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # a lower limit is set already, or none can be
            resource.setrlimit(resource.RLIMIT_DATA, (limits.memory_bytes, limits.memory_bytes))

    return engine


def answer(
    engine: ox.Store, question: SparqlRequest | PageQuestion, target: Path, limits: Limits
) -> WrittenAnswer:
    """Run a query and write its results to `target`. Raise `Refusal` if it fails."""
    try:
        with target.open("wb") as stream:
            bounded = _bounded(stream, limits.result_bytes)
            if isinstance(question, PageQuestion):
                return answer_the_page(engine, question, bounded)
            return _answer_by_the_protocol(engine, question, bounded)
    except NotInXml as error:
        raise Refusal(406, capitalised(str(error))) from None
    except (QueryError, SyntaxError) as error:
        raise Refusal(400, capitalised(str(error))) from None
    except (OSError, RuntimeError, ValueError, MemoryError) as error:
        cause = getattr(error, "strerror", None) or str(error) or "there is too little memory"
        raise Refusal(500, f"The query failed: {cause}. No results were sent.") from None


def _answer_by_the_protocol(
    engine: ox.Store, question: SparqlRequest, stream: BinaryIO
) -> WrittenAnswer:
    check_syntax_and_no_service(question.query)
    results: Any = engine.query(question.query, prefixes=prefixes(), **_dataset(question))
    formats = media.GRAPH_FORMATS if isinstance(results, ox.QueryTriples) else media.TABLE_FORMATS
    chosen = media.chosen_format(formats, question.accept, question.format_name)
    if chosen is None:
        offered = ", ".join(option.media_type for option in formats)
        raise Refusal(406, f"The results of this query can be had as {offered}.")
    if isinstance(chosen.syntax, ox.RdfFormat):
        write_statements(results, stream, chosen.syntax.file_extension, {})
    elif isinstance(results, ox.QuerySolutions) and _is_for_a_spreadsheet(question):
        _write_guarded_csv(results, stream)
    else:
        results.serialize(as_xml(stream) if chosen.name == "xml" else stream, chosen.syntax)
    return WrittenAnswer(chosen.media_type)


def _is_for_a_spreadsheet(question: SparqlRequest) -> bool:
    """Tell whether CSV was asked for by name, as a link or a form does.

    A SPARQL client asks by Accept instead, and gets exact texts.
    """
    is_named = question.format_name.lower() in ("csv", "text/csv")
    return is_named and "text/csv" not in media.qualities_in(question.accept)


def _write_guarded_csv(solutions: ox.QuerySolutions, stream: BinaryIO) -> None:
    """Write CSV whose cells a spreadsheet cannot take for formulas."""

    def cell(term: object) -> str:
        if isinstance(term, ox.Literal | ox.NamedNode):
            return safe_cell(term.value)
        return "" if term is None else str(term)

    writer = csv.writer(codecs.getwriter("utf-8")(stream))
    writer.writerow(variable.value for variable in solutions.variables)
    writer.writerows(map(cell, row) for row in solutions)


def _dataset(question: SparqlRequest) -> dict[str, Any]:
    """Return the arguments that tell Oxigraph which graphs to query.

    The request's dataset wins over the query's. Without either, the default is every graph.
    """
    if not (question.default_graphs or question.named_graphs):
        return {"use_default_graph_as_union": "FROM" not in keywords(question.query)}
    try:
        return {
            "default_graph": [ox.NamedNode(iri) for iri in question.default_graphs],
            "named_graphs": [ox.NamedNode(iri) for iri in question.named_graphs],
        }
    except ValueError as error:
        cause = f"default-graph-uri and named-graph-uri take absolute IRIs: {error}."
        raise Refusal(400, cause) from None


def _bounded(stream: BinaryIO, most_bytes: int) -> Any:
    """Wrap a stream so that writing more than `most_bytes` raises `Refusal`."""

    def write(data: bytes) -> None:
        if stream.tell() + len(data) > most_bytes:
            limit = megabytes(most_bytes)
            raise Refusal(503, f"The query was stopped at the size limit of {limit}. {ADVICE}")
        stream.write(data)

    return Sink(write)
