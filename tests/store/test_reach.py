"""A query over inputs gives the rows that it gives on a store of everything."""

import pytest

import lcigraph
from lcigraph.querying.reach import names_all_it_needs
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
