"""A server's verdicts are for all that it holds, whenever and however that got there."""

import pytest

import lcigraph
from lcigraph.model.namespaces import DERIVED_GRAPH, LCI, SKOS, STANDARD
from lcigraph.model.ntriples import TYPE, with_terms
from lcigraph.querying.ontology import ONTOLOGY_GRAPH, ontology_ntriples
from lcigraph.remote import endpoint
from lcigraph.remote.graphs import GraphWriter
from servers import running_oxigraph, running_virtuoso
from stores import CLIMATE
from support import EXAMPLE, ROOT, nquads

POWER = EXAMPLE.parent / "power"
PLACES = ROOT / "tests" / "cases" / "numbers" / "process-location-factor" / "in"
REGIONAL = {"method": "Scarcity", "regional": True}
ASKED = [
    ("impacts", {"method": CLIMATE}),
    ("contributions", {"method": CLIMATE, "process": "Electricity, from oil"}),
    ("matches", {"method": CLIMATE}),
    ("uncharacterised", {"method": CLIMATE}),
    (ROOT / "examples" / "impact.rq", {"method": CLIMATE}),
    ("impacts", REGIONAL),
    ("contributions", REGIONAL | {"process": "Field, place on the process"}),
]
_MARK_OF_THE_RULE = f"<{LCI}regionalVerdict> {TYPE} <{STANDARD['owl']}ObjectProperty> .\n".encode()
pytestmark = pytest.mark.integration


def needed_terms():
    """The whole ontology takes longer to push than all else."""
    return with_terms(ontology_ntriples(), {f"<{SKOS}notation>".encode()}) + _MARK_OF_THE_RULE


def answers(ask):
    """Engines add in different orders, and sort empty cells differently."""
    return [
        sorted(
            str([f"{cell:.12g}" if isinstance(cell, float) else cell for cell in row.values()])
            for row in ask(name, values)
        )
        for name, values in ASKED
    ]


@pytest.fixture(scope="module")
def from_files():
    found = answers(lambda name, values: lcigraph.query(name, [EXAMPLE, POWER, PLACES], values))
    assert all(found)
    return found


@pytest.fixture(scope="module", params=[running_virtuoso, running_oxigraph])
def url(request, tmp_path_factory):
    """Of a server that got the method first, and other processes later."""
    with request.param(tmp_path_factory.mktemp("server")) as server:
        with pytest.MonkeyPatch.context() as patch:
            for name, value in server.credentials.items():
                patch.setenv(name, value)
            patch.setattr(endpoint, "_ROWS_IN_A_PAGE", 20)
            patch.setattr("lcigraph.remote.push._ontology", needed_terms)
            lcigraph.push(PLACES, server.query_url)
            lcigraph.push(EXAMPLE, server.query_url)
            lcigraph.push(POWER, server.query_url)
            target = GraphWriter(server.query_url)
        yield server.query_url, target


@pytest.mark.filterwarnings("error::lcigraph.InputWarning")
def test_verdicts_from_push_and_from_here(url, from_files):
    address, target = url
    server = lcigraph.Endpoint(address)
    assert answers(server.query) == from_files

    target.drop(DERIVED_GRAPH)
    with pytest.warns(lcigraph.InputWarning, match="no current verdicts"):
        assert answers(server.query) == from_files
    with pytest.raises(lcigraph.LcigraphError, match="push any collection again"):
        server.query("SELECT * { ?kind lci:verdict ?verdict . ?verdict ?property ?value }")


def test_outdated_verdicts_are_noticed(tmp_path):
    def is_current():
        return endpoint.SparqlServer(server.query_url).has_verdicts()

    with running_oxigraph(tmp_path) as server:
        lcigraph.push(POWER, server.query_url)
        assert is_current()
        target, more = GraphWriter(server.query_url), "https://example.org/lci/more"
        statements = nquads(POWER, collection="more").replace(f" <{more}> .\n".encode(), b" .\n")
        target.add(more, statements)
        assert not is_current()
        target.drop(more)
        assert is_current()
        target.drop(ONTOLOGY_GRAPH)  # as an earlier lcigraph does, to push one without verdicts
        assert not is_current()
        # An earlier rule's verdicts serve a query whose needs cannot be fetched.
        target.add(ONTOLOGY_GRAPH, f"<{LCI}Verdict> {TYPE} <{STANDARD['owl']}Class> .\n".encode())
        assert not is_current()
        with pytest.warns(lcigraph.InputWarning, match="those of an earlier lcigraph"):
            lcigraph.Endpoint(server.query_url).query("SELECT * { ?kind lci:verdict [ ?p ?o ] }")
