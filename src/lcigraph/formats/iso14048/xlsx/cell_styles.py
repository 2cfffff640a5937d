"""Define the workbook's cell styles, and write values into cells with the right type.

A `name` is a field's reference number, such as "1.2.2", except in `styles`. A `look` is a family of
styles: "cell" in a row of data, "answer" on the sheet Processes, and "first" for the yellow cells
there that should be filled in first.
"""

import re
from datetime import date
from typing import Any

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.worksheet.datavalidation import DataValidation

from lcigraph.export.spreadsheet import escaped, looks_like_formula
from lcigraph.formats.iso14048.xlsx import words
from lcigraph.formats.iso14048.xlsx.layout import base_of, field_of
from lcigraph.model.spelling import read_date, read_double

DARK, LIGHT, GREY, _YELLOW = "1F4E5F", "D6E6EB", "A6A6A6", "FFF6D5"
_FORMATS = {"text": "@", "number": "General", "date": "yyyy-mm-dd"}
_KINDS = {"double": "number", "integer": "number", "date": "date"}
_EXACT_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")
# Earlier dates get a warning: a spreadsheet reads a bare year such as 2024 as a day in 1905.
_FIRST_DAY = "1920-01-01"


def styles() -> list[NamedStyle]:
    """Return the workbook's named styles."""
    line = Side("thin", color="C9D3D6")
    box = Border(line, line, line, line)

    def style(
        name: str, fill: str = "", wraps: bool = True, form: str = "@", **font: Any
    ) -> NamedStyle:
        is_boxed = name.split()[0] in ("answer", "first", "heading", "label", "margin", "help")
        return NamedStyle(
            f"lci {name}",
            font=Font(**{"name": "Calibri", "size": 11, "color": "000000"} | font),
            fill=PatternFill("solid", fgColor=fill) if fill else PatternFill(),
            border=box if is_boxed else Border(),
            alignment=Alignment(
                "right" if name == "cell number" else "left",
                "bottom" if name.startswith("heading") else "top",
                wrap_text=wraps,
                indent=1 if name.startswith("cell") else 0,
            ),
            number_format=form,
        )

    return [
        style("title", wraps=False, size=16, bold=True, color=DARK),
        style("step", wraps=False, size=12, bold=True, color=DARK),
        style("line"),
        style("aside", wraps=False, size=10, italic=True, color="595959"),
        style("help", "F5F8F9", size=9, color="595959"),
        style("margin", size=9, color="595959"),
        style("label"),
        style("heading dark", DARK, bold=True, color="FFFFFF"),
        style("heading", LIGHT, bold=True, color=DARK),
        style("section", LIGHT, bold=True, color=DARK),
        style("section help", LIGHT, size=9, color=DARK),
        *(style(f"cell {kind}", wraps=False, form=form) for kind, form in _FORMATS.items()),
        *(style(f"answer {kind}", form=form) for kind, form in _FORMATS.items()),
        *(style(f"first {kind}", _YELLOW, form=form) for kind, form in _FORMATS.items()),
    ]


def kind_of(name: str) -> str:
    """Return the format of a field's cells: "text", "number" or "date"."""
    return _KINDS.get(base_of(name), "text")


def list_name(name: str) -> str:
    """Return the name of the range that a field's drop-down list offers, or "" if it has none."""
    field = field_of(name)
    if field and field.terms:
        return f"list_{field.terms.stem}"
    if base_of(name) == "boolean":
        return "list_truth"
    return "list_process" if name == "process" else ""


class SheetWriter:
    """A sheet that is being written in one language, and the maker of its cells."""

    def __init__(self, sheet: Any, language: str) -> None:
        self.sheet, self.language = sheet, language

    def text(self, text: str, style: str) -> Any:
        """Return a cell that holds text, which a spreadsheet never runs as a formula."""
        cell = WriteOnlyCell(self.sheet, escaped(text) or None)
        cell.style = f"lci {style}"
        if text:
            cell.data_type = "s"  # whatever it starts with
        if looks_like_formula(text):
            cell.quotePrefix = True  # so that it stays text when it is edited
        return cell

    def value(self, name: str, text: str, look: str) -> Any:
        """Return a cell for a field's value: a date, a number, or text with terms translated."""
        base, field, style = base_of(name), field_of(name), f"{look} {kind_of(name)}"
        if base == "boolean" and text in ("true", "1", "false", "0"):
            text = words.word("true" if text in ("true", "1") else "false", self.language)
        elif field and field.terms and (code := field.terms.find(text)):
            text = words.term(field.terms, code, self.language)
        cell = self.text(text, style)
        if base == "date" and read_date(text) == text[:10] == text >= _FIRST_DAY:
            cell.value = date.fromisoformat(text)
        elif base == "double" and read_double(text) == text:
            return self.number(text, style)
        elif base == "integer" and _EXACT_INTEGER.fullmatch(text):
            cell.value, cell.quotePrefix = int(text), False
        return cell

    def number(self, text: str, style: str) -> Any:
        """Return a cell that holds a number, or the text if that is no number."""
        cell = self.text(text, style)
        if read_double(text) == text:
            # As a float, openpyxl would cut it to 16 digits.
            cell.value = text if _EXACT_INTEGER.fullmatch(text) else repr(float(text))
            cell.data_type, cell.quotePrefix = "n", False
        return cell

    def add_validation(self, name: str, cells: str) -> None:
        """Give a range of cells a drop-down list, or a warning at what is no number or date."""
        field, base = field_of(name), base_of(name)
        advice = words.hint(name, self.language) or words.word("closed", self.language)
        rule = DataValidation(sqref=cells, allow_blank=True, showErrorMessage=True, error=advice)
        if offered := list_name(name):
            rule.type, rule.formula1 = "list", offered
            rule.showErrorMessage = base == "boolean" or bool(
                field and field.terms and field.terms.is_closed
            )
        elif base == "date":
            rule.type, rule.operator, rule.errorStyle = "date", "greaterThan", "warning"
            rule.formula1 = (date.fromisoformat(_FIRST_DAY) - date(1899, 12, 30)).days
        elif base in _KINDS:
            rule.type, rule.errorStyle = "decimal" if base == "double" else "whole", "warning"
            rule.formula1, rule.formula2 = "-1E+307", "1E+307"
        else:
            return
        self.sheet.data_validations.append(rule)
