"""An EPD's results, and a process's LCIA results, arrive as results in every target."""

import json
import re
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook

import ilcd_xml
import olca_judge
from conversions import export
from lcigraph import export_files, query, validate_files
from lcigraph.errors import InputWarning
from lcigraph.export.results import stated_results
from lcigraph.formats.olca.epd_modules import module_and_scenario, module_name
from lcigraph.lift.enrich.core import is_restricted
from support import ROOT, edited, lcigraph, records, reference

CORK = ROOT / "tests/cases/exports/export-epd-results/in"
BRICK = ROOT / "examples/epd"
OUTPUTS = {"olca": "out", "ilcd": "out", "xlsx": "out.xlsx"}
BRICK_WARMING = {
    ("A1-A3", ""): 196,
    ("A4", ""): 8.7,
    ("B1", ""): 0,
    ("C3", "Crushing"): 2.5,
    ("C4", "Landfill"): 14.9,
    ("D", "Crushing"): -2.1,
}


def through(folder, source, *targets):
    """The source after it has been exported to each target in turn."""
    for step, to in enumerate(targets):
        export(to, output := folder / f"{step}-{OUTPUTS[to]}", source)
        source = output
    return source


def declared(source):
    """Every declared number, with all that tells what it is for."""
    keys = ("referenceBaseAmount", "referenceMass")
    return sorted(
        (
            *(record.core.text("name"), result.standard, result.unit, amount.module),
            *(amount.scenario, float(amount.value), amount.is_sum, record.core.text("subtype")),
            *(f"{record.core.number(key) or 0:.9g}" for key in keys),
        )
        for record in records(source)
        for result in stated_results(record)
        for amount in result.amounts
        if amount.value
    )


def assert_valid_epd(package):
    """ILCD's own list of types lacks "EPD", which ILCD+EPD adds."""
    for name, xml in ilcd_xml.files(package).items():
        root = ElementTree.fromstring(xml.replace(b">EPD</typeOf", b">LCI result</typeOf"))
        is_process = "processes/" in name
        (ilcd_xml.schema("EPD_DataSet") if is_process else ilcd_xml.schema_for(root)).validate(root)


@pytest.fixture(scope="module")
def brick(tmp_path_factory):
    """The example as each target has it. It comes to ILCD by way of openLCA."""
    folder = tmp_path_factory.mktemp("brick")
    as_json = through(folder, BRICK, "olca")
    as_ilcd = through(folder / "back", as_json, "ilcd")
    return {"olca": as_json, "ilcd": as_ilcd, "xlsx": through(folder, BRICK, "xlsx")}


def test_the_query_finds_the_results_in_an_openlca_package(tmp_path):
    rows = query("epd-results", through(tmp_path, CORK, "olca"))
    columns = ("module", "value", "unit", "declared_amount", "declared_unit")
    assert [tuple(row[column] for column in columns) for row in rows] == [
        ("A1-A3", 7.5, "kg CO2 eq.", 1, "m2"),
        ("C3", 2.25, "kg CO2 eq.", 1, "m2"),
        ("D", -1.5, "kg CO2 eq.", 1, "m2"),
    ]


@pytest.mark.parametrize("to", OUTPUTS)
def test_modules_scenarios_units_and_the_declared_amount_stay(brick, to):
    after = declared(brick[to])
    assert {row[3:5]: row[5] for row in after if row[1] == "GWP-total (+A2)"} == BRICK_WARMING
    assert after == declared(BRICK)


@pytest.mark.parametrize("to", ["olca", "ilcd"])
def test_a_workbooks_results_go_on(brick, tmp_path, to):
    output = through(tmp_path, brick["xlsx"], to)
    assert declared(output) == declared(BRICK)
    (process,) = (record for record in records(output) if record.iso)
    assert len(process.exchanges) == {"olca": 1, "ilcd": 2}[to]  # the product, and PENRT


def test_openlca_gets_an_epd_with_a_result_for_each_module(brick):
    assert olca_judge.check(brick["olca"]) == set()
    files = dict(olca_judge.data_sets(brick["olca"]))
    (epd,) = (data for data in files.values() if data["@type"] in ("Epd", "Process"))
    names = ["A1-A3", "A4", "B1", "C3 - Crushing", "C4 - Landfill", "D - Crushing"]
    assert [module["name"] for module in epd["modules"]] == names  # B2 is not declared
    assert (epd["epdType"], epd["validUntil"]) == ("AVERAGE_DATASET", "2030-04-14")
    assert "crushed for road building" in epd["description"]


def test_ilcd_gets_ilcd_plus_epd(brick):
    assert_valid_epd(brick["ilcd"])
    (process,) = (path.read_text("utf-8") for path in (brick["ilcd"] / "processes").iterdir())
    assert "<typeOfDataSet>EPD<" in process
    exchanges, impacts = process.split("<LCIAResults>")
    assert ("(PENRT)" in exchanges, "(GWP-total)" in impacts) == (True, True)
    assert [
        one.message for one in validate_files(brick["ilcd"]) if one.severity == "violation"
    ] == []


def test_a_published_declaration_survives_every_target(tmp_path):
    source = reference("data/samples/epd-oekobaudat.zip")
    output = through(tmp_path, source, "xlsx", "olca", "ilcd")
    assert declared(output) == declared(source) != []
    assert_valid_epd(output)


@pytest.mark.parametrize(
    "scope", [("C3", "Re-use"), ("C3", "4"), ("A1", "A3"), ("Use", "a - b"), ("A1 - A3", "")]
)
def test_a_modules_name_gives_back_its_scenario(scope):
    assert module_and_scenario(module_name(*scope)) == scope


def test_a_restricted_declaration_restricts_its_results(tmp_path):
    closed = "</common:dataSetVersion><common:accessRestrictions>Confidential"
    closed += "</common:accessRestrictions>"
    source = edited(CORK, tmp_path, "</common:dataSetVersion>", closed, "processes/*")
    kinds = ("process", "calculation", "method")
    written = [one for one in records(through(tmp_path, source, "olca")) if one.kind in kinds]
    assert list(map(is_restricted, written)) == [True] * 5


def test_further_exchanges_of_a_declaration_get_a_process(tmp_path):
    extra = '<exchange dataSetInternalID="5"><referenceToFlowDataSet type="flow data set">'
    extra += "<common:shortDescription>Bark</common:shortDescription></referenceToFlowDataSet>"
    extra += "<exchangeDirection>Input</exchangeDirection><meanAmount>3</meanAmount></exchange>"
    source = edited(CORK, tmp_path, "</exchanges>", f"{extra}</exchanges>", "processes/*")
    assert "in a process beside them" in export("olca", tmp_path / "out", source)
    (process,) = (tmp_path / "out/processes").iterdir()
    assert [one["amount"] for one in json.loads(process.read_bytes())["exchanges"]] == [1, 3]


def test_plain_lcia_results_stay_numbers(tmp_path):
    pattern = r"(?s)<typeOfDataSet>EPD</typeOfDataSet>(.*)<meanAmount>0<.*</common:other>"
    source = edited(CORK, tmp_path, pattern, r"\1<meanAmount>4.25</meanAmount>", "processes/*")
    files = dict(olca_judge.data_sets(through(tmp_path, source, "olca")))
    (result,) = (data for data in files.values() if data["@type"] == "Result")
    assert [one["amount"] for one in result["impactResults"]] == [4.25]
    assert [one["amount"] for one in result["flowResults"] if one["isRefFlow"]] == [1]
    back = records(through(tmp_path, source, "xlsx", "ilcd"))
    assert [one.value for record in back for one in stated_results(record)] == ["4.25"]


def test_the_workbook_has_a_sheet_by_indicator_and_module(brick):
    header, *rows = load_workbook(brick["xlsx"])["Results"].iter_rows(min_row=3, values_only=True)
    warming = next(row for row in rows if "GWP-total" in row[1])
    cells = dict(zip(header, warming, strict=True))
    assert [cells[name] for name in ("A1-A3", "B1", "B2", "C3")] == [196, 0, "ND", None]
    assert lcigraph("query", "epd-results", brick["xlsx"]).stderr == ""


def test_an_edited_sheet_says_what_it_cannot_read(brick, tmp_path):
    book = load_workbook(brick["xlsx"])
    sheet = book["Results"]
    sheet["F4"], sheet["G4"], sheet["A5"], sheet["Z6"] = "about 3", "8,9", "Nobody", "mine"
    book.copy_worksheet(sheet)
    book.save(path := tmp_path / "edited.xlsx")
    done = lcigraph("query", "epd-results", path, "-p", "module=A4", "-p", "indicator=GWP")
    for warning in 'F4: "about 3"', 'goes by "Nobody"', "Z6: this column", "is a copy of":
        assert warning in done.stderr
    assert done.stdout.count(" 8.9 ") == 1


def test_the_report_shows_the_results_and_the_declared_unit(tmp_path):
    lcigraph("report", CORK, "--summary", "-o", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    text = " ".join(re.sub("<.*?>", " ", page).split())
    assert "Declared unit: 1 m2" in text
    assert "A1-A3 C3 D Global warming potential, total (GWP-total) kg CO2 eq. 7.5 2.25 -1.5" in text


@pytest.mark.parametrize("to", ["iso14048", "spine"])
def test_a_target_with_no_place_for_results_says_so(tmp_path, to):
    with pytest.warns(InputWarning) as warned:
        lines = export_files(CORK, tmp_path / "out", to=to)
    assert lines == [str(warning.message) for warning in warned]
    assert re.match("Not carried: .*EPD results", lines[0])
