"""Whatever an ILCD document holds, it becomes strict RDF and comes back the same."""

import random
from xml.etree import ElementTree

import pyoxigraph as ox
import pytest

from ilcd_generator import Generator
from ilcd_xml import by_value, content, exported
from lcigraph.export.rdf import SYNTAXES, write_rdf
from lcigraph.model.vocabulary import vocabulary
from lcigraph.run import Run
from support import nquads, records

CLASSES = vocabulary("ilcd").records
FAULT_RATES = (0, 0.02, 0.1)


def generated(folder, seed):
    """A document of each kind, each in a folder of its own, which names its collection."""
    generator = Generator(random.Random(seed), FAULT_RATES[seed % len(FAULT_RATES)])
    for record_class in CLASSES:
        path = folder / record_class.name / "in.xml"
        path.parent.mkdir()
        path.write_bytes(generator.document(record_class))
    return sorted(folder.iterdir())


def assert_same_as(inputs, written, spelt=str):
    before = [content((folder / "in.xml").read_bytes(), spelt) for folder in inputs]
    after = [content(document, spelt) for document in written.values()]
    assert len(after) == len(before)
    for held in filter(None, before):
        assert [held] == [other for other in after if other and other["tag"] == held["tag"]]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("syntax", SYNTAXES)
def test_through_each_syntax(tmp_path, syntax, seed):
    inputs = generated(tmp_path, 3 * SYNTAXES.index(syntax) + seed)
    graph = tmp_path / f"graph.{syntax}"
    with Run(inputs) as run:
        write_rdf(run, graph)
    assert not run.problems
    statements = list(ox.parse(path=graph, lenient=False))
    if syntax == "rdf":  # a true XML parser turns a bare carriage return into a line feed
        texts = {element.text for element in ElementTree.parse(graph).iter()}
        assert {quad.object.value for quad in statements if "\r" in quad.object.value} <= texts
    assert_same_as(inputs, exported(tmp_path / "out", graph))


@pytest.mark.parametrize("seed", range(100, 112))
def test_through_a_store_that_respells_and_reorders(tmp_path, seed):
    inputs = generated(tmp_path, seed)
    store = ox.Store()
    store.load(nquads(*inputs), ox.RdfFormat.N_QUADS)
    store.dump(tmp_path / "graph.nq", ox.RdfFormat.N_QUADS)
    assert_same_as(inputs, exported(tmp_path / "out", tmp_path / "graph.nq"), by_value)


@pytest.mark.parametrize("seed", range(200, 206))
def test_straight_from_xml_and_never_misordered(tmp_path, seed):
    inputs = generated(tmp_path, seed)
    assert_same_as(inputs, exported(tmp_path / "out", *inputs))
    rules = {note.rule for record in records(tmp_path / "out") for note in record.notes}
    assert not rules & {"ilcd/order", "epd/order"}
