"""Workbooks as people fill them in, change them and get them wrong."""

import csv
import re
from datetime import date
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook

import lcigraph
from iso_layer import exported as exported_by
from iso_layer import statements, texts
from lcigraph.errors import LcigraphError
from lcigraph.formats.iso14048 import writer as xml_writer
from lcigraph.lift.enrich.core import is_restricted
from support import ROOT, records
from workbooks import FLOWS, add_row, answer, bakery, empty, exported, flow, read, saved

ALL_FIELDS = ROOT / "examples" / "iso14048" / "sourdough-bread.xml"


def amounts(record):
    return {one.text("lci:name"): one.text("lci:amount") for one in record.exchanges}


def findings(path, *profiles):
    found = lcigraph.validate_files(path, profiles=profiles)
    return [(one.rule, one.file.partition("[")[2][:-1], one.message) for one in found]


def test_one_row_is_enough_for_an_input_or_output(tmp_path):
    path = saved(bakery(), tmp_path)
    [record], warnings = read(path)
    assert amounts(record) == {"Bread": "1", "Flour": "0.74"}
    reference = [record.core.text(f"reference{key}") for key in ("Name", "Amount", "Unit")]
    assert reference == ["Bread", "1", "kg"]
    assert (warnings, findings(path), is_restricted(record)) == ([], [], False)


def test_french_terms_are_read(tmp_path):
    book = empty("fr")
    answer(book, "1.1.4", "de la porte a la porte")
    row = flow("Pain", "0,5", direction="Sortants") | {
        "1.2.3": "Produit",
        "Flux de référence": "oui",
    }
    add_row(book["Entrants et sortants"], row)
    [record], warnings = read(saved(book, tmp_path))
    stated = [texts(record, number) for number in ("1.1.4", "1.2.2", "1.2.3")]
    assert stated == [["Gate-to-gate"], ["Outputs"], ["Product"]]
    assert (record.core.text("referenceAmount"), warnings, is_restricted(record)) == (
        "0.5",
        [],
        False,
    )


@pytest.mark.parametrize("language", ["en", "fr"])
def test_an_empty_template_says_so(tmp_path, language):
    with pytest.raises(LcigraphError, match="holds no process"):
        read(saved(empty(language), tmp_path))


def test_columns_rows_and_sheets_may_be_moved_added_and_renamed(tmp_path):
    book = load_workbook(exported(tmp_path / "out.xlsx", ALL_FIELDS))
    for number, sheet in enumerate(book.worksheets[1:-1]):
        rows = [[*reversed(row)] for row in sheet.iter_rows(values_only=True)]
        book.remove(sheet)
        moved = book.create_sheet(f"Sheet {number}", 0)
        for row in [["Survey of the bakery", 2024], [], *rows[:5], [], *rows[5:]]:
            moved.append([None, *row])
    [record], warnings = read(saved(book, tmp_path))
    assert (statements(record), warnings) == (statements(*records(ALL_FIELDS)), [])


def test_sheets_saved_as_csv_are_read(tmp_path):
    for sheet in bakery().worksheets[1:3]:
        with (tmp_path / f"{sheet.title}.csv").open("w", newline="", encoding="utf-8") as stream:
            csv.writer(stream, delimiter=";").writerows(sheet.iter_rows(values_only=True))
    assert amounts(*records(tmp_path)) == {"Bread": "1", "Flour": "0.74"}


@pytest.mark.parametrize(
    ("number", "typed", "meant"),
    [
        ("1.1.3.4", " 1 234,5 ", "1234.5"),
        ("1.1.3.4", "'0.5", "0.5"),
        ("1.1.3.4", 0, "0"),
        ("1.1.9.4.2", "75 %", "75"),
        ("1.1.7.1", "31.12.2024", "2024-12-31"),
        ("1.1.7.1", date(2024, 3, 1), "2024-03-01"),
        ("3.3", "2.0", "2"),
    ],
)
def test_numbers_and_dates_may_be_typed_as_text(tmp_path, number, typed, meant):
    answer(book := bakery(), number, typed)
    [record], warnings = read(saved(book, tmp_path))
    assert (texts(record, number), warnings) == ([meant], [])


def test_a_share_in_per_cent_is_read_as_it_is_shown(tmp_path):
    answer(book := bakery(), "1.1.9.4.2", 0.07).number_format = "0.0%"
    assert texts(*records(saved(book, tmp_path)), "1.1.9.4.2") == ["7"]


@pytest.mark.parametrize(
    ("number", "typed", "cause"),
    [
        ("1.1.3.4", "1,234", "can mean 1.234 or 1234"),
        ("1.1.3.4", "=1+1", "is not a number"),
        ("1.1.7.1", "01/02/2024", "is not a date with one meaning"),
    ],
)
def test_what_has_two_meanings_or_none_is_not_guessed(tmp_path, number, typed, cause):
    cell = answer(book := bakery(), number, typed)
    [record], [warning] = read(saved(book, tmp_path))
    assert texts(record, number) == [typed]
    assert f"[Processes]:{cell.row}: cell {cell.coordinate}: " in warning
    assert cause in warning


def test_findings_name_sheet_and_cell(tmp_path):
    book = bakery()
    add_row(book[FLOWS], flow("Salt", 1, direction="Inptus"))
    long = answer(book, "1.1.6.1", "x" * 351).coordinate
    found = findings(saved(book, tmp_path))
    assert {(rule, sheet, message.partition(":")[0]) for rule, sheet, message in found} == {
        ("iso14048/code", FLOWS, "Cell C7"),
        ("iso14048/length", "Processes", f"Cell {long}"),
    }


def test_a_gap_is_shown_at_its_empty_cell(tmp_path):
    cell = answer(book := bakery(), "2.1", None).coordinate
    assert any(m.startswith(f"Cell {cell}:") for *_, m in findings(saved(book, tmp_path), "cpm"))


def test_other_sheets_name_an_input_or_output(tmp_path):
    book = bakery()
    add_row(
        book["Uncertainty"],
        {"Input or output": "flour", "1.2.12.3.1": "Maximum value", "1.2.12.3.2": 0.8},
    )
    add_row(book["Properties"], {"Process": "B1", "Input or output": "Bread", "1.2.11.3": 9})
    [record], warnings = read(saved(book, tmp_path))
    bread, flour = record.exchanges
    assert (texts(bread, "1.2.11.3"), texts(flour, "1.2.12.3.2")) == (["9"], ["0.74", "0.8"])
    assert (amounts(record)["Flour"], warnings) == ("0.74", [])


def test_orphans_are_reported_and_go_with_no_other_process(tmp_path):
    book = bakery()
    answer(book, "1.1.1", "Milling", "E")
    book[FLOWS]["A5"] = "Process 1"
    add_row(book[FLOWS], flow("Grain", 1) | {"Process": "Miling"})
    add_row(book["Properties"], {"Process": "Baking", "Input or output": "Cake", "1.2.11.3": 9})
    path = saved(book, tmp_path)
    found, warnings = read(path)
    assert [amounts(one) for one in found] == [{"Bread": "1"}, {}]
    assert len(warnings) == 2
    assert sorted((s, m) for rule, s, m in findings(path) if rule == "iso14048/orphan") == [
        (FLOWS, "Cell A6: The row does not say which process it belongs to. It is not read."),
        (
            FLOWS,
            'Cell A7: No process goes by "Miling" on the sheet Processes. '
            'Did you mean "milling"? It is not read.',
        ),
        (
            "Properties",
            'Cell B5: No input or output of this process goes by "Cake" on the sheet '
            "Inputs and outputs. It is not read.",
        ),
    ]


def test_unknown_headings_are_reported_and_kept_through_exports(tmp_path):
    book = bakery()
    book[FLOWS]["BA4"], book[FLOWS]["BA6"], book[FLOWS]["BB6"] = "Price (EUR)", 0.4, "loose"
    book["Processes"].append([None, "Shift <plan>", None, "Two & a half"])
    book.create_sheet("Sums")["A1"] = "Total"
    path = saved(book, tmp_path)
    _, warnings = read(path)
    for said in 'BA6: "Price (EUR)"', 'BB6: "column BB"', '"Shift <plan>"', "[Sums]:1":
        assert any(said in warning for warning in warnings)
    again = exported(tmp_path / "again.xlsx", path)
    as_xml = exported_by(xml_writer, [again], tmp_path / "xml")
    for source in path, again, as_xml:
        kept = "".join(value.text for value in records(source)[0].core.get("extension/xml"))
        assert re.findall(r'name="(.*?)">(.*?)<', kept).count(("Price (EUR)", "0.4")) == 1
        assert "loose" in kept
        assert "Two &amp; a half" in kept


def put(sheet, **cells):
    for name, value in cells.items():
        sheet[name] = value


@pytest.mark.parametrize(
    "mark",
    [
        lambda book: answer(book, "3.10", "Confidential"),
        lambda book: put(book["Processes"], A1="Survey 2024 – confidential"),
        lambda book: put(book["Processes"], D3="Process 1 (confidential)"),
        lambda book: put(book["Read me"], A40="Access restrictions:", B40="ask us first"),
        lambda book: put(book[FLOWS], BA4="Confidential", BA6="yes"),
        lambda book: put(book[FLOWS], BA4="Confidential", BA7="yes", A7="no such process"),
        lambda book: book["Processes"].append([None, "Internal use only"]),
        lambda book: book["Processes"].append([None, "Access restrictions", None, "Ask first"]),
        lambda book: (put(book["Processes"], F3="Notes"), answer(book, "3.10", "Ask first", "F")),
        lambda book: setattr(answer(book, "3.10", "Ask first").offset(0, -3), "value", 3.1),
    ],
)
def test_a_restriction_counts_wherever_it_is_written(tmp_path, mark):
    mark(book := bakery())
    assert [is_restricted(one) for one in records(saved(book, tmp_path))] == [True]


def test_without_the_sheet_of_processes_nothing_is_read(tmp_path):
    del (book := bakery())["Processes"]
    with pytest.raises(LcigraphError, match="the sheet Processes is missing"):
        read(saved(book, tmp_path))


def test_a_cell_of_control_characters_and_spaces_makes_no_set(tmp_path):
    answer(book := bakery(), "2.1", "_x000D_ _x001F_")
    [record], _ = read(saved(book, tmp_path))
    assert "modellingAndValidation" not in record.iso.parts


@pytest.mark.parametrize(("old", "new"), [(b'r="A5"', b'r="-1"'), (b"<v>0.74", b"<v><")])
def test_a_damaged_sheet_is_named_as_such(tmp_path, old, new):
    book = bakery()
    book[FLOWS]["A5"] = "Process 1"
    with ZipFile(saved(book, tmp_path)) as whole, ZipFile(tmp_path / "bad.xlsx", "w") as damaged:
        for name in whole.namelist():
            damaged.writestr(name, whole.read(name).replace(old, new))
    with pytest.raises(LcigraphError, match="it is a damaged workbook"):
        read(tmp_path / "bad.xlsx")
