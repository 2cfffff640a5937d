"""The workbook's wording in English and French, and telling what a heading or a term means."""

import re
import unicodedata
from collections import defaultdict
from functools import cache, lru_cache

from lcigraph.export.document import label as in_language
from lcigraph.formats.iso14048.xlsx.layout import SheetLayout, Slot, base_of, field_of
from lcigraph.model.annex import routes
from lcigraph.model.codes import Code, CodeList
from lcigraph.model.spelling import narrowed, read_language
from lcigraph.model.table_text import TableRow, column, rows_in
from lcigraph.read.tables import Typed

LANGUAGES = ("en", "fr")
_NO_ROW = TableRow("", {}, "")
_LONGEST_HEADING = 300
_NUMBER = re.compile(r"([0-9]+(?:\.[0-9]+)+)\.?(?![0-9])")
_ENDING = re.compile(r"(?:\[(?P<language>[^\[\]]*)\]|\((?P<part>part\w* )?(?P<n>[0-9]{1,6})\))$")


@cache
def wording(keyword: str) -> dict[str, TableRow]:
    return {row.first: row for row in rows_in("workbook.words") if row.keyword == keyword}


def word(name: str, language: str) -> str:
    return wording("word")[name][language]


def is_word(name: str, text: str) -> bool:
    return any(fold(text) == fold(word(name, language)) for language in LANGUAGES)


def rank(name: str) -> int:
    """Its place among what is to be filled in first; 0 for the rest."""
    return int(wording("field").get(name, _NO_ROW)["first"] or 0)


def keyword_on(table: SheetLayout, name: str) -> str:
    """Under which the words of a field stand, since a sheet may have its own."""
    return table.name if name in wording(table.name) else "field"


def label(name: str, language: str, keyword: str = "field") -> str:
    field = field_of(name)
    own = wording(keyword).get(name, _NO_ROW)[language]
    return own or (in_language(field.row, field.label, language) if field else "")


@cache
def _french_help() -> dict[str, str]:
    return column("workbook.help", "french")


def definition(name: str, language: str, keyword: str = "field") -> str:
    if own := wording(keyword).get(name, _NO_ROW)[f"help {language}"]:
        return own
    field = field_of(name)
    french = _french_help().get(name) if language == "fr" else ""
    return french or (field.definition if field else "")


def hint(name: str, language: str) -> str:
    """How a value is to be written."""
    field = field_of(name)
    if field and field.terms:
        return word("closed" if field.terms.is_closed else "open", language)
    return wording("word").get(base_of(name), _NO_ROW)[language]


def number_of(name: str) -> str:
    field = field_of(name)
    return field.number if field else ""


def slot_label(table: SheetLayout, slot: Slot, language: str) -> str:
    """A heading without its number, as in `Sites [fr] (2)`."""
    pieces = [slot.heading or _labels(table, language)[slot.name]]
    pieces += [f"[{slot.language}]"] * bool(slot.language)
    pieces += [f"({slot.occurrence})"] * (slot.occurrence > 1 and not slot.heading)
    pieces += [f"({word('part', language)} {slot.part})"] * (slot.part > 1)
    return " ".join(pieces)


@cache
def _labels(table: SheetLayout, language: str) -> dict[str, str]:
    """Namesakes on one sheet are told apart by their sets."""
    plain = {name: label(name, language, keyword_on(table, name)) for name in table.names}
    found = dict(plain)
    for name, text in plain.items():
        if list(plain.values()).count(text) > 1 and name not in wording("field"):
            found[name] = f"{label(routes()[name][-2].number, language)} – {text}"
    return found


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Without capitals, accents, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", text.casefold()))


@cache
def _by_label(table: SheetLayout) -> dict[str, set[str]]:
    found = defaultdict(set)
    for language in LANGUAGES:
        for name, text in _labels(table, language).items():
            found[fold(text)].add(name)
    return dict(found)


def slot_of(table: SheetLayout, heading: str, number: str = "") -> Slot:
    """A heading goes by its number; else, or where 3.10 has become the number 3.1, by its label."""
    text = " ".join(narrowed(f"{number} {heading}").split())
    unknown = Slot("", heading=text)
    if len(text) > _LONGEST_HEADING:
        return unknown
    slot = Slot("")
    while ending := _ENDING.search(text):
        text = text[: ending.start()].rstrip()
        if ending["n"]:
            count = max(1, int(ending["n"]))
            slot = slot._replace(part=count) if ending["part"] else slot._replace(occurrence=count)
        elif language := read_language(ending["language"]):
            slot = slot._replace(language=language)
        else:
            return unknown
    stated = _NUMBER.match(text)
    named = _by_label(table).get(fold(text[stated.end() if stated else 0 :]), set())
    name = stated[1] if stated else ""
    if len(named) == 1 and (not name or isinstance(number, Typed) or f"{name}0" in named):
        [name] = named
    field = field_of(name)
    if name not in table.names or (slot.language and not (field and field.is_multilingual)):
        return unknown
    return slot._replace(name=name)


def has_number(heading: str) -> bool:
    return bool(_NUMBER.match(heading))


def is_french(table: SheetLayout, heading: str) -> bool:
    name = slot_of(table, heading).name
    english, french = (fold(label(name, language)) for language in LANGUAGES)
    return french in fold(heading) and english not in fold(heading)


@cache
def is_symbolic(codes: CodeList) -> bool:
    """Whether its terms are the same in all languages, as kg and FR are."""
    return any(code.label != code.value for code in codes.codes)


def term(codes: CodeList, code: Code, language: str) -> str:
    return code.value if is_symbolic(codes) else in_language(code.row, code.value, language)


@cache
def from_french(codes: CodeList) -> dict[str, str]:
    """The terms of a list by their folded French wording."""
    worded = [] if is_symbolic(codes) else codes.codes
    return {fold(term(codes, code, "fr")): code.value for code in worded}


def is_own_text_sheet(title: str) -> bool:
    """Whether it is the first sheet or that of the lists, which hold no data."""
    return has_title("guide", title) or has_title("lists", title)


def has_title(name: str, title: str) -> bool:
    return any(fold(label(name, language, "sheet")) == fold(title) for language in LANGUAGES)
