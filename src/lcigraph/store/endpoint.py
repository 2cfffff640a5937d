"""Queries on a SPARQL server, with the same rows as the embedded store would give."""

import re
from collections.abc import Sequence, Sized
from contextlib import suppress
from functools import cached_property

from SPARQLWrapper import POST, SPARQLWrapper

from lcigraph.model.namespaces import LCI
from lcigraph.store import endpoint_results as read
from lcigraph.store.endpoint_http import EndpointError, Http, Reply, checked_url, shown
from lcigraph.store.ontology import ONTOLOGY_GRAPH
from lcigraph.store.results import Results, as_text
from lcigraph.store.sparql import QueryError, check_local, keywords, tokens, with_prefixes

_JSON, _TURTLE = "application/sparql-results+json", "text/turtle"
_FORMS = ("SELECT", "ASK", "CONSTRUCT", "DESCRIBE")
# A collection describes itself, under its graph's name. That is not so of one still being pushed.
_COLLECTIONS = f"SELECT DISTINCT ?g {{ GRAPH ?g {{ ?c a <{LCI}Collection> }} FILTER (?c = ?g) }}"
_USUAL_ADDRESS = "An endpoint's address usually ends in /sparql or /query"
_DATASET_CLAUSE = re.compile(r"FROM\s*(NAMED\s*)?(<[^>]*>|[^\s{]+)", re.IGNORECASE)


class Endpoint:
    """Credentials come from LCIGRAPH_USER and LCIGRAPH_PASSWORD, or from LCIGRAPH_TOKEN."""

    def __init__(self, url: str) -> None:
        self.url = checked_url(url)
        self.http = Http()
        self.product = ""  # "virtuoso" or "oxigraph", once an answer has shown it

    @cached_property
    def graphs(self) -> list[str]:
        """Those of the collections that the server holds."""
        try:
            rows = self.ask_plainly(_COLLECTIONS).rows
        except EndpointError as error:
            if error.status in (404, 405):
                raise EndpointError(f"{error}. {_USUAL_ADDRESS}", error.status) from error
            raise
        return sorted(as_text(row[0]) for row in rows)

    def warnings(self) -> list[str]:
        """What the server lacks for the library's queries."""
        if not self.graphs:
            return [f"{shown(self.url)} has no graph that lcigraph push has filled"]
        sample = f"SELECT ?s {{ GRAPH <{ONTOLOGY_GRAPH}> {{ ?s ?p ?o }} }} LIMIT 1"
        if not list(self.ask_plainly(sample).rows):
            return [f"{shown(self.url)} lacks the ontology, so codes stay empty: push sends it"]
        return []

    def query(self, text: str) -> Results:
        """Over the collections and the ontology, unless the query names its own graphs.

        Raises EndpointError rather than give a part of the results.
        """
        form = _form(text)[0].upper()
        graphs = [*self.graphs, ONTOLOGY_GRAPH] if self.graphs else []
        if "FROM" in keywords(text):
            graphs = []
        # Virtuoso rounds numbers to six digits in every format but Turtle.
        is_virtuoso = self.product == "virtuoso"
        in_turtle = form in ("CONSTRUCT", "DESCRIBE") or (form == "SELECT" and is_virtuoso)
        try:
            reply = self._send(with_prefixes(text), _TURTLE if in_turtle else _JSON, graphs)
        except EndpointError as error:
            if error.status == 400 and "SERVICE" not in keywords(text):
                check_local(text)  # which shows the place of a syntax error
            raise
        results = self._read(reply, form)
        self._check_whole(results, reply, with_prefixes(text), graphs)
        return results

    def ask_plainly(self, text: str, graphs: Sequence[str] = (), patient: bool = False) -> Results:
        """A SELECT with few rows and no fractions, sent as it is."""
        return self._read(self._send(text, _JSON, graphs, patient), "SELECT")

    def _send(self, text: str, accept: str, graphs: Sequence[str], patient: bool = False) -> Reply:
        wrapper = SPARQLWrapper(self.url)
        wrapper.setMethod(POST)
        wrapper.setOnlyConneg(True)
        wrapper.setQuery(text)
        wrapper.queryType = "SELECT"  # it guesses, and a comment can make it guess an update
        wrapper.addCustomHttpHeader("Accept", accept)
        for graph in graphs:
            wrapper.addParameter("default-graph-uri", graph)
            wrapper.addParameter("named-graph-uri", graph)
        # Its own way of sending would take credentials along on a redirect, and has no retries.
        request = wrapper._createRequest()
        assert isinstance(request.data, bytes)
        reply = self.http.post(self.url, request.data, dict(request.header_items()), patient)
        if reply.headers.get("X-SQL-State") or reply.status == 206:
            raise EndpointError(
                f"{shown(self.url)} stopped the query early, and sent only a part of the results. "
                "Raise its time limit (in Virtuoso, MaxQueryExecutionTime), or ask for less"
            )
        server = reply.headers.get("Server", "").lower()
        # A proxy replaces that header, but only Virtuoso starts its results like this.
        if "virtuoso" in server or b'"distinct": false, "ordered": true' in reply.body[:500]:
            self.product = "virtuoso"
        elif "oxigraph" in server:
            self.product = "oxigraph"
        return reply

    def _read(self, reply: Reply, form: str) -> Results:
        media_type = reply.headers.get_content_type()
        try:
            if form == "ASK" or (form == "SELECT" and media_type != _TURTLE):
                return read.from_json(reply.body)
            graph = read.from_rdf(reply.body, media_type, self.url)
            graph = read.from_virtuoso(graph) if self.product == "virtuoso" else graph
            return read.from_result_set(graph) if form == "SELECT" else graph
        except (ValueError, LookupError, TypeError, AttributeError, SyntaxError) as error:
            if "html" in media_type:
                cause = f"a web page. {_USUAL_ADDRESS}"
            else:
                cause = f"{media_type} that is broken off, or holds no SPARQL results"
            raise EndpointError(f"{shown(self.url)} answered with {cause}") from error

    def _check_whole(self, results: Results, reply: Reply, text: str, graphs: list[str]) -> None:
        """Few servers say that they cut results, so they are asked to count the rows as well."""
        assert isinstance(results.rows, Sized)
        sent, total = len(results.rows), None
        if sent and results.form == "select" and "RAND" not in keywords(text):
            with suppress(EndpointError, ValueError):  # not every dialect can be a subquery
                ((count,),) = self.ask_plainly(_counting(text), graphs).rows
                total = int(as_text(count))
        elif sent and results.form == "graph" and self.product == "virtuoso":
            # It cuts graphs without a word, but admits the same limit for as many rows.
            reply = self._send(f"SELECT ?p {{ ?s ?p ?o }} LIMIT {sent}", _JSON, ())
        if total > sent if total is not None else "X-SPARQL-MaxRows" in reply.headers:
            setting = "ResultSetMaxRows" if self.product == "virtuoso" else "its limit on rows"
            of_all = f" of {total:,}" if total else ""
            raise EndpointError(
                f"{shown(self.url)} cut the results short, at {sent:,}{of_all} rows, so none are "
                f"shown. Ask for less, or have its keeper raise {setting}"
            )


def _form(text: str) -> re.Match[str]:
    """The word that says what kind of query it is. Some servers would run an update."""
    words = (w for w in tokens(text, "word") if w[0].upper() not in ("PREFIX", "BASE", "DEFINE"))
    first = next((word for word in words if not word[0].isdigit()), None)
    if first is None or first[0].upper() not in _FORMS:
        raise QueryError("only queries are sent: SELECT, ASK, CONSTRUCT or DESCRIBE")
    return first


def _counting(text: str) -> str:
    """A query for the number of rows. A subquery can have no FROM, so those move outwards."""
    start, clauses = _form(text).start(), []
    for word in reversed(list(tokens(text, "word"))):
        if word[0].upper() == "FROM" and (clause := _DATASET_CLAUSE.match(text, word.start())):
            clauses.append(clause[0])
            text = text[: clause.start()] + text[clause.end() :]
    head = f"SELECT (COUNT(*) AS ?number_of_rows) {' '.join(clauses)}"
    return f"{text[:start]}{head} WHERE {{ {{ {text[start:]}\n}} }}"
