"""Results that a guess in matching could make wrong: each is right, or says what it lacks."""

import json
import shutil

import pytest

import lcigraph
from stores import CLIMATE
from support import EXAMPLE, ROOT, edited, tiangong
from trials import METHOD, Line, method, process, verdict

CASES = ROOT / "tests" / "cases" / "numbers"
PLACES = CASES / "process-location-factor" / "in"
UPTAKE = CASES / "olca-uptake-counts-as-emission" / "db"
ON_PROCESS = "Field, place on the process"
FROM_AIR, RIVER = "resource/in air", "water/river"
# An export warns of all that it does not carry.
pytestmark = pytest.mark.filterwarnings("ignore::lcigraph.InputWarning")


def inputs_of(case):
    return [CASES / case / "in" / "data", CASES / case / "in" / "method"]


def changed(folder, tmp_path, files, change):
    """A copy of an openLCA package, in which `change` has edited these data sets."""
    copy = shutil.copytree(folder, tmp_path / folder.name)
    for path in copy.glob(files):
        data_set = json.loads(path.read_text("utf-8"))
        change(data_set)
        path.write_text(json.dumps(data_set), "utf-8")
    return copy


@pytest.mark.parametrize(
    ("case", "name", "value", "said"),
    [
        ("amount-stated-as-element", "Sea nutrients", 2, "converted by molar mass"),
        ("carbon-resource-correction", "Biogenic warming", 2, "by substance"),
        ("region-in-flow-name", "Scarcity", 150, "taken as its place"),
        ("salt-groundwater-as-fresh", "Fresh water use", 40, "left out 1 exchange"),
    ],
)
def test_what_the_file_says_of_a_flow_counts(case, name, value, said):
    rows = lcigraph.query("impacts", inputs_of(case), {"method": name})
    assert [row["value"] for row in rows] == [pytest.approx(value, rel=1e-3)]
    assert said in "".join(rows.notes)


@pytest.mark.parametrize(
    ("case", "name", "value"),
    [("amount-stated-as-element", "Sea nutrients", 2), ("region-in-flow-name", "Scarcity", 150)],
)
def test_it_still_counts_with_the_matches_as_a_map_and_after_an_export(tmp_path, case, name, value):
    values, table = {"method": name}, tmp_path / "matches.csv"
    lcigraph.query("matches", inputs_of(case), values, output=table)
    (mapped,) = lcigraph.query("impacts", inputs_of(case), values, flow_map=table)
    lcigraph.export_files(inputs_of(case), tmp_path / "out.zip", to="olca")
    (exported,) = lcigraph.query("impacts", tmp_path / "out.zip", values)
    assert [mapped["value"], exported["value"]] == pytest.approx([value, value], rel=1e-3)


@pytest.mark.parametrize(
    ("line", "factors", "expected"),
    [
        (Line("Methane"), [Line("Methane", 4.9), Line("Methane", 0.0049, unit="g")], 4.9),
        (Line("CH4"), [Line("CH4", 4.9), Line("CH4", 0.00491, unit="g")], "factors disagree"),
        (Line("Nitrate", 62, RIVER), [Line("Nitrate-N", 1, RIVER)], pytest.approx(14, rel=1e-3)),
        (Line("Nitrate", 2, RIVER), [Line("NO3-N", 1, RIVER), Line("Nitrate", 0.25, RIVER)], 0.5),
        (Line("Ammonia, ES", 2), [Line("Ammonia, ES", 3), Line("Ammonia", 1)], 6),
        (Line("NH3, ES", 2), [Line("Ammonia, ES", 3), Line("Ammonia", 1)], 6),
        (Line("NH3", 2), [Line("Ammonia, ES", 3), Line("Ammonia", 1)], 2),
        (Line("NH3, FR"), [Line("Ammonia, ES")], "other place"),
        (Line("CO2", 2, FROM_AIR), [Line("CO2, fossil"), Line("CO2", 0.5, FROM_AIR)], 1),
        (Line("CO2, fossil", 2, FROM_AIR), [Line("CO2"), Line("CO2, fossil", 0, FROM_AIR)], 0),
        (Line("CO2, biogenic", 2, FROM_AIR), [Line("CO2, biogenic")], -2),
        (Line("Methane", 2, FROM_AIR), [Line("Methane")], "no factor"),
        (Line("NOx"), [Line("NO2")], "no match"),
        (Line("SO2"), [Line("SO2", place="")], "no match"),
    ],
)
def test_the_factor_of_another_database(tmp_path, line, factors, expected):
    assert verdict(tmp_path, line, *factors) == expected


def test_uptake_and_release_of_no_stated_origin_cancel(tmp_path):
    lines = Line("Carbon dioxide", 0.843, FROM_AIR), Line("Carbon dioxide", 0.843)
    factors = Line("Carbon dioxide, fossil"), Line("Carbon dioxide, fossil", 0, FROM_AIR)
    inputs = process(tmp_path, *lines), method(tmp_path, *factors)
    rows = lcigraph.query("impacts", inputs, {"method": METHOD})
    assert [(row["value"], row["taken_as_fossil"], row["assumed"]) for row in rows] == [(0, 2, 1)]
    assert "so the two cancel" in rows.notes[-1]
    lcigraph.export_files(inputs, tmp_path / "out.zip", to="olca")
    assert lcigraph.query("impacts", tmp_path / "out.zip", {"method": METHOD})[0]["value"] == 0


@pytest.mark.parametrize(
    ("category", "value", "assumed"),
    [("Emission to air/unspecified", 30, 0), ("Resource/unspecified", -30, 1), ("Others", 50, 1)],
)
def test_a_factor_without_a_direction_has_that_of_its_flow(tmp_path, category, value, assumed):
    folder = edited(UPTAKE, tmp_path, "Emission to air/unspecified", category)
    (row,) = lcigraph.query("impacts", folder, {"method": "Warming"})
    assert (row["value"], row["assumed"]) == (value, assumed)


def test_it_keeps_that_direction_in_ilcd(tmp_path):
    lcigraph.export_files(UPTAKE, tmp_path / "out.zip", to="ilcd")
    assert lcigraph.query("impacts", tmp_path / "out.zip", {"method": "Warming"})[0]["value"] == 30


def test_a_factor_without_a_number_is_a_gap(tmp_path):
    folder = changed(UPTAKE, tmp_path, "lcia*/*", lambda c: c["impactFactors"][0].pop("value"))
    (row,) = lcigraph.query("uncharacterised", folder, {"method": "Warming"})
    assert (row["reason"], row["is_left_out"]) == ("no value", True)


def test_the_place_of_the_process_counts_on_request(tmp_path, stores_without_the_ontology):
    store = lcigraph.Store(tmp_path / "store")
    store.load(PLACES)
    general = store.query("impacts", {"method": "Scarcity"})
    assert [row["value"] for row in general] == [190, 80]
    assert "regional=true" in general.notes[0]
    own = store.query(ROOT / "examples" / "impact.rq", {"method": "Scarcity"})
    assert [row["value"] for row in own] == [190, 80]
    values = {"method": "Scarcity", "regional": True}
    regional = store.query("impacts", values)
    assert ([row["value"] for row in regional], list(regional.notes)) == ([190, 190], [])
    (row,) = store.query("contributions", values | {"process": ON_PROCESS})
    assert row["factor"] == 95


def test_a_flow_with_only_regional_factors_is_left_out(tmp_path):
    folder = changed(PLACES, tmp_path, "lcia*/*", lambda category: category["impactFactors"].pop(0))
    values = {"method": "Scarcity", "process": ON_PROCESS}
    (row,) = lcigraph.query("uncharacterised", folder, values)
    assert (row["reason"], row["is_left_out"]) == ("other place", True)
    assert lcigraph.query("uncharacterised", folder, values | {"regional": "true"}) == []
    (row,) = lcigraph.query("matches", folder, values | {"regional": "true"})
    assert (row["why"], row["exchanges"]) == ("id", 1)


def test_a_factor_for_a_wider_place_is_mentioned(tmp_path):
    inputs = (
        process(tmp_path, Line("NH3, US-CA")),
        method(tmp_path, Line("NH3"), Line("NH3, US", 3)),
    )
    rows = lcigraph.query("impacts", inputs, {"method": METHOD})
    assert rows[0]["value"] == 1
    assert "one for a wider place" in rows.notes[-1]


@pytest.mark.parametrize(
    ("description", "results", "reasons"),
    [
        ("nitrous oxide (Mass, kg, Emissions to air, unspecified)", [546], {"SO2": "no factor"}),
        ("nitrous oxide(Mass,kg,Emissions to air, unspecified)", [546], {"SO2": "no factor"}),
        ("nitrous oxide (Emissions to air)", [], {"N2O": "no unit", "SO2": "no factor"}),
        ("nitrous oxide", [], {"N2O": "no match", "SO2": "no factor"}),
        ("factor 3", [], {"N2O": "unknown factors", "SO2": "unknown factors"}),
    ],
)
def test_a_method_without_its_flows(tmp_path, description, results, reasons):
    methods = edited(EXAMPLE / "lciamethods", tmp_path, ">nitrous oxide<", f">{description}<")
    inputs = methods, process(tmp_path, Line("N2O", 2), Line("SO2"))
    assert [
        row["value"] for row in lcigraph.query("impacts", inputs, {"method": CLIMATE})
    ] == results
    rows = lcigraph.query("uncharacterised", inputs, {"method": CLIMATE})
    assert {row["flow_name"]: row["reason"] for row in rows} == reasons


def test_a_method_whose_references_name_their_flows_needs_no_flow_data_sets(tmp_path):
    """Its references to flows read "HFC-134a (Mass, kg, Emissions to air, unspecified)"."""
    climate = tiangong() / "lciamethods" / "6209b35f-9447-40b5-b68c-a1099e3674a0.xml"
    lines = (
        Line("Ethane, 1,1,1,2-tetrafluoro-, HFC-134a", 2),
        Line("CO2", 5),
        Line("CO2", 5, FROM_AIR),
    )
    (row,) = lcigraph.query(
        "impacts", [climate, process(tmp_path, *lines)], {"method": climate.stem}
    )
    assert (row["value"], row["left_out"]) == (2 * 1530, 0)
