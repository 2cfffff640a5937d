"""A record: one data set with its layers, its notes, and its place in the graph."""

import hashlib
from collections.abc import Iterator
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple

from lcigraph.errors import InputError
from lcigraph.lift.context import Context
from lcigraph.model.codes import CodeList
from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.iris import KINDS
from lcigraph.model.namespaces import SKOS
from lcigraph.model.ntriples import RECORD, TYPE, escape, literal
from lcigraph.model.tree import Node, Value, in_language
from lcigraph.model.vocabulary import vocabulary
from lcigraph.read import limits
from lcigraph.read.documents import Document
from lcigraph.read.xml import Element, source_line

_NODES_IN_A_BLOCK = 5000
_new = tuple.__new__
_statement = attrgetter("statement")


class Note(NamedTuple):
    """Something about the source that RDF cannot show. `validate` reports it."""

    rule: str
    node: Node
    field: str  # XML names from the node's element
    message: str
    origin: Any = None
    written_as: str = ""
    read_as: str = ""


@cache
def record_class() -> NodeClass:
    return vocabulary("core").classes["Record"]


class Record:
    """Readers fill `source` and call `identify`; a mapping fills `iso`."""

    def __init__(self, context: Context, document: Document) -> None:
        self.context = context
        self.document = document
        self.iris = context.iris(document.collection)
        self.core = Node(record_class())
        self.source: Node | None = None
        self.iso: Node | None = None
        self.notes: list[Note] = []
        self.shared: set[str] = set()  # statements about terms and categories, put out once
        self.kind = self.key = self.iri = ""
        self.unresolved = 0  # inputs and outputs whose flow gave them no unit
        self.stated: str | None = None  # its N-Triples, if it was read from RDF
        self._own_terms: dict[tuple[CodeList, str], str] = {}
        self._shared_parts: dict[tuple[str, ...], Node] = {}

    @property
    def identifier(self) -> str:
        return self.core.text("dcterms:identifier")

    @property
    def version(self) -> str:
        return self.core.text("version")

    def identify(self, kind: str, identifier: str, version: str, scope: str = "") -> None:
        """`scope` names the database, for a format whose ids are unique only within one."""
        if not identifier:
            lines: list[str] = []
            (self.source or self.iso or self.core).write(lines, set())
            digest = hashlib.sha256("".join(sorted("".join(lines).split("\n"))).encode())
            identifier = f"no-id-{digest.hexdigest()[:16]}"
        self.kind = kind
        self.key = f"{scope}~{identifier}" if scope else identifier
        own_id = identifier if scope == self.iris.collection else self.key
        self.iri = self.iris.record(kind, own_id, version)
        self.add(self.core, "dcterms:identifier", identifier)
        self.add(self.core, "dcterms:isVersionOf", self.iris.data_set(kind, self.key))
        self.add(self.core, "version", version)
        self.add(self.core, "collection", self.iris.collection)

    def add(
        self, node: Node, key: str, text: str, language: str = "", origin: Any = None
    ) -> Value | None:
        """Give a field a value, properly spelt if it can be. Empty text is void and adds none."""
        if not text:
            return None
        field = node.node_class.fields[key]
        if field.is_link:
            language, statement = "", f"{field.predicate}<{text}> .\n"
        elif not field.is_plain:
            language = ""
            text, statement = field.encoded.get(text) or field.encode(text)
            if field.codes and statement[-4] == '"':
                text, statement = self._added_term(field, field.codes, text, statement)
        elif language and field.is_multilingual:
            statement = f'{field.predicate}"{escape(text)}"@{language} .\n'
        else:
            language, statement = "", f'{field.predicate}"{escape(text)}" .\n'
        value = _new(Value, (text, language, origin, field, statement))
        values = node.values.get(key)
        if values is None:
            node.values[key] = [value]
        elif len(values) > 16 or statement not in map(_statement, values):
            values.append(value)
        return value

    def _added_term(
        self, field: Field, codes: CodeList, text: str, as_string: str
    ) -> tuple[str, str]:
        """An open nomenclature takes the user's term, or else one of the collection's own."""
        assert field.datatype
        if codes.is_closed or len(text) > int(field.datatype.limits.get("length", len(text))):
            return text, as_string
        if term := self.context.user_terms.find(codes, text):
            self.shared |= term.statements
            return term.notation, f"{field.predicate}<{term.iri}> .\n"
        iri = self._own_terms.get((codes, text))
        if iri is None:
            iri = self._own_terms[codes, text] = self.iris.term(codes.stem, text)
            self.define_concept(iri, notation=literal(text), prefLabel=literal(text))
        return text, f"{field.predicate}<{iri}> .\n"

    def define_concept(self, iri: str, **skos: str) -> None:
        """Say of a term or category that it is a concept, with SKOS properties in N-Triples."""
        self.shared.add(f"<{iri}> {TYPE} <{SKOS}Concept> .\n")
        self.shared.update(f"<{iri}> <{SKOS}{name}> {term} .\n" for name, term in skos.items())

    def link(self, node: Node, key: str, part: Node) -> None:
        """Point a field at another node of this record."""
        field, target = node.node_class.fields[key], RECORD + part.fragment
        link = _new(Value, (target, "", None, field, f"{field.predicate}<{target}> .\n"))
        node.values.setdefault(key, []).append(link)

    def share(self, parent: Node, part: Node) -> Node:
        """Hang a finished part of a shared field below a node, or its equal if there is one."""
        assert part.field
        kept = part
        if not part.fragment:
            content = tuple(sorted(value[4] for values in part.values.values() for value in values))
            kept = self._shared_parts.setdefault(content, part)
        if not kept.fragment:
            kept.fragment = f"#{part.field.step}.{len(self._shared_parts)}"
        siblings = parent.parts.setdefault(part.field.key, [])
        if kept not in siblings:
            siblings.append(kept)
        return kept

    def name(self, node: Node, names: list[Value]) -> None:
        """Give a node one name, and one label for each language."""
        first = in_language(names)
        if first is None:
            return
        self.add(node, "name" if node is self.core else "lci:name", first[0])
        languages = set()
        for value in names if len(names) == 1 else sorted(names, key=lambda value: value[1]):
            language = value[1].partition("-")[0]
            if language not in languages:
                languages.add(language)
                self.add(node, "rdfs:label", value[0], language)

    def note(self, note: Note, in_graph: bool = True) -> None:
        """What concerns only the file's layout stays out of the graph, which must not vary."""
        self.notes.append(note)
        if in_graph:
            self.remark(
                "note",
                note.node,
                note.field,
                rule=note.rule,
                message=note.message,
                writtenAs=note.written_as,
                readAs=note.read_as,
            )

    def remark(self, key: str, about: Node, field: str, **texts: str) -> Node:
        """Add a note, an extension or a value order."""
        part = self.core.add_part(self.core.node_class.fields[key])
        if len(self.core.parts[key]) > limits.MAX_REMARKS:
            cause = f"one data set has more than {limits.MAX_REMARKS:,} {key}s"
            raise InputError(self.document.name, cause, self.line(about.origin))
        self.link(part, "about", about)
        self.add(part, "field", field)
        for name, text in texts.items():
            self.add(part, name, text)
        return part

    def line(self, origin: Any) -> int | None:
        """The line of the file on which a value or a node stands."""
        if isinstance(origin, Element):
            line = source_line(origin)
        else:
            line = getattr(origin, "sourceline", None)
        return line and line + self.document.line_offset

    def ntriples(self, source: bool = True, iso: bool = True) -> bytes:
        """The record's statements. A record read from RDF always gives all that was stated."""
        return b"".join(self.blocks(source, iso))

    def blocks(self, source: bool = True, iso: bool = True) -> Iterator[bytes]:
        """The same in blocks of whole nodes, since one record can make a gigabyte of text."""
        if self.stated is not None:
            yield self.stated.encode()
            return
        out = [f"<{RECORD}> {TYPE} <{KINDS[self.kind]}> .\n"]
        written: set[str] = set()
        self.core.write(out, written)
        if source and self.source:
            self.source.write(out, written)
        if iso and self.iso:
            self.iso.write(out, written)
        iri = self.iri.encode()
        for start in range(0, len(out), _NODES_IN_A_BLOCK):
            yield "".join(out[start : start + _NODES_IN_A_BLOCK]).encode().replace(b"\0", iri)
