"""Draw the workbook with openpyxl: the guide, the form for processes, the lists and the terms.

The *form* is the sheet Processes, with a column for each process and a row for each field. A *list*
is the sheet for a group of ISO fields that repeats (a *set*), with a row for each occurrence, such
as each exchange. A *table* is the layout of either, and a *slot* is one of its headings. The last
sheet, "lists" in the code, holds the *terms* that the drop-down lists offer.

Sheets are streamed, so sizes must be set before their rows are added.
"""

import io
import shutil
import textwrap
import zipfile
from collections.abc import Iterable
from copy import copy
from datetime import datetime
from itertools import zip_longest
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.writer.excel import ExcelWriter

from lcigraph.errors import LcigraphError
from lcigraph.export.document import label as in_language
from lcigraph.export.target import zip_entry
from lcigraph.formats.iso14048.xlsx import results, words
from lcigraph.formats.iso14048.xlsx.cell_styles import (
    DARK,
    GREY,
    SheetWriter,
    kind_of,
    list_name,
    styles,
)
from lcigraph.formats.iso14048.xlsx.layout import (
    BEYOND_THE_STANDARD,
    EXCHANGES,
    PROCESSES,
    SheetLayout,
    Slot,
    base_of,
    field_of,
    tables,
)
from lcigraph.formats.iso14048.xlsx.rows import Cells
from lcigraph.model.annex import routes
from lcigraph.read import limits
from lcigraph.read.tables import column_letters

_MARGIN = (9, 32, 54)  # the widths of a form's numbers, labels and help
_ANSWER_WIDTH = 44
_TALLEST_ANSWER = 8  # lines
_HEADER_ROW = 4
_MAX_COLUMNS = 2**14
# Column widths, by the name of a key or the reference number of a field.
_WIDTHS = {
    "process": 24,
    "exchange": 24,
    "1.2.10.1": 34,
    "1.2.12.2.1": 16,
    "1.2.2": 16,
    "1.2.3": 18,
    "1.2.4": 18,
}


class SheetContent(NamedTuple):
    """What goes onto one sheet. `size` is the number of its rows, which can be read only once."""

    slots: set[Slot]  # the headings under which any row has a value
    size: int
    rows: Iterable[Cells]


class ResultsSheet(NamedTuple):
    """What the sheet Results holds."""

    modules: set[str]  # the life cycle modules, such as A1-A3, that need a column
    size: int
    rows: Iterable[results.ResultRow]


def workbook(
    contents: dict[str, SheetContent], language: str, stated: ResultsSheet | None = None
) -> bytes:
    """Return the bytes of an .xlsx file with these contents, worded in this language."""
    slots = {name: _slots(table, contents[name].slots) for name, table in tables().items()}
    for name, content in contents.items():
        _check_size(name, content.size, len(slots[name]))
    book = Workbook(write_only=True)
    for style in styles():
        book.add_named_style(style)
    _draw_guide(_new_sheet(book, "guide", language))
    for name in sorted(tables(), key=lambda name: (name != PROCESSES, name != EXCHANGES)):
        draw = _draw_form if name == PROCESSES else _draw_list
        draw(_new_sheet(book, name, language), tables()[name], slots[name], contents[name])
        if name == EXCHANGES and stated and stated.size:
            _draw_results(_new_sheet(book, results.SHEET, language), stated)
    _draw_terms(_new_sheet(book, "lists", language))
    return _saved(book)


def _check_size(name: str, entries: int, headings: int) -> None:
    rows, columns = (headings, entries) if name == PROCESSES else (entries, headings)
    if (
        rows + len(routes()) > limits.MAX_SHEET_ROWS
        or columns + len(_MARGIN) > _MAX_COLUMNS
        or (rows + _HEADER_ROW) * columns > limits.MAX_SHEET_CELLS
    ):
        raise LcigraphError(
            f"the sheet {words.label(name, 'en', 'sheet')} would have {rows:,} rows and "
            f"{columns:,} columns, which is too large for a workbook. Export fewer processes"
        )


def _slots(table: SheetLayout, used: set[Slot]) -> list[Slot]:
    """Return a sheet's headings in order: each field, and more for further languages or values."""
    names = table.names
    optional = set(BEYOND_THE_STANDARD)
    if table.name in (PROCESSES, EXCHANGES):
        optional.add(table.key)
    filled = {slot.name for slot in used}
    slots = used | {Slot(name) for name in names if name not in filled and name not in optional}

    def place(slot: Slot) -> tuple[object, ...]:
        """Return a sort key. On a list, the fields to fill in first come before the others."""
        rank = words.rank(slot.name) if table.parent else 0
        if table.name != EXCHANGES and slot.name in table.fields:
            rank = 0
        position = names.index(slot.name) if slot.name else len(names)
        is_extra = table.parent and " " in slot.name
        return not rank, rank, is_extra, position, slot.language != "en", slot

    return sorted(slots, key=place)


def _new_sheet(book: Any, name: str, language: str) -> SheetWriter:
    sheet = book.create_sheet(words.label(name, language, "sheet"))
    is_main = name in ("guide", PROCESSES, EXCHANGES, results.SHEET)
    sheet.sheet_properties.tabColor = DARK if is_main else GREY
    sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", 9  # A4
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    return SheetWriter(sheet, language)


def _set_extent(writer: SheetWriter, rows: int, columns: int) -> None:
    """State the sheet's size, or a reader goes through all of it just to open the workbook."""
    writer.sheet.calculate_dimension = lambda: f"A1:{column_letters(columns)}{rows}"


def _set_widths(writer: SheetWriter, widths: Iterable[int]) -> None:
    for column, width in enumerate(widths, 1):
        writer.sheet.column_dimensions[column_letters(column)].width = width


def _fit_to_page(writer: SheetWriter, pages_across: int = 1) -> None:
    writer.sheet.sheet_properties.pageSetUpPr.fitToPage = True
    writer.sheet.page_setup.fitToWidth, writer.sheet.page_setup.fitToHeight = pages_across, 0


def _line_count(text: str, width: float) -> int:
    """Estimate how many lines a text takes in a column of this width."""
    return sum(len(textwrap.wrap(line, int(width))) or 1 for line in text[:2000].split("\n"))


def _draw_title(writer: SheetWriter, name: str) -> None:
    title = f"{words.number_of(name)} {words.label(name, writer.language, 'sheet')}".strip()
    writer.sheet.row_dimensions[1].height = 24
    writer.sheet.append([writer.text(title, "title")])
    writer.sheet.append([writer.text(words.definition(name, writer.language, "sheet"), "aside")])


def _help(table: SheetLayout, name: str, language: str, more: str) -> str:
    """Return a heading's help text. `more` names the advice added for a field that may repeat."""
    field = field_of(name)
    several = (
        words.word(more, language) if field and field.repeatable and not field.per_language else ""
    )
    meaning = words.definition(name, language, words.keyword_on(table, name))
    pieces = meaning, words.hint(name, language), several
    return " ".join(filter(None, pieces))


def _draw_guide(writer: SheetWriter) -> None:
    sheet, language, widths = writer.sheet, writer.language, (26, 13, 11, 9, 18, 18, 26)
    sheet.sheet_view.showGridLines = False
    _set_widths(writer, widths)
    _fit_to_page(writer)
    line = 0
    for row in words.wording("guide").values():
        if not (text := row[language]):
            continue
        if row["first"] in ("step", "aside"):
            sheet.row_dimensions[line := line + 1].height = 8
            sheet.append([])
        line += 1
        sheet.merged_cells.add(f"A{line}:{column_letters(len(widths))}{line}")
        height = 28 if row["first"] == "title" else 15 * _line_count(text, sum(widths)) + 5
        sheet.row_dimensions[line].height = height
        sheet.append([writer.text(text, row["first"])])
        example = [
            [writer.text(words.label(column.first, language), "heading dark")]
            + [
                writer.value(column.first, sample.strip(), "answer")
                for sample in (column[language] or column["en"]).split(";")
            ]
            for column in row.children
        ]
        for cells in zip(*example, strict=True):
            line += 1
            sheet.append(cells)


def _draw_form(
    writer: SheetWriter, table: SheetLayout, slots: list[Slot], content: SheetContent
) -> None:
    sheet, language, processes = writer.sheet, writer.language, list(content.rows)
    first, last = (column_letters(len(_MARGIN) + n) for n in (1, len(processes)))
    sheet.sheet_view.showGridLines = False
    sheet.freeze_panes, sheet.print_title_rows = f"C{_HEADER_ROW}", "3:3"
    lines = list(_with_sections(slots))
    _set_extent(writer, _HEADER_ROW - 1 + len(lines), len(_MARGIN) + len(processes))
    _set_widths(writer, (*_MARGIN, *[_ANSWER_WIDTH] * len(processes)))
    _fit_to_page(writer, min(1 + len(processes) // 4, 1000))
    _draw_title(writer, table.name)
    header = [words.word(name, language) for name in ("number", "field", "help")]
    header += [cells[Slot(table.key)] for cells in processes]
    sheet.append([writer.text(text, "heading dark") for text in header])
    spare = column_letters(min(len(header) + 20, _MAX_COLUMNS))
    _name_range(writer, list_name(table.key), f"${first}$3:${spare}$3")
    for line, (slot, is_section) in enumerate(lines, _HEADER_ROW):
        name, number = slot.name, words.number_of(slot.name)
        if is_section:
            label = words.label(name, language) if name else words.word("beyond", language)
            help_text = words.definition(name, language)
            if name in tables():
                title = words.label(name, language, "sheet")
                help_text += " " + words.word("see", language).format(title)
            is_main = "." not in name
            if is_main:
                help_text = ""
            look = "heading dark" if is_main else "section"
            row = [writer.text(number, look), writer.text(label, look)]
            row.append(writer.text(help_text, look if is_main else "section help"))
            row += [writer.text("", look) for _ in processes]
            tallest = 1
        else:
            label = words.slot_label(table, slot, language)
            is_again = slot.occurrence > 1 or slot.part > 1
            help_text = "" if is_again else _help(table, name, language, "more rows")
            look = "first" if words.rank(name) and not is_again else "answer"
            answers = [cells.get(slot, "") for cells in processes]
            row = [writer.text(number, "margin"), writer.text(label, "label")]
            row += [
                writer.text(help_text, "margin"),
                *(writer.value(name, answer, look) for answer in answers),
            ]
            tallest = min(_line_count(max(answers, key=len), _ANSWER_WIDTH), _TALLEST_ANSWER)
            writer.add_validation(name, f"{first}{line}:{last}{line}")
        tallest = max(tallest, _line_count(label, _MARGIN[1] - 1))
        height = max(15 * tallest, 12 * _line_count(help_text, _MARGIN[2] * 1.2))
        sheet.row_dimensions[line].height = height + 4
        sheet.append(row)


def _with_sections(slots: list[Slot]) -> Iterable[tuple[Slot, bool]]:
    """Yield the form's lines in Annex A's order, each with whether it is the heading of a set."""
    for name, route in routes().items():
        if route[-1].part and not any(step.repeatable for step in route[:-1]):
            yield Slot(name), True
        yield from ((slot, False) for slot in slots if slot.name == name)
    if rest := [slot for slot in slots if slot.name in ("", *BEYOND_THE_STANDARD)]:
        yield Slot(""), True
        yield from ((slot, False) for slot in rest)


def _width(slot: Slot, help_text: str) -> int:
    """Return a column width that fits the usual answer, and help of about four lines."""
    usual = _WIDTHS.get(slot.name) or (26 if base_of(slot.name) == "text" else 17)
    return max(usual, len(help_text) // 4)


def _draw_list(
    writer: SheetWriter, table: SheetLayout, slots: list[Slot], content: SheetContent
) -> None:
    sheet, language = writer.sheet, writer.language
    helps = [_help(table, slot.name, language, "more columns") for slot in slots]
    widths = [_width(slot, text) for slot, text in zip(slots, helps, strict=True)]
    labels = [words.slot_label(table, slot, language) for slot in slots]
    _set_extent(writer, _HEADER_ROW + content.size, len(slots))
    _set_widths(writer, widths)
    for column, slot in enumerate(slots, 1):
        letters, model = column_letters(column), writer.text("", f"cell {kind_of(slot.name)}")
        for trait in "number_format", "alignment", "font":  # for the rows that are yet to be typed
            setattr(sheet.column_dimensions[letters], trait, copy(getattr(model, trait)))
        writer.add_validation(
            slot.name, f"{letters}{_HEADER_ROW + 1}:{letters}{limits.MAX_SHEET_ROWS}"
        )
    is_main = table.name == EXCHANGES
    _fit_to_page(writer, 1 + sum(widths) // 200)
    sheet.freeze_panes = f"{'C' if is_main else 'A'}{_HEADER_ROW + 1}"
    sheet.print_title_rows = f"{_HEADER_ROW}:{_HEADER_ROW}"
    sheet.auto_filter.ref = (
        f"A{_HEADER_ROW}:{column_letters(len(slots))}{_HEADER_ROW + content.size}"
    )
    tallest = max(
        _line_count(text, width * 1.05) for text, width in zip(helps, widths, strict=True)
    )
    sheet.row_dimensions[_HEADER_ROW - 1].height = 12 * tallest + 4
    tallest = max(_line_count(text, width - 2) for text, width in zip(labels, widths, strict=True))
    sheet.row_dimensions[_HEADER_ROW].height = 15 * min(tallest + 1, 4) + 4
    _draw_title(writer, table.name)
    sheet.append([writer.text(text, "help") for text in helps])
    sheet.append(
        [
            writer.text(
                f"{words.number_of(slot.name)}\n{label}".strip(),
                "heading dark" if words.rank(slot.name) or not is_main else "heading",
            )
            for slot, label in zip(slots, labels, strict=True)
        ]
    )
    for cells in content.rows:
        sheet.append(
            [
                writer.value(slot.name, cells[slot], "cell") if slot in cells else None
                for slot in slots
            ]
        )


def _draw_results(writer: SheetWriter, stated: ResultsSheet) -> None:
    sheet, modules = writer.sheet, results.module_headings(stated.modules)
    before, after = (
        [words.label(name, writer.language, "result") for name in names]
        for names in (results.LEADING, results.TRAILING)
    )
    headings = [*before, *modules.values(), *after]
    _check_size(results.SHEET, stated.size, len(headings))
    _set_extent(writer, 3 + stated.size, len(headings))
    _set_widths(writer, (24, 56, 16, 12, 18, *[12] * len(modules), 14, 10, 38, 20, 18))
    _fit_to_page(writer, 2)
    sheet.freeze_panes, sheet.print_title_rows = "C4", "3:3"
    sheet.row_dimensions[3].height = 34
    _draw_title(writer, results.SHEET)
    sheet.append([writer.text(text, "heading dark") for text in headings])
    for cells, amounts, _ in stated.rows:
        texts = [(cells.get(name, ""), name in results.NUMERIC) for name in results.LEADING]
        texts += [(amounts.get(module, ""), True) for module in modules]
        texts += [(cells.get(name, ""), name in results.NUMERIC) for name in results.TRAILING]
        sheet.append(
            [
                writer.number(text, "cell number") if is_number else writer.text(text, "cell text")
                for text, is_number in texts
            ]
        )


def _draw_terms(writer: SheetWriter) -> None:
    """Draw each code list as a column for the drop-down lists, with symbols explained beside it."""
    language = writer.language
    truths = [words.word(truth, language) for truth in ("true", "false")]
    columns, starts = [["/".join(truths), *truths]], {"list_truth": 0}
    for name, route in routes().items():
        codes = route[-1].terms
        if codes and route[-1].name != "-" and list_name(name) not in starts:
            starts[list_name(name)] = len(columns)
            title = in_language(codes.row, codes.row["label"], language)
            columns.append([title, *(words.term(codes, code, language) for code in codes.codes)])
            if words.is_symbolic(codes):
                meanings = (in_language(code.row, code.label, language) for code in codes.codes)
                columns.append(["", *meanings])
    _set_widths(writer, (min(max(map(len, column)), 44) + 4 for column in columns))
    writer.sheet.freeze_panes = "A4"
    _fit_to_page(writer, 2)
    _draw_title(writer, "lists")
    for line, texts in enumerate(zip_longest(*columns, fillvalue="")):
        writer.sheet.append(
            [writer.text(text, "cell text" if line else "heading") for text in texts]
        )
    for name, start in starts.items():
        letters = column_letters(start + 1)
        _name_range(writer, name, f"${letters}$4:${letters}${len(columns[start]) + 2}")


def _name_range(writer: SheetWriter, name: str, cells: str) -> None:
    writer.sheet.parent.defined_names[name] = DefinedName(
        name, attr_text=f"'{writer.sheet.title}'!{cells}"
    )


def _saved(book: Any) -> bytes:
    """Return the workbook's bytes, with fixed dates so that they never vary."""
    book.properties.creator = "lcigraph"
    book.properties.created = book.properties.modified = datetime(1980, 1, 1)
    draft, final = io.BytesIO(), io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1)).save()
    with zipfile.ZipFile(draft) as dated, zipfile.ZipFile(final, "w") as undated:
        for name in dated.namelist():
            with dated.open(name) as source, undated.open(zip_entry(name), "w") as member:
                shutil.copyfileobj(source, member)
    return final.getvalue()
