"""Turn one documentation in a hand-written graph into a record, keeping all its statements.

A *documentation* is ISO/TS 14048's description of one process, and its *parts* are the nodes below
it, such as exchanges. `roots` has the top nodes of all documentations in the graph. A *shortcut* is
a field that lcigraph derives from others, such as `lci:amount`.
"""

import re
from collections.abc import Container, Iterator
from functools import cache

from lcigraph.errors import InputError
from lcigraph.formats.iso14048.identity import identify, stated_identity
from lcigraph.formats.iso14048.rdf_values import access_fields, read_value
from lcigraph.lift.context import Context
from lcigraph.lift.enrich.core import add_core_terms
from lcigraph.lift.enrich.extensions import access_in
from lcigraph.lift.enrich.shortcuts import add_shortcuts
from lcigraph.lift.lifters.from_rdf import SAME_AS
from lcigraph.lift.record import Note, Record, record_class
from lcigraph.model.access import restriction
from lcigraph.model.annex import documentation_class
from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.iris import KINDS
from lcigraph.model.namespaces import HOME, ISO, expand, prefixed
from lcigraph.model.ntriples import RECORD, TYPE
from lcigraph.model.tree import Node
from lcigraph.model.values import sort_key
from lcigraph.read import limits
from lcigraph.read.documents import Document
from lcigraph.read.rdf_graph import Graph, Statement, is_blank, statements_in

_SEE_ALSO, _DERIVED_FROM = (f"<{expand(name)}>" for name in ("rdfs:seeAlso", "prov:wasDerivedFrom"))


def leads_to_part(graph: Graph, link: Statement, roots: Container[str]) -> bool:
    """Return whether a statement's object can be a part of its subject.

    A literal cannot, nor an `iso:` term, an IRI of which nothing is said, or another documentation.
    """
    is_described = link.term in graph.about and not link.term.startswith(f"<{ISO}")
    return (is_described or is_blank(link.term)) and link.term not in roots


@cache
def _core_predicates(node_class: NodeClass) -> frozenset[str]:
    """Return the properties that the core layer puts on a node of this class."""
    fields = record_class().fields if node_class.kind else node_class.fields
    return frozenset(
        f"<{field.iri}>" for field in fields.values() if node_class.kind or _is_shortcut(field)
    )


def _is_shortcut(field: Field) -> bool:
    return field.name == "-" and not field.part


class RdfDocumentation:
    """The record that is made of the documentation at `root`, and its other statements.

    The origin of each of its nodes and values is the number of a statement in the graph.
    """

    def __init__(
        self, graph: Graph, root: str, roots: Container[str], document: Document, context: Context
    ) -> None:
        self.graph, self.root, self.roots = graph, root, roots
        self.record = record = Record(context, document)
        # Statements that fill no field. `RECORD` stands in them for the record's IRI.
        self.further: list[Statement] = []
        self._shared: dict[str, Node] = {}
        self._seen: set[str] = set()
        self._copies = 0
        record.iso = Node(documentation_class())
        self._fill(record.iso, root)

        has_id = stated_identity(record.iso).id or is_blank(root)
        identify(record, (None, None, None) if has_id else (root[1:-1], None, ""))
        blanks = graph.blanks_below(self.further)
        below = (statement for blank in blanks for statement in graph.said(blank))
        stray_access = access_in(access_fields(graph, [*self.further, *below]))
        record.add(record.core, "restriction", restriction(stray_access))

    def keep_links(self, predicate: str, terms: list[str]) -> None:
        """Link the record to each of these terms."""
        self.further += (Statement(f"<{RECORD}>", predicate, term) for term in terms)

    def statements(self) -> list[Statement]:
        """Finish the record and return its statements. Those from the file keep their numbers."""
        record = self.record
        from_file = self._with_record_iri(list(self._iso_statements()))
        numbers = {statement[:3]: statement.number for statement in from_file}
        add_shortcuts(record)
        add_core_terms(record)
        generated = statements_in(record.ntriples().decode())
        statements = [
            statement._replace(number=numbers.get(statement[:3], 0)) for statement in generated
        ]
        statements += self.graph.with_blanks(self._with_record_iri(self.further), record.iri)
        return list({statement[:3]: statement for statement in statements}.values())

    def _with_record_iri(self, statements: list[Statement]) -> list[Statement]:
        iri = self.record.iri
        return [
            Statement(s.replace(RECORD, iri), p, o.replace(RECORD, iri), number)
            for s, p, o, number in statements
        ]

    def _iso_statements(self) -> Iterator[Statement]:
        """Yield the ISO layer's statements, each with the number of the one that it came from."""
        for node in self.record.root.walk():
            subject = f"<{RECORD}{node.fragment}>"
            yield Statement(subject, TYPE, f"<{node.node_class.iri}>", node.origin)
            for key, values in node.values.items():
                predicate = f"<{node.node_class.fields[key].iri}>"
                yield from (
                    Statement(subject, predicate, value.term, value.origin) for value in values
                )
            for key, parts in node.parts.items():
                predicate = f"<{node.node_class.fields[key].iri}>"
                for part in parts:
                    yield Statement(subject, predicate, f"<{RECORD}{part.fragment}>", part.origin)

    def _fill(self, node: Node, subject: str) -> Node:
        """Fill a node from a subject's statements. Return it, or the equal node that is shared."""
        self._count_copy(subject)
        statements, record = self.graph.said(subject), self.record
        node.origin = node.origin or min((statement.number for statement in statements), default=0)
        links: dict[Field, list[Statement]] = {}
        others: list[Statement] = []
        doubts: list[Note] = []
        for statement in statements:
            field = node.node_class.by_predicate.get(statement.predicate)
            if field and field.part and leads_to_part(self.graph, statement, self.roots):
                links.setdefault(field, []).append(statement)
            elif field and not (field.part or _is_shortcut(field)):
                reading = read_value(record, self.graph, node, field, statement)
                doubts += reading.notes
                if reading.loses_link:
                    others.append(statement._replace(predicate=_SEE_ALSO))
            else:
                others.append(statement)
        for values in node.values.values():
            values.sort(key=sort_key)
        if node.field and node.field.shared:
            node = record.unique(node)
        for note in doubts:
            record.note(note._replace(node=node))
        self._keep_others(node, subject, others)
        for field, field_links in links.items():
            for link in sorted(field_links, key=lambda link: self._sort_key(field, link.term)):
                self._add_part(node, field, link)
        return node

    def _add_part(self, parent: Node, field: Field, link: Statement) -> None:
        assert field.part
        # A blank node's brackets may open on an earlier line than its first statement.
        start = link.number if is_blank(link.term) else 0
        if not field.shared:
            self._fill(parent.add_part(field, start), link.term)
            return
        if link.term not in self._shared:
            self._shared[link.term] = self._fill(Node(field.part, "", start, field), link.term)
        self.record.share(parent, self._shared[link.term])

    def _sort_key(self, field: Field, part: str) -> tuple[object, ...]:
        """Return a key that orders parts, as RDF does not: by number, then IRI, then content."""
        assert field.part
        id_field = field.part.id_field
        numbers = self.graph.terms(part, f"<{id_field.iri}>") if id_field else []
        name = "" if is_blank(part) else part
        texts = "".join(numbers), name
        padded = (re.sub("[0-9]+", lambda digits: digits[0].zfill(20), text) for text in texts)
        return not numbers, *padded, self.graph.content(part)

    def _count_copy(self, subject: str) -> None:
        """Limit the copies of nodes that several links lead to, which a small file can multiply."""
        self._copies += subject in self._seen
        self._seen.add(subject)
        if self._copies > limits.MAX_REMARKS:
            cause = f"one data set uses its parts again more than {limits.MAX_REMARKS:,} times"
            raise InputError(self.record.document.name, cause)

    def _keep_others(self, node: Node, subject: str, others: list[Statement]) -> None:
        """Keep the statements that fill no field.

        What would clash with the core layer, such as a label, goes to a node beside this one.
        """
        own = f"<{RECORD}{node.fragment}>"
        beside = f"<{RECORD}#asWritten{node.fragment.replace('#', '/')}>"
        if not is_blank(subject):
            self.further.append(Statement(own, SAME_AS, subject))
        for statement in others:
            if statement.predicate == TYPE and statement.term.startswith(f"<{HOME}"):
                self._check_class(node, statement.term[1:-1])
            elif statement.predicate in _core_predicates(node.node_class):
                self.further += (
                    Statement(own, _DERIVED_FROM, beside),
                    statement._replace(subject=beside),
                )
            else:
                self.further.append(statement._replace(subject=own))

    def _check_class(self, node: Node, iri: str) -> None:
        expected = node.node_class
        core_types = (KINDS[expected.kind], record_class().iri) if expected.kind else ()
        if iri != expected.iri and iri not in core_types:
            name = prefixed(iri) or f"<{iri}>"
            message = f"The node has the type {name}, but must be an {prefixed(expected.iri)} here."
            self.record.note(Note("iso14048/unknown", node, "", message, None, name))
