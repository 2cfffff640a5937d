from pathlib import Path
from typing import Annotated

import typer

from lcigraph.cli import lifting as shared
from lcigraph.cli.report import Language
from lcigraph.tasks import writing


def template(
    output: Annotated[Path, shared.output_option("FILE.xlsx", "The workbook to write.")],
    lang: Annotated[
        Language, typer.Option(case_sensitive=False, help="For the headings, help and lists.")
    ] = Language.en,
) -> None:
    """Write an empty ISO/TS 14048 questionnaire as a workbook."""
    writing.template(output, lang, shared.Terminal())
