"""The lifter for lcigraph's own RDF: rebuild a record's layers from its N-Triples.

A *record* is one version of one data set. Its *layers* are three trees of nodes on the same IRI: in
its format's terms (`source`), in those of ISO/TS 14048 (`iso`), and in `lci:` terms (`core`). Field
tables say which property belongs to which. A *part* is a node with a `#fragment`.
"""

import re
from collections import defaultdict
from functools import cache

from lcigraph.errors import InputError
from lcigraph.lift.context import Context
from lcigraph.lift.record import Note, Record
from lcigraph.model.annex import documentation_class
from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.iris import KINDS, Iris, key_of, segment_text
from lcigraph.model.namespaces import LCI, STANDARD
from lcigraph.model.ntriples import RECORD, TYPE, split_lines, topic_of
from lcigraph.model.tree import Node
from lcigraph.model.values import Value, sort_key
from lcigraph.model.vocabulary import vocabularies
from lcigraph.read.documents import Document
from lcigraph.read.rdf_split import RECORD_IRI

SAME_AS = f"<{STANDARD['owl']}sameAs>"  # links a node made from foreign RDF to its IRI there
_PLACE = re.compile(r"\.([0-9]+)$")


@cache
def _record_classes() -> dict[str, NodeClass]:
    return {
        f"<{node_class.iri}>": node_class
        for table in vocabularies()
        for node_class in table.records
    }


def record_from_rdf(context: Context, document: Document, ntriples: str) -> Record:
    """Rebuild a record from N-Triples that hold it and all its parts, in any order."""
    record = Record(context, document)
    record.stated = ntriples
    by_subject: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for subject, predicate, term in split_lines(ntriples):
        by_subject[subject].append((predicate, term))
    record.iri = topic_of(next(iter(by_subject)))
    match = RECORD_IRI.fullmatch(record.iri)
    types = [term for predicate, term in by_subject[f"<{record.iri}>"] if predicate == TYPE]
    if not match or match[3] not in KINDS or f"<{LCI}Record>" not in types:
        raise InputError(document.name, f"<{record.iri}> is not a record as lcigraph writes them")
    record.iris, record.kind = Iris(match[1], segment_text(match[2])), match[3]

    builder = _Builder(record, by_subject)
    for node_class in filter(None, map(_record_classes().get, types)):
        if node_class is documentation_class():
            record.iso = builder.fill(Node(node_class))
        else:
            record.source = builder.nodes[""] = builder.fill(Node(node_class))
    builder.nodes.setdefault("", record.iso or record.core)
    builder.fill(record.core)
    record.key = key_of(record.core.text("dcterms:isVersionOf"))
    builder.restore_order()
    builder.restore_notes()
    return record


@cache
def _table_predicates() -> frozenset[str]:
    return frozenset(
        {TYPE, *(f"<{field.iri}>" for table in vocabularies() for field in table.fields)}
    )


def further_statements(record: Record) -> list[str]:
    """Return the statements whose properties no table has, with a mark for the record's IRI."""
    known, lines = _table_predicates(), split_lines(record.stated or "")
    further = (" ".join(line) for line in lines if line[1] not in known and line[1] != SAME_AS)
    return [line.replace(record.iri, RECORD) for line in further]


def _place(fragment: str) -> tuple[int, str]:
    """Return the key that sorts sibling parts by the number at the end of their fragments."""
    match = _PLACE.search(fragment)
    return int(match[1]) if match else 0, fragment


class _Builder:
    """Builds a record's nodes from its predicates and objects, grouped by subject."""

    def __init__(self, record: Record, by_subject: dict[str, list[tuple[str, str]]]) -> None:
        self.record, self.by_subject = record, by_subject
        self.part_prefix = f"<{record.iri}#"
        self.own_prefixes = f"<{record.iri}>", self.part_prefix
        self.nodes: dict[str, Node] = {}

    def fill(self, node: Node) -> Node:
        """Give a node the values and parts that are stated of it, and return it."""
        fields = node.node_class.by_predicate
        fragments: dict[Field, list[str]] = {}
        for predicate, term in dict.fromkeys(
            self.by_subject[f"<{self.record.iri}{node.fragment}>"]
        ):
            field = fields.get(predicate)
            if field is None:
                if predicate not in _table_predicates():
                    self.record.further.append((predicate, term))
                continue
            if field.part is None:
                value = field.value_of(term) if term[0] == '"' else self.linked(field, term)
                node.values.setdefault(field.key, []).append(value)
            elif term.startswith(self.part_prefix):
                fragments.setdefault(field, []).append(term[len(self.part_prefix) - 1 : -1])
        for values in node.values.values():
            if len(values) > 1:
                values.sort(key=sort_key)
        for field, linked_fragments in fragments.items():
            assert field.part
            parts = node.parts[field.key] = []
            for fragment in (
                sorted(linked_fragments, key=_place)
                if len(linked_fragments) > 1
                else linked_fragments
            ):
                if fragment not in self.nodes:
                    parts.append(Node(field.part, fragment, None, field))
                    self.nodes[fragment] = parts[-1]
                    self.fill(parts[-1])
                elif field.shared:
                    parts.append(self.nodes[fragment])
        return node

    def linked(self, field: Field, term: str) -> Value:
        """Return the value for an IRI: a term of a code list, a node of this record, or a link."""
        value, iri = field.value_of(term), term.strip("<>")
        if field.codes and value.text == iri:
            known = self.record.context.user_terms.by_iri.get(iri)
            text = known.notation if known else segment_text(re.split("[/#]", iri)[-1])
            return value._replace(text=text)
        if term.startswith(self.own_prefixes):
            return value._replace(text=RECORD + iri.removeprefix(self.record.iri))
        return value

    def about(self, remark: Node) -> Node:
        """Return the node that a note or a value order is about, or else the root."""
        return self.nodes.get(remark.text("about").removeprefix(RECORD), self.nodes[""])

    def restore_order(self) -> None:
        """Put repeated values back into the document's order, which RDF does not keep itself."""
        for order in self.record.core.nodes("valueOrder"):
            node = self.about(order)
            field = node.node_class.by_path.get(order.text("field"))
            values = node.values.get(field.key, []) if field else []
            ranks = [int(rank) for rank in re.findall("[0-9]+", order.text("ranks"))]
            if sorted(ranks) == list(range(len(values))):  # else the values have been edited
                values[:] = [values[rank] for rank in ranks]

    def restore_notes(self) -> None:
        for note in self.record.core.nodes("note"):
            rule, field, message, written_as, read_as = map(
                note.text, ("rule", "field", "message", "writtenAs", "readAs")
            )
            self.record.notes.append(
                Note(rule, self.about(note), field, message, None, written_as, read_as)
            )
