"""Look up which blocks and sections a SimaPro file can have, and which fields their cells fill.

The layouts come from the table `simapro.layout`. Headings are known in several languages, and are
always returned in English.

A *block* runs from a heading such as `Process` to `End`. A *section* is a heading inside it, such
as `Products`, with its rows.
"""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from lcigraph.formats.simapro.dialect import letters_of, other_spellings
from lcigraph.model.fields import NodeClass
from lcigraph.model.table_text import TableRow, rows_in
from lcigraph.model.vocabulary import vocabulary

END, HEADER, METHOD, IMPACT_CATEGORY = "End", "Header", "Method", "Impact category"
ITSELF = "."  # the path of a section whose cells fill the record, and no part of it

_LONGEST_HEADING = 60


class SectionLayout(NamedTuple):
    """The layout of a section of rows, or without `cells` of a section that is one text."""

    path: str  # the keys that lead to a row's part, or the key of the text's field
    cells: tuple[str, ...] = ()  # the key of the field that each cell of a row fills

    @property
    def has_numbers(self) -> bool:
        return "amount" in self.cells or "factorValue" in self.cells


class BlockLayout(NamedTuple):
    """The layout of a block: the class of its record, and its sections by heading.

    A list, which has rows and no sections, is given one section under the block's own heading.
    """

    record_class: NodeClass
    sections: dict[str, SectionLayout]
    is_list: bool
    # The English heading of each section, by each spelling reduced with `letters_of`.
    headings: dict[str, str]


def _by_letters(headings: Iterable[str]) -> dict[str, str]:
    others = other_spellings("heading")
    return {
        letters_of(spelling): heading
        for heading in headings
        for spelling in (heading, *others.get(heading, ()))
    }


def _block_layout(heading: str, row: TableRow) -> BlockLayout:
    class_name, _, path = row["holds"].partition("/")
    record_class = vocabulary("simapro").classes[class_name]
    if path:
        own = SectionLayout(path, tuple(row["cells"].split()))
        return BlockLayout(record_class, {heading: own}, True, {})
    texts = (field for field in record_class.fields.values() if not field.part)
    sections = {field.name: SectionLayout(field.key) for field in texts}
    for section in row.children:
        for name in section.first.split("; "):
            sections[name] = SectionLayout(section["holds"], tuple(section["cells"].split()))
    return BlockLayout(record_class, sections, False, _by_letters(sections))


@cache
def _layouts() -> dict[str, BlockLayout]:
    rows = rows_in("simapro.layout")
    return {name: _block_layout(name, row) for row in rows for name in row.first.split("; ")}


def layout_of(heading: str) -> BlockLayout:
    """Return the layout for an English block heading. An unknown block is a list with no fields."""
    return _layouts().get(heading) or _layouts()[HEADER]._replace(sections={})


@cache
def _block_headings() -> dict[str, str]:
    rows = (row for row in rows_in("simapro.layout") if row.keyword == "block")
    return _by_letters([END, *(name for row in rows for name in row.first.split("; "))])


def block_heading(text: str) -> str:
    """Return the English heading of the block that a text starts, or `END`. Else ""."""
    return _looked_up(text, _block_headings())


def section_heading(text: str, layout: BlockLayout) -> str:
    """Return the English heading of the block's section that a text starts. Else ""."""
    return _looked_up(text, layout.headings)


def _looked_up(text: str, headings: dict[str, str]) -> str:
    return headings.get(letters_of(text), "") if len(text) < _LONGEST_HEADING else ""
