"""Places, coined terms, and links to the world outside."""

import csv

import pytest
from rdflib import SKOS, URIRef

import lcigraph
from lcigraph.lift.enrich.concepts import dois_in
from lcigraph.match.places import places_of, region_of_countries
from lcigraph.model.codes import code_lists
from ontologies import ISO, ontology
from support import EXAMPLE, edited, reference

EXAMPLES = [
    EXAMPLE.parent / name for name in ("bakery", "power", "ecospold1", "ecospold2", "spine")
]


@pytest.mark.parametrize(
    ("code", "places"),
    [
        ("HF-AH-CN", "CN-AH-HF CN-AH CN EAS UN-ASIA RAS GLO"),
        ("SAX-CN", "CN-SN CN EAS UN-ASIA RAS GLO"),
        ("cn-sn", "CN-SN CN EAS UN-ASIA RAS GLO"),
        ("IN-CH", "IN-CH IN UN-ASIA RAS GLO"),
        ("ES-CN", "ES-CN ES RER GLO"),
        ("US-Eastern grid", "US RNA RAM GLO"),
        ("UN-EUROPE", "RER GLO"),
        ("Europe without Switzerland", ""),
        ("", ""),
    ],
)
def test_a_place_lies_in_its_country_and_regions(code, places):
    assert places_of(code) == tuple(places.split())


def test_each_country_is_in_one_region():
    listed = [
        c for code in code_lists("core")["Region"].codes for c in code.row["countries"].split()
    ]
    countries = [code.value for code in code_lists("iso14048")["Area"].codes]
    assert sorted(listed) == sorted(region_of_countries()) == sorted(countries)


@pytest.mark.parametrize(
    ("location", "found"), [("cn", ["CN-SD"]), ("RNA", ["US-WY"]), ("GLO", [])]
)
def test_one_filter_finds_what_lies_inside(location, found):
    rows = lcigraph.query("processes", EXAMPLES[1], {"location": location})
    assert [row["location"] for row in rows] == found


def test_two_lists_have_one_concept_for_a_province(tmp_path):
    other = edited(EXAMPLES[1], tmp_path, "CN-SD", "SD-CN").rename(tmp_path / "other")
    query = """SELECT DISTINCT ?place ?wider { ?process lci:within iso:Area_CN ; lci:place ?place ;
        iso:process/iso:processDescription/iso:validGeography/iso:areaName/skos:exactMatch ?place .
        ?place skos:broader ?wider }"""
    rows = lcigraph.query(query, [EXAMPLES[1], other])
    assert rows == [{"place": "https://example.org/lci/place/CN-SD", "wider": str(ISO.Area_CN)}]


def test_countries_link_to_geonames_and_the_eu():
    with reference("data/iso3166-geonames.csv").open(encoding="utf-8") as file:
        theirs = {row["iso2"]: row for row in csv.DictReader(file)}
    for code in code_lists("iso14048")["Area"].codes:
        row = theirs[code.value]
        assert set(map(str, ontology().objects(URIRef(code.iri), SKOS.exactMatch))) == {
            f"https://sws.geonames.org/{row['geonameid']}/",
            f"http://publications.europa.eu/resource/authority/country/{row['iso3']}",
        }


def test_every_concept_is_in_a_scheme():
    query = """SELECT ?concept { ?concept a skos:Concept
        FILTER NOT EXISTS { ?concept skos:inScheme ?scheme . ?scheme a skos:ConceptScheme } }"""
    assert lcigraph.query(query, EXAMPLES) == []


def test_a_coined_term_is_one_in_all_collections():
    query = """SELECT ?shared (COUNT(DISTINCT ?own) AS ?collections) {
        [] iso:amountName ?own . ?own skos:notation "Log-normal" ; skos:exactMatch ?shared
    } GROUP BY ?shared"""
    (row,) = lcigraph.query(query, EXAMPLES)
    assert row["collections"] > 1
    assert (URIRef(row["shared"]), SKOS.definition, None) in ontology()


def test_a_substance_links_to_its_number():
    query = "SELECT DISTINCT ?out { [] lci:substance/skos:exactMatch ?out }"
    found = {row["out"] for row in lcigraph.query(query, EXAMPLES[1])}
    numbers = "124-38-9", "74-82-8", "10024-97-2"
    assert found == {f"https://identifiers.org/cas:{number}" for number in numbers}


@pytest.mark.parametrize(
    ("text", "doi"),
    [
        ("Journal 12, 3-4. doi:10.1000/ABC.12.", "10.1000/abc.12"),
        ("(https://doi.org/10.1000/S0959(02)00-8).", "10.1000/s0959(02)00-8"),
        ("见10.1000/j.x.2020.01。", "10.1000/j.x.2020.01"),
        ("https://example.org/doi/10.1000%2Fx1/full", "10.1000/x1"),
        ("Version 10.2/3", ""),
    ],
)
def test_dois(text, doi):
    assert dois_in(text) == [f"https://doi.org/{doi}"] * bool(doi)


def test_a_source_links_to_its_doi(tmp_path):
    folder = edited(EXAMPLE, tmp_path, "</sourceCitation>", " doi:10.1000/182</sourceCitation>")
    rows = lcigraph.query("SELECT ?doi { ?source a lci:Source ; lci:doi ?doi }", folder)
    assert rows == [{"doi": "https://doi.org/10.1000/182"}]
