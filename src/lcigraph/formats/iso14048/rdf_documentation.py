"""One documentation of somebody's graph as a record, with all that is said of its nodes."""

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
    """Not a text, a term, an IRI of which nothing is said, or another documentation."""
    is_described = link.term in graph.about and not link.term.startswith(f"<{ISO}")
    return (is_described or is_blank(link.term)) and link.term not in roots


@cache
def _ours_to_state(node_class: NodeClass) -> frozenset[str]:
    """The properties that the core layer puts on a node of this class."""
    fields = record_class().fields if node_class.kind else node_class.fields
    return frozenset(
        f"<{one.iri}>" for one in fields.values() if node_class.kind or _is_short_cut(one)
    )


def _is_short_cut(field: Field) -> bool:
    return field.name == "-" and not field.part


class RdfDocumentation:
    """The origin of each of its nodes and values is the number of a statement."""

    def __init__(
        self, graph: Graph, root: str, roots: Container[str], document: Document, context: Context
    ) -> None:
        self.graph, self.root, self.roots = graph, root, roots
        self.record = record = Record(context, document)
        self.further: list[Statement] = []  # their subjects are fragments, after the record's mark
        self._shared: dict[str, Node] = {}
        self._seen: set[str] = set()
        self._copies = 0
        record.iso = Node(documentation_class())
        self._fill(record.iso, root)

        has_id = stated_identity(record.iso).id or is_blank(root)
        identify(record, (None, None, None) if has_id else (root[1:-1], None, ""))
        below = (one for blank in graph.blanks_below(self.further) for one in graph.said(blank))
        stray_access = access_in(access_fields(graph, [*self.further, *below]))
        record.add(record.core, "restriction", restriction(stray_access))

    def keep_links(self, predicate: str, terms: list[str]) -> None:
        self.further += (Statement(f"<{RECORD}>", predicate, term) for term in terms)

    def statements(self) -> list[Statement]:
        """Of the finished record. Each that the file has keeps its number."""
        record = self.record
        numbers = {one[:3]: one.number for one in self._marked(list(self._read()))}
        add_shortcuts(record)
        add_core_terms(record)
        ours = statements_in(record.ntriples().decode())
        said = [one._replace(number=numbers.get(one[:3], 0)) for one in ours]
        said += self.graph.with_blanks(self._marked(self.further), record.iri)
        return list({one[:3]: one for one in said}.values())

    def _marked(self, statements: list[Statement]) -> list[Statement]:
        iri = self.record.iri
        return [
            Statement(s.replace(RECORD, iri), p, o.replace(RECORD, iri), number)
            for s, p, o, number in statements
        ]

    def _read(self) -> Iterator[Statement]:
        for node in self.record.root.walk():
            subject = f"<{RECORD}{node.fragment}>"
            yield Statement(subject, TYPE, f"<{node.node_class.iri}>", node.origin)
            for key, values in node.values.items():
                predicate = f"<{node.node_class.fields[key].iri}>"
                yield from (Statement(subject, predicate, v.term, v.origin) for v in values)
            for key, parts in node.parts.items():
                predicate = f"<{node.node_class.fields[key].iri}>"
                for part in parts:
                    yield Statement(subject, predicate, f"<{RECORD}{part.fragment}>", part.origin)

    def _fill(self, node: Node, subject: str) -> Node:
        """Gives the node, or its equal where equal parts are one."""
        self._count(subject)
        said, record = self.graph.said(subject), self.record
        node.origin = node.origin or min((one.number for one in said), default=0)
        links: dict[Field, list[Statement]] = {}
        others: list[Statement] = []
        doubts: list[Note] = []
        for one in said:
            field = node.node_class.by_predicate.get(one.predicate)
            if field and field.part and leads_to_part(self.graph, one, self.roots):
                links.setdefault(field, []).append(one)
            elif field and not (field.part or _is_short_cut(field)):
                reading = read_value(record, self.graph, node, field, one)
                doubts += reading.notes
                others += [one._replace(predicate=_SEE_ALSO)] * reading.loses_link
            else:
                others.append(one)
        for values in node.values.values():
            values.sort(key=sort_key)
        if node.field and node.field.shared:
            node = record.unique(node)
        for note in doubts:
            record.note(note._replace(node=node))
        self._keep(node, subject, others)
        for field, found in links.items():
            for link in sorted(found, key=lambda link: self._place(field, link.term)):
                self._add_part(node, field, link)
        return node

    def _add_part(self, parent: Node, field: Field, link: Statement) -> None:
        assert field.part
        start = link.number * is_blank(link.term)  # the brackets may open on an earlier line
        if not field.shared:
            self._fill(parent.add_part(field, start), link.term)
            return
        if link.term not in self._shared:
            self._shared[link.term] = self._fill(Node(field.part, "", start, field), link.term)
        self.record.share(parent, self._shared[link.term])

    def _place(self, field: Field, part: str) -> tuple[object, ...]:
        """RDF has no order: parts go by their numbers, else by their IRIs, else by content."""
        assert field.part
        id_field = field.part.id_field
        numbers = self.graph.terms(part, f"<{id_field.iri}>") if id_field else []
        name = "" if is_blank(part) else part
        padded = (re.sub("[0-9]+", lambda n: n[0].zfill(20), t) for t in ("".join(numbers), name))
        return not numbers, *padded, self.graph.content(part)

    def _count(self, subject: str) -> None:
        """A node that several lead to is copied for each, which a small file can multiply."""
        self._copies += subject in self._seen
        self._seen.add(subject)
        if self._copies > limits.MAX_REMARKS:
            cause = f"one data set uses its parts again more than {limits.MAX_REMARKS:,} times"
            raise InputError(self.record.document.name, cause)

    def _keep(self, node: Node, subject: str, others: list[Statement]) -> None:
        """What would clash with the core layer, such as a label, goes to a node beside it."""
        own = f"<{RECORD}{node.fragment}>"
        beside = f"<{RECORD}#asWritten{node.fragment.replace('#', '/')}>"
        if not is_blank(subject):
            self.further.append(Statement(own, SAME_AS, subject))
        for one in others:
            if one.predicate == TYPE and one.term.startswith(f"<{HOME}"):
                self._check_class(node, one.term[1:-1])
            elif one.predicate in _ours_to_state(node.node_class):
                self.further += Statement(own, _DERIVED_FROM, beside), one._replace(subject=beside)
            else:
                self.further.append(one._replace(subject=own))

    def _check_class(self, node: Node, iri: str) -> None:
        right = node.node_class
        if iri != right.iri and not (right.kind and iri in (KINDS[right.kind], record_class().iri)):
            name = prefixed(iri) or f"<{iri}>"
            message = f"The node has the type {name}, but must be an {prefixed(right.iri)} here."
            self.record.note(Note("iso14048/unknown", node, "", message, None, name))
