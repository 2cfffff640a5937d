import base64
import shutil
from urllib.parse import unquote_plus

import pytest

from lcigraph.lift.settings import Settings
from lcigraph.model.namespaces import LCI
from lcigraph.remote import http
from lcigraph.remote import push as sending
from lcigraph.remote.endpoint import SparqlServer
from lcigraph.remote.graphs import GraphWriter
from lcigraph.remote.http import EndpointError
from lcigraph.run import Run
from servers import free_ports, mock_server, running_virtuoso
from support import EXAMPLE, lcigraph, nquads

BASE = "https://example.org/lci/"
ELECTRICITY = "processes/95ad086a-cbeb-5c15-aecb-a51bf8dbd4bb.xml"
JSON = {"Content-Type": "application/sparql-results+json"}
NO_ROWS = 200, JSON, b'{"head": {"vars": ["g"]}, "results": {"bindings": []}}'


@pytest.fixture(autouse=True)
def _quickly(monkeypatch):
    monkeypatch.setattr(http, "PAUSES", (0, 0, 0))
    monkeypatch.setattr(sending, "CHUNK_BYTES", 100_000)
    # test_library_everywhere.py pushes the real ontology.
    monkeypatch.setattr(sending, "_ontology", lambda: b"<urn:term> <urn:p> <urn:o> .\n")


@pytest.fixture(params=["virtuoso", "oxigraph"])
def server(request, monkeypatch):
    found = request.getfixturevalue(request.param)
    for name, value in found.credentials.items():
        monkeypatch.setenv(name, value)
    return found


def push(folder, target):
    with Run([folder], Settings(collection="pushed")) as run:
        return sending.push(sending.pieces_of_run(run, target.endpoint), target)


def ask(server, query):
    return [tuple(row.values()) for row in SparqlServer(server.query_url).ask_plainly(query)]


def count(server, pattern="?s ?p ?o", graph="pushed"):
    return ask(server, f"SELECT (COUNT(*) AS ?n) {{ GRAPH <{BASE}{graph}> {{ {pattern} }} }}")[0][0]


def processes(server, graph="pushed"):
    return count(server, f"?s a <{LCI}Process>", graph)


def staging_graphs(server):
    graphs = ask(server, "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }")
    return [graph for (graph,) in graphs if "staging" in graph]


@pytest.mark.parametrize("by_update", [False, True])
@pytest.mark.integration
def test_a_push_replaces_and_doubles_nothing(server, bakery, by_update):
    target = GraphWriter(server.query_url)
    if by_update:
        target = GraphWriter(server.query_url, update=target.update_url)
    assert bool(target.graph_store_url) != by_update
    statements = len(set(nquads(EXAMPLE).splitlines()))
    for _ in range(2):
        assert push(EXAMPLE, target) == {BASE + "pushed": statements}
        assert count(server) == statements

    text = 'C:\\users\\u0041 "面包" é } 😀\nline'
    file = bakery / ELECTRICITY
    file.write_text(file.read_text("utf-8").replace("To show how lcigraph works.", text), "utf-8")
    push(file, target)
    assert processes(server) == 1
    found = SparqlServer(server.query_url).query(
        f"SELECT ?text FROM <{BASE}pushed> {{ ?part iso:intendedApplication ?text }}"
    )
    assert list(found) == [{"text": text}]
    assert staging_graphs(server) == []


@pytest.mark.parametrize("server", ["virtuoso"], indirect=True)
@pytest.mark.integration
def test_the_command_pushes_a_store_and_holds_back(server, bakery, tmp_path):
    file = bakery / ELECTRICITY
    xml = file.read_text("utf-8").replace("Free of charge for all users and uses", "License fee")
    file.write_text(xml, "utf-8")
    lcigraph("load", bakery, "--collection", "pushed", "--store", tmp_path / "store")
    options = "--store", tmp_path / "store", "--endpoint", server.query_url
    done = lcigraph("push", *options, "--without-personal-data")
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
    assert "Held back 1 restricted data set" in done.stderr
    assert (processes(server), count(server, '?s ?p "coop@example.org"')) == (3, 0)

    options = bakery, "--collection", "pushed", "--endpoint", server.query_url
    assert lcigraph("push", *options, "--include-restricted").returncode == 0
    assert (processes(server), count(server, '?s ?p "coop@example.org"')) == (4, 1)


@pytest.mark.integration
def test_a_collection_beyond_virtuosos_transaction_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(sending, "CHUNK_BYTES", 5000)
    with running_virtuoso(tmp_path, transaction_bytes=30_000) as small:
        for name, value in small.credentials.items():
            monkeypatch.setenv(name, value)
        target = GraphWriter(small.query_url)
        for _ in range(2):
            (statements,) = push(EXAMPLE, target).values()
            assert "checkpoint" in target.endpoint.warnings.pop()
            assert (count(small), processes(small), staging_graphs(small)) == (statements, 4, [])
        target.drop(BASE + "pushed")
        assert count(small) == 0


@pytest.fixture
def through(oxigraph):
    """Pushes four processes over one, by way of a proxy that may answer in the server's place."""
    push(EXAMPLE / ELECTRICITY, GraphWriter(oxigraph.query_url))

    def through(meddle):
        with mock_server(meddle) as (address, requests):
            push(EXAMPLE, GraphWriter(f"{address}/query", graph_store=f"{address}/store"))
        return requests

    return through


def is_data(received):
    return received.path.startswith("/store")


def is_swap(received):
    return received.body.startswith(b"update=MOVE") and b"pushed" in received.body


def test_passing_faults_are_retried(through, oxigraph):
    faults = [(503, {}, b""), None, "lost answer", "", (429, {"Retry-After": "0"}, b"")]

    def meddle(received):
        fault = faults.pop(0) if is_data(received) and faults else ""
        if isinstance(fault, str):
            answer = received.sent_on(oxigraph)
            return None if fault else answer
        return fault

    requests = through(meddle)
    assert (faults, processes(oxigraph)) == ([], 4)
    sizes = [len(received.body) for received in requests if is_data(received)]
    assert len(sizes) > 6 and max(sizes) < 110_000


def test_a_chunk_that_is_too_large_is_halved(through, oxigraph):
    through(lambda r: (413, {}, b"") if len(r.body) > 40_000 else r.sent_on(oxigraph))
    assert processes(oxigraph) == 4


@pytest.mark.parametrize(
    ("fault", "words"), [((500, {}, b"Disk full"), "Disk full"), ((204, {}, b""), "has not kept")]
)
def test_a_failed_push_leaves_the_old_collection(through, oxigraph, fault, words):
    before, chunks, seen_meanwhile = count(oxigraph), [], []

    def meddle(received):
        chunks.extend(filter(is_data, [received]))
        if is_data(received) and len(chunks) > 3:
            query = 'SELECT ?p { ?p a lci:Record ; lci:collection "pushed" }'
            seen_meanwhile.append(len(list(SparqlServer(oxigraph.query_url).query(query))))
            return fault
        return received.sent_on(oxigraph)

    with pytest.raises(EndpointError, match=f"(?s){words}.*as they were"):
        through(meddle)
    assert set(seen_meanwhile) == {1}
    assert (count(oxigraph), processes(oxigraph), staging_graphs(oxigraph)) == (before, 1, [])


def test_a_swap_beyond_virtuosos_time_limit_names_the_setting(through, oxigraph):
    late = 500, {}, b"Virtuoso S1T00 Error SR171: Transaction timed out"
    with pytest.raises(EndpointError, match=r"raise MaxQueryExecutionTime.*\n.*as they were"):
        through(lambda received: late if is_swap(received) else received.sent_on(oxigraph))
    assert (processes(oxigraph), staging_graphs(oxigraph)) == (1, [])


def test_a_swap_whose_answer_is_lost_is_not_repeated(through, oxigraph):
    def meddle(received):
        answer = received.sent_on(oxigraph)
        return (504, {}, b"") if is_swap(received) else answer

    assert sum(map(is_swap, through(meddle))) == 1
    assert processes(oxigraph) == 4


def test_the_next_push_clears_what_a_broken_one_left(through, oxigraph):
    with pytest.raises(EndpointError, match="Push again"):
        through(lambda received: None if is_swap(received) else received.sent_on(oxigraph))
    assert processes(oxigraph) == len(staging_graphs(oxigraph)) == 1
    push(EXAMPLE / ELECTRICITY, GraphWriter(oxigraph.query_url))
    assert (processes(oxigraph), staging_graphs(oxigraph)) == (1, [])


def test_an_emptied_folder_is_named_if_the_server_keeps_its_collection(oxigraph, tmp_path):
    kept, emptied = tmp_path / "pushed", tmp_path / "emptied"
    for folder in kept, emptied:
        folder.mkdir()
        shutil.copy(EXAMPLE / ELECTRICITY, folder)
    command = "push", kept, emptied, "--endpoint", oxigraph.query_url
    assert lcigraph(*command).returncode == 0
    next(emptied.iterdir()).unlink()
    again = lcigraph(*command)
    GraphWriter(oxigraph.query_url).drop(f"{BASE}emptied")
    assert again.returncode == 1
    assert f"gave no data set for {BASE}emptied, which stays as it was" in again.stderr


def test_a_wrong_password_is_explained_and_not_shown(virtuoso, monkeypatch):
    monkeypatch.setenv("LCIGRAPH_USER", "dba")
    monkeypatch.setenv("LCIGRAPH_PASSWORD", "not-the-password")
    done = lcigraph("push", EXAMPLE, "--endpoint", virtuoso.query_url)
    assert done.returncode == 2
    assert "Check LCIGRAPH_USER and LCIGRAPH_PASSWORD" in done.stderr
    assert "not-the-password" not in done.stderr


def test_a_password_is_sent_only_when_asked_for(monkeypatch):
    monkeypatch.setenv("LCIGRAPH_USER", "keeper")
    monkeypatch.setenv("LCIGRAPH_PASSWORD", "pässword")
    challenge = 401, {"WWW-Authenticate": 'Basic realm="data"'}, b""
    with mock_server(lambda r: NO_ROWS if "Authorization" in r.headers else challenge) as mock:
        assert SparqlServer(mock[0]).graphs == {}
    expected = "Basic " + base64.b64encode("keeper:pässword".encode()).decode()
    assert [received.headers.get("Authorization") for received in mock[1]] == [None, expected]


def test_a_token_is_not_repeated_in_a_message(monkeypatch):
    monkeypatch.setenv("LCIGRAPH_TOKEN", "s3cret")
    with mock_server(lambda r: (403, {}, r.headers["Authorization"].encode())) as (url, requests):
        done = lcigraph("query", "processes", "--endpoint", url + "/sparql?key=s3cret")
    assert requests[0].headers["Authorization"] == "Bearer s3cret"
    assert (done.returncode, "s3cret" in done.stderr, "403" in done.stderr) == (2, False, True)


def test_redirects_are_followed_on_the_same_server_only(monkeypatch):
    monkeypatch.setenv("LCIGRAPH_TOKEN", "s3cret")
    with mock_server(lambda received: NO_ROWS) as (elsewhere, strays):
        moved = {
            "/old": (301, {"Location": "/new"}, b""),
            "/away": (307, {"Location": elsewhere}, b""),
        }
        with mock_server(lambda received: moved.get(received.path, NO_ROWS)) as (url, requests):
            assert SparqlServer(url + "/old").graphs == {}
            assert "SELECT" in unquote_plus(requests[1].body.decode())
            with pytest.raises(EndpointError, match="redirects to another server"):
                GraphWriter(url + "/away")
    assert strays == []


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("file:///data.nt", "a URL such as"),
        ("example.org/sparql", "a URL such as"),
        ("http://127.0.0.1:port/", "a URL such as"),
        ("http://keeper:s3cret@127.0.0.1:{port}/sparql", "set LCIGRAPH_USER"),
        ("http://127.0.0.1:{port}/sparql", "no whole answer"),
    ],
)
def test_addresses_that_cannot_work(url, words):
    with pytest.raises(EndpointError, match=words) as caught:
        GraphWriter(url.format(port=free_ports(1)[0]))
    assert "s3cret" not in str(caught.value)
