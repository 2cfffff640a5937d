"""Which blocks and sections a file can have, and which fields their cells fill."""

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
    """A section of rows, or without `cells` a section that is one text."""

    path: str  # the keys that lead to a row's part, or the key of the text's field
    cells: tuple[str, ...] = ()

    @property
    def has_numbers(self) -> bool:
        return "amount" in self.cells or "factorValue" in self.cells


class BlockLayout(NamedTuple):
    """A block that has rows and no sections has one section, under its own heading."""

    record_class: NodeClass
    sections: dict[str, SectionLayout]
    is_list: bool
    headings: dict[str, str]  # those of its sections, by the letters of each spelling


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
    """That of the block with this English heading. An unknown block is a list with no fields."""
    return _layouts().get(heading) or _layouts()[HEADER]._replace(sections={})


@cache
def _block_headings() -> dict[str, str]:
    rows = (row for row in rows_in("simapro.layout") if row.keyword == "block")
    return _by_letters([END, *(name for row in rows for name in row.first.split("; "))])


def block_heading(text: str) -> str:
    """The English heading of the block that a text starts, or `END`. Empty for any other text."""
    return _looked_up(text, _block_headings())


def section_heading(text: str, layout: BlockLayout) -> str:
    """The English heading of the block's section that a text starts, if it starts one."""
    return _looked_up(text, layout.headings)


def _looked_up(text: str, headings: dict[str, str]) -> str:
    return headings.get(letters_of(text), "") if len(text) < _LONGEST_HEADING else ""
