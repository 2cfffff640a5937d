"""Locate a node or a value of a record for a finding: its file, its line, and its field's name.

A check gets the `Places` of a record, and reports with `places.of(node).row(rule, value, message)`.
These are places in files. Geographic places are in `match/places.py`.

A record is a tree of nodes in up to three *layers*: the source layer has the fields of its file,
the ISO layer the same data as ISO/TS 14048, and the core layer lcigraph's own terms. A *part* is a
child node, and an *origin* the XML element, cell or the like that something was read from. The
*lifter* (`lift/`) reads files into records, and leaves notes of faults on them.
"""

from functools import cached_property, lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

from lcigraph.lift.record import Record
from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.ntriples import RECORD
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.read.tables import Cell
from lcigraph.validate.findings import FullFinding
from lcigraph.validate.iso_numbers import reference_number
from lcigraph.validate.rules import severity_of

STEP = " › "


class Place(NamedTuple):
    """Where a finding points: the file and line, the data set, the field, and the node's IRI."""

    file: str
    line: int | None
    dataset: str
    field: str
    node: str
    cell: str = ""  # of a sheet
    path: str = ""  # for RDF input, the property by which `Lines` finds the statement's line
    term: str = ""  # and that statement's object, in N-Triples

    def row(
        self, rule: str, value: str, message: str, severity: str = "", *shacl: str
    ) -> FullFinding:
        """Return a finding at this place. Without a severity, it has that of its rule.

        `shacl` is the path, the term and the constraint component, where a shape gave the finding.
        """
        file, line, dataset, field, node, cell, path, term = self
        message = f"Cell {cell}: {message}" if cell else message
        severity = severity or severity_of(rule)
        columns = severity, rule, file, line, dataset, field, value, message, node
        finding = FullFinding(*columns, "", *shacl)
        return (
            finding._replace(path=finding.path or path, term=finding.term or term)
            if path
            else finding
        )


class Places:
    """The nodes of one record, layer by layer, and the place of each."""

    def __init__(self, record: Record) -> None:
        self.record, self.root = record, record.root
        self.dataset = record.identifier
        self.parents: dict[Node, Node] = {}
        self._trails: dict[Node, str] = {}
        self.source = self._walk(record.source)

    @cached_property
    def iso(self) -> list[Node]:
        return self._walk(self.record.iso)

    @property
    def own(self) -> list[Node]:
        """The nodes of the layer that the file itself holds."""
        return self.source or self.iso

    @cached_property
    def by_fragment(self) -> dict[str, Node]:
        """The nodes of all layers, by the fragment of their IRI."""
        nodes = (*self._walk(self.record.core), *self.iso, *self.source)
        return {node.fragment: node for node in nodes}

    @cached_property
    def _missing_sections(self) -> set[tuple[Node, str]]:
        notes = self.record.notes
        return {(note.node, note.field) for note in notes if note.rule.endswith("/incomplete")}

    @cached_property
    def noted_repeats(self) -> set[tuple[str, str]]:
        """The fragment and field of each repetition that the lifter has reported."""
        notes = (note for note in self.record.notes if note.rule.endswith("/repeated"))
        return {(note.node.fragment, note.field) for note in notes}

    def lacks_section_of(self, node: Node, field: Field) -> bool:
        """Whether the lifter has noted that a section around the field is missing."""
        sections = accumulate(field.path.split("/")[:-1], "{}/{}".format)
        return any((node, section) in self._missing_sections for section in sections)

    def _walk(self, root: Node | None) -> list[Node]:
        """Return a layer's nodes, breadth first, and remember the parent of each."""
        nodes, parents = [root] if root else [], self.parents
        for node in nodes:
            for parts in node.parts.values():
                for part in parts:
                    if part not in parents:
                        parents[part] = node
                        nodes.append(part)
        return nodes

    def of(self, node: Node, path: str = "", origin: Any = None, term: str = "") -> Place:
        """Return the place of a node, or of a field in it.

        `path` has the XML names from the node's element to the field.
        """
        number, ending = _label_parts(node.node_class, node.field, path)
        name = (
            self._trail(node) + ending
            if ending
            else self._enclosing_trail(node) + _name(node.field)
        )
        if origin is None:
            origin = self._nearest_origin(node, path)
        if hasattr(origin, "cell_of"):  # a row of a sheet
            origin = origin.cell_of(node.node_class.by_path.get(path) or node.field)
        record, cell = self.record, origin.name if isinstance(origin, Cell) else ""
        file = getattr(origin, "file", "") or record.document.name
        iri = record.iri + node.fragment
        place = Place(file, record.line(origin), self.dataset, number + name, iri, cell)
        if record.document.cut_from and (field := node.node_class.by_path.get(path)):
            return place._replace(path=field.iri, term=term)
        return place

    def of_value(self, node: Node, value: Value) -> Place:
        """Return the place of one of a node's values."""
        field = value.field
        place = self.of(node, field.path if field else "", value.origin)
        is_rdf = self.record.document.cut_from
        return place._replace(path=field.iri, term=value.term) if is_rdf and field else place

    def parent(self, node: Node) -> Node | None:
        """Return the node that holds a part, or None for a root."""
        if node.field and node not in self.parents and not self.iso:  # walks that layer, once
            return None
        return self.parents.get(node)

    def _enclosing_trail(self, node: Node) -> str:
        """Return the trail of the nearest part around a node that can be repeated."""
        above = self.parent(node)
        while above and above.field and not above.field.repeatable:
            above = self.parent(above)
        return self._trail(above) if above else ""

    def _trail(self, node: Node) -> str:
        """Name the parts that lead to a node, itself last, as in `exchange 2 › `."""
        if node.field is None:
            return ""
        if node not in self._trails:
            # An input or output of the ISO layer goes by the name that it has in the file.
            source = node.text("prov:wasDerivedFrom").removeprefix(RECORD)
            if source and source != node.fragment and source in self.by_fragment:
                return self._trail(self.by_fragment[source])
            self._trails[node] = (
                self._enclosing_trail(node) + _name(node.field) + self._number(node) + STEP
            )
        return self._trails[node]

    def _number(self, node: Node) -> str:
        """Return what tells a part from its siblings, after a space: its id, or its position."""
        assert node.field
        # A part goes by its internal id, which is what people search a file for.
        id_field = node.node_class.id_field if node.field.repeatable else None
        if id_field and (own_id := node.text(id_field.key)):
            return f" {own_id}"
        parent = self.parent(node)
        has_siblings = parent and len(parent.parts[node.field.key]) > 1
        return " " + node.fragment.rpartition(".")[2] if has_siblings else ""

    def _nearest_origin(self, node: Node, path: str) -> Any:
        """Return the element of a field, or if that is missing the nearest one around it."""
        origin = node.origin
        if origin is None:
            parent = self.parent(node)
            return self._nearest_origin(parent, "") if parent else self.root.origin
        is_own = node.node_class.vocabulary != "iso14048" or self.record.source is None
        if path and is_own and hasattr(origin, "iterchildren"):
            for name in path.split("/"):
                child = (
                    next(origin.iterchildren("{*}" + name), None) if name.isidentifier() else None
                )
                if child is None:
                    break
                origin = child
        return origin


def _name(field: Field | None) -> str:
    assert field
    return field.key if field.name == "-" else field.name.lstrip("@")


@lru_cache(maxsize=4096)
def _label_parts(owner: NodeClass, above: Field | None, path: str) -> tuple[str, str]:
    """Return the start of a field's label, as in "[ISO 1.1] ", and its end, the last two names.

    The end is empty where the field is the part itself.
    """
    names = [name.lstrip("@") for name in path.split("/") if name not in ("", "text()", "-")]
    field = owner.by_path.get(path) if names or path == "text()" else None
    number = reference_number(above, field) if field else ""
    if not (names or number) and above:
        number = reference_number(None, above)
    start = f"[ISO {number}] " if number else ""
    if names:
        return start, STEP.join(names[-2:])
    return start, "" if above else owner.tag.rpartition("}")[2] or owner.name
