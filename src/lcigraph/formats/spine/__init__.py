"""The SPINE format: four related tables, as a folder of CSV files or as a workbook.

Start at `_read` here, which groups the rows by activity and makes a record of each. `columns.py`
recognises the tables, and `activity.py` maps an activity to ISO/TS 14048. `writer.py` exports, with
the reverse mapping in `from_iso.py`.

An *activity* is SPINE's word for a process. ObjectOfStudy and Inventory describe it, Flow has its
exchanges, and QMetaData says how their data was collected. Each row names its activity by the *key*
ActivityId. An *orphan* is a row that names an activity or a flow which is not there.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lcigraph.errors import InputError
from lcigraph.formats.spine.access import access
from lcigraph.formats.spine.activity import ACTIVITY
from lcigraph.formats.spine.columns import KEY, TABLES, Header, fit, header_of, row_class
from lcigraph.lift.context import Context
from lcigraph.lift.format import Format, TableReader
from lcigraph.lift.record import Note, Record
from lcigraph.model.fields import Field
from lcigraph.model.spelling import narrowed, read_double, read_integer, read_uuid
from lcigraph.model.tree import Node
from lcigraph.model.values import Line
from lcigraph.read import numbers
from lcigraph.read.copied_sheets import ComparedRow, find_copies
from lcigraph.read.documents import Document
from lcigraph.read.merged_cells import filled_down
from lcigraph.read.tables import Sheet
from lcigraph.read.totals import TOTAL_ROW, names_a_total

# The apostrophe that keeps a spreadsheet from running a text as a formula.
_GUARD = re.compile(r"^'(?=\s*[-=+@＝＋－＠]|[\t\n])")
_SUBJECT_COLUMNS = (KEY, "FlowNumber", "Direction", "Substance")  # what a row is about


class _ReadRow(NamedTuple):
    """A row as it was read: its cells by field, and those of unknown columns by header."""

    table: str
    origin: Line
    cells: dict[Field, str]
    unknown: dict[str, str]

    def text(self, column: str) -> str:
        return next((text for field, text in self.cells.items() if field.name == column), "")

    def compared(self) -> ComparedRow:
        """Return the row as it is compared with those of other sheets, to find copies."""
        subject = tuple(_key(self.text(column)) for column in _SUBJECT_COLUMNS)
        content = frozenset([*self.cells.items(), *self.unknown.items()])
        return ComparedRow(self.origin.sourceline, (self.table, subject), (self.table, content))


def _read(
    sheets: list[Sheet], document: Document, context: Context
) -> Iterator[Record | InputError]:
    """Yield a record for each activity in the tables, and then the warnings."""
    activities: dict[str, list[_ReadRow]] = defaultdict(list)
    warnings: list[InputError] = []
    for row in _all_rows(sheets, warnings):
        activities[_key(row.text(KEY))].append(row)
    described = [key for key, rows in activities.items() if rows[0].table == TABLES[0]]
    if len(described) == 1 and described[0] and "" in activities:  # one activity needs no key
        activities[described[0]] += activities.pop("")
        activities[described[0]].sort(key=lambda row: TABLES.index(row.table))
    orphans: list[Line] = []
    for key, rows in activities.items():
        for again in (row.origin for row in rows[1:] if row.table == TABLES[0]):
            cause = f"this row has no {KEY} of its own, so it is read as part of another activity"
            warnings.append(InputError(again.file, cause, again.sourceline))
        record = _record(Record(context, document), key, rows)
        orphans += (note.origin for note in record.notes if note.rule == "spine/orphan")
        yield record
    yield from warnings
    for file, count in Counter(line.file for line in orphans).items():
        first = min(line.sourceline for line in orphans if line.file == file)
        more = f", as do {count - 1} more" if count > 1 else ""
        cause = (
            f"this row names an activity or a flow that is not there{more}. It is read all the "
            "same: a missing activity becomes a process without a name, and metadata without a "
            "flow describes none"
        )
        yield InputError(file, cause, first)


def _key(text: str) -> str:
    """Return an id in one spelling: a spreadsheet may turn 7 into 7.0 in only some tables."""
    return read_uuid(text) or read_integer(text) or text


def _all_rows(sheets: list[Sheet], warnings: list[InputError]) -> list[_ReadRow]:
    """Return all rows in the order of `TABLES`, without the sheets that are mere copies."""
    tables = [_below_header(sheet, warnings) for sheet in sheets]
    tables.sort(key=lambda pair: TABLES.index(pair[0].table))
    read = [(header.table, sheet, list(_rows(header, sheet, warnings))) for header, sheet in tables]
    sheets_per_table = Counter(table for table, _, _ in read)
    copies, about_copies = find_copies(
        (sheet, [row.compared() for row in rows])
        for table, sheet, rows in read
        if sheets_per_table[table] > 1
    )
    warnings[:0] = about_copies
    return [row for _, sheet, rows in read if sheet.file not in copies for row in rows]


def _numeric_columns(header: Header) -> set[int]:
    """Return the indexes, from 0, of the columns that hold real numbers."""
    return {
        index
        for index, column in enumerate(header.columns)
        if isinstance(column, Field) and column.datatype and column.datatype.base == "double"
    }


def _below_header(sheet: Sheet, warnings: list[InputError]) -> tuple[Header, Sheet]:
    """Return a sheet's header, and the sheet with only its data rows, merged cells filled in."""
    located = header_of(sheet)
    assert located
    (start, headings), header = located
    sheet, doubts = filled_down(sheet, start, {index + 1 for index in _numeric_columns(header)})
    warnings += doubts
    below = [(line, cells) for line, cells in sheet.rows if line > start and cells != headings]
    return header, sheet._replace(rows=below)


def _rows(header: Header, sheet: Sheet, warnings: list[InputError]) -> Iterator[_ReadRow]:
    columns = [_GUARD.sub("", name) if isinstance(name, str) else name for name in header.columns]
    if sheet.guessed_encoding:
        cause = f"it is not UTF-8, and is read as {sheet.guessed_encoding}. Save it as CSV UTF-8"
        warnings.append(InputError(sheet.file, cause, 1))
    numeric = _numeric_columns(header)
    mark = numbers.decimal_mark(
        text for _, cells in sheet.rows for index, text in enumerate(cells) if index in numeric
    )
    no_numbers: list[tuple[int, str]] = []
    for line, cells in sheet.rows:
        row = _ReadRow(header.table, Line(line, sheet.file), {}, {})
        if any(cells[len(columns) :]):
            cause = "this row has more cells than the header, so its values may be displaced"
            warnings.append(InputError(sheet.file, f"{cause}. Put quotes around texts", line))
        for index, text in enumerate(cells):
            if index in numeric and numbers.has_two_meanings(text):
                text = _resolve_ambiguous_number(narrowed(text), mark, row.origin, warnings)
            elif index in numeric:
                text = text.removeprefix("'")
                if text and not read_double(text):
                    no_numbers.append((line, text))
            elif text.startswith("'"):
                text = _GUARD.sub("", text).strip()
            column = columns[index] if index < len(columns) else ""
            if not text:
                continue
            if isinstance(column, Field):
                row.cells[column] = text
            elif column and column not in columns[:index] and not _is_taken(column, columns):
                row.unknown[column] = text
            else:
                row.unknown[f"{column} (column {index + 1})".lstrip()] = text
        if header.table == "Flow" and names_a_total(row.text("Substance"), cells[0]):
            warnings.append(InputError(sheet.file, TOTAL_ROW, line))
        yield row
    if no_numbers:
        warnings.append(_not_numbers_warning(sheet.file, no_numbers))


def _not_numbers_warning(file: str, cells: list[tuple[int, str]]) -> InputError:
    line, text = cells[0]
    cause = f'"{text[:40]}" is no number. It is kept as text, and counts in no result'
    if len(cells) > 1:
        cause = (
            f'{len(cells):,} cells hold no number where one belongs, the first being "{text[:40]}".'
            " They are kept as text, and count in no result: validate lists them"
        )
    return InputError(file, cause, line)


def _is_taken(header: str, columns: list[Field | str]) -> bool:
    return any(isinstance(column, Field) and column.name == header for column in columns)


def _resolve_ambiguous_number(
    text: str, mark: str, origin: Line, warnings: list[InputError]
) -> str:
    """Read a number such as 1,234 by the table's decimal mark, and warn where that is doubtful."""
    number = numbers.settled(text, mark)
    if "," in number:
        either = f"{text.replace(',', '.')} or {text.replace(',', '')}"
        cause = f"{text} can mean {either}, and is not read as a number. Write one of those"
    elif "." not in number:
        cause = f'{text} is read as {number}, since the table\'s decimal mark is "{mark}"'
    else:
        return number
    warnings.append(InputError(origin.file, cause, origin.sourceline))
    return number


def _record(record: Record, key: str, rows: list[_ReadRow]) -> Record:
    """Fill the record from one activity's rows, and map it to the ISO layer."""
    record.source = activity = Node(row_class("Activity"), "", rows[0].origin)
    record.add(activity, "activityId", key, "", rows[0].origin)
    flows: dict[str, list[Node]] = defaultdict(list)
    reported: set[tuple[str, str]] = set()
    for row in rows:
        number, fault = _flow_number(row), ""
        parent, field = activity, activity.node_class.content.elements[row.table]
        if row.table == "QMetaData" and number:
            if len(flows.get(number, ())) == 1:
                parent = flows[number][0]
                field = parent.node_class.fields["specificMetaData"]
            else:
                field = activity.node_class.fields["orphanMetaData"]
                fault = f"The activity has no single flow with the number {number}."
        if rows[0].table != TABLES[0]:
            fault = f"ObjectOfStudy has no activity {key}." if key else f"The row has no {KEY}."
        part = parent.add_part(field, row.origin)
        if row.table == "Flow":
            flows[number].append(part)
        for column, text in row.cells.items():
            if column.name != KEY:
                record.add(part, column.key, text, "", row.origin)
        for header, text in row.unknown.items():
            record.remark("extension", part, "", attribute=header, text=text)
            if (row.table, header) not in reported:
                reported.add((row.table, header))
                message = f"{row.table} has no column {header}. It is kept."
                record.note(Note("spine/unknown", part, header, message, row.origin, text))
        if fault:
            record.note(Note("spine/orphan", part, "", f"{fault} The row is kept.", row.origin))
    is_local = key and not read_uuid(key)
    record.identify("process", key, "", record.iris.collection if is_local else "")
    ACTIVITY.apply(record)
    return record


def _flow_number(row: _ReadRow) -> str:
    text = row.text("FlowNumber")
    number = read_integer(text)
    return str(int(number)) if number else text


FORMAT = Format(
    name="spine",
    readers=[TableReader(fit, _read)],
    access=access,
    incidental=("*/activityId", "*/flowNumber", "*/substanceId", "*/isReference"),
    mappings=[ACTIVITY],
)
