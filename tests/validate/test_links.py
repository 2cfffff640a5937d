"""The rules that span data sets, each on the example database with one thing broken."""

import shutil

import pytest

from lcigraph.model.vocabulary import vocabularies
from lcigraph.validate.checks.keys import field_at, keys_of
from support import EXAMPLE, ROOT, lcigraph
from validating import Bakery, findings, line_of

BREAD = ("processes", "Bread baking")
SALT = "16eecc2d-1882-5eb2-b4d8-00fd138f319e"
SOURCE = "264a328d-2e9c-598c-b511-d1d849432137"
BAKING = "9d0d6965-eabf-5fc8-9fb8-b59170adf2e6"
ABSENT = "11111111-2222-4333-8444-555555555555"


@pytest.fixture
def bakery(tmp_path):
    return Bakery(tmp_path)


def links(*inputs, **choices):
    return findings(*inputs, profiles=["links"], **choices)


def test_the_example_has_no_finding():
    assert findings(EXAMPLE) == []


@pytest.mark.parametrize(
    ("old", "new", "rule", "severity", "field", "advice"),
    [
        (f'Id="{SALT}"', f'Id="{ABSENT}"', "missing-flow", "warning",
         "exchange 2 › referenceToFlowDataSet", "--reference"),
        (f'Id="{SOURCE}"', f'Id="{ABSENT}"', "missing-data-set", "warning",
         "referenceToDataSource", "Production survey 2024"),
        (f'Id="{SALT}"', f'Id= "{SOURCE}"', "wrong-kind", "violation",
         "exchange 2 › referenceToFlowDataSet", "a source, but a flow"),
        ('type="source data set"', 'type= "flow data set"', "wrong-kind", "violation",
         "referenceToDataSource › type", '"source data set"'),
        (f'{SALT}" version="01.00.000"', f'{SALT}" version="02.00.000"', "wrong-version", "warning",
         "referenceToFlowDataSet", "01.00.000"),
        (f' refObjectId="{SALT}"', "   version2=''", "no-flow", "violation",
         "exchange 2 › referenceToFlowDataSet", "refObjectId"),
        (f' refObjectId="{SOURCE}"', "   version2=''", "no-target", "warning",
         "referenceToDataSource", "refObjectId"),
        ("ReferenceFlow>0<", "ReferenceFlow>77<", "unknown-id", "violation",
         "referenceToReferenceFlow", "0, 1, 2"),
        ('InternalID="3"', 'InternalID="002"', "repeated-id", "violation",
         "dataSetInternalID", "exchange on line"),
        ('location="FR"', 'location="RERR"', "unlisted-location", "warning",
         "location", 'Did you mean "RER"?'),
    ],
)  # fmt: skip
def test_a_broken_reference(bakery, old, new, rule, severity, field, advice):
    file = bakery.edit(*BREAD, old, new)
    (found,) = [one for one in links(bakery.folder) if one.rule != "links/unused"]
    assert (found.rule, found.severity) == (f"links/{rule}", severity)
    assert (found.file, found.line, found.dataset) == (str(file), line_of(file, new), BAKING)
    assert found.field.endswith(field)
    assert advice in found.message


def test_a_version_is_the_same_however_it_is_padded(bakery):
    bakery.edit(*BREAD, f'{SALT}" version="01.00.000"', f'{SALT}" version="01.00"')
    assert links(bakery.folder) == []


def test_a_category_that_the_list_lacks(bakery):
    file = bakery.edit(*BREAD, "Food and renewable raw", "Food and renewible raw")
    (found,) = links(bakery.folder)
    assert found.rule == "links/unlisted-category"
    assert found.line == line_of(file, "<common:classification ")
    assert 'Did you mean "Food and renewable raw materials"?' in found.message
    (bakery.folder / "ILCDClassification.xml").unlink()
    assert links(bakery.folder) == []


def test_lines_are_right_in_passages_that_many_files_share(bakery):
    bakery.file("flowproperties", "Mass").unlink()
    flows = sorted((bakery.folder / "flows").iterdir())
    for number, flow in enumerate(flows):
        text = flow.read_text(encoding="utf-8")
        flow.write_text(
            text.replace("<flowProperties>", "\n" * number + "<flowProperties>"), "utf-8"
        )
    missing = [found for found in links(bakery.folder) if '"Mass"' in found.message]
    assert len(missing) > 8
    assert [found.line for found in missing] == [
        line_of(found.file, 'refObjectId="96f8e45f') for found in missing
    ]


def test_reference_resolves_what_a_part_of_a_database_lacks(bakery):
    process = bakery.file(*BREAD)
    assert [found.rule for found in links(process)].count("links/missing-flow") == 9
    assert links(process, references=(EXAMPLE,)) == []


def test_what_nothing_uses_is_information(bakery):
    bakery.file(*BREAD).unlink()
    unused = links(bakery.folder)
    assert {(found.rule, found.severity) for found in unused} == {("links/unused", "info")}
    names = {found.message.split('"')[1] for found in unused}
    assert names == {"Bread", "Salt"}
    bakery.edit("contacts", "Example Review Office", "UUID>467a687e", "UUID>00000000")
    assert 'contact "Example Review Office"' in " ".join(f.message for f in findings(bakery.folder))


def test_only_a_copy_that_differs_is_a_finding(bakery):
    first = bakery.file(*BREAD)
    second = shutil.copy(first, first.with_name("z.xml"))
    assert findings(bakery.folder) == []
    second.write_text(first.read_text("utf-8").replace(">0.72<", ">0.73<"), "utf-8")
    (found,) = findings(bakery.folder)
    assert (found.rule, found.file) == ("links/conflicting-copy", str(second))
    assert str(first) in found.message


def test_a_copy_that_differs_is_found_in_another_collection(bakery, tmp_path):
    first = bakery.file(*BREAD)
    other = shutil.copytree(bakery.folder, tmp_path / "other")
    second, text = other / "processes" / first.name, first.read_text("utf-8")
    second.write_text(text + "<!-- saved again -->", "utf-8")
    lists = other / "ILCDLocations.xml"
    lists.write_text(lists.read_text("utf-8").replace("France", "Frankreich"), "utf-8")
    assert findings(bakery.folder, other) == []
    second.write_text(text.replace(">0.72<", ">0.73<"), "utf-8")
    (found,) = findings(bakery.folder, other)
    assert (found.rule, found.file) == ("links/conflicting-copy", str(second))
    assert str(first) in found.message and found.line
    assert findings(bakery.folder, references=(other,)) == []
    assert findings(bakery.folder, other, profiles=["ilcd"]) == []
    for file in first, second:
        lines = file.read_text("utf-8").splitlines()
        file.write_text("\n".join(one for one in lines if "dataSetVersion" not in one), "utf-8")
    assert "links/conflicting-copy" not in {one.rule for one in findings(bakery.folder, other)}


def test_a_conversion_is_no_conflict(bakery, tmp_path):
    lcigraph("export", bakery.folder, "--to", "iso14048", "-o", tmp_path / "translated")
    elsewhere = "--collection", "moved", "--base", "https://example.net/"
    lcigraph("convert", bakery.folder, *elsewhere, "-o", tmp_path / "moved.nt")
    inputs = bakery.folder, tmp_path / "translated", tmp_path / "moved.nt"
    assert "links/conflicting-copy" not in {one.rule for one in findings(*inputs)}


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ("processes>SD-2<", "processes>SD-9<", "links/missing-process"),
        ("source>21<", "source>99<", "links/broken-connection"),
        ("destination>32<", "destination>21<", "links/broken-connection"),
    ],
)
def test_included_processes_and_their_flows(tmp_path, old, new, rule):
    folder = shutil.copytree(ROOT / "examples" / "iso14048", tmp_path / "iso")
    assert links(folder) == []
    file = folder / "sourdough-bread.xml"
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")
    (found,) = links(folder)
    assert (found.rule, found.line) == (rule, line_of(file, new))
    assert "1.1.6.4" in found.field


def test_a_model_connects_only_flows_that_its_processes_have(tmp_path):
    flour = "64d23c5a-0194-5cc1-8eeb-e19c8f836310"
    milling = Bakery(tmp_path).file("processes", "Flour milling").stem
    model = tmp_path / "model.xml"
    model.write_text(
        f"""<lifeCycleModelDataSet xmlns="http://eplca.jrc.ec.europa.eu/ILCD/LifeCycleModel/2017">
        <lifeCycleModelInformation><technology><processes>
        <processInstance dataSetInternalID="1"><referenceToProcess refObjectId="{milling}"/>
        <connections><outputExchange flowUUID="{flour}">
        <downstreamProcess id="2" flowUUID="{flour}"/>
        <downstreamProcess id="2" flowUUID="{ABSENT}"/>
        <downstreamProcess id="3" flowUUID="{flour}"/>
        </outputExchange></connections></processInstance>
        <processInstance dataSetInternalID="2"><referenceToProcess refObjectId="{BAKING}"/>
        </processInstance></processes></technology></lifeCycleModelInformation>
        </lifeCycleModelDataSet>"""
    )
    assert [(found.rule, found.line) for found in links(EXAMPLE, model)] == [
        ("links/broken-connection", 6),
        ("links/unknown-id", 7),
    ]


def test_internal_ids_are_also_part_of_the_formats_profile(bakery):
    bakery.edit("flows", "Salt", ' dataSetInternalID="0"', "")
    bakery.edit(*BREAD, 'level="1"', 'level="0"')
    rules = [found.rule for found in findings(bakery.folder, profiles=["ilcd"])]
    assert rules == ["links/unknown-id", "links/no-id", "ilcd/unique"]
    assert len(findings(bakery.folder)) == 3


def test_every_key_names_fields_that_are_there():
    owners = [found for table in vocabularies() for found in table.classes.values()]
    keys = [(owner, key) for owner in owners for key in keys_of(owner)]
    table = [
        line for path in ROOT.glob("src/**/*.keys") for line in path.read_text("utf-8").split("\n")
    ]
    assert len(keys) == sum(line.startswith(("key ", "id ", "unique ")) for line in table)
    for owner, key in keys:
        for path in (*(f"{part}/{key.field}" for part in key.parts), *key.pointers):
            assert field_at(owner, path).datatype, path
