"""Fetching from a server what the impact rule needs, with a flat SELECT for each term."""

from collections.abc import Iterable, Iterator
from contextlib import closing

from lcigraph.lift.context import Context
from lcigraph.lift.lifters.from_rdf import record_from_rdf
from lcigraph.model.namespaces import LCI, expand
from lcigraph.model.ntriples import TYPE, by_topic
from lcigraph.querying.question import Question
from lcigraph.querying.results import Results
from lcigraph.read.documents import Document, scratch_folder
from lcigraph.remote.endpoint import Endpoint
from lcigraph.rows.database import Rows
from lcigraph.rows.making import rows_of, stated_columns
from lcigraph.rows.tables import ExchangeKind, Factor, Row
from lcigraph.store.adhoc import Excerpt

# What the rule needs beside the columns of kinds and factors.
_RECORDS = "lci:Record dcterms:isVersionOf iso:DataDocumentation iso:process iso:inputOrOutput"
_OTHERS = "lci:amount lci:isReminder lci:location lci:factor lci:ownList lci:coveredKey"
_OF_THE_RULE = {
    *map(expand, f"{_RECORDS} {_OTHERS}".split()),
    *(expand(k if ":" in k else f"iso:{k}") for *_, k in stated_columns(ExchangeKind)),
    *(LCI + key for *_, key in stated_columns(Factor)),
}


def rows_on(server: Endpoint, graph: str) -> Iterator[Row]:
    """Those of one collection, with only the columns that the impact rule reads."""
    return _rows(_statements(server, graph, _OF_THE_RULE))


def answer_here(server: Endpoint, question: Question) -> Results:
    """For a question that needs verdicts, where the server has none that are current."""
    excerpt = Excerpt(question)
    with closing(Rows()) as rows:
        for graph in server.graphs:
            ntriples = _statements(server, graph, _OF_THE_RULE | question.terms)
            excerpt.add(graph, ntriples)
            rows.add(_rows(ntriples))
        return excerpt.answer(rows)


def _statements(server: Endpoint, graph: str, terms: Iterable[str]) -> bytes:
    """Those that have one of these properties, or give one of these classes."""
    found = bytearray()
    for iri in sorted(terms):
        for subject, term in server.all_rows(f"?subject <{iri}> ?term", graph):
            found += f"{subject} <{iri}> {term} .\n".encode()
        for (subject,) in server.all_rows(f"?subject a <{iri}>", graph):
            found += f"{subject} {TYPE} <{iri}> .\n".encode()
    return bytes(found)


def _rows(ntriples: bytes) -> Iterator[Row]:
    with scratch_folder() as scratch:
        context = Context.without_inputs(scratch)
        for iri, said in by_topic(ntriples).items():
            if f"<{iri}> {TYPE} <{LCI}Record> .\n".encode() in said:
                yield from rows_of(record_from_rdf(context, Document(iri, "", ""), said.decode()))
