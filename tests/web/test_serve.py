"""`serve` as HTTP and RDF clients meet it."""

import json
import os
import shutil
import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urljoin

import httpx
import lxml.html
import pyoxigraph as ox
import pytest
import rdflib
from rdflib.compare import isomorphic
from rdflib.namespace import DCTERMS
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from SPARQLWrapper import JSON, SPARQLWrapper

from lcigraph.store.embedded import StoreSnapshot
from sites import BREAD, ODD_IDS, SECRET, serving, text_of
from support import EXAMPLE, lcigraph, nquads

BASE = "https://data.example.org/lca/"
RECORD = f"bakery/process/{BREAD}/01.00.000"
COUNT = "SELECT (COUNT(*) AS ?n) { ?p a <https://w3id.org/lcigraph/core#Process> }"
DCAT = rdflib.Namespace("http://www.w3.org/ns/dcat#")
HTML = {"Accept": "text/html"}


@pytest.fixture(scope="module")
def example():
    with serving(EXAMPLE, "--jobs", 1) as server:
        yield server.address


@pytest.mark.integration
def test_rdflib_parses_a_record_from_its_iri(example):
    graph = rdflib.Graph().parse(example + RECORD)
    assert str(graph.value(rdflib.URIRef(example + RECORD), DCTERMS.identifier)) == BREAD
    converted = nquads(EXAMPLE, base=example).decode().splitlines()
    assert len(graph) == len({line for line in converted if line.startswith(f"<{example}{RECORD}")})


@pytest.mark.integration
def test_every_iri_that_is_minted_resolves():
    inputs = [EXAMPLE.parent / name for name in ("iso14048", "spine", "ecospold1", "ecospold2")]
    with serving(*inputs, "--jobs", 1) as server, httpx.Client(trust_env=False) as web:
        quads = ox.parse(nquads(*inputs, base=server.address), ox.RdfFormat.N_QUADS)
        terms = {term.value for quad in quads for term in (quad.subject, quad.object)}
        iris = {term.partition("#")[0] for term in terms if term.startswith(server.address)}
        for accept in "text/html", "text/turtle":
            assert [iri for iri in iris if web.get(iri, headers={"Accept": accept}).is_error] == []
        product = f"{server.address}product/crispbread"
        assert product in iris
        assert "Crispbread baking" in web.get(product, headers=HTML).text
        assert f"core#supplies> <{product}>" in web.get(f"{product}.nt").text


@pytest.mark.integration
def test_sparql_clients(example):
    processes = str(len(list((EXAMPLE / "processes").iterdir())))
    wrapper = SPARQLWrapper(example + "sparql", returnFormat=JSON)
    wrapper.setQuery(COUNT)
    assert wrapper.queryAndConvert()["results"]["bindings"][0]["n"]["value"] == processes
    assert [str(row[0]) for row in SPARQLStore(example + "sparql").query(COUNT)] == [processes]
    if not shutil.which("curl"):
        pytest.skip("needs curl")
    command = ["curl", "-sf", "--noproxy", "*", "--data-urlencode", f"query={COUNT}"]
    answer = json.loads(subprocess.check_output([*command, example + "sparql"]))
    assert answer["results"]["bindings"][0]["n"]["value"] == processes


def test_every_syntax_says_the_same(client):
    graphs = []
    for ending, media_type in {
        "ttl": "text/turtle",
        "jsonld": "application/ld+json",
        "nt": "application/n-triples",
        "rdf": "application/rdf+xml",
    }.items():
        response = client.get(RECORD, headers={"Accept": f"text/html;q=0.5, {media_type}"})
        assert response.headers["Content-Type"].startswith(media_type)
        assert "Accept" in response.headers["Vary"].split(", ")
        assert client.get(f"{RECORD}.{ending}").content == response.content
        graphs.append(rdflib.Graph().parse(data=response.content, format=media_type))
    assert len(graphs[0]) > 100
    assert all(isomorphic(graphs[0], other) for other in graphs[1:])
    assert client.get(RECORD, headers={"Accept": "image/png"}).status_code == 406


def test_every_minted_iri_resolves(client, awkward_store):
    with StoreSnapshot(awkward_store) as store:
        terms = {
            str(term.value) for quad in store.engine for term in quad if hasattr(term, "value")
        }
    paths = {iri.removeprefix(BASE).partition("#")[0] for iri in terms if iri.startswith(BASE)}
    paths = {path for path in paths if "secret" not in path and "batch-" not in path}
    assert {f"bakery/process/{step}/01.00.000" for step in ODD_IDS.values()} < paths
    assert {"bakery", "cas/124-38-9", "flow/lost", "bakery/term/Area/RER"} < paths
    assert any("~2" in path for path in paths)
    for path in paths:
        assert client.get(path, headers=HTML, follow_redirects=True).status_code == 200, path
        data = client.get(path, headers={"Accept": "text/turtle"}).content
        subjects = {quad.subject for quad in ox.parse(data, ox.RdfFormat.TURTLE)}
        assert ox.NamedNode(BASE + path) in subjects, path


def test_the_version_free_iri_leads_to_the_newest_and_lists_the_rest(client):
    response = client.get(f"process/{BREAD}", headers=HTML, follow_redirects=True)
    assert response.history[0].status_code == 303
    assert response.url.path == f"/bakery/process/{BREAD}/01.10.000"
    assert text_of(response.text, "#versions + ul a") == ["01.00.000"]
    assert "newer version: 01.10.000" in text_of(client.get(RECORD).text)[0]
    graph = rdflib.Graph().parse(data=client.get(f"process/{BREAD}.ttl").text)
    data_set = rdflib.URIRef(f"{BASE}process/{BREAD}")
    assert graph.value(data_set, DCAT.hasCurrentVersion).endswith("/01.10.000")
    assert len(set(graph.objects(data_set, DCTERMS.hasVersion))) == 2


@pytest.mark.parametrize("passed_on", ["", "lca/"])
def test_links_stay_under_a_proxys_prefix(client, passed_on):
    """Some proxies take the prefix off, and some pass it on."""
    for path in "", RECORD, "search?q=batch", "sparql", "cas/124-38-9":
        page = lxml.html.fromstring(client.get(passed_on + path, headers=HTML).text)
        links = {urljoin(BASE + path, link) for link in page.xpath("//@href | //@src | //@action")}
        assert all(link.startswith(BASE) for link in links), path
        assert any(link.startswith(f"{BASE}static/site.css") for link in links)
    assert client.get(f"{passed_on}static/site.css").status_code == 200
    for path, target in (f"process/{BREAD}", RECORD[:-9] + "01.10.000"), (RECORD + "/", RECORD):
        location = client.get(passed_on + path).headers["Location"]
        assert urljoin(BASE + path, location) == BASE + target


@pytest.mark.parametrize(
    "path",
    [
        "nothing",
        "process/nothing",
        "cas/1-1-1",
        "static/..%2Fapp.py",
        "%ff%00/%",
        "bakery/process?list=all&page=99",
        "bakery/process?list=all&page=0",
        "bakery/process?list=none&page=2",
        "search?page=x",
    ],
)
def test_what_is_not_there_is_404(client, path):
    assert client.get(path).status_code == 404
    assert text_of(client.get(path, headers=HTML).text, "h1") == ["Not found"]


def test_it_is_read_only(client):
    assert client.put(RECORD, content=b"").status_code == 405
    assert client.post("sparql", data={"update": "DROP ALL"}).status_code == 403
    assert client.head(RECORD).status_code == 200


@pytest.mark.integration
def test_pages_are_served_while_a_runaway_query_is_stopped(awkward_store):
    runaway = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
    with (
        serving("--store", awkward_store, "--public", "--timeout", 2, "--jobs", 1) as server,
        httpx.Client(base_url=server.address, trust_env=False, timeout=60) as client,
        ThreadPoolExecutor(1) as thread,
    ):
        client.get("search?q=bread")  # the first may wait for the index
        query = thread.submit(client.get, "sparql", params={"query": runaway})
        statuses = []
        while not query.done():
            statuses.append(client.get("search?q=bread").status_code)
    assert len(statuses) > 1
    assert set(statuses) == {200}
    assert "time limit" in query.result().text
    assert "Traceback" not in server.said


def test_restricted_and_personal_data_do_not_get_out(client, public_server):
    assert "Held back 1 restricted data set" in public_server.said
    assert '1 with licence type "License fee"' in text_of(client.get("").text)[0]
    assert client.get("bakery/process/secret/01.00.000").status_code == 404
    assert "Nothing was found" in client.get("search", params={"q": SECRET}).text
    for text, is_there in (SECRET, False), ("coop@example.org", False), ("Bread baking", True):
        query = f'ASK {{ ?s ?p ?o FILTER CONTAINS(STR(?o), "{text}") }}'
        assert client.get("sparql", params={"query": query}).json()["boolean"] is is_there


@pytest.mark.integration
def test_on_loopback_restricted_data_is_for_this_machine_only(awkward_store, tmp_path):
    with (
        serving("--store", awkward_store, "--jobs", 1, scratch=tmp_path) as server,
        httpx.Client(base_url=server.address, trust_env=False, timeout=60) as local,
    ):
        for path in "bakery/process/secret/01.00.000", "sparql?query=ASK{}":
            response = local.get(path)
            assert response.status_code == 200
            assert "Access-Control-Allow-Origin" not in response.headers
            assert local.get(path, headers={"Host": "localhost:8000"}).status_code == 200
            for headers in {"Host": "rebound.example"}, {"X-Forwarded-For": "192.0.2.1"}:
                assert local.get(path, headers=headers).status_code == 403
        if os.name == "posix":
            os.kill(server.pid, signal.SIGINT)
            server.join(60)
            assert server.exitcode == 0
            assert list(tmp_path.iterdir()) == []
    assert "Traceback" not in server.said


def test_a_port_in_use_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = lcigraph("serve", EXAMPLE, "--port", taken.getsockname()[1])
    assert done.returncode == 2
    assert "is in use: choose another with --port" in done.stderr
