import json
import urllib.request
from contextlib import contextmanager

import pytest

from lcigraph.querying.sparql import QueryError
from lcigraph.remote.endpoint import SparqlServer
from lcigraph.remote.graphs import GraphWriter
from lcigraph.remote.http import EndpointError
from servers import VIRTUOSO_MAX_ROWS, mock_server
from support import lcigraph

GRAPH = "urn:test:numbers"
NUMBERS = [0.1234567890123456, 1.2345678901234567e-25, -6.02214076e23, 1e20, 1e19, 3.0, 0.0]
JSON = {"Content-Type": "application/sparql-results+json"}


@pytest.fixture(scope="module", params=["virtuoso", "oxigraph"])
def server(request):
    found = request.getfixturevalue(request.param)
    double = "<http://www.w3.org/2001/XMLSchema#double>"
    lines = [f'<urn:n{i}> <urn:is> "{number!r}"^^{double} .\n' for i, number in enumerate(NUMBERS)]
    lines += [f"<urn:row{i}> <urn:in> <urn:table> .\n" for i in range(VIRTUOSO_MAX_ROWS + 500)]
    with pytest.MonkeyPatch.context() as patch:
        for name, value in found.credentials.items():
            patch.setenv(name, value)
        GraphWriter(found.query_url).add(GRAPH, "".join(lines).encode())
    return found


@contextmanager
def cutting_rows(server, limit):
    """The server behind a proxy that silently drops the rows beyond a limit."""

    def cutting(received):
        received.headers["Accept"] = JSON["Content-Type"]
        results = json.loads(received.sent_on(server)[2])
        del results["results"]["bindings"][limit:]
        return 200, JSON, json.dumps(results).encode()

    with mock_server(cutting) as (address, _):
        yield SparqlServer(server.query_url.replace(server.address, address))


@pytest.mark.integration
def test_numbers_keep_every_digit(server):
    endpoint = SparqlServer(server.query_url)
    rows = endpoint.query(f"SELECT ?n ?void FROM <{GRAPH}> {{ ?s <urn:is> ?n }} ORDER BY ?s")
    assert list(rows) == [{"n": number, "void": None} for number in NUMBERS]
    triples = endpoint.query(f"CONSTRUCT {{ ?s <urn:is> ?n }} FROM <{GRAPH}> {{ ?s <urn:is> ?n }}")
    assert sorted(row["object"] for row in triples) == sorted(NUMBERS)
    assert list(endpoint.query(f"ASK FROM <{GRAPH}> {{ ?s <urn:is> ?n }}")) == [{"answer": True}]
    assert list(endpoint.query(f"SELECT ?s FROM <{GRAPH}> {{ ?s <urn:no> ?n }}")) == []


@pytest.mark.parametrize("form", ["SELECT ?s", "CONSTRUCT { ?s <urn:in> ?t }"])
@pytest.mark.integration
def test_long_results_are_whole_or_refused(server, form):
    query = f"{form} FROM <{GRAPH}> {{ ?s <urn:in> ?t }}"
    done = lcigraph("query", query, "--endpoint", server.query_url, "--format", "csv")
    if server.credentials:  # Virtuoso
        assert (done.returncode, done.stdout) == (2, "")
        assert "cut the results short" in done.stderr and "ResultSetMaxRows" in done.stderr
    else:
        assert len(done.stdout.splitlines()) == 1 + VIRTUOSO_MAX_ROWS + 500


@pytest.mark.integration
def test_a_server_that_cuts_rows_without_a_word(server):
    query = f"PREFIX u: <urn:> # SELECT\nSELECT ?s FROM <{GRAPH}> {{ ?s u:is ?n }} ORDER BY ?s"
    with cutting_rows(server, 5) as endpoint:
        assert len(list(endpoint.query(query + " LIMIT 5 # no more"))) == 5
        with pytest.raises(EndpointError, match=f"at 5 of {len(NUMBERS)} rows"):
            endpoint.query(query)


@pytest.mark.integration
def test_statements_are_counted_by_property_and_none_is_passed_over(server):
    asked = "?subject ?iri ?term", {"urn:is", "urn:in", "urn:unused"}, GRAPH
    found = SparqlServer(server.query_url).counts(*asked)
    assert found == {"urn:in": VIRTUOSO_MAX_ROWS + 500, "urn:is": len(NUMBERS)}
    with cutting_rows(server, 1) as endpoint, pytest.raises(EndpointError, match="at 1 of 2 rows"):
        endpoint.counts(*asked)


ONE_ROW = b'{"head": {"vars": ["s"]}, "results": {"bindings": [{}]}}'


@pytest.mark.parametrize(
    ("headers", "body", "words"),
    [
        (JSON | {"X-SPARQL-MaxRows": "1"}, ONE_ROW, "cut the results short"),
        (JSON | {"X-SQL-State": "S1TAT"}, ONE_ROW, "stopped the query early"),
        (JSON, ONE_ROW[:-3], "broken off"),
        (JSON | {"Content-Length": 999}, ONE_ROW, "no whole answer"),
        (JSON, b"[]", "no SPARQL results"),
        ({"Content-Type": "text/html"}, b"<html>Sign in</html>", "a web page"),
    ],
)
def test_answers_that_are_not_whole(headers, body, words):
    with mock_server(lambda received: (200, headers, body)) as (address, _):
        endpoint = SparqlServer(address)
        with pytest.raises(EndpointError, match=words):
            endpoint.query("SELECT ?s FROM <urn:g> { ?s ?p ?o }")


@pytest.mark.integration
def test_a_syntax_error_shows_its_place(server):
    with pytest.raises(QueryError, match="line 2"):
        SparqlServer(server.query_url).query("SELECT *\n{ ?s ?p }")


def test_an_update_is_never_sent():
    with mock_server(lambda received: None) as (address, requests):
        with pytest.raises(QueryError, match="only queries"):
            SparqlServer(address).query(
                "# SELECT\nDELETE { ?s ?p ?o } WHERE { SELECT * { ?s ?p ?o } }"
            )
        assert requests == []


def test_a_chain_too_large_for_virtuoso_says_where_to_ask():
    refusal = 500, {}, b"Virtuoso 42000 Error TN...: Exceeded 100 bytes in transitive temp memory."
    with (
        mock_server(lambda received: refusal) as (url, _),
        pytest.raises(EndpointError, match="ask a store"),
    ):
        SparqlServer(url).ask_plainly("SELECT * { ?s <urn:next>+ ?o }")


def test_the_opener_of_the_calling_program_stays():
    opener = urllib.request.build_opener()
    opener.addheaders = [("X-Program", "mine")]
    urllib.request.install_opener(opener)
    answer = json.dumps({"head": {"vars": []}, "results": {"bindings": []}}).encode()
    try:
        with mock_server(lambda received: (200, JSON, answer)) as (address, requests):
            SparqlServer(address).ask_plainly("SELECT * {}")
            urllib.request.urlopen(address).close()
    finally:
        urllib.request.install_opener(None)
    assert [request.headers.get("X-Program") for request in requests] == [None, "mine"]
