"""List the formats that can be written: those whose folder has a `writer.py`."""

import importlib
from typing import Any

from lcigraph.resources import formats_folder

WORKBOOK = "xlsx"
WITH_SUPPLIERS = ("ilcd", "olca")  # their writers take the suppliers chosen in a links file
WRITERS = {path.parent.name: path.parent.name for path in formats_folder().glob("*/writer.py")}
WRITERS[WORKBOOK] = f"iso14048.{WORKBOOK}"  # a second syntax of that format


def writer_of(name: str) -> Any:
    """Import and return the writer module of a format."""
    return importlib.import_module(f"lcigraph.formats.{WRITERS[name]}.writer")
