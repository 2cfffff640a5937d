"""The record: one version of one data set, with its layers, its notes and its IRI.

Readers and mappings build a record through its methods, and jobs take its N-Triples or its rows.

A *layer* is a tree of nodes: `source` has the data set in its format's terms, `iso` has a process
in those of ISO/TS 14048, and `core` has the `lci:` terms that all formats share. A *part* is a node
below a layer's root. *Lifting* is making records from files, and a *job* is what a command does
with them.
"""

import hashlib
from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain, islice
from typing import Any, NamedTuple, TypeVar

from lcigraph.errors import InputError
from lcigraph.lift.context import Context
from lcigraph.model.codes import CodeList
from lcigraph.model.descriptions import Description
from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.iris import KINDS
from lcigraph.model.ntriples import RECORD, TYPE, concept, literal, with_terms
from lcigraph.model.packed_nodes import Shelf
from lcigraph.model.tree import Node
from lcigraph.model.values import Sort, Value, in_language
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read import limits
from lcigraph.read.documents import Document
from lcigraph.read.xml import source_line

T = TypeVar("T")

_NODES_IN_A_BLOCK = 5000
_MAX_CACHED = 5000
_FEW_VALUES = 16  # among more, looking for a repetition costs more than it saves


class Note(NamedTuple):
    """A flaw that lifting saw in a document, such as a misplaced element. `validate` reports it."""

    rule: str
    node: Node
    field: str  # the path of XML names from the node's element to the flaw
    message: str
    origin: Any = None  # the XML element or Line at fault
    written_as: str = ""  # the text as the file has it
    read_as: str = ""  # the text as it was corrected


class SkippedRepeat(NamedTuple):
    """An exchange that was not lifted, as it repeats an earlier one."""

    original: Node
    amount: float
    number: str


@cache
def record_class() -> NodeClass:
    """Return the class of the core layer's root, `lci:Record`."""
    return vocabulary("core").classes["Record"]


class Record:
    """One version of one data set, as up to three trees: `source`, `iso` and `core`.

    A reader fills `source` and calls `identify`, a mapping fills `iso`, and `enrich` fills `core`.
    """

    def __init__(self, context: Context, document: Document) -> None:
        self.context = context
        self.document = document
        self.iris = context.iris(document.collection)
        self.core = Node(record_class())
        self.source: Node | None = None
        self.iso: Node | None = None
        self.notes: list[Note] = []
        self.shared: set[str] = set()  # about terms and categories, written once per collection
        self.kind = self.key = self.iri = ""  # `key` is the id by which other records refer to it
        self.description: Description | None = None
        self.unresolved = 0  # inputs and outputs whose flow gave them no unit
        self.mapped = 0  # inputs and outputs that a flow map names
        self.map_doubts: set[tuple[str, int, str]] = set()  # a map's file and line, and a warning
        self.stated: str | None = None  # its N-Triples, if it was read from RDF
        self.further: list[tuple[str, str]] = []  # predicates of no field table, with objects
        self.gained = ""  # the part of `stated` that an upgrade or the check of access has added
        self.formerly = ""  # its N-Triples before restricted content was taken out
        # `passes_on`: it has a unit from a restricted record, which others may copy in turn.
        self.is_restricted = self.passes_on = False
        self.shelf: Shelf | None = None  # keeps the parts of a very large record packed
        self.originals: dict[Node, Node] = {}  # by exchange; see `mapping/repeats.py`
        self.skipped_repeats: dict[int, SkippedRepeat] = {}  # by exchange position, from 1
        self._own_terms: dict[tuple[CodeList, str], str] = {}
        self._root_cache: dict[tuple[object, Node], Any] = {}
        self._part_cache: dict[tuple[object, Node], Any] = {}
        self._shared_parts: dict[tuple[str, ...], Node] = {}

    @property
    def root(self) -> Node:
        """The root of the layer that the document itself holds: the source layer, if any."""
        return self.source or self.iso or self.core

    @property
    def exchanges(self) -> list[Node]:
        """The inputs and outputs of the ISO layer."""
        return self.iso.nodes("process/inputOrOutput") if self.iso else []

    @property
    def identifier(self) -> str:
        return self.core.text("dcterms:identifier")

    @property
    def version(self) -> str:
        return self.core.text("version")

    def identify(self, kind: str, identifier: str, version: str, scope: str = "") -> None:
        """Set the record's kind, key and IRI. Without an id, a digest of its content serves.

        `scope` names the database, for a format whose ids are unique only within one.
        """
        if not identifier:
            lines = "".join(self.root.ntriples()).split("\n")
            digest = hashlib.sha256("".join(sorted(lines)).encode())
            identifier = f"no-id-{digest.hexdigest()[:16]}"
        self.kind = kind
        self.key = f"{scope}~{identifier}" if scope else identifier
        own_id = identifier if scope == self.iris.collection else self.key
        self.iri = self.iris.record(kind, own_id, version)
        self.add(self.core, "dcterms:identifier", identifier)
        self.add(self.core, "dcterms:isVersionOf", self.iris.data_set(kind, self.key))
        self.add(self.core, "version", version)
        self.add(self.core, "collection", self.iris.collection)

    def add(self, node: Node, key: str, text: str, language: str = "", origin: Any = None) -> None:
        """Give a field a value, properly spelt if it can be. Empty text is void and adds none."""
        if text:
            self.add_value(node, node.node_class.fields[key].value(text, language, origin))

    def add_value(self, node: Node, value: Value) -> None:
        """Add a value to its field in a node, unless that has it already."""
        field: Field = value.field  # type: ignore[assignment]
        key = field.key
        if field.terms and value.sort is Sort.TEXT:
            value = self._as_term(field, field.terms, value)
        values = node.values.get(key)
        if values is None:
            node.values[key] = [value]
        elif len(values) > _FEW_VALUES or all(
            other.statement != value.statement for other in values
        ):
            values.append(value)

    def _as_term(self, field: Field, codes: CodeList, value: Value) -> Value:
        """Turn a text into a term of an open nomenclature: the user's, or else a new one."""
        assert field.datatype
        text = value.text
        if codes.is_closed or len(text) > int(field.datatype.limits.get("length", len(text))):
            return value
        if term := self.context.user_terms.find(codes, text):
            self.shared |= term.statements
            return field.code(term.notation, term.iri, value.origin)
        iri = self._own_terms.get((codes, text))
        if iri is None:
            iri = self._own_terms[codes, text] = self.iris.term(codes.stem, text)
            self.shared.update(concept(iri, notation=literal(text), prefLabel=literal(text)))
        return field.code(text, iri, value.origin)

    def link(self, node: Node, key: str, part: Node) -> None:
        """Point a field at another node of this record."""
        link = node.node_class.fields[key].value(RECORD + part.fragment)
        node.values.setdefault(key, []).append(link)

    def unique(self, part: Node) -> Node:
        """Return an earlier part of this record that has the same values, or else `part` itself."""
        assert part.field
        kept = self._shared_parts.setdefault(tuple(sorted(part.own_statements())), part)
        kept.fragment = kept.fragment or f"#{part.field.step}.{len(self._shared_parts)}"
        return kept

    def share(self, parent: Node, part: Node) -> None:
        """Attach a part that `unique` returned to a parent. It may have several parents."""
        assert part.field
        siblings = parent.parts.setdefault(part.field.key, [])
        if part not in siblings:
            siblings.append(part)

    def cached(self, work_out: Callable[["Record", Node], T], node: Node) -> T:
        """Return `work_out(record, node)`, cached because several rules ask the same of a node."""
        results = self._part_cache if node.field else self._root_cache
        if (work_out, node) not in results:
            if len(results) > _MAX_CACHED:
                results.clear()
            results[work_out, node] = work_out(self, node)
        return results[work_out, node]  # type: ignore[no-any-return]

    def shelve(self, part: Node) -> None:
        """Pack a finished part to save memory, if the record is very large."""
        if self.shelf:
            self.shelf.put(part)

    def name(self, node: Node, names: list[Value]) -> None:
        """Give a node one name, and one label for each language."""
        first = in_language(names)
        if first is None:
            return
        self.add(node, "name" if node is self.core else "lci:name", first.text)
        languages = set()
        for value in names if len(names) == 1 else sorted(names, key=lambda value: value.language):
            language = value.language.partition("-")[0]
            if language not in languages:
                languages.add(language)
                self.add(node, "rdfs:label", value.text, language)

    def note(self, note: Note, in_graph: bool = True) -> None:
        """Keep a note for `validate`, and state it in the core layer.

        Pass `in_graph=False` for what concerns only the file's layout, on which the RDF must not
        depend.
        """
        self.notes.append(note)
        if in_graph:
            spellings = {"writtenAs": note.written_as, "readAs": note.read_as}
            rule, message = note.rule, note.message
            self.remark("note", note.node, note.field, rule=rule, message=message, **spellings)

    def remark(self, key: str, about: Node, field: str, **texts: str) -> Node:
        """Add a part about a node's field to the core layer, and return it.

        `key` is "note", "extension" (content that no field holds) or "valueOrder".
        """
        part = self.core.add_part(self.core.node_class.fields[key])
        if len(self.core.parts[key]) > limits.MAX_REMARKS:
            cause = f"one data set has more than {limits.MAX_REMARKS:,} {key}s"
            raise InputError(self.document.name, cause, self.line(about.origin))
        self.link(part, "about", about)
        self.add(part, "field", field)
        for name, text in texts.items():
            self.add(part, name, text)
        self.shelve(part)
        return part

    def line(self, origin: Any) -> int | None:
        """Return the line of the file for the `origin` of a value or a node, if it is known."""
        line = source_line(origin)
        return line and line + self.document.line_offset

    def ntriples(self, source: bool = True, iso: bool = True) -> bytes:
        """Return the record's N-Triples. One read from RDF gives all layers, whatever is asked."""
        return b"".join(self.blocks(source, iso))

    def excerpt(self, terms: frozenset[bytes]) -> bytes:
        """Return the statements that have one of these properties, or give one of these classes."""
        if self.stated is not None:
            return with_terms(self.stated.encode(), terms)
        layers = (layer.excerpt(terms) for layer in (self.core, self.source, self.iso) if layer)
        kind = f"<{RECORD}> {TYPE} <{KINDS[self.kind]}> .\n".encode()
        lines = with_terms(kind, terms) + "".join(chain.from_iterable(layers)).encode()
        return lines.replace(RECORD.encode(), self.iri.encode())

    def blocks(self, source: bool = True, iso: bool = True) -> Iterator[bytes]:
        """Yield the N-Triples in blocks of whole nodes, since one record can make a gigabyte."""
        if self.stated is not None:
            yield self.stated.encode()
            return
        layers = self.core, source and self.source, iso and self.iso
        kind = f"<{RECORD}> {TYPE} <{KINDS[self.kind]}> .\n"
        nodes = map(str.encode, chain([kind], *[layer.ntriples() for layer in layers if layer]))
        while block := b"".join(islice(nodes, _NODES_IN_A_BLOCK)):
            yield block.replace(b"\0", self.iri.encode())
