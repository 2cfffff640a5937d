"""Look up what a record's XML had beyond its field table, so that `xml.py` can write it back.

Lifting keeps such things in the core layer: a *note* has a value's original spelling or a wrong
namespace, and an *extension* has an element, attribute or text that is no field.

Together they are the record's *remarks*. A *leaf* is an element that should hold only a value. A
*section* is a nested element whose values the enclosing node holds. `row` is a field, as a row of
the format's field table.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from lxml import etree

from lcigraph.errors import InputError
from lcigraph.lift.lifters.namespaces import field_meant, in_schema_order
from lcigraph.lift.record import Record
from lcigraph.model.fields import Field
from lcigraph.model.ntriples import RECORD
from lcigraph.model.spelling import read_double
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.read.xml import Element

_Place = tuple[str, str]  # a node's IRI fragment, and a path of XML names below its element
_Leaf = tuple[Element, Value | None]  # with the value that was read from it


@dataclass
class Extra:
    """The attributes, elements and text that one element has beyond its field table."""

    attributes: dict[str, str] = field(default_factory=dict)
    elements: list[Element] = field(default_factory=list)
    # Elements to write in place of a field's own values.
    instead: dict[Field, list[Element]] = field(default_factory=dict)
    first_text: str = ""  # loose text before its first child
    later_text: str = ""  # loose text after a child


class Remarks:
    """The notes and extensions of one record, indexed by the node and path that they belong to."""

    def __init__(self, record: Record | None) -> None:
        self._tags: dict[_Place, str] = {}
        self._spellings: dict[_Place, list[tuple[str, str]]] = defaultdict(list)
        self._leaves: dict[_Place, list[_Leaf]] = defaultdict(list)
        self._extras: dict[_Place, Extra] = defaultdict(Extra)
        if record is None or record.core.parts.keys().isdisjoint(("note", "extension")):
            return
        root = record.root
        nodes = {RECORD + node.fragment: node for node in root.walk()}
        try:
            for note in record.core.nodes("note"):
                if node := nodes.get(note.text("about")):
                    self._add_note(node, note)
            for extension in record.core.nodes("extension"):
                if node := nodes.get(extension.text("about")):
                    self._add_extension(node, extension, record.context.parser)
        except (etree.XMLSyntaxError, ValueError) as error:
            cause = f"<{record.iri}> has an extension or a note that is not XML: {error}"
            raise InputError(record.document.name, cause) from error

    def _add_note(self, node: Node, note: Node) -> None:
        place, written = (node.fragment, note.text("field")), note.text("writtenAs")
        rule = note.text("rule").partition("/")[2]
        if rule == "namespace":
            self._tags[place] = etree.QName(written).text
        elif rule == "spelling":
            self._spellings[place].append((note.text("readAs"), written))

    def _add_extension(self, node: Node, extension: Node, parser: etree.XMLParser) -> None:
        path, text = extension.text("field"), extension.text("text")
        is_first_text = path.endswith("text()")
        path = path.removesuffix("text()").rstrip("/")
        row = node.node_class.by_path.get(path)
        xml = extension.text("xml")
        element = etree.fromstring(xml.encode(), parser) if xml else None
        if row and row.datatype and element is not None:
            read = extension.values.get("replaces")
            self._leaves[node.fragment, path].append((element, read[0] if read else None))
            return
        content = row.section if row and row.section else node.node_class.content
        extra = self._extras[node.fragment, path if row and row.section else ""]
        if element is not None:
            if known := field_meant(element, content):
                extra.instead.setdefault(known, []).append(in_schema_order(element, known.content))
            else:
                extra.elements.append(element)
        elif name := extension.text("attribute"):
            if name not in content.attributes:
                extra.attributes[etree.QName(name).text] = text
        elif is_first_text:
            extra.first_text = text
        else:
            extra.later_text = f"{extra.later_text} {text}".lstrip()

    def tag(self, node: Node, path: str) -> str | None:
        """Return the tag of an element or attribute that the file had in the wrong namespace."""
        return self._tags.get((node.fragment, path)) if self._tags else None

    def extra(self, node: Node, path: str) -> Extra | None:
        """Return what a node's element, or its section at `path`, has beyond its fields."""
        return self._extras.get((node.fragment, path)) if self._extras else None

    def written_as(self, node: Node, row: Field, value: Value) -> str | None:
        """Return the file's own spelling, unless the value has since been changed in the graph."""
        if self._spellings:
            for read, written in self._spellings.get((node.fragment, row.path), ()):
                if _meaning(row, read) == _meaning(row, value.text):
                    return written
        return None

    def leaves(self, node: Node, row: Field) -> Sequence[_Leaf]:
        """Return the field's elements that were kept as XML, since they hold more than a value."""
        return self._leaves.get((node.fragment, row.path), ()) if self._leaves else ()

    @staticmethod
    def leaves_of(leaves: Sequence[_Leaf], row: Field, value: Value) -> list[Element]:
        """Return those of the kept elements from which this value was read."""
        return [
            leaf
            for leaf, read in leaves
            if read
            and read.language == value.language
            and _meaning(row, read.text) == _meaning(row, value.text)
        ]


def _meaning(row: Field, text: str) -> object:
    """Return a form of the value that stays equal when a store respells it."""
    base = row.datatype.base if row.datatype else ""
    if base in ("double", "decimal", "integer") and read_double(text) == text:
        return float(text)
    if base == "boolean":
        return {"1": "true", "0": "false"}.get(text, text)
    if base == "dateTime":
        try:
            return datetime.fromisoformat(text).isoformat()
        except ValueError:
            pass
    return text
