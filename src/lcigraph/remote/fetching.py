"""Fetch from a server the rows that the impact and linking rules need.

`push` builds the derived graph from them, and a query is answered locally where the server's
derived graph is outdated. Each term in use is fetched with a flat SELECT of its own.

*Rows* are the typed tuples of `rows/tables.py`, such as Process and Exchange, and a *term* is a
property or class. The linking rule finds the supplier of each input. The impact rule gives
*verdicts*: which characterisation factor applies to an exchange. The *derived graph* holds the
results of both.
"""

from collections.abc import Collection, Iterator
from contextlib import closing

from lcigraph.lift.context import Context
from lcigraph.lift.lifters.from_rdf import record_from_rdf
from lcigraph.model.namespaces import LCI, expand
from lcigraph.model.ntriples import TYPE, by_topic
from lcigraph.querying.question import Question
from lcigraph.querying.results import Results
from lcigraph.read.documents import Document, scratch_folder
from lcigraph.remote.endpoint import SparqlServer
from lcigraph.rows.database import Rows
from lcigraph.rows.making import rows_of, stated_columns
from lcigraph.rows.tables import Exchange, ExchangeKind, Factor, Process, Row
from lcigraph.store.file_queries import Excerpt

# What the rules need beside the columns of their rows.
_RECORDS = "lci:Record dcterms:isVersionOf iso:DataDocumentation iso:process iso:inputOrOutput"
_OTHERS = "lci:amount lci:isReminder lci:location lci:factor lci:ownList lci:coveredKey"
_OF_LINKING = (
    "lci:isReminder lci:baseAmount lci:needs lci:supplies lci:result iso:relatedExternalSystem "
    "iso:informationReference iso:property iso:propertyName iso:propertyUnit iso:propertyAmount"
)


def _terms(row_class: type, prefix: str) -> set[str]:
    keys = (key for *_, key in stated_columns(row_class))
    return {expand(key if ":" in key else f"{prefix}:{key}") for key in keys}


_FOR_VERDICTS = {
    *map(expand, f"{_RECORDS} {_OTHERS}".split()),
    *_terms(ExchangeKind, "iso"),
    *_terms(Factor, "lci"),
}
_FOR_LINKS = {
    *map(expand, f"{_RECORDS} {_OF_LINKING} lci:inBaseUnit lci:baseUnit lci:flowList".split()),
    *_terms(Process, "lci"),
    *_terms(Exchange, "iso"),
}


def rows_on(server: SparqlServer, graph: str, for_verdicts: bool) -> Iterator[Row]:
    """Fetch the rows of one collection, with only the columns that the rules read."""
    terms = _FOR_LINKS | _FOR_VERDICTS if for_verdicts else _FOR_LINKS
    return _rows(_statements(server, graph, terms))


def answer_locally(server: SparqlServer, question: Question) -> Results:
    """Fetch what a question needs and answer it locally, as the server's derived graph is stale."""
    terms = question.terms | (_FOR_VERDICTS if question.needs_verdicts else set())
    terms |= _FOR_LINKS if question.needs_links else set()
    excerpt = Excerpt(question)
    with closing(Rows()) as rows:
        for graph in server.graphs:
            ntriples = _statements(server, graph, terms)
            excerpt.add(graph, ntriples)
            rows.add(_rows(ntriples))
        return excerpt.answer(rows)


def _statements(server: SparqlServer, graph: str, terms: Collection[str]) -> bytes:
    """Fetch the statements that have one of these properties, or give one of these classes."""
    ntriples = bytearray()
    for iri, total in server.counts("?subject ?iri ?term", terms, graph).items():
        for subject, term in server.all_rows(f"?subject <{iri}> ?term", graph, total):
            ntriples += f"{subject} <{iri}> {term} .\n".encode()
    for iri, total in server.counts("?subject a ?iri", terms, graph).items():
        for (subject,) in server.all_rows(f"?subject a <{iri}>", graph, total):
            ntriples += f"{subject} {TYPE} <{iri}> .\n".encode()
    return bytes(ntriples)


def _rows(ntriples: bytes) -> Iterator[Row]:
    with scratch_folder() as scratch:
        context = Context.without_inputs(scratch)
        for iri, statements in by_topic(ntriples).items():
            if f"<{iri}> {TYPE} <{LCI}Record> .\n".encode() in statements:
                yield from rows_of(
                    record_from_rdf(context, Document(iri, "", ""), statements.decode())
                )
