from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared
from lcigraph.cli.export import WORKBOOK, writer_of
from lcigraph.cli.report import Language
from lcigraph.errors import LcigraphError
from lcigraph.output import whole_file


def template(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE.xlsx", help="The workbook to write.")
    ],
    lang: Annotated[
        Language, typer.Option(case_sensitive=False, help="For the headings, help and lists.")
    ] = Language.en,
) -> None:
    """Write an empty ISO/TS 14048 questionnaire as a workbook."""
    if output.suffix.lower() != f".{WORKBOOK}":
        raise LcigraphError(f"cannot write {output}: a workbook's name ends in .{WORKBOOK}")
    empty = writer_of(WORKBOOK).template
    if output.is_file() and output.read_bytes() not in (b"", *map(empty, Language)):
        raise LcigraphError(
            f"cannot write {output}: it is there already, and may have been filled in. "
            "Remove it, or give another name"
        )
    with whole_file(output) as stream:
        stream.write(empty(lang.value))
    shared.say(f"Wrote {output}. Its first sheet says how to fill it in.")
