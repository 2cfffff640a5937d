"""HTML inside a value: a number is left for a person, and a text keeps its meaning."""

import pytest

import lcigraph
from fixes import marks, repaired
from ilcd_xml import content, exported
from support import ROOT, edited, records
from validating import findings

CASE = ROOT / "tests" / "cases" / "repairs" / "fix-joins-text-around-markup" / "process.xml"
COMMENT, AMOUNT = "Per 10<sup>3</sup> t. Cleaned<br/>dried.", "2<sup>3</sup>"


def case_with(old, new):
    return CASE.read_text("utf-8").replace(old, new)


@pytest.mark.parametrize("amount", [AMOUNT, "<b>5</b>", "1<br/>000", "1.<i>5</i>e3"])
def test_a_number_with_markup_gives_no_amount_and_is_not_repaired(tmp_path, amount):
    after = repaired(tmp_path, case_with(AMOUNT, amount), unsafe=True).decode()
    assert f"<meanAmount>{amount}</meanAmount>" in after
    for path in tmp_path / "in.xml", tmp_path / "out":
        assert [row["amount"] for row in lcigraph.query("exchanges", path)] == [None]
    found = [one for one in findings(tmp_path / "in.xml") if "meanAmount" in one.field]
    assert {(one.rule, one.fix) for one in found} == {("ilcd/type", ""), ("ilcd/unknown", "")}


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (COMMENT, "Per 10³ t. Cleaned\ndried."),
        ("10<SUP>-2.5</SUP> and the 1<sup>st</sup>", "10^(-2.5) and the 1st"),
        ("CO<sub>2</sub>, SO<sub>4</sub><sup>2-</sup>", "CO2, SO4²⁻"),
        ("<b>12</b><i>34</i><a/>56", "12 34 56"),
        ("Dried<p>Milled</p>Packed", "Dried\nMilled\nPacked"),
    ],
)
def test_a_text_with_markup_reads_the_same_before_and_after(tmp_path, written, meant):
    repaired(tmp_path, case_with(COMMENT, written).replace(AMOUNT, "2"))
    for path in tmp_path / "in.xml", tmp_path / "out":
        assert records(path)[0].root.text("generalComment") == meant
    assert marks(tmp_path) == {"safe"}


def test_the_results_and_material_properties_of_an_epd(tmp_path):
    numbers = r"(<epd:amount [^>]*>|:Data[^>]*>|<Data[^>]*>)[-0-9.Ee]+<"
    folder = edited(ROOT / "examples" / "epd", tmp_path, numbers, rf"\g<1>{AMOUNT}<")
    lcigraph.fix(folder, tmp_path / "copy")
    for path in folder, tmp_path / "copy":
        stated = f'?part epd:statedAmount "{AMOUNT}"'
        query = f"SELECT ?value {{ {stated} OPTIONAL {{ ?part epd:value ?value }} }}"
        assert {row["value"] for row in lcigraph.query(query, path)} == {None}
    (declaration,) = (folder / "processes").iterdir()
    back = exported(tmp_path / "back", folder)
    assert content(declaration.read_bytes()) in map(content, back.values())
