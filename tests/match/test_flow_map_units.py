"""The numbers and units of a flow map."""

import pytest

import lcigraph
from support import ROOT
from support import lcigraph as command
from trials import Line, verdict

CASES = ROOT / "tests" / "cases" / "numbers"
NUMBERS, NO_UNITS = CASES / "flow-map-numbers-misread", CASES / "flow-map-without-units" / "in"
EMITTED, COUNTED = (f"00000000-0000-4000-8000-0000000000{end}" for end in ("66", "06"))


def warming(flow_map, *inputs):
    rows = lcigraph.query("impacts", inputs, {"method": "Warming"}, flow_map=flow_map)
    return [row["value"] for row in rows]


def saved(tmp_path, text):
    (tmp_path / "map.csv").write_text(text)
    return tmp_path / "map.csv"


@pytest.mark.parametrize(
    ("name", "value"), [("grouped", 40000), ("decimal-comma", 146.68), ("other-heading", 40000)]
)
def test_factors_are_read_as_in_any_table(name, value):
    assert warming(NUMBERS / f"{name}.csv", NUMBERS / "db") == [pytest.approx(value)]


def test_a_cell_too_many_is_an_error():
    done = command("query", "matches", NUMBERS / "db", "--flow-map", NUMBERS / "extra-cell.csv")
    assert done.returncode == 2
    assert "extra-cell.csv:2: this row has a cell too many" in done.stderr


@pytest.mark.parametrize(("heading", "cell"), [("Umrechnung", "1000"), ("unit", "t")])
def test_a_column_that_is_not_read_is_named(tmp_path, heading, cell):
    path = saved(tmp_path, f"source_id,target_id,{heading}\n{EMITTED},{COUNTED},{cell}\n")
    with pytest.warns(lcigraph.InputWarning, match=f':2: the column with "{cell}" is not read'):
        warming(path, NUMBERS / "db")


def test_without_units_a_factor_is_between_reference_units():
    values = warming(NO_UNITS / "map.csv", NO_UNITS / "data", NO_UNITS / "method")
    assert values == pytest.approx([1, 1, 1])


def test_a_target_s_unit_counts_where_the_method_lacks_its_flows(tmp_path):
    header = "source_id,target_id,conversion_factor,target_unit"
    path = saved(tmp_path, f"{header}\n{EMITTED},{COUNTED},500,g\n")
    inputs = [NUMBERS / "db" / folder for folder in ("processes", "lcia_categories")]
    assert warming(path, *inputs) == [pytest.approx(20)]


HEADER = "source_name,source_unit,target_name,target_unit,conversion_factor\n"
GAS, METHANE = Line("Gas", 2000, "air", "g"), Line("Methane", 30, "air", "kg")


@pytest.mark.parametrize(
    ("row", "result"),
    [("t,Methane,,0.5", 30), ("kg,Methane,g,500", 30), ("kg,Methane,ton,0.5", "other unit")],
)
def test_the_units_of_a_row_that_names_a_substance(tmp_path, row, result):
    found = verdict(tmp_path, GAS, METHANE, flow_map=saved(tmp_path, f"{HEADER}Gas,{row}\n"))
    assert found == pytest.approx(result)


@pytest.mark.parametrize(
    ("row", "result", "warning"),
    [
        (",Methane,kg,0.5", 30, "taken as per kg, not per g"),
        ("m3,Methane,kg,0.7", "no match", 'not used for "Gas" in g, which does not convert to m3'),
    ],
)
def test_a_doubt_about_the_source_unit_is_a_warning(tmp_path, row, result, warning):
    path = saved(tmp_path, f"{HEADER}Gas,{row}\n")
    with pytest.warns(lcigraph.InputWarning, match=warning):
        assert verdict(tmp_path, GAS, METHANE, flow_map=path) == pytest.approx(result)
