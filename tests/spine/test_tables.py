"""Tables as spreadsheets save them, faulty ones, and ours written and read again."""

import csv
import io
import json
import shutil
import zipfile
from datetime import datetime

import openpyxl
import pytest

from iso_layer import exported, sets, texts
from lcigraph.formats.spine import writer as spine
from support import EXAMPLE, ROOT, lcigraph, nquads, records

SPINE = ROOT / "examples" / "spine"
NUMERIC = ("Quantity", "QuantityMin", "QuantityMax", "StandardDev")


def rows_of(file):
    return list(csv.reader(io.StringIO(file.read_text(encoding="utf-8-sig"))))


def as_csv(rows, delimiter=","):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(rows)
    return stream.getvalue()


def with_commas(rows):
    header, *body = rows
    return [header] + [
        [c.replace(".", ",") if h in NUMERIC else c for h, c in zip(header, row, strict=True)]
        for row in body
    ]


SAVED = {
    "Excel in Sweden": lambda rows: as_csv(with_commas(rows), ";").encode("cp1252"),
    "byte-order mark": lambda rows: as_csv(rows).encode("utf-8-sig"),
    "Unicode text": lambda rows: as_csv(rows, "\t").encode("utf-16"),
    "sep line": lambda rows: ("sep=;\r\n" + as_csv(rows, ";")).encode(),
    "capitals": lambda rows: as_csv([[f" {h.upper()} " for h in rows[0]], *rows[1:]]).encode(),
    "title": lambda rows: as_csv([["Our data, 2024", ""], [], *rows]).encode(),
    "empty rows": lambda rows: as_csv([r for row in rows for r in (row, [""] * 3, [])]).encode(),
    "empty columns": lambda rows: as_csv([["", *row, "", ""] for row in rows]).encode(),
    "header again": lambda rows: as_csv([*rows[:2], rows[0], *rows[2:]]).encode(),
    "other order": lambda rows: as_csv([row[::-1] for row in rows]).encode(),
}


def graph(*inputs):
    return sorted(nquads(*inputs, collection="c").splitlines())


@pytest.mark.parametrize("way", SAVED)
def test_a_saved_table_gives_the_same_graph_under_any_name(tmp_path, way):
    for number, file in enumerate(sorted(SPINE.glob("*.csv"))):
        (tmp_path / f"table{number}.txt").write_bytes(SAVED[way](rows_of(file)))
    assert graph(tmp_path) == graph(SPINE)


def workbook(path):
    def typed(header, text):
        if text and header in (*NUMERIC, "ActivityId", "FlowNumber"):
            return float(text)
        return datetime.fromisoformat(text) if header == "DateCompleted" else text or None

    book = openpyxl.Workbook()
    book.active.append(["Read me", "first"])
    for file in sorted(SPINE.glob("*.csv")):
        header, *body = rows_of(file)
        sheet = book.create_sheet()
        for row in ["A title"], [], header, *(list(map(typed, header, row)) for row in body):
            sheet.append(row)
    book.save(path)
    return book


def test_a_workbook_gives_the_same_graph_alone_and_in_a_zip(tmp_path):
    workbook(tmp_path / "db.xlsx")
    with zipfile.ZipFile(tmp_path / "db.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(tmp_path / "db.xlsx", "data/db.xlsx")
    assert graph(tmp_path / "db.xlsx") == graph(tmp_path / "db.zip") == graph(SPINE)


def test_a_formula_without_a_result_is_no_void(tmp_path):
    book = workbook(tmp_path / "db.xlsx")
    book.worksheets[1]["G4"] = "=1+1"
    book.save(tmp_path / "db.xlsx")
    assert texts(records(tmp_path / "db.xlsx")[0], "1.2.12.3.2")[0] == "=1+1"


def test_other_tables_are_passed_over(tmp_path):
    folder = shutil.copytree(SPINE, tmp_path / "in")
    (folder / "staff.csv").write_text("Id,Name,Function,Site\n1,Oven,Heating,Hill\n")
    (folder / "flows.csv").write_text(
        "process_id,direction,flow_name,amount,unit\n1,Inputs,a,1,g\n"
    )
    book = openpyxl.Workbook()
    book.active.append(["Name", "Category", "Price"])
    book.save(folder / "prices.xlsx")
    result = lcigraph("convert", folder, "-o", tmp_path / "out.nt")
    assert "2 data sets (2 processes); 3 other files passed over" in result.stderr
    assert result.returncode == 0


def database(folder, flows, objects="ActivityId;Name\n1;Baking\n2;Milling\n", metadata=""):
    folder.mkdir(exist_ok=True)
    (folder / "objects.csv").write_text(objects, encoding="utf-8")
    (folder / "flows.csv").write_text(flows, encoding="utf-8")
    if metadata:
        (folder / "metadata.csv").write_text(metadata, encoding="utf-8")
    return folder


@pytest.mark.parametrize(
    ("cells", "amounts"),
    [
        ("1,234 0,5", ["1.234", "0.5"]),
        ("1,234 0.5", ["1234", "0.5"]),
        ("1.234 0,5", ["1234", "0.5"]),
        ("1.234,5 1,234", ["1234.5", "1.234"]),
        ("1.234 7", ["1.234", "7"]),
        ("1,234 7", ["", "7"]),
        ("1,234 0,5 0.5", ["", "0.5", "0.5"]),
    ],
)
def test_a_decimal_mark_is_settled_by_the_table_or_not_at_all(tmp_path, cells, amounts):
    flows = "ActivityId;FlowType;Quantity\n" + "".join(f"1;Energy;{c}\n" for c in cells.split())
    folder = database(tmp_path / "in", flows)
    for source in folder, exported(spine, [folder], tmp_path / "out"):
        assert [node.text("lci:amount") for node in sets(records(source)[0], "1.2")] == amounts


def test_faults_are_named_with_their_file_and_line(tmp_path):
    folder = database(
        tmp_path / "in",
        "ActivityId;FlowNumber;Direction;Quantity;Colour\n1;1;Input;1,234;brown\n9;1;Up;2\n",
        metadata="ActivityId;FlowNumber;Method\n\n1;5;Weighed\n",
    )
    result = lcigraph("validate", folder, "--profile", "spine", "--format", "json")
    found = {
        (finding["rule"], finding["file"].replace("\\", "/").rpartition("/")[2], finding["line"])
        for finding in json.loads(result.stdout)["findings"]
        if finding["rule"].startswith("spine/")
    }
    assert found == {
        ("spine/type", "flows.csv", 2),
        ("spine/unknown", "flows.csv", 2),
        ("spine/code", "flows.csv", 3),
        ("spine/orphan", "flows.csv", 3),
        ("spine/orphan", "metadata.csv", 3),
    }
    result = lcigraph("convert", folder, "-o", tmp_path / "out.nt")
    assert "flows.csv:2: 1,234 can mean 1.234 or 1234" in result.stderr
    assert "flows.csv:3: this row names an activity or a flow that is not there" in result.stderr
    kept = (tmp_path / "out.nt").read_text(encoding="utf-8")
    assert all(f'"{text}"' in kept for text in ("1,234", "brown", "Up", "Weighed"))


def test_a_guessed_encoding_earns_a_warning(tmp_path):
    (tmp_path / "a.csv").write_bytes("ActivityId;Name\n1;Knäckebröd\n".encode("cp1252"))
    result = lcigraph("convert", tmp_path / "a.csv", "-o", tmp_path / "out.nt")
    assert "a.csv:1: it is not UTF-8, and is read as Windows-1252" in result.stderr
    assert "Knäckebröd" in (tmp_path / "out.nt").read_text(encoding="utf-8")


def test_an_open_quotation_mark_is_an_error(tmp_path):
    folder = database(
        tmp_path / "in", 'ActivityId;FlowType;Substance\n1;Energy;"Gas\n1;Energy;Oil\n'
    )
    result = lcigraph("convert", folder, "-o", tmp_path / "out.nt")
    assert "flows.csv:2: a quotation mark in this row is not closed" in result.stderr
    assert result.returncode == 2


def test_an_id_that_stands_twice_earns_a_warning(tmp_path):
    (tmp_path / "a.csv").write_text("ActivityId;Name\n1;Baking\n1;Milling\n")
    result = lcigraph("convert", tmp_path / "a.csv", "-o", tmp_path / "out.nt")
    assert "a.csv:3: this row has no ActivityId of its own" in result.stderr


def test_a_database_that_is_there_twice_counts_once(tmp_path):
    folder = shutil.copytree(SPINE, tmp_path / "in")
    workbook(folder / "same.xlsx")
    assert graph(folder) == graph(SPINE)


def test_a_single_activity_needs_no_key(tmp_path):
    objects = "Name;Category;Sector;Function\nBaking;;;\n"
    folder = database(tmp_path / "in", "FlowType;Substance;Quantity\nEnergy;Gas;2\n", objects)
    [record] = records(folder)
    assert texts(record, "1.1.1") + texts(record, "1.2.10.1") == ["Baking", "Gas"]
    assert record.notes == []


def test_two_databases_do_not_collide(tmp_path):
    flows = "ActivityId;FlowType\n1;Energy\n"
    folders = [database(tmp_path / name, flows) for name in ("north", "south")]
    assert [record.key for record in records(*folders)] == [
        "north~1",
        "north~2",
        "south~1",
        "south~2",
    ]
    again = records(exported(spine, folders, tmp_path / "out"))
    assert [len(sets(record, "1.2")) for record in again] == [1, 0, 1, 0]


def test_formulas_are_guarded_and_unknown_columns_go_back_out(tmp_path):
    flows = "ActivityId;FlowType;Substance;Quantity;=Colour\n1;Energy;=1+1;-2;@brown\n"
    folder = database(tmp_path / "in", flows)
    out = exported(spine, [folder], tmp_path / "out")
    row = dict(zip(*rows_of(out / "Flow.csv"), strict=True))
    assert [row["Substance"], row["Quantity"], row["'=Colour"]] == ["'=1+1", "-2", "'@brown"]
    assert graph(out) == graph(folder)


@pytest.mark.parametrize(
    "source", [SPINE, EXAMPLE, ROOT / "examples" / "iso14048"], ids=lambda p: p.name
)
def test_our_tables_are_stable(tmp_path, source):
    first = exported(spine, [source], tmp_path / "first")
    (tmp_path / "graph.nq").write_bytes(nquads(first))
    second = exported(spine, [tmp_path / "graph.nq"], tmp_path / "second")
    for file in first.glob("*.csv"):
        assert rows_of(file) == rows_of(second / file.name)


def test_amounts_and_links_survive_the_way_back(tmp_path):
    def exchanges(source):
        keys = "lci:name lci:amount lci:unit lci:flow lci:isReference lci:cas receivingEnvironment"
        found = (node for record in records(source) if record.iso for node in sets(record, "1.2"))
        return [[node.text(key) for key in keys.split()] for node in found]

    assert exchanges(exported(spine, [EXAMPLE], tmp_path / "out.zip")) == exchanges(EXAMPLE) != []
