"""Group the rows of a SimaPro file into blocks and sections, holding one block at a time.

A *block* runs from a heading such as `Process` to `End`. A *section* is a heading inside it, such
as `Products`, with its rows. The *old layout*, of files without a header in braces, has no `End`,
and puts a value beside its heading. `follows_gap` says that an empty line comes before a row.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from lcigraph.formats.simapro.layout import (
    END,
    SectionLayout,
    block_heading,
    layout_of,
    section_heading,
)
from lcigraph.read.tables import SheetRow


@dataclass(slots=True)
class Section:
    """The rows under one heading of a block. The heading is in English, unless it is unknown."""

    heading: str
    line: int
    rows: list[SheetRow] = field(default_factory=list)


@dataclass(slots=True)
class Block:
    """A process, a method or a list. Its heading is in English, unless it is unknown."""

    heading: str
    line: int
    sections: list[Section] = field(default_factory=list)
    is_cut_short: bool = False  # the file ends before the block does

    def rows(self, *headings: str) -> list[SheetRow]:
        """Return the rows of the sections with these headings."""
        named = (section for section in self.sections if section.heading in headings)
        return [row for section in named for row in section.rows]

    def text(self, *headings: str) -> str:
        """Return the first cell under any of these headings."""
        return next((cells[0].strip() for _, cells in self.rows(*headings)), "")


def blocks_of(rows: Iterable[SheetRow], is_old_layout: bool) -> Iterator[Block]:
    """Yield the blocks. Each ends at `End`, which the old layout lacks, or at the next block."""
    reading: _OpenBlock | None = None
    next_line = 0
    for line, cells in rows:
        follows_gap, next_line = line > next_line, line + 1
        heading = block_heading(cells[0]) if len(cells) == 1 else ""
        if reading and not (heading and reading.ends_at(heading, cells[0], follows_gap)):
            reading.add(line, cells, follows_gap)
            continue
        if reading:
            yield reading.block
        reading = None
        if heading != END:
            reading = _OpenBlock(Block(heading or cells[0].strip(), line), is_old_layout)
            if len(cells) > 1:
                reading.add(line, cells, follows_gap)
    if reading:
        is_known = bool(layout_of(reading.block.heading).sections)
        reading.block.is_cut_short = is_known and not is_old_layout
        yield reading.block


class _OpenBlock:
    """A block that is being read, which tells the headings among its rows from the data."""

    def __init__(self, block: Block, is_old_layout: bool) -> None:
        self.block, self._layout = block, layout_of(block.heading)
        self._is_old_layout = is_old_layout
        self._section_layout = SectionLayout("")
        if self._layout.is_list:
            block.sections.append(Section(block.heading, block.line))

    def ends_at(self, heading: str, written: str, follows_gap: bool) -> bool:
        """Return whether a line that reads like a block's heading, or `End`, ends this block."""
        if heading == END:
            return written.strip() == END or not self._awaits_text(follows_gap)
        # "Emissions to soil" is a section of a process, and also a list of substances.
        if own := section_heading(written, self._layout):
            is_repeated = any(section.heading == own for section in self.block.sections)
            return is_repeated and self._is_old_layout
        return follows_gap or self._section_layout.has_numbers

    def _awaits_text(self, follows_gap: bool) -> bool:
        """Return whether the next row is the text of the latest section, whatever it says.

        Below "Category type", the words "Waste treatment" are no heading.
        """
        sections = self.block.sections
        is_empty = bool(sections) and not (sections[-1].rows or self._layout.is_list)
        return is_empty and not (
            follows_gap or self._is_old_layout or self._section_layout.has_numbers
        )

    def add(self, line: int, cells: list[str], follows_gap: bool) -> None:
        """Take a row, which starts a section or belongs to the latest."""
        sections = self.block.sections
        if self._layout.is_list or self._awaits_text(follows_gap):
            sections[-1].rows.append((line, cells))
        elif heading := self._heading_in(cells, follows_gap or not sections):
            sections.append(Section(heading, line, [(line, cells[1:])] if cells[1:] else []))
            self._section_layout = self._layout.sections.get(heading, SectionLayout(""))
        elif self._is_old_layout and not (self._section_layout.has_numbers or cells[0]):
            sections[-1].rows.append((line, cells[1:]))
        else:
            sections[-1].rows.append((line, cells))

    def _heading_in(self, cells: list[str], follows_gap: bool) -> str:
        """Return the heading of the section that a row starts, or "" for a row of data."""
        first, is_alone = cells[0].strip(), len(cells) == 1
        if not self.block.sections:
            return section_heading(first, self._layout) or first or "?"
        is_among_texts = self._is_old_layout and not self._section_layout.has_numbers
        if not (is_alone or follows_gap or is_among_texts):
            return ""
        if known := section_heading(first, self._layout):
            return known if is_alone or not self._layout.sections[known].has_numbers else ""
        is_in_unknown_table = not self._section_layout.path and len(cells) > 2
        is_beside_its_value = is_among_texts and not is_in_unknown_table
        return first if (is_alone and follows_gap) or is_beside_its_value else ""
