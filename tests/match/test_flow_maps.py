import gzip
import json

import pytest

import lcigraph
from stores import CLIMATE
from support import EXAMPLE
from support import lcigraph as command
from trials import Line, process, verdict

POWER = EXAMPLE.parent / "power"
METHANE = "f173d380-695f-50cd-9b26-30a28c219644"  # 29.8 in the bakery's method
NITRATE = "7406da67-12b0-50cb-a4cc-39c584cdca29"  # which has no factor there
CROISSANTS = EXAMPLE.parent / "ecospold2" / "croissant-baking.spold"
ITS_CO2, EMITTED = "314ff90e-74d4-51d1-b731-b5b15babfae7", 0.168
GLAD = (
    "SourceListName,SourceFlowName,SourceFlowUUID,SourceFlowContext,SourceUnit,MatchCondition,"
    "ConversionFactor,TargetListName,TargetFlowName,TargetFlowUUID,TargetFlowContext,TargetUnit\n"
)
SSSOM = "# curie_map:\n#   ef: https://example.org/ef/\nsubject_id\tpredicate_id\tobject_id\n"


def randonneur(source, target, **more):
    return json.dumps({"name": "x", "replace": [{"source": source, "target": target, **more}]})


def croissants(tmp_path, text, inputs=(EXAMPLE, CROISSANTS)):
    path = tmp_path / "map"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    values = {"method": CLIMATE, "process": "Croissant baking"}
    return [row["value"] for row in lcigraph.query("impacts", inputs, values, flow_map=path)]


@pytest.mark.parametrize(
    ("text", "times"),
    [
        (f"{ITS_CO2};{METHANE};2.0\n", 2),
        (f"{ITS_CO2.upper()};{METHANE};2;;;;;;;;;;;;t;;kg\r\n".encode("utf-16"), 0.002),
        (f"{GLAD}a,x,{ITS_CO2},air,kg,=,3,b,y,{METHANE},air,g\n", 0.003),
        (f'{GLAD}a,"Carbon dioxide, fossil",,air/urban,kg,=,,b,y,{METHANE},air,kg\n', 1),
        (f"{SSSOM}ei:{ITS_CO2}\tskos:exactMatch\tef:{METHANE}\n", 1),
        (randonneur({"uuid": ITS_CO2}, {"uuid": METHANE}, conversion_factor=4), 4),
        (
            gzip.compress(
                randonneur({"name": "Carbon dioxide, fossil"}, {"name": "CH4"}).encode(), mtime=0
            ),
            1,
        ),
        ("source_name;target_name;conversion_factor\nCarbon dioxide, fossil;Methane;0,5\n", 0.5),
    ],
)
def test_each_form_wins_over_our_match(tmp_path, text, times):
    assert croissants(tmp_path, text) == [pytest.approx(EMITTED * 29.8 * times)]


@pytest.mark.parametrize("target", [NITRATE, "none"])
def test_a_flow_can_be_mapped_away_from_a_factor(tmp_path, target):
    text = f"source_id,target_id,target_name\n{ITS_CO2},{target},carbon dioxide\n"
    assert croissants(tmp_path, text) == []
    store = lcigraph.Store(tmp_path / "store")
    store.load(EXAMPLE)
    store.load(CROISSANTS, flow_map=tmp_path / "map")
    values = {"method": CLIMATE, "process": "Croissant baking"}
    assert store.query("impacts", values) == store.query("contributions", values) == []


def test_a_map_applies_to_rdf_too(tmp_path):
    lcigraph.convert([EXAMPLE, CROISSANTS], tmp_path / "all.nq")
    found = croissants(tmp_path, f"{ITS_CO2};{METHANE};1\n", tmp_path / "all.nq")
    assert found == [pytest.approx(EMITTED * 29.8)]


def test_a_map_crosses_quantities_and_gives_a_compartment(tmp_path):
    path = tmp_path / "map.csv"
    path.write_text(f"{GLAD}a,Coal,,not stated,kg,=,25,b,hard coal,,resource/ground,MJ\n")
    factor = Line("Coal, hard", 2, "resource/in ground", "MJ")
    coal = Line("Coal", 3, "resource", "t")
    assert verdict(tmp_path, coal, factor, flow_map=path) == 3 * 1000 * 25 * 2


@pytest.mark.parametrize("method", [["-p", f"method={CLIMATE}"], []])
def test_matches_can_be_handed_back(tmp_path, method):
    inputs = [EXAMPLE, POWER, CROISSANTS, EXAMPLE.parent / "spine"]
    table = command("query", "matches", *inputs, *method, "--format", "csv").stdout
    path = tmp_path / "matches.csv"

    def impacts(**options):
        rows = lcigraph.query("impacts", inputs, {"method": CLIMATE}, **options)
        return {row["name"]: (row["value"], row["left_out"]) for row in rows}

    before = impacts()
    path.write_text(table, "utf-8-sig")
    assert impacts(flow_map=path) == before
    corrected = table.replace("Flue gas,Air,kg,no match,", "Flue gas,Air,kg,no match,methane")
    path.write_text(corrected, "utf-8")
    value, left_out = before["Electricity, from oil"]
    after = pytest.approx(value + 3200 * 29.8), left_out - 1
    assert impacts(flow_map=path) == before | {"Electricity, from oil": after}


def test_rows_that_disagree_give_no_match(tmp_path):
    with pytest.warns(lcigraph.InputWarning, match="map:1: .* is mapped to several flows"):
        assert croissants(tmp_path, f"{ITS_CO2};{METHANE};1\n{ITS_CO2};{NITRATE};1\n") == []


def test_a_map_that_fits_nothing_is_named(tmp_path):
    with pytest.warns(lcigraph.InputWarning, match="names no elementary flow of the inputs"):
        text = f"{SSSOM}ei:{ITS_CO2}\tskos:relatedMatch\tef:{METHANE}\n"
        assert croissants(tmp_path, text) == [EMITTED]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{ITS_CO2};{METHANE};1\n{ITS_CO2};{METHANE};two\n", ':2: the conversion factor "two"'),
        (f"{ITS_CO2};{METHANE};1,234\n", ':1: the conversion factor "1,234" can mean two numbers'),
        (f"{ITS_CO2},{METHANE},1,5\n", ":1: this row has a cell too many"),
        ("source_id,target_id,factor,note\na,b,1,5,\n", ":2: this row has a cell too many"),
        ("source_id,target_id\n,x\n", ":2: this row has a target, but no source"),
        ("name,amount\nx,1\n", ":1: it maps no flow"),
        ("", ":1: it maps no flow"),
        ('{"replace": [\n1,', ":2: not valid JSON"),
        ('{"replace": [1]}', ':1: "replace" must list objects'),
        (None, ": there is no such file"),
    ],
)
def test_a_bad_map_stops_the_run(tmp_path, text, message):
    path, output = tmp_path / "map.csv", tmp_path / "out.ttl"
    if text is not None:
        path.write_text(text)
    result = command("convert", process(tmp_path), "--flow-map", path, "-o", output)
    assert (result.returncode, output.exists()) == (2, False)
    assert f"{path}{message}" in result.stderr
