"""What a field table describes: data types, fields, and the classes that hold them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from lcigraph.model.codes import CodeList
from lcigraph.model.namespaces import XSD
from lcigraph.model.ntriples import TYPE, literal
from lcigraph.model.rows import Row
from lcigraph.model.spelling import READERS

_REMEMBERED_VALUES = 2000


@dataclass(frozen=True, eq=False, slots=True)
class DataType:
    """`base` is `string`, `text` (with a language), `code`, `link`, or a key of READERS."""

    name: str
    base: str
    iri: str = ""
    limits: dict[str, str] = field(default_factory=dict)
    row: Row | None = None

    @property
    def xsd(self) -> str:
        """The IRI of the XSD type that good values have; empty for strings."""
        name = READERS[self.base][1] if self.base in READERS else ""
        return name and XSD + name


@dataclass(eq=False, slots=True)
class Content:
    """The fields directly inside one XML element, in schema order."""

    fields: list["Field"] = field(default_factory=list)
    elements: dict[str, "Field"] = field(default_factory=dict)  # by tag, with its namespace
    attributes: dict[str, "Field"] = field(default_factory=dict)
    text: "Field | None" = None
    is_open: bool = False  # foreign elements are welcome
    takes_anything: bool = False  # no schema describes it, so nothing in it is amiss
    # Required here, but invisible to a shape, because sections leave no trace in RDF.
    watched: list["Field"] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Field:
    """One row: a value, a part (a node of its own), or a section (XML nesting only)."""

    row: Row
    vocabulary: str
    name: str  # the XML name: `@name` for an attribute, `.` for text, `-` for none
    tag: str
    path: str  # the XML names from the class's element down to this field
    position: int
    required: bool
    repeatable: bool
    per_language: bool = False
    shared: bool = False  # equal parts are one node that many parents link to
    conditional: bool = False  # inside a section that may be absent
    key: str = ""  # the term, with a prefix if it is not from the vocabulary of its class
    iri: str = ""
    datatype: DataType | None = None
    codes: CodeList | None = None
    part: "NodeClass | None" = None
    section: Content | None = None
    target: str = ""  # the kind of data set that a reference must name
    label: str = ""
    definition: str = ""
    step: str = ""  # what a part adds to its parent's fragment
    predicate: str = ""
    is_plain: bool = False  # any text is a good value, as it stands
    is_multilingual: bool = False
    is_link: bool = False
    encoded: dict[str, tuple[str, str]] = field(default_factory=dict)  # earlier results of encode

    @property
    def number(self) -> str:
        """The reference number in Annex A."""
        return self.row["number"]

    @property
    def level(self) -> str:
        """`m`andatory, `r`ecommended or `o`ptional, where the format says so."""
        return self.row["level"]

    def encode(self, text: str) -> tuple[str, str]:
        """The proper spelling of a value, and its statement without the subject.

        A value that breaks its format stays as written, as a plain string.
        """
        spelling, term = self._spelling_and_term(text)
        result = spelling, f"{self.predicate}{term} .\n"
        if len(self.encoded) < _REMEMBERED_VALUES:
            self.encoded[text] = result
        return result

    def _spelling_and_term(self, text: str) -> tuple[str, str]:
        assert self.datatype
        if self.codes and (code := self.codes.find(text)):
            return code.value, f"<{code.iri}>"
        if self.datatype.base == "link":
            return text, f"<{text}>"
        if self.datatype.base in READERS and (good := READERS[self.datatype.base][0](text)):
            xsd = self.datatype.xsd
            return good, f'"{good}"^^<{xsd}>' if xsd else f'"{good}"'
        return text, literal(text)


@dataclass(eq=False)
class NodeClass:
    """A class of nodes: a kind of record, or a part of one."""

    name: str
    iri: str
    vocabulary: str
    row: Row
    tag: str = ""  # for a record, its root element
    kind: str = ""  # for a record: process, flow, ...
    content: Content = field(default_factory=Content)
    fields: dict[str, Field] = field(default_factory=dict)  # by key, with sections flattened

    @cached_property
    def statement(self) -> str:
        return f" {TYPE} <{self.iri}> .\n"

    @cached_property
    def by_predicate(self) -> dict[str, Field]:
        return {f"<{entry.iri}>": entry for entry in self.fields.values()}

    @cached_property
    def by_path(self) -> dict[str, Field]:
        """Every row, sections too."""
        return {entry.path: entry for entry in walk(self.content)}


def walk(content: Content) -> Iterator[Field]:
    """The rows of an element and of its sections, in schema order."""
    for entry in content.fields:
        yield entry
        if entry.section:
            yield from walk(entry.section)
