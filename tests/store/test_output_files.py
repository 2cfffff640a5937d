"""`query -o FILE`."""

import csv
import json
import shutil
import subprocess
from datetime import date

import openpyxl
import pyoxigraph as ox
import pytest

from lcigraph.errors import LcigraphError
from lcigraph.model.namespaces import XSD
from lcigraph.querying import files
from lcigraph.querying.results import Results
from support import EXAMPLE, lcigraph

VALUES = 'SELECT * { VALUES (?name ?amount) { ("Größe 煤" 0.5) ("=1+1" -2) ("007" UNDEF) } }'
TRIPLES = "CONSTRUCT { <urn:a> <urn:b> 'ü' } {}"
TEXTS = ["=1+1", "@SUM(A1)", "#N/A", "71-43-2", "007", " a\nb ", "a\x0bb\x01", "_x0041_", "😀"]


def query(*arguments):
    question, *options = arguments
    return lcigraph("query", question, EXAMPLE / "contacts", "--jobs", 1, *options)


def typed(text, datatype):
    return ox.Literal(text, datatype=ox.NamedNode(XSD + datatype))


def workbook(folder, terms):
    files.write_file(Results(("a",), ((term,) for term in terms)), folder / "a.xlsx", "xlsx")
    return folder / "a.xlsx"


def test_csv_is_marked_as_utf8_and_runs_no_formula(tmp_path):
    done = query(VALUES, "-o", tmp_path / "new" / "A.CSV", "--columns", "name,amount")
    assert (done.returncode, done.stdout) == (0, "")
    assert "A.CSV: 3 rows." in done.stderr
    expected = "\ufeffname,amount\nGröße 煤,0.5\n'=1+1,-2\n007,\n"
    assert (tmp_path / "new" / "A.CSV").read_bytes() == expected.encode()


def test_a_workbook_has_the_chosen_columns(tmp_path):
    query(VALUES, "-o", tmp_path / "a.xlsx", "--columns", "name,amount")
    rows = list(openpyxl.load_workbook(tmp_path / "a.xlsx").active.values)
    assert rows == [("name", "amount"), ("Größe 煤", 0.5), ("=1+1", -2), ("007", None)]


def test_json_turtle_and_another_ending(tmp_path):
    query(TRIPLES, "-o", tmp_path / "a.ttl")
    assert [quad.object.value for quad in ox.parse(path=tmp_path / "a.ttl")] == ["ü"]
    query(TRIPLES, "-o", tmp_path / "a.json", "--columns", "object")
    found = json.loads((tmp_path / "a.json").read_bytes().decode())["results"]["bindings"]
    assert found == [{"object": {"type": "literal", "value": "ü"}}]
    query("ASK {}", "-o", tmp_path / "a.txt", "--format", "table")
    assert (tmp_path / "a.txt").read_text("utf-8").split() == ["answer", "------", "true"]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.xls", [], "must end in .csv, .xlsx, .json or .ttl"),
        ("a.csv", ["--format", "json"], "--format json does not fit"),
        ("a.ttl", [], "only CONSTRUCT and DESCRIBE give Turtle"),
        ("a.ttl", ["--columns", "name"], "leave out --columns"),
        ("a.xlsx", ["--columns", "colour"], "there is no column 'colour'"),
        ("a.csv", ["--list"], "does not go with --list"),
    ],
)
def test_a_refusal_leaves_an_earlier_file_as_it_was(name, options, message, tmp_path):
    (tmp_path / name).write_text("earlier")
    done = query(VALUES, "-o", tmp_path / name, *options)
    assert (done.returncode, message in done.stderr) == (2, True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_a_workbook_needs_a_file_and_no_input_is_replaced(tmp_path):
    assert "give -o FILE.xlsx" in query(VALUES, "--format", "xlsx").stderr
    (file := tmp_path / "a.json").write_text("{}")
    assert "one of the inputs" in query(VALUES, file, "-o", file).stderr


@pytest.mark.parametrize("format", ["csv", "xlsx", "json"])
def test_rows_that_break_off_leave_no_file(format, tmp_path):
    def rows():
        yield (ox.Literal("first"),)
        raise LcigraphError("the server went away")

    with pytest.raises(LcigraphError, match="went away"):
        files.write_file(Results(("a",), rows()), tmp_path / "a", format)
    assert list(tmp_path.iterdir()) == []


def test_each_cell_has_the_type_of_its_value(tmp_path):
    expected = {
        typed("0.30000000000000004", "double"): (0.30000000000000004, "n"),
        typed("1.5E-12", "double"): (1.5e-12, "n"),
        typed("0", "integer"): (0, "n"),
        typed("false", "boolean"): (False, "b"),
        typed("1234567890123456789", "integer"): ("1234567890123456789", "s"),
        typed("INF", "double"): ("INF", "s"),
        typed("1850-01-01", "date"): ("1850-01-01", "s"),
        typed("2020-04-03T10:00:00+02:00", "dateTime"): ("2020-04-03T10:00:00+02:00", "s"),
        ox.NamedNode("urn:a"): ("urn:a", "s"),
        **{ox.Literal(text): (text, "s") for text in TEXTS[:5]},
    }
    file = workbook(tmp_path, [*expected, typed("2020-04-03", "date")])
    _, *cells, day = openpyxl.load_workbook(file).active["A"]
    assert [(cell.value, cell.data_type) for cell in cells] == list(expected.values())
    assert day.value.date() == date(2020, 4, 3)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.integration
def test_libreoffice_shows_each_text_as_it_is(tmp_path):
    file, profile = workbook(tmp_path, map(ox.Literal, TEXTS)), (tmp_path / "profile").as_uri()
    command = ["soffice", f"-env:UserInstallation={profile}", "--headless", "--convert-to"]
    as_utf8 = "csv:Text - txt - csv (StarCalc):44,34,76"
    subprocess.run([*command, as_utf8, file], cwd=tmp_path, check=True, capture_output=True)
    with open(tmp_path / "a.csv", encoding="utf-8", newline="") as stream:
        assert [text for (text,) in csv.reader(stream)] == ["a", *TEXTS]


def test_what_excel_has_no_room_for_is_refused(tmp_path, monkeypatch):
    with pytest.raises(LcigraphError, match="a in row 2 is longer than the 32,767 characters"):
        workbook(tmp_path, [ox.Literal("x" * 32_767), ox.Literal("x" * 32_768)])
    monkeypatch.setattr(files, "MAX_SHEET_ROWS", 3)
    with pytest.raises(LcigraphError, match=r"room for 2 rows of results\. Write \.csv"):
        workbook(tmp_path, [ox.Literal("x")] * 3)
    assert list(tmp_path.iterdir()) == []
    assert workbook(tmp_path, [ox.Literal("x")] * 2).exists()
