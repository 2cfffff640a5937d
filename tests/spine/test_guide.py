"""Each row of Tables 1 and 2 in the CPM guide from SPINE to ISO/TS 14048."""

import csv

import pytest

from iso_layer import exported, sets, texts
from lcigraph.formats.iso14048 import writer as iso14048
from lcigraph.formats.spine import writer as spine
from lcigraph.model.annex import routes
from support import ROOT, records

ALL_FIELDS = ROOT / "examples" / "iso14048" / "sourdough-bread.xml"
FIELDS = [number for number, route in routes().items() if route[-1].number and not route[-1].part]
QUANTITY = {"1.2.12.1": "SPINE95 Quantity", "1.2.12.3.2": "2.5"}

# A column, its cell, and all that the electronic mapping makes of it.
TABLE_1 = [
    ("ObjectOfStudy.Name", "x", {"1.1.1": "x"}),
    ("ObjectOfStudy.Category", "Cradle to gate", {"1.1.4": "Cradle-to-gate"}),
    ("ObjectOfStudy.Sector", "x", {"1.1.2.1": "x", "1.1.2.2": "SPINE Sector"}),
    ("ObjectOfStudy.Site", "x", {"1.1.8.3": "x"}),
    ("ObjectOfStudy.Function", "x", {"1.1.6.2": "x"}),
    ("ObjectOfStudy.ActivityType", "Transport", {"1.1.6.1": "Transport"}),
    ("ObjectOfStudy.Owner", "x", {"1.1.6.2": "Owner: x"}),
    ("Inventory.IntendedUser", "x", {"2.1": "Intended user: x"}),
    ("Inventory.GeneralPurpose", "x", {"2.1": "x"}),
    ("Inventory.DetailedPurpose", "x", {"2.1": "Detailed purpose: x"}),
    ("Inventory.Practitioner", "x", {"3.5": "x"}),
    ("Inventory.Reviewer", "x", {"2.6.4": "x"}),
    ("Inventory.Commissioner", "x", {"3.4": "x"}),
    ("Inventory.FunctionalUnit", "1 kg", {"1.1.6.2": "Functional unit: 1 kg"}),
    ("Inventory.FUExplanation", "x", {"1.1.6.2": "Explanation of functional unit: x"}),
    ("Inventory.NatureBoundary", "x", {"2.4.1": "x"}),
    ("Inventory.TimeBoundary", "2024", {"1.1.7.3": "2024"}),
    ("Inventory.GeographyBoundary", "SE", {"1.1.8.2": "SE"}),
    ("Inventory.OtherBoundary", "x", {"2.4.2": "x"}),
    ("Inventory.Allocations", "x", {"2.4.4.2": "x"}),
    ("Inventory.LateralExpansion", "x", {"2.4.5.2": "x"}),
    ("Flow.FlowNumber", "7", {"1.2.1": "7"}),
    ("Flow.Direction", "Input", {"1.2.2": "Inputs"}),
    ("Flow.FlowType", "Emission", {"1.2.3": "Emission"}),
    ("Flow.Substance", "x", {"1.2.10.1": "x"}),
    ("Flow.SubstanceNotes", "x\nReference to nomenclature: y", {"1.2.10.2": "y", "1.2.10.3": "x"}),
    ("Flow.Quantity", "2.5", QUANTITY | {"1.2.12.3.1": "Quantity"}),
    ("Flow.QuantityMin", "2.5", QUANTITY | {"1.2.12.3.1": "QuantityMin"}),
    ("Flow.QuantityMax", "2.5", QUANTITY | {"1.2.12.3.1": "QuantityMax"}),
    ("Flow.StandardDev", "2.5", QUANTITY | {"1.2.12.3.1": "StandardDev"}),
    ("Flow.Unit", "kg", {"1.2.12.2.1": "kg"}),
    ("Flow.ImpactMedia", "Technosphere", {"1.2.4": "Technosphere"}),
    ("Flow.ImpactMedia", "Urban air", {"1.2.4": "Air", "1.2.5": "Urban air"}),
    ("Flow.ImpactMedia", "forestral ground", {"1.2.4": "Ground", "1.2.5": "forestral ground"}),
    ("Flow.ImpactMedia", "Ground water", {"1.2.4": "Water", "1.2.5": "Ground water"}),
    ("Flow.ImpactMedia", "air or water", {"1.2.5": "air or water"}),
    ("Flow.ImpactRegion", "x", {"1.2.7": "x"}),
    ("QMetaData.DateConceived", "1995-1997", {"1.2.14.2": "19950101/19971231"}),
    ("QMetaData.DateConceived", "1996-02", {"1.2.14.2": "19960201/19960229"}),
    ("QMetaData.DateConceived", "spring", {"1.2.14.3": "Date conceived: spring"}),
    ("QMetaData.DataType", "x", {"1.2.14.1": "x"}),
    ("QMetaData.Method", "x", {"1.2.14.3": "x"}),
    ("QMetaData.Represents", "x", {"1.2.14.3": "Represents: x"}),
    ("QMetaData.LiteratureRef", "x\ny", {"1.2.14.4": "x|y"}),
    ("QMetaData.Notes", "x", {"1.2.14.3": "Notes: x"}),
    ("Inventory.Applicability", "x", {"2.7": "Applicability: x"}),
    ("Inventory.Data", "x", {"2.7": "About data: x"}),
    ("Inventory.Notes", "x", {"2.7": "x"}),
    ("Inventory.DateCompleted", "1998-05-04", {"3.7": "1998-05-04"}),
    ("Inventory.Publication", "x", {"2.2": "x"}),
    ("Inventory.Publication", "x\nData documentor: y", {"2.2": "x", "3.6": "y"}),
    ("Inventory.Availability", "x", {"3.10": "x"}),
    ("Inventory.Copyright", "x", {"3.9": "x"}),
]

# An entry of Annex A, the column that documents it, and its line for the all-fields example.
TABLE_2 = [
    ("1.1.6.3", "ObjectOfStudy.Function", "Technology picture: https://example.org/bakers/"),
    ("1.1.6.5", "ObjectOfStudy.Function", "Operating conditions: Six days a week"),
    ("1.1.6.6.1", "ObjectOfStudy.Function", "Mathematical model - Formulae: dough ="),
    ("1.1.6.6.2", "ObjectOfStudy.Function", "model 2 - Name of variable: baking_loss"),
    ("1.1.6.6.3", "ObjectOfStudy.Function", "model 2 - Value of variable: 0.2"),
    ("1.1.8.4", "Inventory.GeographyBoundary", "(GIS) reference: +45.76+004.84/"),
    ("1.1.9.1", "QMetaData.Method", "Sampling procedure: The two bakeries"),
    ("1.1.9.2", "QMetaData.Method", "Sampling sites: Example Quay Bakery"),
    ("1.1.9.3", "QMetaData.Method", "Number of sites: 2"),
    ("1.1.9.4.1", "QMetaData.Method", "Sample volume - Absolute: 96 t"),
    ("1.1.9.4.2", "QMetaData.Method", "Sample volume - Relative: 75"),
    ("1.2.6", "Inventory.NatureBoundary", "Flow 5 - Environment condition: A chimney"),
    ("1.2.8.1", "QMetaData.Notes.2", "Origin or destination: Example Mill"),
    ("1.2.8.2", "QMetaData.Notes.2", "Transport type: Lorry"),
    ("1.2.8.3", "QMetaData.Notes.2", "Information reference: https://example.org/mill/"),
    ("1.2.9", "QMetaData.Notes.4", "Internal location: The burners"),
    ("2.3.1", "Inventory.Data", "Data selection principle: Meter readings"),
    ("2.3.2", "Inventory.Data", "Adaptation principles: The third bakery"),
    ("2.3.3.1", "ObjectOfStudy.Function", "Modelling constants - Name: Process efficiency"),
    ("2.3.3.2", "ObjectOfStudy.Function", "Modelling constants - Value: 0.6"),
    ("2.6.1", "Inventory.Data", "Validation - Method: Mass balance"),
    ("2.6.2", "Inventory.Data", "Validation - Procedure: Flour and water"),
    ("2.6.3", "Inventory.Data", "Validation - Result: They agree"),
]
HEADERS = {
    "ObjectOfStudy": "Name Category",
    "Inventory": "TimeBoundary FunctionalUnit",
    "Flow": "FlowNumber FlowType",
    "QMetaData": "FlowNumber DataType",
}


def activity(folder, **tables):
    """One activity, which has a flow, with these rows."""
    folder.mkdir()
    for table, header in HEADERS.items():
        rows = [{"ActivityId": "A"} | row for row in tables.get(table, [{}])]
        columns = dict.fromkeys([*header.split(), *(name for row in rows for name in row)])
        with (folder / f"{table}.csv").open("w", newline="", encoding="utf-8") as stream:
            writer = csv.DictWriter(stream, columns)
            writer.writeheader()
            writer.writerows(rows)
    [record] = records(folder)
    return record


def table(folder, name):
    with (folder / f"{name}.csv").open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def entries(record):
    return {n: "|".join(texts(record, n)) for n in FIELDS if texts(record, n) and n != "3.1"}


@pytest.mark.parametrize(("column", "cell", "expected"), TABLE_1, ids=[r[0] for r in TABLE_1])
def test_table_1(tmp_path, column, cell, expected):
    name, header = column.split(".")
    assert entries(activity(tmp_path / "in", **{name: [{header: cell}]})) == expected


def test_table_1_general_and_specific_metadata(tmp_path):
    record = activity(
        tmp_path / "in",
        Flow=[{"FlowNumber": "1"}, {"FlowNumber": "2"}],
        QMetaData=[{"FlowNumber": "2", "Method": "own"}, {"Method": "for all"}],
    )
    first, second = sets(record, "1.2")
    assert texts(first, "1.2.14.3") == ["for all"]
    assert texts(second, "1.2.14.3") == ["for all", "own"]
    assert first.nodes("documentation")[0] is second.nodes("documentation")[0]


def test_table_1_joined_columns_are_labelled(tmp_path):
    record = activity(
        tmp_path / "in",
        ObjectOfStudy=[{"Function": "f", "Owner": "o"}],
        Inventory=[{"FunctionalUnit": "u", "Notes": "n", "Data": "d"}],
    )
    assert entries(record) == {
        "1.1.6.2": "Function: f\nOwner: o\nFunctional unit: u",
        "2.7": "Notes: n\nAbout data: d",
    }


def test_the_four_quantities_are_one_amount(tmp_path):
    flow = {"QuantityMin": "1", "Quantity": "2", "QuantityMax": "3", "StandardDev": "0"}
    record = activity(tmp_path / "in", Flow=[flow, {"Quantity": "0"}, {"QuantityMax": "4"}])
    assert [exchange.text("lci:amount") for exchange in sets(record, "1.2")] == ["2", "0", ""]
    amount = sets(record, "1.2.12")[0]
    assert dict(zip(texts(amount, "1.2.12.3.1"), texts(amount, "1.2.12.3.2"), strict=True)) == flow


@pytest.fixture(scope="module")
def way_back(tmp_path_factory):
    return exported(spine, [ALL_FIELDS], tmp_path_factory.mktemp("spine") / "out")


@pytest.mark.parametrize(("number", "column", "line"), TABLE_2, ids=[r[0] for r in TABLE_2])
def test_table_2(way_back, number, column, line):
    name, header, *flow = column.split(".")
    [row] = [row for row in table(way_back, name) if row.get("FlowNumber", "") == "".join(flow)]
    assert line in row[header]


@pytest.mark.parametrize(("column", "cell", "expected"), TABLE_1, ids=[r[0] for r in TABLE_1])
def test_table_1_backwards(tmp_path, column, cell, expected):
    """Through 14048 XML, so that only the ISO layer can tell."""
    name, header = column.split(".")
    activity(tmp_path / "in", **{name: [{header: cell}]})
    xml = exported(iso14048, [tmp_path / "in"], tmp_path / "xml")
    out = exported(spine, [xml], tmp_path / "out")
    respelt = {
        "Cradle to gate": "Cradle-to-gate",
        "1995-1997": "19950101/19971231",
        "1996-02": "19960201/19960229",
    }
    [row] = table(out, name)
    if cell == "spring":
        assert row["Method"] == "Date conceived: spring"
    else:
        assert row[header] == respelt.get(cell, cell)


def test_the_way_back_loses_no_field(way_back):
    [record] = records(ALL_FIELDS)
    cells = "\n".join(
        cell for name in HEADERS for row in table(way_back, name) for cell in row.values()
    )
    # These are told by a column's name, or in SPINE's own words.
    implied = {"Inputs", "Outputs", "Air", "Minimum value", "Maximum value"}
    values = {text for number in FIELDS for text in texts(record, number)}
    assert [text for text in values - implied if text not in cells] == []
    [again] = records(way_back)
    for number in "1.2.2", "1.2.4", "1.2.12.3.2":
        assert texts(again, number) == texts(record, number)
