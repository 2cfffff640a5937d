"""A calculated system as linked data: one process, with its result and its restrictions."""

import gzip
import json
import re

import pytest

import lcigraph
import small_systems
import support
from small_systems import (
    AVOIDED,
    CO2,
    CO_PRODUCT,
    EMISSION,
    INPUT,
    REFERENCE,
    TREATED,
    WASTE,
    Line,
    Process,
    id_of,
    making,
)

pytestmark = pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")

# widget = 1 + 2 power + 0.5 tipping - 5 heat      power = 0.5 + 0.1 widget
# tipping = 0.3 + 0.2 power                        heat = 0.08
WIDGET = 1.8 / 0.79
PRESSED = 1 / 0.79  # widgets that are made, for one that is delivered
NAME = "Pressing (with its supply chain)"
SYSTEM = (
    making(
        "Pressing",
        "Widget",
        1,
        Line(INPUT, "Power", 2, "kWh"),
        Line(WASTE, "Ash", 0.5),
        Line(AVOIDED, "Heat", 5, "MJ"),
        Line(INPUT, "Grease", 0.1),
    ),
    Process(
        "Generating",
        [Line(REFERENCE, "Power", 10, "kWh"), Line(INPUT, "Widget", 1), Line(EMISSION, CO2, 5)],
    ),
    Process(
        "Tipping",
        [Line(TREATED, "Ash", 2), Line(INPUT, "Power", 0.4, "kWh"), Line(EMISSION, CO2, 0.6)],
    ),
    Process("Heating", [Line(REFERENCE, "Heat", 1, "MJ"), Line(EMISSION, CO2, 0.08)]),
)
CONFIDENTIAL = {"processDocumentation": {"restrictionsDescription": "Confidential"}}


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    return small_systems.olca(tmp_path_factory.mktemp("system") / "db", *SYSTEM)


@pytest.fixture(scope="module")
def written(system, method):
    file = system.parent / "widget.ttl"
    lcigraph.calculate([system, method], process="Pressing", output=file)
    return file


def record_in(file):
    (record,) = support.records(file)
    return record


def entry(record, key):
    return "\n".join(value.text for node in record.iso.walk() for value in node.get(key))


def amounts(record):
    return [(node.text("lci:name"), node.number("lci:amount")) for node in record.exchanges]


def impact(*data, **parameters):
    (row,) = lcigraph.query("impacts", data, {"method": "Warming", **parameters})
    return row["value"]


def test_it_has_its_sums_contents_result_and_provenance(written):
    record = record_in(written)
    assert record.core.text("name") == NAME
    assert amounts(record) == [
        ("Widget", 1),
        ("Grease", pytest.approx(0.1 * PRESSED)),
        (CO2, pytest.approx(WIDGET)),
    ]
    assert record.exchanges[2].text("lci:flow").endswith(id_of(CO2))
    assert record.core.number("result/resultValue") == pytest.approx(WIDGET)
    names = {id_of(process.name): process.name for process in SYSTEM}
    assert set(entry(record, "includedProcess").split()) == names.keys()
    flows = {
        (names[node.text("sourceProcess")], names[node.text("destinationProcess")])
        for node in record.iso.walk()
        if node.text("sourceProcess")
    }
    assert flows == {
        *(("Generating", "Pressing"), ("Generating", "Tipping"), ("Pressing", "Generating")),
        *(("Pressing", "Tipping"), ("Pressing", "Heating")),
    }
    used = "SELECT ?used { ?process prov:wasGeneratedBy/prov:used ?used }"
    ids = {row["used"].split("/")[-2] for row in lcigraph.query(used, written)}
    assert ids == {*names, id_of("Warming")}


@pytest.mark.parametrize("profiles", [(), ("iso14048", "plausibility")])
def test_it_passes_the_shapes(written, profiles):
    assert list(lcigraph.validate_files(written, profiles=profiles)) == []


def test_the_same_request_gives_the_same_file_from_files_and_a_store(
    written, system, method, tmp_path
):
    store = tmp_path / "store"
    assert support.lcigraph("load", system, method, written, "--store", store).returncode == 0
    options = "--process", "Pressing", "--format", "turtle"
    again = support.lcigraph("calculate", "--store", store, *options)
    assert sorted(re.split(r"[ ,;.\n]+", again.stdout)) == sorted(
        re.split(r"[ ,;.\n]+", written.read_text("utf-8"))
    )
    twice = support.lcigraph("calculate", system, method, *options)
    assert twice.stdout == written.read_text("utf-8")


@pytest.mark.parametrize("format", ["ilcd", "ecospold1", "ecospold2", "workbook"])
def test_its_flows_give_the_result_again_with_a_method_of_another_format(
    format, calculate, method, tmp_path
):
    data, file = getattr(small_systems, format)(tmp_path / "db", *SYSTEM), tmp_path / "out.ttl"
    calculate(data, process="Tipping", amount="1 t", output=file)
    tipping = 1000 * (0.3 + 0.2 * (0.5 + 0.1 * WIDGET))
    assert impact(file, method) == pytest.approx(tipping)
    (row,) = calculate(file)
    assert (row["value_per_base_unit"], row["cut_off"]) == (pytest.approx(tipping / 1000), 1)
    assert [f for f in lcigraph.validate_files([file, data]) if "out.ttl" in f.file] == []


def test_two_formats_in_one_chain_keep_their_own_flows(calculate, method, tmp_path):
    press = making("Pressing", "Widget", 1, Line(INPUT, "Steel", 2), Line(EMISSION, CO2, 500, "g"))
    mill = small_systems.ecospold1(tmp_path / "mill", making("Rolling", "Steel", 3))
    calculate(press, mill, process="Pressing", output=tmp_path / "out.ttl")
    record = record_in(tmp_path / "out.ttl")
    assert sorted(amounts(record)) == [(CO2, 1.5), (CO2, 6), ("Widget", 1)]
    assert {node.text("lci:compartment") for node in record.exchanges[1:]} == {"air"}
    assert impact(tmp_path / "out.ttl", method) == pytest.approx(7.5)


def test_a_regional_result_keeps_the_place_of_each_process(tmp_path):
    flow = small_systems.olca_flow(Line(EMISSION, CO2, 1))
    factors = [
        {"flow": flow, "unit": {"name": "kg"}, "value": value, "location": place}
        for value, place in [(1, None), (10, {"@type": "Location", "@id": "es", "name": "ES"})]
    ]
    category = {"@type": "ImpactCategory", "@id": "w", "name": "Warming", "impactFactors": factors}
    method = small_systems.save_olca(tmp_path / "method", "lcia_categories", category)
    press = making("Pressing", "Widget", 1, Line(INPUT, "Steel", 2), location="DE")
    data = small_systems.olca(tmp_path / "db", press, making("Rolling", "Steel", 3, location="ES"))
    lcigraph.calculate([data, method], process="Pressing", regional=True, output=tmp_path / "o.ttl")
    assert impact(tmp_path / "o.ttl", method) == pytest.approx(1 + 2 * 3 * 10)


@pytest.mark.parametrize("to", ["ttl", "olca", "ilcd", "iso14048", "xlsx"])
def test_beside_its_sources_it_is_no_rival_and_links_nothing_that_it_cut_off(
    to, written, system, calculate, tmp_path
):
    copy = written if to == "ttl" else tmp_path / "copy"
    if to != "ttl":
        lcigraph.export_files(written, copy, to=to)
    table = calculate(
        copy,
        system,
        making("Packing", "Parcel", 0, Line(INPUT, "Widget", 3)),
        making("Greasing", "Grease", 100),
    )
    rows = {row["name"]: (row["value"], row["cut_off"]) for row in table}
    assert rows[NAME] == (pytest.approx(WIDGET), 1)
    assert rows["Packing"] == (pytest.approx(3 * (WIDGET + 100 * 0.1 * PRESSED)), 0)


def test_a_product_system_is_one_of_its_sources(tmp_path):
    data, file = support.ROOT / "examples/olca", tmp_path / "out.ttl"
    (model,) = (json.loads(path.read_text("utf-8")) for path in data.glob("product_systems/*"))
    (row,) = lcigraph.calculate(data, process=model["@id"], output=file)
    assert impact(file, data / "lcia_categories", method=row["method"]) == pytest.approx(
        row["value"]
    )
    assert f"/model/{model['@id']}/" in file.read_text("utf-8")


def test_without_its_sources_it_supplies_their_product(written, calculate):
    packing = making("Packing", "Parcel", 0, Line(INPUT, "Widget", 3))
    (row,) = calculate(written, packing, process="Packing")
    assert (row["value"], row["cut_off"]) == (pytest.approx(3 * WIDGET), 1)


def test_it_says_what_was_cut_off_left_out_and_assumed(calculate, tmp_path):
    spread = {"distributionType": "UNIFORM_DISTRIBUTION", "minimum": 1, "maximum": 3}
    mill = Process(
        "Milling",
        [
            Line(REFERENCE, "Flour", 3),
            Line(CO_PRODUCT, "Bran", 1),
            Line(INPUT, "Grain", 4, more={"amountFormula": "4 / yield"}),
            Line(INPUT, "Sacks", 8, "Item(s)"),
            Line(EMISSION, CO2, 2, more={"uncertainty": spread}),
            Line(EMISSION, CO2, None),
        ],
        more={"parameters": [{"name": "yield", "value": 1, "isInputParameter": True}]},
    )
    options = {"allocation": "mass", "set": {"yield": 0.5}, "runs": 5, "seed": 7}
    file = tmp_path / "out.ttl"
    (row,) = calculate(
        mill, making("Farming", "Grain", 1), process="Milling", output=file, **options
    )
    record = record_in(file)
    assert amounts(record) == [("Flour", 3), ("Sacks", 6), (CO2, 7.5), (CO2, None)]
    expected = {
        "criteriaForExcludingIntermediateProductFlows": "6 Item(s) of Sacks, in Milling: nobody",
        "criteriaForExcludingElementaryFlows": "in Milling: the amount is not stated (Warming)",
        "allocationExplanation": "Flour, of Milling: 75 % (mass)",
        "dataSelectionPrinciple": "Grain, in Milling: Farming (only one)",
        "adaptationPrinciples": "yield = 0.5",
        "dataQualityStatement": "5 runs with the seed 7",
        "otherInformation": f"Warming: 7.5 kg CO2 eq. Monte Carlo: mean {row['mean']:.6g}",
    }
    assert {key: text for key, text in expected.items() if text not in entry(record, key)} == {}
    (again,) = calculate(file)
    assert (again["value"], again["cut_off"], again["left_out"]) == (7.5, 1, 1)


def test_it_is_reported_and_published(written, tmp_path):
    lcigraph.report(written, tmp_path / "report.html")
    lcigraph.publish(written, tmp_path / "site", base="https://example.com/", jobs=1)
    (page,) = (
        p for p in (tmp_path / "site").rglob("*.html") if "Grease, in" in p.read_text("utf-8")
    )
    for text in page.read_text("utf-8"), (tmp_path / "report.html").read_text("utf-8"):
        assert all(words in text for words in (NAME, "Warming", "nobody offers it"))
    assert ">2.278</b> kg CO2 eq" in page.read_text("utf-8")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "name its process with --process"),
        (("--process", "Pressing", "--show", "tree"), "leave out --show tree"),
        (("--process", "Pressing", "--amount", "-1"), "an amount above 0"),
    ],
)
def test_what_cannot_be_one_process_is_refused(options, message, system, method, tmp_path):
    outcome = support.lcigraph("calculate", system, method, *options, "-o", tmp_path / "out.ttl")
    assert (outcome.returncode, list(tmp_path.iterdir())) == (2, [])
    assert message in outcome.stderr


def _restricted_supplier(folder):
    small_systems.olca(folder, making("Rolling", "Steel", 3, **CONFIDENTIAL))


def _child_of_restricted_parent(folder):
    child = making("Rolling", "Steel", 3, attributes=f'parentActivityId="{id_of("Parent")}"')
    small_systems.ecospold2(folder, child, making("Parent", "Other", 1))
    parent = folder / f"{id_of('Parent')}.spold"
    closed = '<administrativeInformation><dataGeneratorAndPublication accessRestrictedTo="1"/>'
    parent.write_text(
        parent.read_text().replace(
            "</flowData>", f"</flowData>{closed}</administrativeInformation>"
        )
    )


def _restricted_flow(folder):
    small_systems.olca(folder, making("Rolling", "Steel", 3))
    flow = small_systems.olca_flow(Line(EMISSION, CO2, 1))
    small_systems.save_olca(folder, "flows", flow | {"accessRestrictions": "Confidential"})


def _restricted_method(folder):
    small_systems.warming(small_systems.olca(folder, making("Rolling", "Steel", 3)))
    (file,) = folder.glob("lcia_categories/*")
    closed = {"@id": id_of("Closed"), "name": "Closed", "accessRestrictions": "Confidential"}
    file.write_text(json.dumps(json.loads(file.read_text()) | closed))


def _published(folder, *data):
    other = small_systems.olca(folder / "other", making("Knitting", "Sock", 1))
    lcigraph.publish([other, *data], folder / "site", base="https://example.com/", jobs=1)
    files = [file for file in (folder / "site").rglob("*") if file.is_file()]
    unpacked = (
        gzip.decompress(f.read_bytes()) if f.suffix == ".gz" else f.read_bytes() for f in files
    )
    return b"\n".join([*unpacked, *map(bytes, (file.relative_to(folder) for file in files))])


@pytest.mark.parametrize(
    "write",
    [_restricted_supplier, _child_of_restricted_parent, _restricted_flow, _restricted_method],
)
def test_what_rests_on_a_held_back_data_set_does_not_get_out(write, calculate, tmp_path):
    write(tmp_path / "mill")
    press, file = (
        making("Pressing", "Widget", 1.7654321, Line(INPUT, "Steel", 2)),
        tmp_path / "o.ttl",
    )
    with pytest.warns(lcigraph.InputWarning, match="the result is restricted"):
        calculate(press, tmp_path / "mill", process="Pressing", output=file)
    assert "7.7654321" in file.read_text("utf-8")
    assert not re.search(
        rb"7654321|Pressing|Widget|ca1c01a7|calculated-", _published(tmp_path, file)
    )


@pytest.mark.parametrize("to", ["olca", "ilcd", "iso14048", "xlsx"])
def test_an_export_keeps_the_restriction(to, calculate, tmp_path):
    calculate(
        making("Rolling", "Steel", 3.7654321, **CONFIDENTIAL),
        process="Rolling",
        output=tmp_path / "o.ttl",
    )
    lcigraph.export_files(tmp_path / "o.ttl", tmp_path / "copy", to=to)
    assert not re.search(rb"7654321|Rolling", _published(tmp_path, tmp_path / "copy"))


def test_a_restricted_process_outside_the_chain_is_not_named(calculate, tmp_path):
    rivals = making("Secret rolling", "Steel", 3, **CONFIDENTIAL), making("Casting", "Steel", 2)
    press = making("Pressing", "Widget", 1, Line(INPUT, "Steel", 2))
    calculate(press, *rivals, process="Pressing", output=tmp_path / "o.ttl")
    assert not re.search("Secret|Confidential", (tmp_path / "o.ttl").read_text("utf-8"))


def test_it_is_held_back_with_a_source_that_was_restricted_later(written, tmp_path):
    later = Process("Heating", SYSTEM[3].lines, more=CONFIDENTIAL)
    data = small_systems.olca(tmp_path / "db", later)
    assert b"ca1c01a7" not in _published(tmp_path, written, data)
