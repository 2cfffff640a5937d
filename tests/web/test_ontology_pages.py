"""The ontology's pages, against the files in `ontology/`."""

from collections import Counter

import lxml.html
import pytest
from rdflib import DCTERMS, OWL, RDF, RDFS, SKOS, Graph, URIRef
from rdflib.compare import isomorphic

from lcigraph.model.namespaces import HOME, prefix_of, vocabulary_names
from ontologies import ISO, LCI, graph_of, ontology
from sites import expect
from support import ROOT

each_vocabulary = pytest.mark.parametrize("name", vocabulary_names())


def read(client, name):
    return lxml.html.fromstring(client.get(f"ontology/{name}").text)


def open_page(page, home, name, anchor=""):
    page.goto(f"{home}ontology/{name}{'/' if home.endswith('site/') else ''}{anchor}")


@each_vocabulary
def test_a_page_opens_with_its_purpose_a_diagram_and_an_example(client, name):
    page = read(client, name)
    purpose = ontology().value(URIRef(HOME + name), DCTERMS.description)
    assert page.cssselect(".lead")[0].text == str(purpose)
    assert [one.get("id") for one in page.cssselect("h2")[:2]] == ["part-diagram", "part-example"]
    assert len(page.cssselect("svg.wide a")) > 4
    assert f"{prefix_of(name)}:" in page.cssselect("pre.code")[0].text_content()


@each_vocabulary
def test_every_term_has_one_anchor(client, name):
    anchors = Counter(read(client, name).xpath("//@id"))
    terms = [one for one in ontology().subjects(unique=True) if one.startswith(f"{HOME}{name}#")]
    assert {anchors[one.partition("#")[2]] for one in terms} == {1}


@each_vocabulary
def test_a_class_lists_its_properties_as_often_as_the_ontology_allows(client, name):
    graph, page = ontology(), read(client, name)
    words = {OWL.cardinality: "1", OWL.maxCardinality: "0–1", OWL.minCardinality: "1–n"}
    checked = 0
    for found in graph.subjects(RDFS.isDefinedBy, URIRef(HOME + name)):
        if (found, RDF.type, OWL.Class) not in graph:
            continue
        shown = {
            row.cssselect("code")[0].text_content(): row.cssselect(".tag")[0].text
            for row in page.get_element_by_id(found.partition("#")[2]).cssselect(".member")
        }
        for restriction in graph.objects(found, RDFS.subClassOf):
            if term := graph.value(restriction, OWL.onProperty):
                (bound,) = words.keys() & set(graph.predicates(restriction))
                occurs = shown[graph.qname(term)].replace("1 per language", "1–n")
                assert occurs == words[bound], (found, term)
                checked += 1
    assert checked > 20


def test_a_kind_of_record_lists_the_properties_that_only_it_has(client):
    shown = read(client, "core").get_element_by_id("Method").cssselect(".member code")
    of_methods = ontology().subjects(RDFS.domain, LCI.Method)
    assert {one.text_content() for one in shown} == set(map(ontology().qname, of_methods)) != set()


def test_annex_a_nests_as_its_numbers_do(client):
    page, graph = read(client, "iso14048"), ontology()
    numbers = {
        term.partition("#")[2]: str(number)
        for term, number in graph.subject_objects(SKOS.notation)
        if term.startswith(ISO) and (term, RDF.type, SKOS.Concept) not in graph
    }
    assert len(numbers) == 120
    for anchor, number in numbers.items():
        sets = page.get_element_by_id(anchor).iterancestors("details")
        above = [numbers[one.get("id")] for one in sets if one.get("id") in numbers]
        steps = number.split(".")
        assert above == [".".join(steps[:end]) for end in range(len(steps) - 1, 0, -1)]


def test_the_steps_of_the_worked_example_make_its_file(client):
    blocks = read(client, "iso14048").cssselect("details pre.code")
    shown = Graph().parse(data="\n".join(one.text_content() for one in blocks), format="turtle")
    assert isomorphic(shown, graph_of(ROOT / "examples" / "annex-b" / "coal-plant.ttl"))


def test_a_term_inside_the_folded_tree_is_found(page, home):
    open_page(page, home, "iso14048", "#parameterValue")
    expect(page.locator("#parameterValue")).to_be_in_viewport()
    expect(page.locator("#validator")).to_be_hidden()
    page.locator("#parameterName").get_by_role("link", name="Name of a parameter").click()
    expect(page.locator("#ParameterName_Median")).to_be_visible()


def test_the_tree_folds(page, home):
    open_page(page, home, "iso14048")
    page.locator("#administrativeInformation > summary").click()
    expect(page.locator("#copyright")).to_be_visible()
    page.get_by_role("button", name="Unfold all").first.click()
    expect(page.locator("#parameterValue")).to_be_visible()
    page.get_by_role("button", name="Fold all", exact=True).click()
    expect(page.locator("#processName")).to_be_hidden()


@each_vocabulary
def test_a_page_fits_a_phone_and_its_diagram_holds_its_words(page, public_server, name):
    open_page(page, public_server.address, name)
    overflowing = """boxes => boxes
        .filter((box) => box.getBBox().width > box.querySelector("rect").getBBox().width)
        .map((box) => box.textContent)"""
    assert page.locator("svg.wide a").evaluate_all(overflowing) == []
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.locator("svg.narrow a").evaluate_all(overflowing) == []
    page.locator("details").evaluate_all("folds => folds.forEach((fold) => fold.open = true)")
    assert page.locator("html").evaluate("root => root.scrollWidth") == 360


def test_the_example_of_the_first_page_runs(page, public_server):
    page.goto(f"{public_server.address}ontology")
    page.get_by_role("link", name="Run it").click()
    expect(page.locator("#answer")).to_contain_text("carbon dioxide (fossil)")
