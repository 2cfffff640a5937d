"""Exports to another format, judged by the formats' own schemas."""

import csv
import re
import shutil
from collections import defaultdict

import pytest
from olca_schema import Process, zipio

import ilcd_xml
import olca_judge
from conversions import (
    assert_same_amounts,
    assert_same_impacts,
    documentation,
    export,
    flow,
    impacts,
    processes,
)
from lcigraph import query, validate_files
from lcigraph.model.table_text import rows_in
from support import EXAMPLE, ROOT, reference, tiangong

EXAMPLES = [
    path
    for path in sorted((ROOT / "examples").glob("*/"))
    if path.name.startswith(("eco", "iso", "power", "simapro", "spine"))
]
MASS, KILOGRAM = "93a60a56-a3c8-11da-a746-0800200b9a66", "20aadc24-a391-41cf-b340-3e4529f44bde"


def awkward(folder):
    """Texts, numbers and codes that the targets have no room for."""
    long = "word " * 400
    note = f"<documentation><data_treatment>{long}</data_treatment>"
    note += f"<reference_to_data_source>{long}</reference_to_data_source></documentation>"
    about = f"<class><name>{' / '.join('abcdefghijklm')}</name></class>"
    about += "<valid_time_span><start_date>last spring</start_date></valid_time_span>"
    about += f"<valid_geography><area_name>{long}</area_name></valid_geography>"
    flows = (
        flow(long, inside=note),
        flow("", 1, ""),
        flow("Land", None, way="Non-flow-related aspects", shape="Range", Minimum_value=1),
        flow("Wide", shape="Log-normal", Geometric_standard_deviation=1e200),
        flow("Huge", 1e308, "Mt", shape="Normal", Standard_deviation=1e308),
        flow("Words", "some", shape="Beta", Shape=2),
    )
    version = "<version_number>20240101</version_number>"
    return documentation(folder, "A &amp; B", *flows, about=about, administration=version)


def assert_valid_ilcd(package):
    documents = ilcd_xml.files(package)
    assert [name for name, xml in documents.items() if not ilcd_xml.is_valid(xml)] == []
    named = {found for xml in documents.values() for found in re.findall(rb'uri="\.\./(.*?)"', xml)}
    assert {name.decode() for name in named} <= {name.removeprefix("ILCD/") for name in documents}


def test_the_examples_leave_as_valid_and_complete_ilcd(tmp_path):
    export("ilcd", tmp_path / "out.zip", *EXAMPLES, awkward(tmp_path / "in"))
    assert_valid_ilcd(tmp_path / "out.zip")


def test_a_text_that_is_too_long_stands_whole_in_an_extension(tmp_path):
    assert "too long" in export("ilcd", tmp_path / "out", awkward(tmp_path / "in"))
    (process,) = (tmp_path / "out" / "processes").iterdir()
    assert f'of="generalComment" xml:lang="en">{"word " * 399}word' in process.read_text("utf-8")


def test_the_examples_leave_as_valid_and_complete_json(tmp_path):
    export("olca", tmp_path / "out.zip", *EXAMPLES, EXAMPLE, awkward(tmp_path / "in"))
    assert olca_judge.check(tmp_path / "out.zip") == set()
    with zipio.ZipReader(tmp_path / "out.zip") as reader:
        (baking,) = (one for one in reader.read_each(Process) if one.name == "Croissant baking")
    butter = baking.exchanges[1]
    assert (butter.amount, butter.is_input, butter.uncertainty.sd) == (0.28, True, 0.02)
    assert (butter.flow_property.id, butter.unit.id) == (MASS, KILOGRAM)


def test_schema_1_is_converted_only_beside_other_data(tmp_path):
    source = reference("data/olca/beef-cattle-schema1.zip")
    export("olca", tmp_path / "alone", source)
    assert dict(olca_judge.data_sets(tmp_path / "alone")) == dict(olca_judge.data_sets(source))
    assert "life cycle models (1)" in export("olca", tmp_path / "mixed", source, EXAMPLE)
    assert olca_judge.check(tmp_path / "mixed") == set()
    assert_same_amounts(processes(source, EXAMPLE), processes(tmp_path / "mixed"))


def test_schema_2_stays_as_it_is_beside_other_data(tmp_path):
    export("olca", tmp_path / "first", EXAMPLE)
    export("olca", tmp_path / "both", tmp_path / "first", *EXAMPLES)
    first, both = (dict(olca_judge.data_sets(tmp_path / name)) for name in ("first", "both"))
    for path in (path for path in first if path.startswith("lcia_categories/")):
        # After its own factors, a method gets those for the converted flows.
        del both[path]["impactFactors"][len(first[path]["impactFactors"]) :]
    assert {path: both[path] for path in first} == first
    assert olca_judge.check(tmp_path / "both") == set()
    assert_same_amounts(processes(EXAMPLE, *EXAMPLES), processes(tmp_path / "both"))


def test_json_leaves_as_valid_ilcd(tmp_path):
    source = reference("data/olca/beef-cattle-schema1.zip")
    export("ilcd", tmp_path / "out.zip", source)
    assert_valid_ilcd(tmp_path / "out.zip")
    assert_same_amounts(processes(source), processes(tmp_path / "out.zip"))


def test_a_flow_whose_property_is_missing_keeps_its_id_and_its_exchanges_unit(tmp_path):
    export("olca", tmp_path / "json", EXAMPLE)
    for folder in "flow_properties", "unit_groups":
        shutil.rmtree(tmp_path / "json" / folder)
    export("ilcd", tmp_path / "out", tmp_path / "json")
    assert_same_amounts(processes(EXAMPLE), processes(tmp_path / "out"))
    assert ilcd_xml.files(tmp_path / "out/flows").keys() == ilcd_xml.files(EXAMPLE / "flows").keys()


def test_the_checker_finds_faults():
    wrong = {"@type": "Flow", "flowType": "GAS", "cas": 1, "colour": "red", "location": "SE"}
    assert len(list(olca_judge.faults(wrong, "Flow"))) == 4


@pytest.mark.parametrize("to", ["ilcd", "olca"])
def test_our_own_validation_finds_no_violation(tmp_path, to):
    export(to, tmp_path / "out", *EXAMPLES)
    assert [
        one.message for one in validate_files(tmp_path / "out") if one.severity == "violation"
    ] == []


def test_the_standard_ids_are_those_of_the_reference_data():
    def ids(name):
        with reference(f"data/olca/{name}.csv").open(encoding="utf-8-sig") as stream:
            return {(row["Name"], row["ID"]) for row in csv.DictReader(stream)}

    rows = rows_in("standard.quantities")
    ours = {(one.first, one["id"]) for row in rows for one in (row, *row.children)}
    assert ours
    assert ours <= ids("units") | ids("unit_groups") | ids("flow_properties")


@pytest.mark.database
@pytest.mark.parametrize("version", [1, 2])
def test_uslci_leaves_as_ilcd(tmp_path, version):
    source, out = reference(f"data/uslci-ecospold{version}.zip"), tmp_path / "out.zip"
    export("ilcd", out, source)
    assert_valid_ilcd(out)
    assert_same_amounts(processes(source), processes(out))
    method = "Climate change, 100 years"
    assert_same_impacts(impacts(method, source, EXAMPLE), impacts(method, out, EXAMPLE))


def assert_tiangong_impacts(package):
    expected = defaultdict(dict)
    with reference("data/expected/tiangong-impacts.csv").open() as stream:
        for row in csv.DictReader(stream):
            expected[row["method_id"]][row["process_id"]] = float(row["value"])
    assert expected
    for method, values in expected.items():
        rows = query("impacts", package, {"method": method})
        found = {row["process_id"]: row["value"] for row in rows}
        assert found == pytest.approx(values, rel=1e-9, abs=0)


@pytest.mark.database
def test_tiangong_leaves_as_json(tmp_path):
    out = tmp_path / "out.zip"
    export("olca", out, tiangong())
    assert {kind for kind, _ in olca_judge.check(out)} == {"Flow"}  # those that it lacks itself
    assert_same_amounts(processes(tiangong()), processes(out))
    assert_tiangong_impacts(out)
