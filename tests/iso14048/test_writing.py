"""Our XML: its schema, and the round trip."""

import pytest
import xmlschema
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from iso_layer import exported, statements, texts
from lcigraph.formats.iso14048 import writer as iso14048
from lcigraph.model.annex import routes
from support import EXAMPLE, ROOT, nquads, records

EXAMPLES = ROOT / "examples"
ALL_FIELDS = EXAMPLES / "iso14048" / "sourdough-bread.xml"
FORMATS = ["bakery", "ecospold1", "ecospold2", "iso14048", "spine"]


@pytest.fixture(scope="module")
def schema():
    return xmlschema.XMLSchema(ROOT / "ontology" / "iso14048.xsd", allow="local")


def layers(*inputs, **options):
    return {record.iri: statements(record) for record in records(*inputs, **options) if record.iso}


def test_the_example_has_all_91_fields_and_is_valid(schema):
    [record] = records(ALL_FIELDS)
    fields = [
        number for number, route in routes().items() if route[-1].number and not route[-1].part
    ]
    assert len(fields) == 91
    assert [number for number in fields if not texts(record, number)] == []
    schema.validate(ALL_FIELDS)
    schema.validate(ALL_FIELDS.with_name("included-processes.xml"))


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("Both horizontally and vertically aggregated", "Other"),
        ("<number_of_sites>2", "<number_of_sites>two"),
        ("<number_of_sites>2", "<number_of_sites>INF"),
        ("2030-12-31", "2030"),
        ("20240101/20241231", "2024"),
        ("Sourdough bread, from flour to loaf", "x" * 151),
        ("technology_picture", "picture"),
        ("<value_of_variable>1</value_of_variable>", ""),
    ],
)
def test_the_schema_refuses_what_the_standard_does(schema, good, bad):
    xml = ALL_FIELDS.read_text(encoding="utf-8")
    assert not schema.is_valid(xml.replace(good, bad))


@pytest.mark.parametrize("name", FORMATS)
def test_a_round_trip_keeps_the_iso_layer_and_is_valid(schema, tmp_path, name):
    out = exported(iso14048, [EXAMPLES / name], tmp_path / "out")
    before = layers(EXAMPLES / name)
    assert before == layers(out, collection=name)
    files = list(out.glob("*.xml"))
    assert len(files) == len(before) > 0
    for file in files:
        schema.validate(file)


def test_the_files_do_not_depend_on_the_base_or_on_a_way_through_rdf(tmp_path):
    (tmp_path / "all.nq").write_bytes(
        nquads(EXAMPLE, ALL_FIELDS, base="https://example.org/other/")
    )
    direct = exported(iso14048, [EXAMPLE, ALL_FIELDS], tmp_path / "direct")
    through = exported(iso14048, [tmp_path / "all.nq"], tmp_path / "through")
    assert {f.name: f.read_bytes() for f in direct.iterdir()} == {
        f.name: f.read_bytes() for f in through.iterdir()
    }


def test_faulty_and_unknown_content_is_written_back(tmp_path):
    xml = ALL_FIELDS.read_text(encoding="utf-8")
    for old, new in (
        ("<number_of_sites>2", "<colour>brown</colour><number_of_sites>a few"),
        ("Sourdough bread, from flour to loaf", "long " * 99 + "name"),
        ("<value_of_variable>1<", "<value_of_variable><"),
        ("<identification_number>SD-1</identification_number>", ""),
    ):
        xml = xml.replace(old, new)
    (tmp_path / "in.xml").write_text(xml, encoding="utf-8")
    out = exported(iso14048, [tmp_path / "in.xml"], tmp_path / "out")
    assert layers(out, collection="files") == layers(tmp_path / "in.xml")
    [tree] = map(etree.parse, out.glob("*.xml"))
    assert tree.findtext(".//{*}data_acquisition/{*}colour") == "brown"
    assert tree.findtext(".//{*}number_of_sites") == "a few"
    assert [e.text for e in tree.iterfind(".//{*}mathematical_model/*")][1:] == [
        "bread", None, "baking_loss", "0.2"
    ]  # fmt: skip


@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(st.text("a <>&\"'\\\t\r\n]é中\u2028").map(lambda text: f"[{text}]"))
def test_any_text_survives(tmp_path_factory, text):
    folder = tmp_path_factory.mktemp("text")
    tree = etree.parse(ALL_FIELDS)
    for tag in "operating_conditions", "group", "registration_authority":
        tree.find(f".//{{*}}{tag}").text = text
    tree.write(folder / "in.xml")
    [record] = records(exported(iso14048, [folder / "in.xml"], folder / "out.zip"))
    assert [texts(record, number)[0] for number in ("1.1.6.5", "1.2.3", "3.2")] == [text] * 3
