"""Packages as openLCA exported them. The counts are those that come with the reference data."""

from collections import Counter

import pytest

import lcigraph
from olca_json import contents, data_sets
from support import lcigraph as command
from support import records, reference
from validating import findings

PACKAGES = [
    "beef-cattle-schema1",
    "other-kinds-schema2",
    pytest.param("marine-schema2", marks=pytest.mark.database),
    pytest.param("ipcc-method-schema1", marks=pytest.mark.database),
    pytest.param("uslci-schema1", marks=pytest.mark.database),
]
COUNTS = {
    "beef-cattle-schema1": {"Process": 8, "Exchange": 105, "ProductSystem": 1},
    "other-kinds-schema2": {"Epd": 1, "Project": 1, "ProductSystem": 1},
    "marine-schema2": {"Process": 72, "Exchange": 6264, "UnitGroup": 0, "FlowProperty": 0},
    "ipcc-method-schema1": {"ImpactCategory": 8, "ImpactFactor": 20383, "Flow": 0},
    "uslci-schema1": {"Process": 766, "Flow": 4601, "Exchange": 32526, "formula": 259}
    | {"ProcessParameter": 537, "AllocationFactor": 12126},
}


def package(name):
    return reference(f"data/olca/{name}.zip")


@pytest.mark.parametrize("name", PACKAGES)
def test_everything_is_read(name):
    found = Counter()
    for record in records(package(name)):
        found[record.root.node_class.name] += 1
        exchanges = record.root.parts.get("exchange", [])
        assert len(record.exchanges) == len(exchanges) or not exchanges
        found["Exchange"] += len(exchanges)
        found["formula"] += sum(bool(one.text("amountFormula")) for one in exchanges)
        found["ImpactFactor"] += len(record.root.parts.get("impactFactor", []))
        found["AllocationFactor"] += len(record.root.parts.get("allocationFactor", []))
        found["ProcessParameter"] += len(record.root.parts.get("parameter", [])) * bool(exchanges)
    assert {kind: found[kind] for kind in COUNTS[name]} == COUNTS[name]


@pytest.mark.parametrize("name", PACKAGES)
def test_no_field_is_unknown_and_no_violation_is_false(name):
    found = findings(package(name))
    assert not [one for one in found if one.severity == "violation" or "unknown" in one.rule]


@pytest.mark.parametrize("name", PACKAGES)
def test_a_package_comes_back_as_the_same_data_also_through_a_store(name, tmp_path):
    stated, store = contents(package(name)), tmp_path / "store"
    assert not command("export", package(name), "--to", "olca", "-o", tmp_path / "a.zip").returncode
    assert contents(tmp_path / "a.zip") == stated
    assert not command("load", package(name), "--store", store).returncode
    assert not command("export", "--store", store, "--to", "olca", "-o", tmp_path / "b").returncode
    assert contents(tmp_path / "b") == {
        name: data for name, data in stated.items() if not name.startswith("bin/")
    }


@pytest.mark.database
def test_the_ipcc_method_gives_marine_transport_what_the_json_gives():
    inputs = package("marine-schema2"), package("ipcc-method-schema1")
    for category in data_sets(inputs[1], "ImpactCategory"):
        factors = {one["flow"]["@id"]: one for one in category["impactFactors"]}
        expected = Counter()
        for process in data_sets(inputs[0], "Process"):
            for exchange in process["exchanges"]:
                if factor := factors.get(exchange["flow"]["@id"]):
                    assert (exchange["unit"]["name"], factor["unit"]["name"]) == ("g", "kg")
                    assert not exchange["isInput"]
                    expected[process["@id"]] += exchange["amount"] / 1000 * factor["value"]
        rows = lcigraph.query("impacts", inputs, {"method": category["@id"]})
        assert len(expected) == 72
        assert {row["process_id"]: row["value"] for row in rows} == pytest.approx(expected)


def test_a_declaration_gives_the_results_that_its_modules_name():
    other = package("other-kinds-schema2")
    ((module,),) = [one["modules"] for one in data_sets(other, "Epd")]
    (result,) = [one for one in data_sets(other, "Result") if one["@id"] == module["result"]["@id"]]
    rows = lcigraph.query("epd-results", other, {"module": "A1-A3"})
    assert {row["indicator_id"]: row["value"] for row in rows} == {
        one["indicator"]["@id"]: one["amount"] * module["multiplier"]
        for one in result["impactResults"]
    }
