"""Cut a SimaPro file into one piece for each record.

Units, substances and shared parameters stand after the processes that need them. So one pass over
the file gathers those and pickles each block into a scratch file, and the blocks are lifted from
there.

A *block* runs from a heading such as `Process` to its `End`. A *piece* is a `Document` that points
at one record's block in the scratch file. Its *companion* points at the file's look-up tables.
"""

import pickle
from collections.abc import Iterator
from contextlib import ExitStack
from functools import lru_cache

from lcigraph.errors import InputError
from lcigraph.formats.simapro.blocks import Block, Section, blocks_of
from lcigraph.formats.simapro.file_tables import FileTables
from lcigraph.formats.simapro.layout import HEADER, IMPACT_CATEGORY, METHOD, layout_of
from lcigraph.formats.simapro.rows import OpenedFile, fit, open_rows, open_text, without_padding
from lcigraph.lift.context import Context
from lcigraph.read.documents import Document, opened, read_bytes, scratch_file
from lcigraph.read.encoding import text_stream
from lcigraph.read.tables import read_sheets


def cut(document: Document, context: Context) -> Iterator[tuple[str, Document] | InputError]:
    """Yield warnings about the file, and then each piece as (kind of its record, document)."""
    warnings: list[InputError] = []
    pieces: list[tuple[str, tuple[int, int]]] = []
    with ExitStack() as stack:
        header, dialect, rows = _open_file(document, stack, warnings)
        scratch, path = stack.enter_context(scratch_file(context.scratch))

        def put(content: object) -> tuple[int, int]:
            return scratch.tell(), scratch.write(pickle.dumps(content))

        tables = FileTables(dialect)
        for block in blocks_of(rows, dialect.is_old_layout):
            if block.is_cut_short:
                cause = 'the file ends before this block\'s "End", so some of it may be missing'
                warnings.append(InputError(document.name, cause, block.line))
            tables.learn_from(block)
            for piece in _split_by_record(block):
                pieces.append((layout_of(piece.heading).record_class.kind, put(piece)))
        if not pieces:
            cause = "it has SimaPro's header, but no data after it"
            raise InputError(document.name, cause, header[-1][0])
        pieces.append(("list", put(Block(HEADER, 1, [Section(HEADER, 1, header)]))))
        in_scratch = document._replace(path=path, member="", has_many=True)
        companions = (in_scratch._replace(span=put(tables)),)
    yield from warnings
    for kind, span in pieces:
        yield kind, in_scratch._replace(span=span, companions=companions)


def _open_file(document: Document, stack: ExitStack, warnings: list[InputError]) -> OpenedFile:
    """Open a CSV text, or a workbook that a spreadsheet has made of one."""
    if read_bytes(document, 2) != b"PK":
        text = text_stream(stack.enter_context(opened(document)))
        return open_text(text, document.name, warnings)
    sheet, *further = read_sheets(document, fit)
    for other in *further, *sheet.others:
        warnings.append(InputError(other.file, "only the first of SimaPro's sheets is read", 1))
    rows = ((line, without_padding(cells)) for line, cells in sheet.rows)
    return open_rows(rows, ";", document.name)


def _split_by_record(block: Block) -> Iterator[Block]:
    """Yield a block for each record in this one: each parameter and impact category is its own."""
    layout = layout_of(block.heading)
    if layout.record_class.kind == "parameter":
        for line, cells in block.rows(block.heading):
            yield Block(block.heading, line, [Section(block.heading, line, [(line, cells)])])
    elif block.heading == METHOD:
        yield from _method_and_categories(block)
    elif any(section.rows for section in block.sections) or not layout.sections:
        yield block


def _method_and_categories(method: Block) -> Iterator[Block]:
    """Yield the method, then each category with its factors and the method's name and version."""
    of_method = [
        Section("Method name", method.line, method.rows("Name")),
        Section("Version", method.line, method.rows("Version")),
    ]
    categories: list[Block] = []
    for section in method.sections:
        if section.heading == IMPACT_CATEGORY:
            categories.append(Block(IMPACT_CATEGORY, section.line, [section, *of_method]))
        elif section.heading == "Substances":
            categories = categories or [Block(IMPACT_CATEGORY, section.line, [*of_method])]
            categories[-1].sections.append(section)
    without_factors = [section for section in method.sections if section.heading != "Substances"]
    yield Block(METHOD, method.line, without_factors)
    yield from categories


def block_in(piece: Document) -> tuple[Block, FileTables]:
    """Return the block that `cut` has put into a piece, and the tables of its file."""
    return pickle.loads(read_bytes(piece)), _tables_in(piece.companions[0])


@lru_cache(maxsize=2)
def _tables_in(companion: Document) -> FileTables:
    tables: FileTables = pickle.loads(read_bytes(companion))
    return tables
