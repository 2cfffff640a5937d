"""Read flow maps: openLCA's and GLAD's tables, randonneur's JSON, SSSOM, and `query matches`.

Each form is first turned into cells by column name, so that one function makes the rows of all.

A *flow map* says which flow of one list (the target) a flow of another (the source) stands for.
"""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lcigraph.errors import InputError
from lcigraph.model.iris import segment_text
from lcigraph.model.spelling import read_double, read_uuid
from lcigraph.read.documents import Document, on_disk, read_bytes, single_document
from lcigraph.read.encoding import decode_head, encoding_warnings
from lcigraph.read.json import JsonObject, JsonValue, Number, parse_json
from lcigraph.read.merged_cells import filled_down
from lcigraph.read.numbers import decimal_mark, has_two_meanings, read_number
from lcigraph.read.tables import Sheet, Typed, read_sheets, sheet_tops, without_formula_guard

NO_FLOW = "none"  # as a target's id: the flow is to get no factor

# The names of columns and keys, in lower case and without "source", "target", "flow" and spaces.
_PARTS = {
    "id": ("id", "uuid", "identifier"),
    "name": ("name", "label"),
    "path": ("context", "categories", "category", "compartment"),
    "unit": ("unit", "unitname"),
    "cas": ("cas", "casnumber", "casno"),
}
_SIDES = {"source": "source", "subject": "source", "target": "target", "object": "target"}
_FACTORS = ("conversionfactor", "factor", "conversion", "multiplier")
# Numbers under these are no conversion factors.
_OTHER_NUMBERS = re.compile(r".*(id|cas|casno|number|exchanges|confidence|score|version|year)")
# openLCA's CSV has no header, so its columns go by position.
_OPENLCA = {
    0: "source id",
    1: "target id",
    2: "conversion factor",
    3: "source name",
    4: "source context",
    6: "target name",
    7: "target context",
    14: "source unit",
    16: "target unit",
}
_EQUATING = re.compile(r"(exact|close|broad)Match|sameAs|equivalent\w*|subClassOf")
_FORMS = (
    "Give a table with the columns of `lcigraph query matches`, of GLAD or of SSSOM, "
    "openLCA's CSV, or randonneur's JSON"
)


class MapFlow(NamedTuple):
    """A flow as a map names it. `path` is its compartment."""

    id: str = ""
    name: str = ""
    path: tuple[str, ...] = ()
    unit: str = ""
    cas: str = ""


class MapRow(NamedTuple):
    """One mapping from a source flow to a target flow, with its file and line."""

    source: MapFlow
    target: MapFlow
    factor: float | None  # target amount per source amount; None to convert by the units
    file: str
    line: int


def read_rows(path: Path, warnings: list[InputError]) -> list[MapRow]:
    """Return the mappings in a file, and add to `warnings`. Raises InputError for a faulty map."""
    document = single_document(path)
    if not Path(document.path).is_file():
        raise InputError(str(path), "there is no such file")
    with tempfile.TemporaryDirectory(prefix="lcigraph-") as scratch:
        if read_bytes(document, 2) == b"\x1f\x8b":
            document = on_disk(document, Path(scratch), gunzip=True)
        head = read_bytes(document, 65536)
        is_json = decode_head(head).lstrip("\ufeff \t\r\n").startswith("{")
        stated = list(
            _json_cells(document, warnings) if is_json else _table_cells(document, head, warnings)
        )
    if not stated:
        raise InputError(str(path), f"it maps no flow. {_FORMS}", 1)
    warnings += _unread_columns(stated, str(path))
    mark = decimal_mark(_factor_text(cells) for _, cells in stated)
    return [row for line, cells in stated if (row := _row(cells, mark, str(path), line))]


def _factor_text(cells: dict[str, str]) -> str:
    return next((cells[key] for key in _FACTORS if key in cells), "")


def _unread_columns(stated: list[tuple[int, dict[str, str]]], file: str) -> list[InputError]:
    """Warn of each column that may hold factors or units under a heading that is not read."""
    warnings: dict[str, InputError] = {}
    for line, cells in stated:
        has_factor = not cells.keys().isdisjoint(_FACTORS)
        has_units = _flow(cells, "source").unit or _flow(cells, "target").unit
        for key, text in cells.items():
            if not has_factor and read_double(text) and not _OTHER_NUMBERS.fullmatch(key):
                advice = "conversion factors, name it conversion_factor"
            elif not has_units and text and re.search(r"unit(s|name)?$|^unit", key):
                advice = "units, name it source_unit or target_unit"
            else:
                continue
            cause = f'the column with "{text}" is not read. If it holds {advice}'
            warnings.setdefault(key, InputError(file, cause, line))
    return list(warnings.values())


def _key(title: str) -> str:
    """Return a column's title as it is compared: "sourceuuid" for "Source flow UUID"."""
    return re.sub(r"[^a-z]|flow", "", title.casefold())


def _row(cells: dict[str, str], mark: str, file: str, line: int) -> MapRow | None:
    """Return the mapping in a row. None if it names no target, or says that the flows differ.

    `mark` is the decimal mark of the map's factors, if they show one.
    """
    source, target = _flow(cells, "source"), _flow(cells, "target")
    relation = cells.get("predicateid", "exactMatch")
    if cells.get("predicatemodifier") or not _EQUATING.search(relation):
        return None
    if not (target.id or target.name):
        return None
    if not (source.id or source.name):
        raise InputError(file, "this row has a target, but no source flow's id or name", line)
    text = _factor_text(cells)
    factor = read_number(text, mark)
    if not factor and has_two_meanings(text):
        cause = f'the conversion factor "{text}" can mean two numbers. Write it with no comma'
        raise InputError(file, cause, line)
    if not factor and text.casefold() not in ("", "nan", "n/a"):  # which published maps have
        cause = f'the conversion factor "{text}" is no number. Write it as 1.5 or 2.3E-6'
        raise InputError(file, cause, line)
    return MapRow(source, target, float(factor) if factor else None, file, line)


def _flow(cells: dict[str, str], side: str) -> MapFlow:
    """Return the flow that a row names on one side, "source" or "target"."""
    words = [word for word, meant in _SIDES.items() if meant == side]
    flow_id, name, path, unit, cas = (
        next(filter(None, (cells.get(word + key) for word in words for key in keys)), "")
        for keys in _PARTS.values()
    )
    # An id may stand at the end of an IRI, or after a prefix.
    flow_id = segment_text(re.split("[/:#]", flow_id)[-1])
    if flow_id.casefold() in (NO_FLOW, "notermfound"):
        flow_id = NO_FLOW
    return MapFlow(read_uuid(flow_id) or flow_id, name, (path,) if path else (), unit, cas)


def _header(sheet: Sheet) -> tuple[int, dict[int, str]]:
    """Return how many rows stand before the first mapping, and what each column holds."""
    for index, (_, cells) in enumerate(sheet.rows):
        keys = dict(enumerate(map(_key, cells)))
        flows = (_flow(dict.fromkeys(keys.values(), "x"), side) for side in ("source", "target"))
        if all(flow.id or flow.name for flow in flows):
            return index + 1, keys
        if len(cells) > 2 and all(map(read_uuid, cells[:2])):
            return index, {column: _key(title) for column, title in _OPENLCA.items()}
    return 0, {}


def _table_cells(
    document: Document, head: bytes, warnings: list[InputError]
) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield the line and the cells of each row of a CSV file or a workbook."""

    def fit(sheet: Sheet) -> float:
        return len(_header(sheet)[1])

    if not any(map(fit, sheet_tops(document, head))):
        return
    for sheet in read_sheets(document, fit):
        warnings += encoding_warnings(sheet.guessed_encoding, sheet.file)
        start, keys = _header(sheet)
        sheet, doubts = filled_down(sheet, sheet.rows[start - 1][0] if start else 0)
        warnings += doubts
        for line, cells in sheet.rows[start:]:
            if not head.startswith(b"PK") and _has_cell_too_many(cells, keys):
                cause = (
                    "this row has a cell too many. Write a number with a decimal point, "
                    "and put a text with a comma in quotation marks"
                )
                raise InputError(sheet.file, cause, line)
            plain = map(without_formula_guard, cells)
            yield line, {keys[column]: cell for column, cell in enumerate(plain) if column in keys}


def _has_cell_too_many(cells: list[str], keys: dict[int, str]) -> bool:
    """Whether a row is longer than it should be, as when a decimal comma splits a factor."""
    if len(keys) <= max(keys):  # openLCA's form, with no header: a name follows the factor
        return len(cells) > 3 and cells[2].lstrip("-").isdigit() and cells[3].isdigit()
    extra = cells[len(keys) :]
    after_factor = [index + 1 for index, key in keys.items() if key in _FACTORS]
    return any(extra) or bool(extra and any(cells[index].isdigit() for index in after_factor))


def _json_cells(
    document: Document, warnings: list[InputError]
) -> Iterator[tuple[int, dict[str, str]]]:
    """Yield the line and the cells of each change in randonneur's JSON."""
    whole, guess = parse_json(read_bytes(document), document)
    assert isinstance(whole, JsonObject)
    warnings += encoding_warnings(guess, document.name)
    for verb, changes, line in whole.members:
        if verb in ("create", "delete", "disaggregate") and changes:
            cause = f'only "replace" and "update" are read, and "{verb}" is not'
            warnings.append(InputError(document.name, cause, line))
        is_read = verb in ("replace", "update")
        for change in changes if is_read and isinstance(changes, list) else ():
            if not isinstance(change, JsonObject):
                raise InputError(document.name, f'"{verb}" must list objects', line)
            cells = _flat(change)
            if factor := cells.get("targetallocation") or cells.get("targetconversionfactor"):
                cells.setdefault("conversionfactor", factor)
            yield change.sourceline, cells


def _flat(value: JsonValue, key: str = "") -> dict[str, str]:
    """Flatten JSON into cells, whose keys join the names on the way: "sourcename"."""
    if isinstance(value, JsonObject):
        inner = (_flat(member, key + _key(name)) for name, member, _ in value.members)
        return {name: text for cells in inner for name, text in cells.items()}
    if isinstance(value, Number):
        return {key: Typed(value)}
    texts = value if isinstance(value, list) else [value]
    return {key: "/".join(text.strip() for text in texts if isinstance(text, str))}
