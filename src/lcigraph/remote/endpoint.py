"""Run queries on a SPARQL server, and get the same rows as the embedded store would give.

Servers cut results short, round numbers, or hold what an earlier lcigraph pushed. `SparqlServer`
checks for each of these, and mends it or raises an error.

Each collection (one database) is a named graph on the server. The *derived graph* holds what `push`
works out across collections: links to suppliers, and *verdicts*, which say which characterisation
factor applies to an exchange. The *impact rule* is the code that reaches them.
"""

import re
from collections.abc import Collection, Sequence, Sized
from contextlib import suppress
from functools import cached_property
from typing import cast

from httpx import Response
from SPARQLWrapper import POST, SPARQLWrapper

from lcigraph.model.iris import GRAPH_FORMAT_VERSION
from lcigraph.model.namespaces import DERIVED_GRAPH, LCI, STANDARD, XSD
from lcigraph.querying.ontology import ONTOLOGY_GRAPH
from lcigraph.querying.results import Results, Solution, as_text
from lcigraph.querying.sparql import (
    QueryError,
    check_syntax_and_no_service,
    dataset_clauses,
    form_of,
    keywords,
    named_iris,
    with_prefixes,
)
from lcigraph.remote import replies as read
from lcigraph.remote.http import EndpointError, Http, checked_url, media_type, shown

_JSON, _TURTLE = "application/sparql-results+json", "text/turtle"
# Finds the graphs that describe an lci:Collection with the graph's own IRI. That leaves out the
# staging graphs of a push in progress, which have other names.
_COLLECTIONS = f"""SELECT DISTINCT ?g ?format {{
  GRAPH ?g {{ ?c a <{LCI}Collection> OPTIONAL {{ ?c <{LCI}formatVersion> ?format }} }}
  FILTER (?c = ?g)
}}"""
# Finds the collections that the derived graph was made from, provided that the server's ontology
# has the term at %s. A push by an earlier lcigraph sends an ontology without our newer terms.
_GRAPHS_WITH_VERDICTS = f"""SELECT ?g {{
  GRAPH <{DERIVED_GRAPH}> {{ <{DERIVED_GRAPH}> <{STANDARD["prov"]}wasDerivedFrom> ?g }}
  GRAPH <{ONTOLOGY_GRAPH}> {{ <{LCI}%s> a ?class }}
}}"""
_ROWS_IN_A_PAGE = 50_000
_USUAL_ADDRESS = "An endpoint's address usually ends in /sparql or /query"


class _Query(SPARQLWrapper):
    def post_through(self, http: Http, repeatable: bool) -> Response:
        """Send it without `urlopen`, whose opener belongs to the calling program."""
        request = self._createRequest()
        headers = dict(request.header_items())
        return http.post(request.full_url, cast(bytes, request.data), headers, repeatable)


class SparqlServer:
    """A SPARQL endpoint that `push` has filled.

    Credentials come from LCIGRAPH_USER and LCIGRAPH_PASSWORD, or from LCIGRAPH_TOKEN.
    """

    def __init__(self, url: str) -> None:
        self.url = checked_url(url)
        self.http = Http()
        self.product = ""  # "virtuoso", "oxigraph" or "fuseki", once an answer has shown it
        self.warnings: list[str] = []
        self._most_rows = 0  # in any answer so far. Its limit cannot have cut a shorter one

    @cached_property
    def graphs(self) -> dict[str, int]:
        """The graphs of the server's collections, each with the version of its graph format."""
        try:
            rows = self.ask_plainly(_COLLECTIONS).rows
        except EndpointError as error:
            if error.status in (404, 405):
                raise EndpointError(f"{error}. {_USUAL_ADDRESS}", error.status) from error
            raise
        stated = sorted((as_text(row[0]), as_text(row[-1])) for row in rows)
        return {graph: int(number) if number.isdecimal() else 1 for graph, number in stated}

    def has_verdicts(self, of_any_release: bool = False) -> bool:
        """Tell whether the derived graph is up to date with the impact rule and collections.

        With `of_any_release`, verdicts by an earlier impact rule count too.
        """
        self._check_formats(self.graphs)
        judged = self.ask_plainly(
            _GRAPHS_WITH_VERDICTS % ("Verdict" if of_any_release else "regionalVerdict")
        )
        return {as_text(graph) for (graph,) in judged.rows} == set(self.graphs)

    def counts(self, pattern: str, iris: Collection[str], graph: str) -> dict[str, int]:
        """Count the solutions of a triple pattern with each of these IRIs in place of `?iri`.

        IRIs that give none are left out.
        """
        listed = " ".join(f"<{iri}>" for iri in sorted(iris))
        where = f"VALUES ?iri {{ {listed} }} {pattern}"
        text = f"SELECT ?iri (COUNT(*) AS ?n) {{ {where} }} GROUP BY ?iri"
        reply = self._send(text, _JSON, [graph], patient=True)
        results = self._read(reply, "SELECT")
        self._check_complete(results, reply, text, [graph])
        return dict(sorted((as_text(iri), int(as_text(n))) for iri, n in results.rows))

    def all_rows(self, pattern: str, graph: str, total: int | None = None) -> list[Solution]:
        """Return all solutions of one triple pattern, paging past the server's row limit.

        `total` is their number, if they have been counted already.
        """
        if total is None:
            count = f"SELECT (COUNT(*) AS ?all_rows) {{ {pattern} }}"
            counted = self.ask_plainly(count, [graph], patient=True)
            total = sum(int(as_text(n)) for (n,) in counted.rows)
        rows: list[Solution] = []
        while (start := len(rows)) < total:
            text = f"SELECT * {{ {pattern} }} LIMIT {_ROWS_IN_A_PAGE} OFFSET {start}"
            page = self.ask_plainly(text, [graph], patient=True)
            page = self._unrounded(page, text, [graph]) if self.product == "virtuoso" else page
            rows += page.only(re.findall(r"(?<!\S)\?(\w+)", pattern)).rows
            if len(rows) == start:
                break
        # Pages without ORDER BY may overlap, but servers limit what they sort. So count instead.
        if len(set(rows)) != total:
            raise EndpointError(
                f"{shown(self.url)} sent {len(set(rows)):,} of {total:,} statements of {graph}. "
                "If somebody is changing it, try again later"
            )
        return rows

    def check_filled(self) -> None:
        """Add a warning if the server lacks what the library's queries need."""
        sample = f"SELECT ?s {{ GRAPH <{ONTOLOGY_GRAPH}> {{ ?s ?p ?o }} }} LIMIT 1"
        if not self.graphs:
            self.warnings.append(f"{shown(self.url)} has no graph that lcigraph push has filled")
        elif not list(self.ask_plainly(sample).rows):
            self.warnings.append(f"{shown(self.url)} lacks the ontology, which push would send")

    def query(self, text: str) -> Results:
        """Run a query over the collections, ontology and derived graph, unless it has a FROM.

        Raises EndpointError rather than give a part of the results.
        """
        form = _form(text)[0].upper()
        graphs = [*self.graphs, ONTOLOGY_GRAPH, DERIVED_GRAPH] if self.graphs else []
        self._check_formats(named_iris(text) if "FROM" in keywords(text) else graphs)
        if "FROM" in keywords(text):
            graphs = []
        in_turtle = form in ("CONSTRUCT", "DESCRIBE")
        try:
            reply = self._send(with_prefixes(text), _TURTLE if in_turtle else _JSON, graphs)
        except EndpointError as error:
            if error.status == 400 and "SERVICE" not in keywords(text):
                check_syntax_and_no_service(text)  # which shows the place of a syntax error
            raise
        results = self._read(reply, form)
        self._check_complete(results, reply, with_prefixes(text), graphs)
        if self.product == "virtuoso" and form == "SELECT":
            return self._unrounded(results, with_prefixes(text), graphs)
        return results

    def _check_formats(self, asked: Collection[str]) -> None:
        """Raise if a graph has another graph format, since answers would then be incomplete."""
        formats = {graph: number for graph, number in self.graphs.items() if graph in asked}
        if max(formats.values(), default=0) > GRAPH_FORMAT_VERSION:
            raise EndpointError(f"a newer lcigraph filled {shown(self.url)}: upgrade to ask it")
        if old := [graph for graph, number in formats.items() if number < GRAPH_FORMAT_VERSION]:
            raise EndpointError(
                f"{shown(self.url)} holds what an earlier lcigraph pushed, so answers would be "
                f"incomplete. Push again: {', '.join(old)}"
            )

    def ask_plainly(self, text: str, graphs: Sequence[str] = (), patient: bool = False) -> Results:
        """Send a SELECT as it is, with no check for cut rows or rounded numbers.

        A `patient` one is tried again after a transient fault.
        """
        return self._read(self._send(text, _JSON, graphs, patient), "SELECT")

    def _send(
        self, text: str, accept: str, graphs: Sequence[str], patient: bool = False
    ) -> Response:
        wrapper = _Query(self.url)
        wrapper.setMethod(POST)
        wrapper.setOnlyConneg(True)
        wrapper.setQuery(text)
        wrapper.queryType = "SELECT"  # SPARQLWrapper may mistake a comment for an update
        wrapper.addCustomHttpHeader("Accept", accept)
        for graph in graphs:
            wrapper.addParameter("default-graph-uri", graph)
            wrapper.addParameter("named-graph-uri", graph)
        reply = wrapper.post_through(self.http, patient)
        if reply.headers.get("X-SQL-State") or reply.status_code == 206:
            raise EndpointError(
                f"{shown(self.url)} stopped the query early, and sent only a part of the results. "
                "Raise its time limit (in Virtuoso, MaxQueryExecutionTime), or ask for less"
            )
        server = reply.headers.get("Server", "").lower()
        # A proxy replaces that header, but only Virtuoso starts its results like this.
        if "virtuoso" in server or b'"distinct": false, "ordered": true' in reply.content[:500]:
            self.product = "virtuoso"
        elif "oxigraph" in server:
            self.product = "oxigraph"
        elif "fuseki" in server or "Fuseki-Request-Id" in reply.headers:
            self.product = "fuseki"
        return reply

    def _read(self, reply: Response, form: str) -> Results:
        stated_type = media_type(reply)
        try:
            if form in ("ASK", "SELECT"):
                return read.from_json(reply.content)
            graph = read.from_rdf(reply.content, stated_type, self.url)
            return read.from_virtuoso(graph) if self.product == "virtuoso" else graph
        except (ValueError, LookupError, TypeError, AttributeError, SyntaxError) as error:
            if "html" in stated_type:
                cause = f"a web page. {_USUAL_ADDRESS}"
            else:
                cause = f"{stated_type} that is broken off, or holds no SPARQL results"
            raise EndpointError(f"{shown(self.url)} answered with {cause}") from error

    def _check_complete(
        self, results: Results, reply: Response, text: str, graphs: list[str]
    ) -> None:
        """Raise if the results were cut short. Few servers say so, so they are asked to count."""
        assert isinstance(results.rows, Sized)
        sent, total = len(results.rows), None
        if results.form == "select" and sent < self._most_rows:
            return
        if sent and results.form == "select" and "RAND" not in keywords(text):
            self._most_rows = sent
            with suppress(EndpointError, ValueError):  # not every dialect can be a subquery
                ((count,),) = self.ask_plainly(
                    _as_subquery(text, "(COUNT(*) AS ?all_rows)"), graphs
                ).rows
                total = int(as_text(count))
        elif sent and results.form == "graph" and self.product == "virtuoso":
            # Virtuoso cuts a graph silently, but marks a cut SELECT with X-SPARQL-MaxRows. So ask
            # for as many rows as it sent statements, to see whether that is its limit.
            reply = self._send(f"SELECT ?p {{ ?s ?p ?o }} LIMIT {sent}", _JSON, ())
        if total > sent if total is not None else "X-SPARQL-MaxRows" in reply.headers:
            setting = "ResultSetMaxRows" if self.product == "virtuoso" else "its limit on rows"
            of_all = f" of {total:,}" if total else ""
            raise EndpointError(
                f"{shown(self.url)} cut the results short, at {sent:,}{of_all} rows, so none are "
                f"shown. Ask for less, or have its keeper raise {setting}"
            )

    def _unrounded(self, results: Results, text: str, graphs: list[str]) -> Results:
        """Ask Virtuoso again for the full precision of doubles, of which it writes six digits."""
        columns = results.columns
        places = sorted({i for row in results.rows for i, t in enumerate(row) if read.is_double(t)})
        if not places:
            return results
        cells = [f"?{name}" for name in columns]
        for number in [cells[place] for place in places]:
            rest = f"IF(isNumeric({number}), {number} - <{XSD}double>(STR({number})), 0)"
            cells += [f"(STR({number}) AS {number}_as_text)", f"({rest} AS {number}_rest)"]
        try:
            again = self.ask_plainly(_as_subquery(text, " ".join(cells)), graphs)
            return read.with_all_digits(results, again, places)
        except (EndpointError, LookupError, ValueError):
            self.warnings.append("Virtuoso has rounded the numbers to six digits")
            return results


def _form(text: str) -> re.Match[str]:
    if form := form_of(text):
        return form
    raise QueryError("only queries are sent: SELECT, ASK, CONSTRUCT or DESCRIBE")


def _as_subquery(text: str, columns: str) -> str:
    """Wrap a query in a SELECT of these columns. A subquery can have no FROM, so those move out."""
    start, clauses = _form(text).start(), []
    for clause in reversed(dataset_clauses(text)):
        clauses.append(text[clause])
        text = text[: clause.start] + text[clause.stop :]
    head = f"SELECT {columns} {' '.join(clauses)}"
    return f"{text[:start]}{head} WHERE {{ {{ {text[start:]}\n}} }}"
