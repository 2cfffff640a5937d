"""Waste stays waste, however the source writes it."""

import pytest

import olca_judge
from conversions import documentation, export, flow
from lcigraph import query
from lcigraph.rows import tables
from lcigraph.rows.making import rows_of
from lcigraph.rows.uncertainty import uncertainty_of
from support import ROOT, edited, records

ASH = ROOT / "tests/cases/exports/export-waste-by-product/in"
CORK = ROOT / "tests/cases/exports/export-epd-results/in"
both_targets = pytest.mark.parametrize("to", ["ilcd", "olca"])


def exchanges_of(name, source):
    rows = (row for record in records(source) for row in rows_of(record))
    found = (row for row in rows if isinstance(row, tables.Exchange) and row.name == name)
    return sorted(found, key=lambda row: row.outflow)


def written(to, name, source, tmp_path):
    """The group, direction and amount of each exchange of a flow, whose roles must not change."""
    export(to, tmp_path / "out", source)
    before, after = exchanges_of(name, source), exchanges_of(name, tmp_path / "out")
    assert [(row.role, row.outflow) for row in after] == [(row.role, row.outflow) for row in before]
    return [(row.group, row.direction, row.amount) for row in after]


@both_targets
def test_a_waste_by_product_goes_to_its_treatment(tmp_path, to):
    expected = [("Residues", "Inputs", 1), ("Residues", "Outputs", 0.5)]
    assert written(to, "Kiln ash", ASH, tmp_path) == expected
    assert len({row.product for row in exchanges_of("Kiln ash", tmp_path / "out")}) == 1


def test_nobody_supplies_it_and_the_treatment_consumes_it(tmp_path):
    export("olca", tmp_path / "out", ASH)
    assert list(query("suppliers", tmp_path / "out", {"substance": "ash"})) == []
    consumers = query("consumers", tmp_path / "out", {"substance": "ash"})
    assert [(row["name"], row["amount"]) for row in consumers] == [("Ash tipping", 1)]


@both_targets
def test_a_negative_input_of_what_is_treated_is_waste_with_no_class(tmp_path, to):
    pattern = r'(?s)amount="0.5"(.*)<classification .*</classification>(.*)<outputGroup>2<.*?>'
    source = edited(ASH, tmp_path, pattern, r'amount="-0.5"\1\2<inputGroup>5</inputGroup>', "b*")
    expected = [("Residues", "Inputs", 1), ("Residues", "Outputs", 0.5)]
    assert written(to, "Kiln ash", source, tmp_path) == expected


@both_targets
def test_the_bounds_turn_with_the_amount(tmp_path, to):
    bounds = {"Minimum_value": -3, "Maximum_value": -1, "shape": "Uniform"}
    slag = flow("Slag", -2, way="Inputs", to="Residues/Technosphere", **bounds)
    export(to, tmp_path / "out", documentation(tmp_path / "in", "Furnace", slag))
    (turned,) = (one for record in records(tmp_path / "out") for one in record.exchanges[1:])
    assert (turned.text("direction"), turned.number("lci:amount")) == ("Outputs", 2)
    assert list(map(uncertainty_of(turned).get, ("minimum", "maximum"))) == [1, 3]


@both_targets
def test_what_is_waste_here_and_a_product_there_becomes_two_flows(tmp_path, to):
    documentation(tmp_path / "in", "Mill", flow("Bran", 2, to="Residues/Technosphere"))
    documentation(tmp_path / "in", "Sifter", flow("Bran", 3, to="Co-product/Technosphere"))
    feed = flow("Bran", 4, way="Inputs", to="Raw material/Technosphere")
    source = documentation(tmp_path / "in", "Farm", feed)
    assert [row[0] for row in written(to, "Bran", source, tmp_path)][1:] == [
        "Residues",
        "Co-product",
    ]
    taken, wasted, made = (row.product for row in exchanges_of("Bran", tmp_path / "out"))
    assert taken == made != wasted


@pytest.mark.parametrize("stated", ["Waste", "Product"])
def test_an_input_reference_of_ilcd_keeps_its_flows_type(tmp_path, stated):
    pattern = "(?s)<typeOfDataSet>EPD</typeOfDataSet>(.*)>Output<(.*)<LCIAResults>.*</LCIAResults>"
    source = edited(CORK, tmp_path, pattern, r"\1>Input<\2", "processes/*")
    (path,) = (source / "flows").iterdir()
    path.write_text(path.read_text("utf-8").replace("Product flow", f"{stated} flow"), "utf-8")
    said = export("olca", tmp_path / "out", source)
    (data,) = (data for _, data in olca_judge.data_sets(tmp_path / "out") if "flowType" in data)
    assert (data["@id"], data["flowType"]) == (path.stem, f"{stated.upper()}_FLOW")
    assert ("neither a product going out" in said) == (stated == "Product")


@both_targets
def test_a_treatment_in_a_documentation_takes_what_others_get_rid_of(tmp_path, to):
    documentation(tmp_path / "in", "Mill", flow("Dust", 2, to="Residues/Technosphere"))
    taken = flow("Dust", way="Inputs", to="Raw material/Technosphere", marks='lci:reference="true"')
    tip = documentation(tmp_path / "in", "Tip", taken) / "1.xml"
    tip.write_text(tip.read_text("utf-8").replace('lci:reference="true"', "", 1), "utf-8")
    expected = [("Residues", "Inputs", 1), ("Residues", "Outputs", 2)]
    assert written(to, "Dust", tip.parent, tmp_path) == expected


def test_every_flow_has_a_type_in_openlca_and_an_unknown_output_is_no_product(tmp_path):
    missing = 'lci:flow="aaaaaaaa-2222-4333-8444-555555555555"'
    flows = flow("Fumes", to="/"), flow("Grit", 1, "", to="/", marks=missing)
    source = documentation(tmp_path / "in", "Kiln", *flows, flow("Clay", way="Inputs", to="/"))
    assert "no known type, each written as a waste flow (2)" in export(
        "olca", tmp_path / "o", source
    )
    (process,) = (data for _, data in olca_judge.data_sets(tmp_path / "o") if "exchanges" in data)
    types = [exchange["flow"]["flowType"] for exchange in process["exchanges"]]
    assert types == ["PRODUCT_FLOW", "WASTE_FLOW", "WASTE_FLOW", "PRODUCT_FLOW"]
