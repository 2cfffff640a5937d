"""Write graphs on a SPARQL server, by the Graph Store Protocol or by SPARQL Update."""

import re
from urllib.parse import urlencode, urlsplit

from lcigraph.model.namespaces import RDF
from lcigraph.querying.results import as_text
from lcigraph.remote.endpoint import SparqlServer
from lcigraph.remote.http import EndpointError, checked_url

# By server software, the last path segment of its addresses for updates and for the graph store.
_LAYOUTS = {"virtuoso": ("sparql-auth", "sparql-graph-crud-auth"), "oxigraph": ("update", "store")}
# If the user gives one of those, the last segment of the address for queries.
_QUERIES_BESIDE = {"store": "query", "update": "query", "sparql-graph-crud-auth": "sparql"}
_REPOSITORY = re.compile(r"/repositories/[^/]+/?$")  # of RDF4J, and so of GraphDB
_STATEMENTS = re.compile(r"(/repositories/[^/]+)/statements/?(?=\?|$)")
_TAKES_NO_UPDATES = (400, 403, 404, 405, 406, 415, 422, 501)
_STATEMENTS_IN_AN_UPDATE = 1000  # parsers of SPARQL are not made for more
_TOO_LARGE_TO_LOG = "SR325"  # Virtuoso's code, at a million statements or so
_ESCAPED_BACKSLASH = re.compile(rb"\\\\([uU]?)")


class GraphWriter:
    """Adds to, drops and moves the named graphs of a SPARQL server.

    `url` answers queries. The other addresses are needed only where they cannot be guessed from it.
    """

    def __init__(self, url: str, update: str | None = None, graph_store: str | None = None) -> None:
        url = checked_url(url)
        update, graph_store = (given and checked_url(given) for given in (update, graph_store))
        segment = _last_segment(url)
        if segment in _QUERIES_BESIDE:
            self.endpoint = SparqlServer(_beside(url, _QUERIES_BESIDE[segment]))
        else:
            self.endpoint = SparqlServer(_STATEMENTS.sub(r"\1", url))
        self.endpoint.graphs  # noqa: B018 (a wrong address shows before any data is read)
        updates, usual_store = _usual_addresses(self.endpoint)
        if segment in ("update", "statements"):
            updates.insert(0, url)
        self.update_url, *self._other_updates = [update] if update else dict.fromkeys(updates)
        self.graph_store_url = graph_store or (None if update else usual_store)
        self._has_updated, self._store_is_a_guess = False, not graph_store

    def add(self, graph: str, ntriples: bytes) -> None:
        """Add statements to a graph, halving a request that is too large.

        They have no blank nodes, so sending them twice does no harm.
        """
        lines = ntriples.count(b"\n")
        if self.graph_store_url or lines <= _STATEMENTS_IN_AN_UPDATE:
            try:
                self._send(graph, ntriples)
                return
            except EndpointError as error:
                if self.graph_store_url and self._store_is_a_guess and error.status in (404, 405):
                    self.graph_store_url = None
                    self.add(graph, ntriples)
                    return
                if error.status != 413 or lines < 2:
                    raise
        middle = ntriples.rfind(b"\n", 0, len(ntriples) // 2) + 1 or ntriples.index(b"\n") + 1
        self.add(graph, ntriples[:middle])
        self.add(graph, ntriples[middle:])

    def _send(self, graph: str, ntriples: bytes) -> None:
        if url := self.graph_store_url:
            url += ("&" if "?" in url else "?") + urlencode({"graph": graph})
            # N-Triples is Turtle too, which every graph store takes.
            self.endpoint.http.post(url, ntriples, {"Content-Type": "text/turtle"}, repeatable=True)
        else:
            # SPARQL 1.1 reads \u before anything else, even after an escaped backslash.
            safe = _ESCAPED_BACKSLASH.sub(
                lambda m: rb"\\\u%04X" % m[1][0] if m[1] else m[0], ntriples
            )
            self._update(f"INSERT DATA {{ GRAPH <{graph}> {{\n{safe.decode()}}} }}")

    def drop(self, graph: str, patient: bool = True) -> None:
        """Remove a graph if it is there. If `patient`, try again after a transient fault."""
        if self.endpoint.product == "virtuoso":
            # Virtuoso's DROP works only on graphs made by CREATE, hence CLEAR. log-enable 3 commits
            # row by row, so that a large graph does not overflow the transaction log.
            self._update(f"DEFINE sql:log-enable 3 CLEAR GRAPH <{graph}>", patient)
        else:
            self._update(f"DROP SILENT GRAPH <{graph}>", patient)

    def move(self, source: str, graph: str) -> None:
        """Replace `graph` with `source`.

        It is not retried blindly, since moving a graph that has already gone would empty the
        target.
        """
        update = f"MOVE GRAPH <{source}> TO GRAPH <{graph}>"
        try:
            self._update(update, repeatable=False)
        except EndpointError as error:
            if _TOO_LARGE_TO_LOG not in str(error):
                raise
            # Move without logging. It is still one transaction, and `source` was logged when it
            # was filled, so a crash can undo the move but loses no data.
            self._update(f"DEFINE sql:log-enable 0 {update}", repeatable=False)
            self.endpoint.warnings.append(
                f"{graph} is too large for Virtuoso's transaction log (TransactionAfterImageLimit)"
                ", so a crash before its next checkpoint would undo the push"
            )

    def count_types(self, graph: str) -> int:
        """Count a graph's rdf:type statements, to check that all of it has arrived.

        Every node has a type, and no store merges two of those as it may merge equal numbers.
        """
        query = f"SELECT (COUNT(*) AS ?n) {{ GRAPH <{graph}> {{ ?s <{RDF}type> ?class }} }}"
        rows = self.endpoint.ask_plainly(query, patient=True).rows
        return sum(int(as_text(count) or 0) for (count,) in rows)

    def _update(self, text: str, repeatable: bool = True) -> None:
        headers = {"Content-Type": "application/x-www-form-urlencoded", "Accept": "*/*"}
        body = urlencode({"update": text}).encode()
        refusals: list[EndpointError] = []
        # Until an update has succeeded, try each guessed address. That is safe, because the first
        # update of a push only drops a temporary graph.
        for url in self.update_url, *self._other_updates:
            try:
                self.endpoint.http.post(url, body, headers, repeatable)
            except EndpointError as error:
                if self._has_updated or error.status not in _TAKES_NO_UPDATES:
                    raise
                refusals.append(error)
            else:
                self.update_url, self._has_updated = url, True
                return
        advice = "If the server takes updates at another address, give that with --update"
        raise EndpointError("\n".join([*map(str, refusals), advice]), refusals[0].status)


def _usual_addresses(endpoint: SparqlServer) -> tuple[list[str], str | None]:
    """Guess the addresses for updates, the likeliest first, and that of the graph store."""
    url, segment = endpoint.url, _last_segment(endpoint.url)
    if layout := _LAYOUTS.get(endpoint.product):
        return [_beside(url, layout[0])], _beside(url, layout[1])
    if _REPOSITORY.search(urlsplit(url).path):
        return [_below(url, "statements"), url], _below(url, "rdf-graphs/service")
    service = _beside if segment in ("query", "sparql") else _below
    if endpoint.product == "fuseki":
        return [service(url, "update"), url], service(url, "data")
    if segment == "query":
        return [service(url, "update"), url], None
    return [url, service(url, "update")], None  # a proxy may hide that it is Fuseki


def _last_segment(url: str) -> str:
    return urlsplit(url).path.rstrip("/").rpartition("/")[2]


def _below(url: str, segment: str) -> str:
    parts = urlsplit(url)
    return parts._replace(path=f"{parts.path.rstrip('/')}/{segment}").geturl()


def _beside(url: str, segment: str) -> str:
    parts = urlsplit(url)
    return parts._replace(path=f"{parts.path.rstrip('/').rpartition('/')[0]}/{segment}").geturl()
