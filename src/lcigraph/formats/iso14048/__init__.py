"""The ISO/TS 14048 format: as XML in any form that Annex A.3 allows, as a workbook, and as RDF.

These documents hold the ISO layer itself, so there is no source layer and no mapping. Start at
`_read` here for XML, which `documentations.py` and `rewriting.py` first bring into lcigraph's
own form. `xlsx/` has the workbook, `rdf.py` reads RDF, and `writer.py` writes XML.

A *documentation* is the standard's description of one process, and a *set* is a group of its
fields. The set 1.2.14, which says how an exchange's data was collected, is also named
"documentation": that is the one in `add_documentation`.
"""

from collections.abc import Iterator
from itertools import islice

from lxml import etree

from lcigraph.formats.iso14048.access import access, pass_on_restrictions
from lcigraph.formats.iso14048.documentations import XmlDocumentation, find_documentations
from lcigraph.formats.iso14048.identity import ATTRIBUTES, identify
from lcigraph.formats.iso14048.names import ROOT_NAMES, entry, is_process_documentation
from lcigraph.formats.iso14048.rdf import read_graph
from lcigraph.formats.iso14048.rewriting import detach, new_child
from lcigraph.formats.iso14048.variables import pair_variables
from lcigraph.formats.iso14048.xlsx import grid, reader
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.shortcuts import add_shortcuts
from lcigraph.lift.format import Format, RdfReader, TableReader, XmlReader
from lcigraph.lift.lifters.from_xml import lift_into
from lcigraph.lift.lifters.irregular import portable_xml
from lcigraph.lift.record import Note, Record
from lcigraph.model.annex import documentation_class
from lcigraph.model.fields import Field
from lcigraph.model.namespaces import LCI
from lcigraph.model.tree import Node
from lcigraph.read.documents import Document
from lcigraph.read.xml import Element, local_name

_ELEMENTS_LOOKED_AT = 5000
# The fields that `_Reader` lifts itself, by their parent's number: the names and values of
# variables (in 1.1.6.6 and 1.2.13), and an exchange's 1.2.14.
_HELD_BACK = {
    "1.1.6.6": ("1.1.6.6.2", "1.1.6.6.3"),
    "1.2": ("1.2.14",),
    "1.2.13": ("1.2.13.2", "1.2.13.3"),
}


def _recognises(root: Element) -> bool:
    return any(map(is_process_documentation, islice(root.iter("*"), _ELEMENTS_LOOKED_AT)))


def _read(root: Element, document: Document, context: Context) -> Iterator[Record]:
    documentations = find_documentations(root)
    inheriting = pass_on_restrictions(documentations)
    for documentation in documentations:
        record = Record(context, document)
        if documentation in inheriting:
            record.add(record.core, "restriction", "stands inside something restricted")
        identity_attributes = {
            name: documentation.element.attrib.pop(tag, None) for name, tag in ATTRIBUTES.items()
        }
        record.iso = _Reader(record).read(documentation)
        identify(record, identity_attributes.values())
        add_shortcuts(record)
        yield record


class _Reader:
    """A builder of one record's ISO layer from the XML of its documentation.

    The general lifter does most of it. Held back from that are variables, which have no element of
    their own, and sets of 1.2.14, which several inputs and outputs can share.
    """

    def __init__(self, record: Record) -> None:
        self.record = record
        self.held: dict[Element, list[Element]] = {}
        self.shared: dict[bytes, Node] = {}

    def read(self, documentation: XmlDocumentation) -> Node:
        """Return the root of the ISO layer, and note on the record what could not be linked."""
        for number, inner in _HELD_BACK.items():
            tags = [entry(below).tag for below in inner]
            for parent in documentation.find(number):
                self.held[parent] = list(parent.iterchildren(*tags))
                for child in self.held[parent]:
                    detach(child)
        flow = entry("1.2 lci:flow").tag
        for exchange in documentation.find("1.2"):
            if key := exchange.attrib.pop(flow, "").strip():
                exchange.set(flow, self.record.iris.data_set("flow", key))
        for above in documentation.around:
            for name, text in above.items():
                if not name.startswith("{http://www.w3.org/"):
                    documentation.element.set(
                        f"{{{LCI}}}{local_name(above.tag)}.{local_name(name)}", text
                    )
        root = Node(documentation_class(), "", documentation.element)
        lift_into(self.record, documentation.element, root, self.finish)
        for element, message in documentation.faults:
            self.record.note(Note("iso14048/reference", root, "", message, element))
        for element in documentation.strays:
            self.keep(root, element)
        return root

    def keep(self, root: Node, stray: Element) -> None:
        """Keep an element that belongs to no documentation as an extension of this record."""
        name = local_name(stray.tag)
        message = f"{name} stands outside the documentations and refers to no single one of them."
        self.record.note(Note("iso14048/unknown", root, name, f"{message} It is kept.", stray))
        detach(stray)
        holder = etree.Element(f"{{{LCI}}}outside")  # so that it is never taken for this one's own
        holder.append(stray)
        self.record.remark("extension", root, "", xml=portable_xml(holder))

    def finish(self, record: Record, part: Node) -> None:
        """Complete a part that the lifter has made: look up its terms, add what was held back."""
        for key, values in part.values.items():
            field = values[0].field
            if field and field.codes and not all(value.is_code for value in values):
                part.values[key] = []  # the lifter knows only the terms that a list comes with
                for value in values:
                    record.add(part, key, value.text, value.language, value.origin)
        if held := self.held.get(part.origin):
            assert part.field
            if part.field is entry("1.2"):
                for element in held:
                    self.add_documentation(part, element)
            else:
                rows = part.node_class.fields.values()
                self.add_variables(part, next(row for row in rows if row.part), held)

    def add_documentation(self, exchange: Node, element: Element) -> None:
        """Give an input or output its set of 1.2.14. Equal sets become one node."""
        xml = etree.tostring(element)
        if xml not in self.shared:
            row = entry("1.2.14")
            assert row.part
            # A shared node's IRI follows from its content, and notes need that IRI. So it is
            # lifted into a scratch record first, and again only if there is something to note.
            trial = Record(self.record.context, self.record.document)
            node = lift_into(trial, element, Node(row.part, "", element, row))
            self.shared[xml] = node = self.record.unique(node)
            if trial.notes or trial.core.parts:
                lift_into(self.record, element, Node(row.part, node.fragment, element, row))
        self.record.share(exchange, self.shared[xml])

    def add_variables(self, parent: Node, row: Field, elements: list[Element]) -> None:
        """Add a part for each variable in the parallel lists of names and values."""
        assert row.part
        name = row.part.content.fields[0]
        variables = pair_variables(elements, name.tag)
        if variables is None:
            message = (
                "There are not as many values as names, so none is paired with a name. "
                "Write an empty element for one that is not stated."
            )
            self.record.note(Note("iso14048/variables", parent, name.path, message, elements[0]))
        for variable in variables or [[element] for element in elements]:
            holder = new_child(parent.origin, "variable")
            holder.extend(child for child in variable if (child.text or "").strip() or len(child))
            lift_into(self.record, holder, parent.add_part(row, variable[0]))


FORMAT = Format(
    name="iso14048",
    readers=[
        XmlReader(_recognises, _read, data_set_names=ROOT_NAMES, reads_between=True),
        TableReader(grid.fit, reader.read),
        RdfReader(read_graph),
    ],
    access=access,
    incidental=("*/identificationNumber", "*/versionNumber", "*/informationReference"),
)
