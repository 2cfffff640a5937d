"""The formats that we read. Each module or package here has a `FORMAT`."""

import importlib
import pkgutil
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache

from lcigraph.errors import InputError
from lcigraph.lift.catalog import Facts
from lcigraph.lift.context import Context
from lcigraph.lift.mapping import Mapping
from lcigraph.lift.record import Record
from lcigraph.read.documents import Document
from lcigraph.read.xml import Element


@dataclass(frozen=True)
class XmlReader:
    recognises: Callable[[Element], bool]  # of a large file it sees only the start
    read: Callable[[Element, Document, Context], Iterable[Record]]
    # For a format with many small files alike: what `read` does to a record once it has its source
    # layer, which this must not change. See `lookalikes`.
    complete: Callable[[Record], None] | None = None
    # Root elements whose documents wait until those of lower stages are in the catalog.
    stages: dict[str, int] = field(default_factory=dict)
    # Local names of the elements at which a large file may be cut into data sets.
    data_set_names: frozenset[str] = frozenset()
    reads_between: bool = False  # so a file with elements between its data sets stays whole


@dataclass(frozen=True)
class TableReader:
    recognises: Callable[[Document, bytes], bool]  # given the first bytes, of a text or a zip
    # Gets a workbook, or one of a folder's tables with the others as its companions.
    # An error that it yields, and does not raise, is a warning.
    read: Callable[[Document, Context], Iterable[Record | InputError]]


@dataclass(frozen=True)
class Format:
    name: str  # of its field table
    xml: XmlReader | None = None
    tables: TableReader | None = None
    mappings: Sequence[Mapping] = ()
    facts: Callable[[Record], Facts] | None = None  # for the catalog


@cache
def formats() -> dict[str, Format]:
    modules = (
        importlib.import_module(f"{__name__}.{module.name}")
        for module in pkgutil.iter_modules(__path__)
    )
    return {module.FORMAT.name: module.FORMAT for module in modules if hasattr(module, "FORMAT")}
