"""The interface that a source format implements, and the discovery of all formats.

Each folder in `formats/` that defines a `FORMAT` is a format. Its readers, one for each syntax,
recognise documents by their content and lift them.

To *lift* is to turn a document into *records*, each one version of one data set. A record's *kind*
is "process", "flow" and so on, and its *source layer* is the tree of what the document says. Kinds
are lifted in *stages*, so that a process can look up its flows.
"""

import importlib
import pkgutil
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple, TypeAlias, TypeVar

from lcigraph.errors import InputError
from lcigraph.lift.context import Context
from lcigraph.lift.mapping import Mapping
from lcigraph.lift.record import Record
from lcigraph.lift.variables import iso_variables
from lcigraph.model.access import Access
from lcigraph.model.descriptions import Allocation, Description, Notation, Variable
from lcigraph.model.fields import NodeClass
from lcigraph.model.tree import Node
from lcigraph.read.documents import Document
from lcigraph.read.json import JsonValue
from lcigraph.read.long_lists import LongList
from lcigraph.read.rdf_graph import Graph, Statement
from lcigraph.read.tables import Sheet
from lcigraph.read.xml import Element
from lcigraph.resources import formats_folder

# The stage of each kind of record. It can look up those of earlier stages. Other kinds have 0.
STAGES = {"flowproperty": 1, "flow": 2, "method": 3, "process": 4, "model": 5}


@dataclass(frozen=True)
class XmlReader:
    """How a format recognises and lifts XML documents."""

    recognises: Callable[[Element], bool]  # of a large file it sees only the start
    read: Callable[[Element, Document, Context], Iterable[Record]]
    # The kind of record by the local name of its root, where it must wait for that kind's stage.
    kinds: dict[str, str] = field(default_factory=dict)
    # The part of `read` that follows once a record has its source layer, such as setting its id.
    # With it, nearly equal files share one parse (`lifters/similar_files.py`), so it must not
    # change that layer.
    complete: Callable[[Record], None] | None = None
    # Local names of the elements at which a large file may be cut into data sets.
    data_set_names: frozenset[str] = frozenset()
    reads_between: bool = False  # if so, a file with elements between its data sets is not cut
    # By the tag of its root, the list that can make a data set very large, such as its exchanges.
    long_lists: Callable[[], dict[str, LongList]] = dict
    # For "flow" and "method": the start of a file that holds exactly one. Group 1 is its UUID.
    starts: dict[str, re.Pattern[bytes]] = field(default_factory=dict)


@dataclass(frozen=True)
class JsonReader:
    """How a format recognises and lifts JSON documents."""

    recognises: Callable[[JsonValue], str]  # the kind of record; empty if it is not this format's
    read: Callable[[JsonValue, Document, Context], Iterable[Record]]
    # Likewise, for JSON that no format recognises. It may go by the file's folder.
    suspects: Callable[[JsonValue, Document], str] = lambda value, document: ""
    # The kind of record if the first bytes tell it, so that a file waits for its stage unparsed.
    kind_by_start: Callable[[bytes], str] = lambda data: ""


@dataclass(frozen=True)
class TableReader:
    """How a format recognises and lifts CSV files and workbooks."""

    recognises: Callable[[Sheet], float]  # how well a sheet's first rows fit; 0 for not at all
    # Gets the sheets of a workbook, or all the format's tables in one folder.
    # An error that it yields, and does not raise, is a warning.
    read: Callable[[list[Sheet], Document, Context], Iterable[Record | InputError]]


@dataclass(frozen=True)
class BlockReader:
    """How a format reads a table that holds a whole database: cut into blocks, one at a time."""

    recognises: Callable[[Sheet], float]  # as for a `TableReader`
    # Gives the file's pieces, each paired with the kind of its records. From either function, an
    # error that is yielded, and not raised, is a warning.
    cut: Callable[[Document, Context], Iterable[tuple[str, Document] | InputError]]
    read: Callable[[Document, Context], Iterable[Record | InputError]]  # gets one piece


@dataclass(frozen=True)
class RdfReader:
    """How a format makes records of RDF that lcigraph did not write."""

    # Takes what it knows out of a graph that has no records of ours, and gives each record's
    # statements. An error that it yields is a warning.
    read: Callable[[Graph, Document, Context], Iterable[list[Statement] | InputError]]


Reader: TypeAlias = XmlReader | JsonReader | TableReader | BlockReader | RdfReader
R = TypeVar("R", XmlReader, JsonReader, TableReader, BlockReader, RdfReader)


class Gist(NamedTuple):
    """A part of the source layer that a page shows in one line: a reference, or a category."""

    texts: list[str]  # the first is shown
    note: str = ""  # shown beside it, such as the name of the category system
    version: str = ""  # of what it refers to


class Scenario(NamedTuple):
    """A scenario for which an EPD declares results, such as one way of disposal."""

    name: str
    description: str = ""
    group: str = ""  # those of one group exclude each other
    is_default: bool = False


class Declaration(NamedTuple):
    """What the page of an EPD shows beside its results. The nodes are references to data sets."""

    owners: Sequence[Node] = ()
    standards: Sequence[Node] = ()
    valid_until: str = ""  # a day, or only a year
    scenarios: Sequence[Scenario] = ()
    owner_role: str = "Owner"
    published: str = ""  # a day


@dataclass(frozen=True, kw_only=True)
class Format:
    """A source format: its readers, its mappings to ISO/TS 14048, and what its records mean.

    "Adding a format" in `docs/extending.md` explains the fields.
    """

    name: str  # of its folder and of its field table
    readers: Sequence[Reader]
    access: Callable[[Record], Access]  # required, so that nothing is published by oversight
    mappings: Sequence[Mapping] = ()
    describe: Callable[[Record], Description | None] = lambda record: None
    allocation: Callable[[Record], Allocation] = lambda record: Allocation()
    variables: Callable[[Record], Iterable[Variable]] = iso_variables
    notation: Notation = Notation.UNSTATED
    # The fields of allocation factors, life cycle models and sets of methods. No mapping names
    # them, but an export carries them over all the same, and so must not list them as lost.
    calculated: Sequence[str] = ()
    # The fields that `diff` ignores, as patterns of "Class/field": time stamps, ids, the version,
    # and what it compares separately (an exchange's flow, unit and supplier; allocation factors).
    # The class ">" means any reference to a data set, for the fields that repeat that data set.
    incidental: Sequence[str] = ()
    flow_type: str = ""  # the field with a flow's type, so that `validate` can skip `describe`
    synonyms: Sequence[str] = ()  # the fields that hold a data set's other names
    gist: Callable[[Node], Gist | None] = lambda part: None
    pointer: Sequence[str] = ()  # the fields that a reference to a held-back data set keeps
    declaration: Callable[[Record], Declaration] = lambda record: Declaration()
    attachments: re.Pattern[str] | None = None  # the paths of files that are no data sets

    def mapping_for(self, node_class: NodeClass) -> Mapping | None:
        """Return the mapping to the ISO layer for a class of source record, if there is one."""
        return next(
            (mapping for mapping in self.mappings if mapping.source_class is node_class), None
        )

    def module(self, name: str) -> Any:
        """Import a module of the format, such as `checks` or `writer`. None if it has none."""
        is_there = (formats_folder() / self.name / f"{name}.py").is_file()
        return importlib.import_module(f"lcigraph.formats.{self.name}.{name}") if is_there else None


@cache
def formats() -> dict[str, Format]:
    """Import all formats, and return them by name."""
    names = (module.name for module in pkgutil.iter_modules([str(formats_folder())]))
    modules = (importlib.import_module(f"lcigraph.formats.{name}") for name in names)
    return {module.FORMAT.name: module.FORMAT for module in modules if hasattr(module, "FORMAT")}


def format_of(record: Record) -> Format | None:
    """Return the format whose vocabulary a record's root is in, if there is one."""
    return formats().get(record.root.node_class.vocabulary)


@cache
def readers(syntax: type[R]) -> dict[str, R]:
    """Return all formats' readers of one syntax, each under a unique name: its format's."""
    return {
        f"{source_format.name}{f' ({number})' if number > 1 else ''}": reader
        for source_format in formats().values()
        for number, reader in enumerate(
            (r for r in source_format.readers if isinstance(r, syntax)), 1
        )
    }
