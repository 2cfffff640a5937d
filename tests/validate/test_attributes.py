"""`xsi:nil` and attributes of other namespaces, with `xmlschema` as the judge."""

import pytest
import xmlschema
from lxml import etree

import ecospold_files
import ilcd_xml
from ecospold_files import CROISSANT, RYE, changed
from fixes import MEAN, POWER, marks, repaired
from lcigraph import api
from support import EXAMPLE, ROOT, nquads, reference
from validating import findings

XSI = "http://www.w3.org/2001/XMLSchema-instance"
NIL, FOREIGN = f"{{{XSI}}}nil", "{https://example.org/acme}batch"
SOURDOUGH = ROOT / "examples" / "iso14048" / "sourdough-bread.xml"
EPD = min((ROOT / "examples" / "epd" / "processes").iterdir())
SCHEMAS = {
    POWER: lambda: ilcd_xml.schema("ILCD_ProcessDataSet"),
    EPD: lambda: ilcd_xml.schema("EPD_DataSet"),
    EXAMPLE / "ILCDLocations.xml": lambda: ilcd_xml.schema("ILCD_Locations"),
    RYE: lambda: ecospold_files.schema("ecospold1/EcoSpold01Dataset.xsd"),
    CROISSANT: lambda: ecospold_files.schema("ecospold2/EcoSpold02.xsd"),
    SOURDOUGH: lambda: xmlschema.XMLSchema(ROOT / "ontology" / "iso14048.xsd", allow="local"),
}


def on_every_element(example, tag, text, tmp_path):
    """The example with the attribute everywhere, and with each element on a line of its own."""
    root = etree.parse(example, etree.XMLParser(remove_comments=True)).getroot()
    etree.indent(root)
    for element in root.iter("*"):
        element.set(tag, text)
    (tmp_path / "in.xml").write_bytes(etree.tostring(root))
    return tmp_path / "in.xml"


def refused(schema, path, name):
    """The lines of the elements on which the schema refuses the attribute."""
    errors = schema.iter_errors(etree.parse(path))
    return {error.elem.sourceline for error in errors if name in error.reason}


def reported(path, name):
    return {one.line for one in findings(path) if name in one.message}


@pytest.mark.parametrize("example", SCHEMAS, ids=lambda path: path.name)
@pytest.mark.parametrize(("tag", "name"), [(NIL, "nil"), (FOREIGN, "batch")])
def test_validate_and_fix_agree_with_the_schema(tmp_path, example, tag, name):
    schema, path = SCHEMAS[example](), on_every_element(example, tag, "false", tmp_path)
    assert reported(path, name) == refused(schema, path, name) != set()
    if example != SOURDOUGH and example.name != "ILCDLocations.xml":  # they have no extensions
        assert {one.fix for one in findings(path) if name in one.message} == {"safe"}
        repaired(tmp_path, path.read_bytes())
        copy = tmp_path / "out" / "in.xml"
        assert refused(schema, copy, name) == reported(copy, name) == set()


@pytest.mark.database
@pytest.mark.parametrize(
    "sample",
    [
        *(
            f"ilcd-every-field/{kind}.xml"
            for kind in (
                "process",
                "flow",
                "flowproperty",
                "unitgroup",
                "source",
                "contact",
                "lciamethod",
            )
        ),
        "ilcd-life-cycle-model.xml",
    ],
)
def test_every_field_of_ilcd(tmp_path, sample):
    path = on_every_element(reference(f"data/samples/{sample}"), FOREIGN, "7", tmp_path)
    schema = ilcd_xml.schema_for(etree.parse(path).getroot())
    assert reported(path, "batch") == refused(schema, path, "batch")


def test_a_nil_that_carries_no_data_leaves_the_graph_alone(tmp_path):
    idle = f'<flowData xmlns:xsi="{XSI}" xsi:nil="false">'
    path = ecospold_files.saved(tmp_path / "in.xml", changed(CROISSANT, ("<flowData>", idle)))
    assert [one.rule for one in findings(path) if "xsi:nil" in one.message] == ["ecospold2/unknown"]
    assert nquads(path) == nquads(CROISSANT)


def test_a_nil_that_contradicts_its_value_is_kept(tmp_path):
    contradiction = f'<meanAmount xmlns:xsi="{XSI}" xsi:nil="true">3.6</meanAmount>'
    after = repaired(tmp_path, changed(POWER, (MEAN, contradiction))).decode()
    assert ">true</fix:nil>" in after
    assert ilcd_xml.is_valid(after)
    assert marks(tmp_path) == {"safe"}
    api.export_files(tmp_path / "in.xml", tmp_path / "again", to="ilcd")
    [exported] = (tmp_path / "again").rglob("processes/*.xml")
    assert [one.text for one in etree.parse(exported).iter() if one.get(NIL)] == ["3.6"]


def test_another_dialect_of_iso_14048_may_mark_a_void_as_nil(tmp_path):
    (path := tmp_path / "in.xml").write_text(
        f'<data_documentation_of_process xmlns:xsi="{XSI}"><process><process_description>'
        '<name>Baking</name><technical_scope xsi:nil="true"/>'
        "</process_description></process></data_documentation_of_process>"
    )
    assert reported(path, "nil") == set()
