"""The formats that can be written, found by their folders."""

import importlib
from typing import Any

from lcigraph.resources import formats_folder

WORKBOOK = "xlsx"
WITH_SUPPLIERS = ("ilcd", "olca")  # their writers take a person's choices
WRITERS = {path.parent.name: path.parent.name for path in formats_folder().glob("*/writer.py")}
WRITERS[WORKBOOK] = f"iso14048.{WORKBOOK}"  # a second syntax of that format


def writer_of(name: str) -> Any:
    return importlib.import_module(f"lcigraph.formats.{WRITERS[name]}.writer")
