"""What data portals, HTTP clients, XML parsers and spreadsheets expect of a site."""

import csv
import io

import httpx
import pyshacl
import pytest
import rdflib
from rdflib.namespace import DCTERMS, FOAF, RDF, SKOS

from sites import serving
from support import ROOT, lcigraph, reference

WITH_A_CONTROL = ROOT / "tests" / "cases" / "reading" / "control-chars-xml" / "db"
DCAT = rdflib.Namespace("http://www.w3.org/ns/dcat#")
SPDX = rdflib.Namespace("http://spdx.org/rdf/terms#")
MANDATORY = {  # in DCAT-AP 3.0.0
    DCAT.Catalog: (DCTERMS.title, DCTERMS.description, DCTERMS.publisher),
    DCAT.Dataset: (DCTERMS.title, DCTERMS.description),
    DCAT.Distribution: (DCAT.accessURL,),
    DCAT.DataService: (DCTERMS.title, DCAT.endpointURL),
    FOAF.Agent: (FOAF.name,),
    SKOS.Concept: (SKOS.prefLabel,),
    SKOS.ConceptScheme: (DCTERMS.title,),
    SPDX.Checksum: (SPDX.algorithm, SPDX.checksumValue),
}


@pytest.fixture(scope="module")
def web():
    with (
        serving(WITH_A_CONTROL, "--jobs", 1, "--publisher", "Us", "--result-limit", 0.01) as server,
        httpx.Client(base_url=server.address, trust_env=False, timeout=60) as opened,
    ):
        yield opened


@pytest.mark.integration
def test_the_catalogue_has_what_dcat_ap_requires(published, web):
    static = rdflib.Graph().parse(published[0] / "index.ttl")
    served = rdflib.Graph().parse(data=web.get("index.ttl").text)
    for graph, own in (static, DCAT.Distribution), (served, DCAT.DataService):
        assert {DCAT.Catalog, DCAT.Dataset, FOAF.Agent, own} < set(graph.objects(None, RDF.type))
        assert not [
            (subject, name)
            for kind, names in MANDATORY.items()
            for subject in graph.subjects(RDF.type, kind)
            for name in names
            if (subject, name, None) not in graph
        ]
    licence = rdflib.URIRef("https://example.org/licence")
    assert (licence, RDF.type, DCTERMS.LicenseDocument) in static


@pytest.mark.integration
def test_the_catalogue_passes_the_shapes_of_dcat_ap(published, web):
    shapes = rdflib.Graph().parse(reference("schemas/dcat-ap-3.0.1-shapes.ttl"))
    catalogues = [
        (published[0] / name).read_text("utf-8") for name in ("index.ttl", "bakery/index.ttl")
    ]
    for turtle in *catalogues, web.get("index.ttl").text, web.get("db.ttl").text:
        graph = rdflib.Graph().parse(data=turtle)
        conforms, _, findings = pyshacl.validate(graph, shacl_graph=shapes)
        assert conforms, findings
        graph.remove((None, DCTERMS.title, None))
        assert not pyshacl.validate(graph, shacl_graph=shapes)[0]


def test_a_missing_publisher_gets_a_warning(published, public_server, tmp_path):
    done = lcigraph(
        "publish", WITH_A_CONTROL, "--base", "https://example.org/", "-o", tmp_path, "--jobs", 1
    )
    assert "add --publisher" in done.stderr and "add --publisher" in public_server.said
    assert "add --publisher" not in published[1]


@pytest.mark.parametrize(
    ("coding", "headers"),
    [
        ("gzip", ["gzip", "GZip", "x-gzip", "*", "br, gzip ; Q=0.5", "gzip, *;q=0"]),
        (None, ["", "gzip;q=0", "gzip; q=0.000, *", "*;q=0", "notgzip", "gzip;q=0.5, identity"]),
    ],
)
@pytest.mark.integration
def test_gzip_goes_only_to_those_who_take_it(web, coding, headers):
    for header in headers:
        answer = web.get("", headers={"Accept-Encoding": header})
        assert answer.headers.get("Content-Encoding") == coding, header


@pytest.mark.parametrize("form", ["SELECT ?n", "CONSTRUCT { <urn:a> lci:name ?n }"])
@pytest.mark.integration
def test_xml_results_name_a_character_that_xml_forbids(web, form):
    query = form + " { [] a lci:Process ; lci:name ?n }"
    answer = web.get("sparql", params={"query": query, "format": "xml"})
    assert (answer.status_code, "U+000B" in answer.text) == (406, True)
    assert "Rye\\u000b" in web.get("sparql", params={"query": query}).text.replace("0B", "0b")


@pytest.mark.integration
def test_so_does_a_record(web):
    answer = web.get("db/process/1/unversioned.rdf")
    assert (answer.status_code, "U+000B" in answer.text) == (406, True)


@pytest.mark.parametrize("name", ["xml", "csv"])
@pytest.mark.parametrize("form", ["SELECT *", "CONSTRUCT WHERE"])
@pytest.mark.integration
def test_the_size_limit_holds_through_those_checks(web, form, name):
    answer = web.get("sparql", params={"query": form + " { ?s a ?class }", "format": name})
    assert (answer.status_code, "size limit" in answer.text) == (503, True)


@pytest.mark.integration
def test_csv_is_guarded_for_spreadsheets_and_exact_for_programs(web):
    query = r"""SELECT ?a ?b ?c ?d ?e { VALUES (?a ?b ?c ?d ?e) {
        ("=1+1" -2.5 UNDEF "é\r@x" <urn:x:a>) } }"""

    def rows(accept, **more):
        answer = web.post("sparql", data={"query": query, **more}, headers={"Accept": accept})
        return list(csv.reader(io.StringIO(answer.text, newline="")))

    header, rest = list("abcde"), ["-2.5", "", "é\r@x", "urn:x:a"]
    assert rows("text/html, */*;q=0.8", format="csv") == [header, ["'=1+1", *rest]]
    assert rows("text/csv") == rows("text/csv", format="csv") == [header, ["=1+1", *rest]]
