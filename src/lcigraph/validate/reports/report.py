"""The outcome of a validation, as Python programs get it."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from lcigraph.validate.findings import COLUMNS
from lcigraph.validate.reports.page import notebook_summary
from lcigraph.validate.reports.table import FindingTable
from lcigraph.validate.reports.writers import write_report

if TYPE_CHECKING:
    import pandas


class Report(FindingTable):
    """The findings of a validation. Iterating gives them by file and line."""

    def write(
        self, path: str | os.PathLike[str], format: str | None = None, *, everything: bool = False
    ) -> None:
        """Save it as text, html, json, csv or turtle: by the file's ending, unless that is given.

        `everything` lists every finding in text, as `--all` does.
        """
        write_report(self, Path(path), format, everything)

    def to_pandas(self) -> "pandas.DataFrame":
        """Return a data frame with a row for each finding."""
        from lcigraph.querying.table import data_frame

        return data_frame(self.cells(), COLUMNS).astype({"line": "Int64"})

    def _repr_html_(self) -> str:
        return notebook_summary(self)

    def __bool__(self) -> bool:
        """Always true, since an empty report is good news. Ask `conforms`."""
        return True

    def __repr__(self) -> str:
        return f"Report(conforms={self.conforms}, counts={self.counts})"
