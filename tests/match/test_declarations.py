import pytest

import lcigraph
from lcigraph.match.declarations import indicators_of, with_product_stage
from lcigraph.model.descriptions import ModuleAmount, StatedResult
from support import EXAMPLE, edited, reference

EPD = EXAMPLE.parent / "epd"


@pytest.mark.parametrize(
    ("stated", "stages"),
    [
        ("A1=0.1 A2=0.2 A3=0.4", [("", "0.7", True)]),
        ("A1=1 A2=2 A3=4 A1-A3=9", [("", "9", False)]),
        ("A1=1 A2=2 A3=4 A1-3=9", [("", "9", False)]),
        ("A1=1 A2=2 A3=4 A1-A3=", [("", "7", True)]),
        ("A1-A2=3 A3=4", [("", "7", True)]),
        ("A1=1 A2= A3=4", []),
        ("A1=1 A3=4", []),
        ("A1=1 A1=2 A2=2 A3=4", []),
        ("A1=1 A2/rail=2 A2/road=3 A3=4", [("rail", "7", True), ("road", "8", True)]),
    ],
)
def test_the_product_stage_is_added_up_only_from_all_its_parts(stated, stages):
    pairs = (text.split("=") for text in stated.split())
    amounts = [ModuleAmount(*key.partition("/")[::2], value, value) for key, value in pairs]
    found = [one for one in with_product_stage(amounts) if one.module == "A1-A3"]
    assert [(one.scenario, one.value, one.is_sum) for one in found] == stages


def test_a_sum_answers_a_question_for_the_whole_stage(tmp_path):
    values = {"module": "A1-A3", "indicator": "GWP-total (+A2)"}
    (declared,) = lcigraph.query("epd-results", EPD, values)
    assert (declared["is_sum"], declared["value_per_kg"]) == (False, declared["value"] / 1000)
    whole = r'<epd:amount epd:module="A1-A3">[^<]*</epd:amount>'
    parts = "".join(f'<epd:amount epd:module="A{n}">{n}0</epd:amount>' for n in (1, 2, 3))
    (row,) = lcigraph.query("epd-results", edited(EPD, tmp_path, whole, parts), values)
    assert (row["value"], row["value_per_kg"], row["is_sum"]) == (60, 0.06, True)


def test_results_per_kg_by_the_grammage():
    rows = lcigraph.query("epd-results", reference("data/samples/epd-oekobaudat.zip"))
    declared = [row for row in rows if row["value"]]
    assert declared
    assert all(row["value_per_kg"] == pytest.approx(row["value"] / 13.17) for row in declared)
    assert {row["standard_indicator"] for row in rows} >= {"GWP (+A1)", "AP (+A1)", "PERE"}


@pytest.mark.parametrize(
    ("named", "indicators"),
    [
        (["Warming (GWP)", "Ozone (ODP)", "(PERT)"], ["GWP (+A1)", "ODP (+A1)", "PERT"]),
        (["GWP total", "Ozone (ODP)"], ["GWP-total (+A2)", "ODP (+A2)"]),
        (["(GWP)", "(GWP-total)", "(ODP)"], ["GWP (+A1)", "GWP-total (+A2)", ""]),
        (["Ozone (ODP)"], [""]),
        (["(AP)|mol H+ eq.", "(AP)|kg SO2 eq.", "(AP)|points"], ["AP (+A2)", "AP (+A1)", ""]),
        (["Warming (GWP), TRACI 2.1"], [""]),
    ],
)
def test_the_amendments_are_kept_apart(named, indicators):
    amounts = [ModuleAmount("A1-A3", "", "1", "1")]
    parts = (text.partition("|") for text in named)
    results = [
        StatedResult(None, "", [(name, "en")], unit, True, "", amounts) for name, _, unit in parts
    ]
    assert indicators_of(results) == indicators


@pytest.mark.parametrize(
    ("names", "first"),
    [
        (["GWP", "ODP"], "GWP (+A1)"),
        (["GWP", "GWP-fossil", "GWP-total"], "GWP (+A1)"),
        (["GWP", "GWP-fossil"], ""),
    ],
)
def test_a_bare_gwp_beside_its_parts_is_not_taken_for_that_of_a1(names, first):
    amounts = [ModuleAmount("A1-A3", "", "1", "1")]
    results = [
        StatedResult(None, "", [(name, "en")], "kg", True, amounts=amounts) for name in names
    ]
    assert indicators_of(results)[0] == first
