"""Filling in and changing workbooks as their users do."""

import io
import pickle
import shutil
import subprocess
from functools import cache

import pytest
from openpyxl import load_workbook

from lcigraph.export.target import open_file
from lcigraph.formats.iso14048.xlsx import writer
from lcigraph.lift.settings import Settings
from lcigraph.run import Run

template = cache(writer.template)
FLOWS = "Inputs and outputs"


def exported(path, *inputs, language="en", **settings):
    with open_file(path) as target, Run(inputs, Settings(**settings)) as run:
        writer.export(run, target, language)
    assert not run.problems, run.problems
    return path


@cache
def _pickled_template(language):
    return pickle.dumps(load_workbook(io.BytesIO(template(language))))


def empty(language="en"):
    return pickle.loads(_pickled_template(language))  # eight times as fast as loading it


def answer(book, number, value, column="D"):
    """Fill in a field of a process."""
    sheet = book.worksheets[1]
    line = next(cell.row for cell in sheet["A"] if cell.value == number)
    sheet[f"{column}{line}"] = value
    return sheet[f"{column}{line}"]


def column_of(sheet, heading):
    """By its number, or by the whole heading where it has none."""
    return next(c.column for c in sheet[4] if c.value and c.value.split("\n")[0] == heading)


def add_row(sheet, cells):
    line = sheet.max_row + 1
    for heading, value in cells.items():
        sheet.cell(line, column_of(sheet, heading), value)


def flow(name, amount, unit="kg", direction="Inputs"):
    return {"1.2.10.1": name, "1.2.2": direction, "1.2.12.3.2": amount, "1.2.12.2.1": unit}


def bakery():
    book = empty()
    answer(book, "1.1.1", "Baking")
    answer(book, "3.1", "B1")
    add_row(book[FLOWS], flow("Bread", 1, direction="Outputs") | {"Reference flow": "yes"})
    add_row(book[FLOWS], flow("Flour", 0.74))
    return book


def saved(book, folder):
    book.save(folder / "filled.xlsx")
    return folder / "filled.xlsx"


def read(path):
    """The records, and the warnings as text."""
    with Run([path], Settings()) as run:
        found = [record for group in run.map(lambda records, _: list(records)) for record in group]
    assert not run.problems, run.problems
    return found, [str(warning) for warning in run.warnings]


def through_libreoffice(folder, *paths):
    """The workbooks after LibreOffice has opened and saved them."""
    if not shutil.which("soffice"):
        pytest.skip("needs LibreOffice Calc")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir"]
    subprocess.run([*command, folder / "saved", *paths], check=True, capture_output=True)
    return [folder / "saved" / path.name for path in paths]
