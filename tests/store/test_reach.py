"""A query over inputs gives the rows that it gives on a store of everything."""

import pytest

import lcigraph
from lcigraph.querying.needed_statements import names_all_it_needs
from lcigraph.querying.sparql import dataset_clauses, form_of, with_prefixes
from support import EXAMPLE

NARROW = [
    "SELECT ?n { ?p a lci:Flow ; lci:name ?n }",
    "SELECT ?t { ?p lci:year 2021 ; rdf:type ?t }",
    "SELECT ?n { [ a lci:Process ; lci:exchange [ iso:direction/skos:notation ?n ] ] }",
    "SELECT ?n { ?p lci:category/skos:broader+/skos:prefLabel ?n }",
    "SELECT ?n { ?p lci:name ?n FILTER NOT EXISTS { ?p a lci:Flow } }",
    "PREFIX : <https://w3id.org/lcigraph/ilcd#> SELECT ?v { ?f :meanValue|:meanAmount ?v }",
    "CONSTRUCT WHERE { ?p lci:year ?y }",
]
WIDE = [
    "SELECT ?t { ?p lci:year 2021 ; a ?t }",
    "SELECT ?p { ?p lci:year 2021 ; a [] }",
    "SELECT ?p { lci:Process ^a ?p }",
    "SELECT ?p { ?p lci:year 2021 ; a/rdfs:label ?n }",
    "SELECT ?q { ?p lci:year 2021 ; ?q ?o }",
    "SELECT ?p { ?p lci:year 2021 FILTER EXISTS { ?p ?q 'FR' } }",
    "SELECT ?o { ?p lci:year 2021 ; !lci:year ?o }",
    "SELECT (COUNT(*) AS ?n) { ?a skos:broader* ?b }",
    "SELECT ?g { GRAPH ?g { } }",
    "BASE <https://w3id.org/lcigraph/> SELECT ?y { ?p <core#year> ?y }",
    "CONSTRUCT WHERE { ?p a ?t }",
    "SELECT ?a { ?c owl:unionOf (?a ?b) }",
    "SELECT ?p { ?p lci:year 2021 ; !^a ?o }",
    "DESCRIBE ?p { ?p lci:year 2021 }",
]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    store = lcigraph.Store(tmp_path_factory.mktemp("store"))
    store.load(EXAMPLE)
    return store


@pytest.mark.parametrize("query", NARROW)
def test_a_narrow_query_needs_only_what_it_names(store, query):
    assert names_all_it_needs(query)
    rows = sorted(map(repr, lcigraph.query(query, EXAMPLE)))
    assert rows
    assert rows == sorted(map(repr, store.query(query)))


@pytest.mark.parametrize("query", WIDE)
def test_a_wide_query_gets_everything(query):
    assert not names_all_it_needs(query)


CORE = "https://w3id.org/lcigraph/core#"
AMOUNTS = "(COUNT(*) AS ?n) {{ ?s {} ?o }}"
# The bakery's four processes have 22 exchanges with an amount.
ODDLY_WRITTEN = [
    f"PREFIX my.p: <{CORE}> SELECT {AMOUNTS.format('my.p:amount')}",
    f"prefix from.x: <{CORE}> select {AMOUNTS.format('from.x:amount')} order by desc(?n)",
    f"PREFIX a·é: <{CORE}> SELECT {AMOUNTS.format('a·é:amount')}",
    f"PREFIX : <{CORE}amount> SELECT {AMOUNTS.format(':')}",
    f"PREFIX lci: <urn:x:> PREFIX # from\n lci: <{CORE}am> SELECT {AMOUNTS.format('lci:ount')}",
    "PREFIX l: <https://w3id.org/lcigraph/> SELECT " + AMOUNTS.format("l:core\\#amount"),
    f"base <{CORE[:-1]}> prefix c: <#> SELECT {AMOUNTS.format('c:amount')}",
    "SELECT " + AMOUNTS.format(f"<{CORE}\\u0061mount>"),
    'SELECT (COUNT(*) AS ?n) { BIND ("# FROM"@from AS ?x·from) ?s lci:amount ?o }',
    "SELECT (COUNT(*) AS ?n) { ?s (lci:amount|lci:no\\'such) ?o }",
    "# Reads: process\n"
    "SELECT (COUNT(*) AS ?n) { ?s ?p ?o FILTER (STRENDS(STR(?p), 'core#amount')) }",
    "# Parameter: most (integer = 9999) Any.\n"
    "SELECT (COUNT(*) AS ?n) { ?s lci:amount ?o FILTER (?o<$most&&?o>-1) }",
]


@pytest.mark.parametrize("query", ODDLY_WRITTEN, ids=range(len(ODDLY_WRITTEN)))
def test_how_a_query_is_written_makes_no_difference(store, query):
    for answer in lcigraph.query(query, EXAMPLE / "processes"), store.query(query):
        assert [row["n"] for row in answer] == [22]


def test_a_comment_inside_a_string_is_text(store):
    text = "a\n# Include: reference-flow\nb"
    assert [row["x"] for row in store.query(f'SELECT ("""{text}""" AS ?x) {{}}')] == [text]


def test_an_order_by_a_variable_that_only_seems_to_be_a_column(store):
    query = "SELECT ?y (EXISTS { BIND (1 AS ?k) } AS ?e) { VALUES (?y ?k) { (1 9) (2 8) (3 9.5) } }"
    assert [row["y"] for row in store.query(f"{query} ORDER BY ?k")] == [2, 1, 3]


def test_a_query_for_a_server_is_wrapped_whatever_its_prefixes():
    query = (
        "PREFIX select.from: <urn:x:> select ?s from select.from:g { ?s lci:name 'FROM <x>'@from }"
    )
    assert [query[clause] for clause in dataset_clauses(query)] == ["from select.from:g"]
    assert form_of(query).start() == query.index("select ?s")
    assert with_prefixes(query) == f"PREFIX lci: <{CORE}> {query}"
