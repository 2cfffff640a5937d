"""`push` finds where other servers take updates. Mocks of them stand before Oxigraph."""

from dataclasses import replace

import pytest

from lcigraph.remote.graphs import GraphWriter
from lcigraph.remote.http import EndpointError
from servers import mock_server

FUSEKI = {"Fuseki-Request-Id": "1"}
REPOSITORY = "/rdf4j-server/repositories/lca"
OF_RDF4J = REPOSITORY, f"{REPOSITORY}/statements", f"{REPOSITORY}/rdf-graphs/service"
GRAPH = "urn:x:addresses"
STATEMENT = b"<urn:x:a> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <urn:x:B> .\n"


def server_with(addresses, headers, oxigraph):
    def answer(received):
        path, mark, parameters = received.path.partition("?")
        kind = 2 if "graph=" in parameters else int(received.body.startswith(b"update="))
        if path != addresses[kind]:
            return 400 if path in addresses else 404, headers, b"Not here"
        own = ("/query", "/update", "/store")[kind] + mark + parameters
        status, its_headers, body = replace(received, path=own).sent_on(oxigraph)
        return status, its_headers | headers, body

    return mock_server(answer)


@pytest.mark.parametrize(
    ("given", "addresses", "headers"),
    [
        ("/ds/sparql", ("/ds/sparql", "/ds/update", "/ds/data"), FUSEKI),
        ("/ds/query", ("/ds/query", "/ds/update", "/ds/data"), FUSEKI),
        ("/ds", ("/ds", "/ds/update", "/ds/data"), FUSEKI),
        ("/ds", ("/ds", "/ds", None), FUSEKI),
        ("/ds/sparql", ("/ds/sparql", "/ds/update", None), {}),
        ("/other/sparql", ("/other/sparql", "/other/sparql", None), {}),
        (REPOSITORY, OF_RDF4J, {}),
        (OF_RDF4J[1], OF_RDF4J, {}),
        (REPOSITORY, (REPOSITORY, REPOSITORY, None), {}),
    ],
)
def test_the_addresses_are_found(oxigraph, given, addresses, headers):
    with server_with(addresses, headers, oxigraph) as (url, _):
        target = GraphWriter(url + given)
        target.drop(GRAPH)
        target.add(GRAPH, STATEMENT)
        assert target.count_types(GRAPH) == 1
        target.drop(GRAPH)
    assert target.update_url == url + addresses[1]
    assert target.graph_store_url == (addresses[2] and url + addresses[2])


def test_a_refusal_suggests_the_option_and_the_option_is_followed(oxigraph):
    with server_with(("/ds/sparql", "/write", None), {}, oxigraph) as (url, requests):
        with pytest.raises(EndpointError, match=r"(?s)sparql answered 400.*404.*with --update"):
            GraphWriter(f"{url}/ds/sparql").drop(GRAPH)
        requests.clear()
        GraphWriter(f"{url}/ds/sparql", f"{url}/write").drop(GRAPH)
    assert [received.path for received in requests] == ["/ds/sparql", "/write"]
