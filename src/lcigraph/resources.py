"""Locate the files that ship with lcigraph: ontology, shapes, queries, examples and formats."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).parent


def folder(name: Literal["ontology", "shapes", "queries", "examples"]) -> Path:
    """Return a folder of data, which a wheel has inside the package and a checkout at its top."""
    packaged = _PACKAGE / name
    return packaged if packaged.is_dir() else _PACKAGE.parents[1] / name


def formats_folder() -> Path:
    """Return the folder that has a package for each format."""
    return _PACKAGE / "formats"


def program_files() -> list[Path]:
    """Return all files of the package, code and tables alike, in sorted order."""
    files = (path for path in _PACKAGE.rglob("*.*") if path.suffix != ".pyc")
    return sorted(filter(Path.is_file, files))
