"""EPDs as portals give them. What is expected comes straight from the JSON."""

import json
import zipfile
from collections import Counter

import pytest

import lcigraph
from documents import saved
from ilcd_json import dumped, parsed, soda4lca
from ilcd_xml import exported, is_valid
from support import ROOT, nquads, records, reference, select
from validating import findings

EXAMPLE = ROOT / "examples" / "epd"
SAMPLES = "data/samples/epd-soda4lca-json.zip"
MASS = "93a60a56-a3c8-11da-a746-0800200b9a66"


def declarations():
    with zipfile.ZipFile(reference(SAMPLES)) as archive:
        found = [json.loads(archive.read(n)) for n in archive.namelist() if n.endswith(".json")]
    assert len(found) == 9
    return {one["processInformation"]["dataSetInformation"]["UUID"]: one for one in found}


def stated_amounts(declaration):
    results = declaration["LCIAResults"]["LCIAResult"]
    for one in declaration["exchanges"]["exchange"] + results:
        named = one.get("referenceToFlowDataSet") or one["referenceToLCIAMethodDataSet"]
        for amount in one.get("other", {}).get("anies", []):
            if "module" in amount:
                text = amount.get("value", "ND")
                value = None if text.isalpha() or not text.strip("- ") else float(text)
                yield named["refObjectId"], amount["module"], amount.get("scenario"), value


def test_every_module_amount():
    stated = Counter(
        (key, *amount) for key, one in declarations().items() for amount in stated_amounts(one)
    )
    rows = lcigraph.query("epd-results", reference(SAMPLES), jobs=1)
    columns = ("process_id", "indicator_id", "module", "scenario", "value")
    found = Counter(tuple(map(row.get, columns)) for row in rows if not row["is_sum"])
    assert stated.total() == 2838
    assert found == stated


def test_declared_unit_and_value_per_kg():
    rows = lcigraph.query("epd-results", reference(SAMPLES), {"module": "A1-A3"}, jobs=1)
    for key, declaration in declarations().items():
        (product,) = (e for e in declaration["exchanges"]["exchange"] if e.get("referenceFlow"))
        (unit,) = (p["referenceUnit"] for p in product["flowProperties"] if "referenceUnit" in p)
        masses = [p["meanValue"] for p in product["flowProperties"] if p["uuid"] == MASS]
        materials = {m["name"]: float(m["value"]) for m in product.get("materialProperties", [])}
        mass = masses[0] if masses else materials["grammage" if unit == "qm" else "gross density"]
        own = [row for row in rows if row["process_id"] == key and row["value"] is not None]
        declared = {(row["declared_amount"], row["declared_unit"]) for row in own}
        assert declared == {(product["resultingflowAmount"], unit)}
        expected = [row["value"] / mass for row in own]
        assert [row["value_per_kg"] for row in own] == pytest.approx(expected)


def test_they_break_no_rule_and_leave_as_xml_that_gives_the_same(tmp_path):
    source = reference(SAMPLES)
    assert not [one for one in findings(source, jobs=1) if one.severity == "violation"]
    exported(tmp_path / "out", source, jobs=1)
    query = "SELECT ?s ?p ?o { ?s a iso:InputOrOutput ; ?p ?o }"
    before, after = (
        set(select(nquads(one, collection="c", jobs=1), query))
        for one in (source, tmp_path / "out")
    )
    assert before
    assert before == after


def brick(tmp_path, **view):
    (process,) = (EXAMPLE / "processes").iterdir()
    document = soda4lca(parsed(process.read_bytes()))
    document["exchanges"]["exchange"][0] |= {"typeOfFlow": "Product flow", **view}
    return saved(tmp_path, dumped(document), "brick.json")


def measured_in(unit, size):
    names = [{"lang": "en", "value": "Quantity"}]
    return {"name": names, "meanValue": size, "referenceUnit": unit, "referenceFlowProperty": True}


def warming(*inputs):
    (row,) = lcigraph.query("epd-results", inputs, {"module": "A1-A3", "indicator": "GWP"}, jobs=1)
    return row["declared_amount"], row["declared_unit"], row["value_per_kg"]


DENSITY = {"name": "gross density", "value": "1400.0", "unit": "kg/m^3"}
WEIGHT = {"name": [{"lang": "de", "value": "Masse"}], "uuid": MASS, "meanValue": 28.0}


@pytest.mark.parametrize(
    ("properties", "materials", "expected"),
    [
        ([measured_in("kg", 1000.0)], [], (1000, "kg", 0.196)),
        ([measured_in("m3", 1.0)], [DENSITY], (1, "m3", 0.14)),
        ([WEIGHT, measured_in("m2", 2.0)], [], (2, "m2", 7)),
        ([measured_in("m2", 1.0)], [DENSITY], (1, "m2", None)),
        ([], [], (1, None, None)),
    ],
)
def test_the_extended_view_stands_in_for_the_flow(properties, materials, expected, tmp_path):
    file = brick(tmp_path, flowProperties=properties, materialProperties=materials)
    assert warming(file) == pytest.approx(expected)
    assert not [one for one in findings(file) if one.severity == "violation"]
    exported(tmp_path / "out", saved(tmp_path, nquads(file), "brick.nq"))
    assert warming(tmp_path / "out") == pytest.approx(expected)


def test_what_the_server_adds_leaves_the_xml_valid(tmp_path):
    file = brick(tmp_path, flowProperties=[measured_in("kg", 1.0)], referenceFlow=True)
    text = file.read_text("utf-8").replace('"EPD"', '"LCI result"')
    file.write_text(text.replace("{", '{"source": "https://example.org/node",', 1), "utf-8")
    (xml,) = exported(tmp_path / "out", file).values()
    assert b"https://example.org/node" in xml
    assert is_valid(xml)


def test_the_flows_own_data_set_counts_for_more(tmp_path):
    file = brick(tmp_path, flowProperties=[measured_in("m3", 5.0)])
    folders = [EXAMPLE / name for name in ("flows", "flowproperties", "unitgroups")]
    assert warming(file, *folders) == pytest.approx((1000, "kg", 0.196))
    assert warming(file, folders[0])[:2] == (5, "m3")  # which alone gives no unit


@pytest.mark.parametrize("milliseconds", [1744675200000, 1744668000000, 1744693200000])
def test_a_day_is_the_same_in_london_berlin_and_chicago(milliseconds, tmp_path):
    file = brick(tmp_path)
    text = file.read_text("utf-8")
    assert "1744675200000" in text
    file.write_text(text.replace("1744675200000", str(milliseconds)), "utf-8")
    assert records(file)[0].source.text("epd:publicationDate") == "2025-04-15"
