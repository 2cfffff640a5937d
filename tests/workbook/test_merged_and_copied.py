"""Merged cells, copied sheets and totals, in the questionnaire and in SPINE's tables."""

import shutil

import pytest
from openpyxl import Workbook

import lcigraph
from lcigraph.lift.enrich.core import is_restricted
from lcigraph.match.flow_map_files import read_rows
from support import ROOT
from workbooks import FLOWS, add_row, answer, bakery, column_of, flow, read, saved

CASES = ROOT / "tests" / "cases" / "reading"
AMOUNT, NAME, UNIT = "1.2.12.3.2", "1.2.10.1", "1.2.12.2.1"


def exchanges(record):
    return [(one.text("lci:name"), one.text("lci:amount")) for one in record.exchanges]


def merge(sheet, heading, first, last):
    column = column_of(sheet, heading)
    sheet.merge_cells(start_row=first, end_row=last, start_column=column, end_column=column)


def test_a_merged_process_holds_for_all_its_rows():
    records, warnings = read(CASES / "workbook-merged-process-cells" / "w.xlsx")
    assert exchanges(records[0]) == [("Juice", "1"), ("Carbon dioxide", "40")]
    assert warnings == []


def test_an_exact_copy_of_a_sheet_counts_once_and_is_a_finding():
    path = CASES / "workbook-copied-sheet-doubles" / "w.xlsx"
    rows = lcigraph.validate_files(path)
    assert [row.severity for row in rows] == ["warning"]
    [record], [warning] = read(path)
    assert exchanges(record) == [("Juice", "1"), ("Carbon dioxide", "40")]
    assert '"Inputs and outputs (2)" is a copy of "Inputs and outputs"' in warning


def test_merged_cells_of_every_kind_in_a_list(tmp_path):
    book = bakery()
    sheet = book[FLOWS]
    add_row(sheet, flow("Salt", None, "", ""))
    add_row(sheet, flow("Water", 0.5))
    merge(sheet, AMOUNT, 6, 7)
    merge(sheet, UNIT, 6, 7)
    for heading in NAME, AMOUNT, UNIT:  # one tall row
        merge(sheet, heading, 8, 9)
    sheet.merge_cells("A1:F1")
    [record], [warning] = read(saved(book, tmp_path))
    assert exchanges(record) == [("Bread", "1"), ("Flour", "0.74"), ("Salt", ""), ("Water", "0.5")]
    assert "counts once, in row 6" in warning


def test_what_lies_under_a_merged_cell_is_never_counted_in_silence(tmp_path):
    book = bakery()
    sheet = book[FLOWS]
    add_row(sheet, flow("Flour", 0.74))
    add_row(sheet, flow("Salt", 0.01))
    add_row(sheet, flow("Yeast", 0.02))
    for cell in sheet[6]:  # unlike merge_cells, this keeps what the cells hold
        sheet.merged_cells.add(f"{cell.coordinate}:{cell.column_letter}7")
    letter = sheet.cell(8, column_of(sheet, AMOUNT)).column_letter
    sheet.merged_cells.add(f"{letter}8:{letter}9")
    [record], [warning] = read(saved(book, tmp_path))
    assert exchanges(record)[1:] == [("Flour", "0.74"), ("Salt", "0.01"), ("Yeast", "0.02")]
    assert f'cell {letter}9: "0.02" lies hidden under the merged cells {letter}8:' in warning


def test_an_answer_merged_over_two_processes_holds_for_both(tmp_path):
    book = bakery()
    form = book.worksheets[1]
    answer(book, "1.1.1", "Milling", "E")
    line = answer(book, "3.10", "Confidential").row
    form.merge_cells(f"D{line}:G{line}")
    form.merge_cells("A4:E4")  # a section's title
    for line in 5, 6:
        book[FLOWS].cell(line, 1, "Baking")
    records, warnings = read(saved(book, tmp_path))
    assert ([is_restricted(record) for record in records], warnings) == ([True, True], [])


@pytest.mark.parametrize(
    ("change", "said"),
    [({AMOUNT: 2}, "repeats 2 of the entries of"), ({NAME: "Rolls"}, "repeats 1 of the entries")],
)
def test_an_edited_copy_is_read_with_a_warning(tmp_path, change, said):
    book = bakery()
    copy = book.copy_worksheet(book[FLOWS])
    for heading, value in change.items():
        copy.cell(5, column_of(copy, heading), value)
    [record], [warning] = read(saved(book, tmp_path))
    assert len(exchanges(record)) == 4
    assert f'"{FLOWS} Copy" {said}' in warning


def test_a_list_may_go_on_in_a_second_sheet_and_the_form_may_be_copied(tmp_path):
    book = bakery()
    book.copy_worksheet(book.worksheets[1])
    second = book.copy_worksheet(book[FLOWS])
    second.delete_rows(5, 2)
    for heading, value in flow("Salt", 0.01).items():
        second.cell(5, column_of(second, heading), value)
    [record], [warning] = read(saved(book, tmp_path))
    assert [name for name, _ in exchanges(record)] == ["Bread", "Flour", "Salt"]
    assert '"Processes Copy" is a copy of "Processes"' in warning


def test_a_copied_table_in_a_folder_of_spine(tmp_path):
    folder = shutil.copytree(ROOT / "examples" / "spine", tmp_path / "spine")
    expected = [exchanges(record) for record in read(folder)[0]]
    shutil.copy(folder / "Flow.csv", folder / "Flow - Copy.csv")
    records, [warning] = read(folder)
    assert [exchanges(record) for record in records] == expected
    assert '"Flow - Copy" is a copy of "Flow"' in warning


def test_merged_cells_in_a_workbook_of_spine(tmp_path):
    book = Workbook()
    book.active.title = "ObjectOfStudy"
    for row in ("ActivityId", "Name"), (1, "Baking"), (2, "Milling"):
        book.active.append(row)
    flows = book.create_sheet("Flow")
    flows.append(["ActivityId", "FlowNumber", "Direction", "Substance", "Quantity", "Unit"])
    flows.append([1, 1, "Input", "Flour", 3, "kg"])
    flows.append([None, 2, None, "Salt"])
    for column in "ACEF":
        flows.merge_cells(f"{column}2:{column}3")
    [baking, _], [warning] = read(saved(book, tmp_path))
    assert exchanges(baking) == [("Flour", "3"), ("Salt", "")]
    assert "the number in the merged cells E2:E3 counts once" in warning


def test_a_target_merged_over_rows_of_a_flow_map(tmp_path):
    book = Workbook()
    for row in ("source_name", "target_name", "conversion_factor"), ("soot", "dust", 2), ("ash",):
        book.active.append(row)
    for column in "BC":
        book.active.merge_cells(f"{column}2:{column}3")
    rows = read_rows(saved(book, tmp_path), [])
    mapped = [(row.source.name, row.target.name, row.factor) for row in rows]
    assert mapped == [("soot", "dust", 2), ("ash", "dust", 2)]


def test_a_row_of_totals_gets_a_warning(tmp_path):
    book = bakery()
    add_row(book[FLOWS], flow("Total dissolved solids", 0.1))
    add_row(book[FLOWS], {NAME: "Total inputs:", AMOUNT: 0.84})
    [warning] = read(saved(book, tmp_path))[1]
    assert f"[{FLOWS}]:8: this row looks like a total" in warning
    table = tmp_path / "Flow.csv"
    table.write_text("ActivityId,FlowNumber,FlowType,Substance,Quantity\n1,1,,Rye,2\n1,,,Sum,2\n")
    assert "Flow.csv:3: this row looks like a total" in read(table)[1][0]
