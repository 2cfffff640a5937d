"""Declarations as numbers that one can query."""

import csv
import io
import json
import shutil
from collections import Counter
from xml.etree import ElementTree

import pytest

from ilcd_xml import files
from support import ROOT, lcigraph, nquads, records, reference, select

EXAMPLE = ROOT / "examples" / "epd"
EPD = "{http://www.iai.kit.edu/EPD/2013}"
SAMPLES = ("epd-indata", "epd-oekobaudat.zip", "epd-environdec.zip")


def rows(*arguments):
    done = lcigraph("query", *arguments, "--format", "csv")
    assert done.returncode == 0, done.stderr
    return list(csv.DictReader(io.StringIO(done.stdout)))


def findings(*arguments):
    return json.loads(lcigraph("validate", *arguments, "--format", "json").stdout)["findings"]


def edited(tmp_path, old, new):
    copy = shutil.copytree(EXAMPLE, tmp_path / "epd")
    changed = [path for path in copy.rglob("*.xml") if old in path.read_text("utf-8")]
    assert changed
    for path in changed:
        path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    return copy


def declaration(folder):
    return next(record for record in records(folder) if record.kind == "process")


@pytest.mark.parametrize("sample", SAMPLES)
def test_each_amount_of_the_xml_is_one_row(sample):
    source = reference(f"data/samples/{sample}")
    stated = Counter(
        (
            root.findtext(".//{*}UUID"),
            indicator[0].get("refObjectId", ""),
            amount.get(f"{EPD}module"),
            amount.get(f"{EPD}scenario", ""),
            float(amount.text) if amount.text else None,
        )
        for root in map(ElementTree.fromstring, files(source).values())
        for indicator in (*root.iterfind(".//{*}exchange"), *root.iterfind(".//{*}LCIAResult"))
        for amount in indicator.iter(f"{EPD}amount")
    )
    found = rows("epd-results", source)
    keys = "process_id", "indicator_id", "module", "scenario"
    values = ((*map(row.get, keys), float(row["value"]) if row["value"] else None) for row in found)
    assert stated
    assert Counter(values) == stated
    assert all(row["unit"] and row["indicator"] and row["subtype"] for row in found)


def test_a_row_says_what_its_number_is_for():
    (row,) = rows("epd-results", EXAMPLE, "-p", "indicator=gwp", "-p", "module=c3", "--lang", "de")
    expected = {
        "name": "Mauerziegel",
        "indicator": "Treibhauspotenzial, gesamt (GWP-total)",
        "scenario": "Crushing",
        "value": "2.5",
        "unit": "kg CO2 eq.",
        "declared_amount": "1000",
        "declared_unit": "kg",
        "subtype": "average dataset",
        "valid_until": "2030-04-14",
    }
    assert {key: row[key] for key in expected} == expected


def test_a_second_collection_doubles_no_row_of_the_first(tmp_path):
    other = shutil.copytree(EXAMPLE, tmp_path / "other")
    counts = Counter(row["collection"] for row in rows("epd-results", EXAMPLE, other))
    assert counts == {"epd": 14, "other": 14}


@pytest.mark.parametrize("mark", ["ND", "MND", "n.d.", "N/A", "INA", "MNR", "-", "–", "NaN", ""])
def test_not_declared_is_void_and_no_fault(tmp_path, mark):
    record = declaration(edited(tmp_path, ">ND<", f">{mark}<"))
    amounts = record.source.nodes("lciaResult/epd:amount")
    values = {amount.text("module"): amount.text("value") for amount in amounts}
    assert (values["B1"], values["B2"]) == ("0", "")
    assert not record.notes


def test_a_decimal_comma_is_read_and_a_doubtful_number_reported(tmp_path):
    source = declaration(edited(tmp_path / "a", ">8.7<", ">8,7<")).source
    assert source.nodes("lciaResult/epd:amount")[1].text("value") == "8.7"
    assert [finding["rule"] for finding in findings(edited(tmp_path / "c", ">8.7<", ">8,7<"))] == [
        "epd/spelling"
    ]
    (finding,) = findings(edited(tmp_path / "b", ">8.7<", ">8,700<"))
    assert (finding["severity"], finding["value"]) == ("warning", "8,700")
    assert finding["line"]


def test_an_indicator_has_no_amount_of_its_own():
    found = [(row["amount"], row["unit"]) for row in rows("exchanges", EXAMPLE)]
    assert found == [("1000", "kg"), ("", "MJ")]


def test_the_iso_layer():
    iso = declaration(EXAMPLE).iso
    (description,) = iso.nodes("process/processDescription")
    assert description.text("technicalScope") == "EPD"
    assert description.text("aggregationType") == "Both horizontally and vertically aggregated"
    assert description.text("validTimeSpan/startDate") == "2025-04-15"
    parameters = iso.nodes("process/inputOrOutput")[1].nodes("amount/parameter")
    assert {p.text("parameterName"): p.text("parameterValue") for p in parameters} == {
        "Module A1-A3": "2.41E3",
        "Module A4": "118",
        "Module B1": "0",
        "Module C3 (Crushing)": "46.5",
        "Module C4 (Landfill)": "201",
        "Module D (Crushing)": "-27.3",
    }


PROPERTIES = """SELECT ?name ?value ?unit
    { ?flow epd:materialProperty [ epd:name ?name ; epd:value ?value ; epd:unit ?unit ] }"""


def test_the_year_is_the_reference_year_and_its_rdf_agrees_with_itself(tmp_path):
    folder = edited(tmp_path, "referenceYear>2025<", "referenceYear>2022<")
    record = declaration(folder)
    assert record.core.text("year") == "2022"
    assert record.iso.text("process/processDescription/validTimeSpan/startDate") == "2025-04-15"
    (tmp_path / "epd.nq").write_bytes(nquads(folder))
    assert "lci:year" not in lcigraph("validate", tmp_path / "epd.nq").stdout


def test_material_properties(tmp_path):
    assert select(nquads(EXAMPLE), PROPERTIES) == [("gross density", "1650", "kg/m^3")]
    unnamed = edited(tmp_path, ' name="kg/m^3"', "")
    assert select(nquads(unnamed), PROPERTIES) == [("gross density", "1650", "kg m^-3")]


def test_material_properties_of_the_wood_panel():
    flow = reference("data/samples/epd-indata/flows/a7432abd-0881-4977-a817-f8aaf627fb91.xml")
    assert sorted(select(nquads(flow), PROPERTIES)) == [
        ("grammage", "1.38696", "kg/m^2"),
        ("layer thickness", "0.042", "m"),
    ]


def test_a_declaration_conforms_unless_plain_ilcd_is_asked_for(tmp_path):
    without_means = edited(tmp_path, "<meanAmount>0</meanAmount>", "")
    assert findings(without_means) == []
    strict = Counter(found["rule"] for found in findings(without_means, "--profile", "ilcd"))
    assert strict == {"ilcd/code": 1, "ilcd/required": 2}


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        (">EPD<", ">PED<", "ilcd/code"),
        ("<meanAmount>1</meanAmount>", "", "ilcd/required"),
        ("average dataset", "mean dataset", "epd/code"),
        (' epd:module="A4"', "", "epd/required"),
        ("2030-04-14", "2030-02-30", "epd/type"),
        ('epd:name="Landfill"', 'epd:name="Crushing"', "epd/unique"),
    ],
)
def test_faults_are_still_found(tmp_path, old, new, rule):
    assert {found["rule"] for found in findings(edited(tmp_path, old, new))} == {rule}
