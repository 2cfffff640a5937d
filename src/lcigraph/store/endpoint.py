"""Queries on a SPARQL server, with the same rows as the embedded store would give."""

import re
from collections.abc import Sequence, Sized
from contextlib import suppress
from functools import cached_property

from SPARQLWrapper import POST, SPARQLWrapper

from lcigraph.model.namespaces import LCI, XSD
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
        self.warnings: list[str] = []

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

    def check_filled(self) -> None:
        """Add a warning if the server lacks what the library's queries need."""
        sample = f"SELECT ?s {{ GRAPH <{ONTOLOGY_GRAPH}> {{ ?s ?p ?o }} }} LIMIT 1"
        if not self.graphs:
            self.warnings.append(f"{shown(self.url)} has no graph that lcigraph push has filled")
        elif not list(self.ask_plainly(sample).rows):
            self.warnings.append(f"{shown(self.url)} lacks the ontology, which push would send")

    def query(self, text: str) -> Results:
        """Over the collections and the ontology, unless the query names its own graphs.

        Raises EndpointError rather than give a part of the results.
        """
        form = _form(text)[0].upper()
        graphs = [*self.graphs, ONTOLOGY_GRAPH] if self.graphs else []
        if "FROM" in keywords(text):
            graphs = []
        in_turtle = form in ("CONSTRUCT", "DESCRIBE")
        try:
            reply = self._send(with_prefixes(text), _TURTLE if in_turtle else _JSON, graphs)
        except EndpointError as error:
            if error.status == 400 and "SERVICE" not in keywords(text):
                check_local(text)  # which shows the place of a syntax error
            raise
        results = self._read(reply, form)
        self._check_whole(results, reply, with_prefixes(text), graphs)
        if self.product == "virtuoso" and form == "SELECT":
            return self._unrounded(results, with_prefixes(text), graphs)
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
            if form in ("ASK", "SELECT"):
                return read.from_json(reply.body)
            graph = read.from_rdf(reply.body, media_type, self.url)
            return read.from_virtuoso(graph) if self.product == "virtuoso" else graph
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
                ((count,),) = self.ask_plainly(
                    _around(text, "(COUNT(*) AS ?all_rows)"), graphs
                ).rows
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

    def _unrounded(self, results: Results, text: str, graphs: list[str]) -> Results:
        """Virtuoso writes six digits of a double. The others have to be asked for."""
        columns = results.columns
        places = sorted({i for row in results.rows for i, t in enumerate(row) if read.is_double(t)})
        if not places:
            return results
        cells = [f"?{name}" for name in columns]
        for number in [cells[place] for place in places]:
            rest = f"IF(isNumeric({number}), {number} - <{XSD}double>(STR({number})), 0)"
            cells += [f"(STR({number}) AS {number}_as_text)", f"({rest} AS {number}_rest)"]
        try:
            again = self.ask_plainly(_around(text, " ".join(cells)), graphs)
            return read.with_all_digits(results, again, places)
        except (EndpointError, LookupError, ValueError):
            self.warnings.append("Virtuoso has rounded the numbers to six digits")
            return results


def _form(text: str) -> re.Match[str]:
    """The word that says what kind of query it is. Some servers would run an update."""
    words = (w for w in tokens(text, "word") if w[0].upper() not in ("PREFIX", "BASE", "DEFINE"))
    first = next((word for word in words if not word[0].isdigit()), None)
    if first is None or first[0].upper() not in _FORMS:
        raise QueryError("only queries are sent: SELECT, ASK, CONSTRUCT or DESCRIBE")
    return first


def _around(text: str, columns: str) -> str:
    """A query over the rows of another. A subquery can have no FROM, so those move outwards."""
    start, clauses = _form(text).start(), []
    for word in reversed(list(tokens(text, "word"))):
        if word[0].upper() == "FROM" and (clause := _DATASET_CLAUSE.match(text, word.start())):
            clauses.append(clause[0])
            text = text[: clause.start()] + text[clause.end() :]
    head = f"SELECT {columns} {' '.join(clauses)}"
    return f"{text[:start]}{head} WHERE {{ {{ {text[start:]}\n}} }}"
