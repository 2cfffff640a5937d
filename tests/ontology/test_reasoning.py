"""The ontology in owlready2, HermiT and the OWL API."""

import gzip
import re
import shutil
import subprocess
import zipfile
from datetime import UTC, datetime
from pathlib import Path

import owlready2
import pytest
from rdflib import Dataset, Graph

from lcigraph.errors import InputError
from lcigraph.export.owl import load_ontology
from lcigraph.model.namespaces import ISO, LCI, prefixes
from ontologies import ALIGNMENT_FILES, TABLE_FILES
from support import EXAMPLE, nquads, reference, select, tiangong

needs_java = pytest.mark.skipif(not shutil.which("java"), reason="HermiT needs Java")


@pytest.fixture(autouse=True)
def _java_for_short_jobs(monkeypatch):
    """Its optimising compiler and parallel collector cost more than they save here."""
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    path = tmp_path_factory.mktemp("owl") / "bakery.nq"
    path.write_bytes(nquads(EXAMPLE))
    return path


def turtle(statements):
    head = "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in prefixes().items())
    return Graph().parse(data=head + statements, format="turtle")


@pytest.mark.skipif(not shutil.which("javac"), reason="needs a Java compiler")
@pytest.mark.integration
def test_the_owl_api_finds_every_file_in_owl_2_dl(tmp_path):
    undeclared = tmp_path / "undeclared.ttl"
    turtle("<urn:x:o> a owl:Ontology . iso:A rdfs:subClassOf iso:B .").serialize(undeclared)
    (jar,) = (Path(owlready2.__file__).parent / "pellet").glob("owlapi-*.jar")
    program = Path(__file__).with_name("Profile.java")
    command = ["java", "-cp", jar, program, *TABLE_FILES, *ALIGNMENT_FILES, undeclared]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert {line.partition(":")[0] for line in report.splitlines()} == {undeclared.name}, report


@needs_java
@pytest.mark.integration
def test_hermit_finds_the_example_consistent_and_draws_conclusions(example):
    untyped = turtle("<urn:x:exchange> a owl:NamedIndividual ; iso:group iso:Group_Emission .")
    world = load_ontology(example, untyped, alignments=True)
    owlready2.sync_reasoner_hermit(world, debug=0)
    assert not list(world.inconsistent_classes())
    assert world[ISO + "InputOrOutput"] in world["urn:x:exchange"].is_a


@needs_java
@pytest.mark.parametrize(
    "planted",
    ["iso:direction iso:Direction_Outputs", 'iso:inputOrOutputNumber "first"', "a iso:Amount"],
    ids=["two directions", "text for a number", "two classes"],
)
@pytest.mark.integration
def test_hermit_finds_a_planted_contradiction(example, planted):
    inputs = select(example.read_bytes(), "SELECT ?x { ?x iso:direction iso:Direction_Inputs }")
    world = load_ontology(example, turtle(f"<{min(inputs)[0]}> {planted} ."))
    with pytest.raises(owlready2.OwlReadyInconsistentOntologyError):
        owlready2.sync_reasoner_hermit(world, debug=0)


def real_data(folder):
    """Three small processes of TianGong, an EPD and a process of USLCI."""
    samples = reference("data/samples/epd-indata/processes")
    processes = sorted((tiangong() / "processes").iterdir())[:60]
    yield from sorted(processes, key=lambda path: path.stat().st_size)[:3]
    yield samples / "sample_EPD.xml"
    with zipfile.ZipFile(reference("data/uslci-ecospold2.zip")) as archive:
        yield archive.extract("0b5a14e7-bf8f-380e-87de-af92dd61e21b.spold", folder)


@needs_java
@pytest.mark.integration
def test_hermit_finds_real_data_consistent(tmp_path):
    inputs, data = list(real_data(tmp_path)), tmp_path / "real.nq"
    data.write_bytes(nquads(*inputs))
    assert re.search(rb":[0-9]{2}\.[0-9]{6}", data.read_bytes())
    world = load_ontology(data)
    owlready2.sync_reasoner_hermit(world, debug=0)
    assert not list(world.inconsistent_classes())
    assert len(world[LCI + "Process"].instances()) == len(inputs) == 5


@needs_java
@pytest.mark.integration
def test_hermit_takes_any_literal():
    data = turtle(r"""<urn:x:p> a owl:DatatypeProperty . <urn:x:a> a owl:NamedIndividual ; <urn:x:p>
        "2020-01-01T10:00:00.123456+08:00"^^xsd:dateTime, "Rye\u000Bbread", "\f\uFFFE"@zh-hans,
        "2020"^^xsd:gYear, "2020-01-01"^^xsd:date, "a b"^^xsd:anyURI, "1"^^<urn:x:own>,
        "C:\\new\\u"@english, 1e-40 .""")
    world = load_ontology(data)
    owlready2.sync_reasoner_hermit(world, debug=0)
    found = world["urn:x:p"][world["urn:x:a"]]
    assert datetime(2020, 1, 1, 2, 0, 0, 123000, UTC) in found
    assert {"Rye\ufffdbread", "2020", "a b", 1e-40} < set(found)


def test_terms_can_be_browsed():
    world = load_ontology()
    value = world.search_one(notation="1.2.12.3.2")
    assert value.iri == ISO + "parameterValue"
    assert value.label.fr == ["Valeur du paramètre"]
    assert value.domain == [world[ISO + "Parameter"]]


def test_properties_of_the_same_name_stay_apart():
    data = turtle("<urn:x:e> a iso:InputOrOutput ; lci:amount 2.5e0 ; iso:amount <urn:x:a> .")
    data += turtle("<urn:x:a> a iso:Amount .")
    exchange = load_ontology(data)["urn:x:e"]
    assert exchange.lci_amount == [2.5]
    assert [amount.iri for amount in exchange.amount] == ["urn:x:a"]


@pytest.mark.filterwarnings("ignore::DeprecationWarning:rdflib")
def test_data_may_be_a_file_a_packed_file_or_a_dataset(example, tmp_path):
    packed = tmp_path / "bakery.nq.gz"
    packed.write_bytes(gzip.compress(example.read_bytes()))
    processes = len(list((EXAMPLE / "processes").glob("*.xml")))
    for data in str(example), packed, Dataset().parse(example):
        assert len(load_ontology(data)[LCI + "Process"].instances()) == processes


def test_imports_in_the_data_are_not_followed(tmp_path):
    other = tmp_path / "other.nt"
    turtle("<urn:x:Imported> a owl:Class .").serialize(other, format="nt", encoding="utf-8")
    data = turtle(f"<urn:x:mine> a owl:Ontology ; owl:imports <{other.as_uri()}> .")
    assert load_ontology(data)["urn:x:Imported"] is None


def test_a_file_that_is_not_rdf_is_named():
    with pytest.raises(InputError, match=r"\.xml: it is not RDF"):
        load_ontology(min((EXAMPLE / "processes").glob("*.xml")))
