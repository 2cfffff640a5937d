"""The `query` command: parameters, messages, refusals and the forms of results."""

import csv
import io
import json

import pyoxigraph as ox
import pytest
from rich.cells import cell_len

from lcigraph.export.spreadsheet import safe_cell
from lcigraph.querying.library import find_query, library
from lcigraph.querying.ontology import spelling_hints
from lcigraph.querying.results import Results
from lcigraph.querying.sparql import QueryError, check_syntax_and_no_service
from lcigraph.querying.table import write_table
from lcigraph.querying.writers import WRITERS
from lcigraph.store.embedded import StoreSnapshot
from servers import mock_server
from stores import BREAD, ask, load
from support import EXAMPLE, lcigraph


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return load(tmp_path_factory.mktemp("store"), EXAMPLE)


def written(form, columns, *rows):
    terms = [tuple(None if cell is None else ox.Literal(cell) for cell in row) for row in rows]
    WRITERS[form](Results(columns, terms), stream := io.StringIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    "value", ['") } #', "a\\", "\\u0022", "$other", "line\nbreak", "'''", "电力", "SERVICE <x> {}"]
)
def test_a_parameter_stays_one_term(value, store):
    text = '# Parameter: text (text)\nSELECT ?a ?b { BIND ($text AS ?a) BIND ("$text" AS ?b) }'
    assert ask(store, text, text=value) == [{"a": value, "b": "$text"}]


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("impacts", {}, "impacts needs --param method=… .*query methods"),
        ("impacts", {"method": " "}, "needs --param method"),
        ("impacts", {"methd": "x"}, "no parameter 'methd'. Did you mean method"),
        ("processes", {"year": "last"}, "year must be a whole number"),
        ("expired", {"on": "03/04/2020"}, "on must be a date"),
        ("procesess", {}, "no query named 'procesess'. Did you mean processes"),
        ("mine.rq", {}, "mine.rq: there is no such file"),
        ("# Parameter: x (colour)\nASK {}", {}, "one of these types: text"),
    ],
)
def test_a_wrong_call_says_what_would_be_right(name, values, message):
    with pytest.raises(QueryError, match=message):
        find_query(name).bind(values)


def test_a_syntax_error_shows_its_place(tmp_path):
    done = lcigraph("query", "SELECT *\nWHERE { ?s lci:name ?o ) }", EXAMPLE)
    assert done.returncode == 2
    assert "line 2, column 2" in done.stderr and "\n  WHERE { ?s lci:name ?o ) }\n" in done.stderr
    with pytest.raises(QueryError, match="column 15: the prefix ico: is not declared"):
        check_syntax_and_no_service("SELECT * { ?s ico:name ?o }")
    with pytest.raises(QueryError, match="this is an update"):
        check_syntax_and_no_service("DELETE WHERE { ?s ?p ?o }")


def test_a_misspelt_term_gets_a_hint(store):
    done = lcigraph("query", "SELECT * { ?s iso:recievingEnvironment ?o }", "--store", store)
    assert done.returncode == 0 and done.stdout == ""
    assert "Did you mean iso:receivingEnvironment?" in done.stderr
    assert "Nothing was found" in done.stderr
    assert spelling_hints('ASK { ?s lci:name "lci:nmae" } # iso:nmae') == []
    assert [hint for query in library().values() for hint in spelling_hints(query.text)] == []


@pytest.mark.parametrize(
    "text",
    [
        "ASK { SERVICE <URL> { ?s ?p ?o } }",
        "ASK { sErViCe SILENT <URL> { ?s ?p ?o } }",
        'ASK { BIND ("#" AS ?a) SERVICE # "\n <URL> { ?s ?p ?o } }',
        "PREFIX : <URL> ASK { FILTER(1<2)SERVICE:x#>\n{ ?s ?p ?o } }",
        "PREFIX : <URL> ASK { ?s ?p 1SERVICE:x { ?s ?p ?o } }",
        "ASK { \\u0053ERVICE <URL> { ?s ?p ?o } }",
        "ASK { FILTER EXISTS { SERVICE <URL> { ?s ?p ?o } } }",
    ],
)
def test_service_is_refused_and_nothing_is_fetched(text, store):
    with mock_server(lambda request: (500, {}, b"")) as (address, requests):
        with StoreSnapshot(store) as opened, pytest.raises(QueryError):
            list(opened.query(text.replace("URL", address + "/")))
        assert not requests


def test_the_word_service_is_harmless_elsewhere(store):
    text = 'SELECT ?service { BIND ("SERVICE <a> {}" AS ?service) } # service'
    assert ask(store, text) == [{"service": "SERVICE <a> {}"}]


def test_from_limits_a_query_to_its_graphs(store):
    assert ask(store, "ASK { ?s a owl:Class }") == [{"answer": True}]
    text = "ASK FROM <https://example.org/lci/bakery> { ?s a owl:Class }"
    assert ask(store, text) == [{"answer": False}]


def test_a_file_as_windows_saves_it_runs_over_inputs(tmp_path):
    text = "# Crème\r\nSELECT ?flows { { SELECT (COUNT(*) AS ?flows) { ?s a lci:Flow } } }\r\n"
    (path := tmp_path / "mine.rq").write_bytes(text.encode("utf-16"))
    assert lcigraph("query", path, EXAMPLE, "--format", "csv").stdout == "flows\n13\n"


def test_the_list_shows_every_query_and_one_in_full():
    listed = lcigraph("query", "--list").stdout
    assert all(f"{name} " in listed and found.title in listed for name, found in library().items())
    assert lcigraph("query", "impacts", "--list").stdout == library()["impacts"].text


def test_construct_gives_turtle_and_select_does_not(store):
    done = lcigraph("query", "CONSTRUCT WHERE { ?s lci:amount ?o }", "--store", store)
    assert len(list(ox.parse(done.stdout, ox.RdfFormat.TURTLE))) == 22  # and one is void
    assert "6.5e-06" in done.stdout
    refused = lcigraph("query", "processes", "--store", store, "--format", "turtle")
    assert refused.returncode == 2 and "only CONSTRUCT and DESCRIBE" in refused.stderr


def test_csv_is_safe_and_numbers_stay_numbers():
    cells = "=1+1", " @SUM(A1)", "-2,4-D", "a\r=1", -1.5e-12, 100.0, "-3", None
    (_, row) = csv.reader(io.StringIO(written("csv", tuple("abcdefgh"), cells)))
    assert row == ["'=1+1", "' @SUM(A1)", "'-2,4-D", "a\n=1", "-1.5e-12", "100", "-3", ""]
    assert safe_cell("+cmd|x") == "'+cmd|x" and safe_cell("\t=1") == "'\t=1"


def test_json_is_the_standard_form():
    text = written("json", ("name", "amount"), ("电", 1.5e-12), ("b", None))
    assert json.loads(text)["results"]["bindings"][0]["amount"]["value"] == "1.5e-12"
    assert list(Results.of(ox.parse_query_results(text, ox.QueryResultsFormat.JSON))) == [
        {"name": "电", "amount": 1.5e-12},
        {"name": "b", "amount": None},
    ]


@pytest.mark.parametrize("width", [52, 80, 120])
def test_a_table_fits_the_terminal_and_breaks_no_id(width):
    name = "\x1b[2J" + "电力生产，燃煤 " * 12
    row = ox.Literal(BREAD), ox.Literal(name), ox.Literal(0.5), ox.NamedNode("http://a/" + "b" * 90)
    stream = io.StringIO()
    write_table(Results(("process_id", "name", "value", "process"), [row]), stream, width)
    table, _, note = stream.getvalue().partition("\n\n")
    assert max(map(cell_len, table.splitlines())) <= width
    assert "\x1b" not in table and "process." in note
    assert BREAD in table and table.count("电") == 12 and "0.5" in table
