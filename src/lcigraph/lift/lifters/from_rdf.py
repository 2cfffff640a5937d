"""A record's tree again, from its statements."""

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

SAME_AS = f"<{STANDARD['owl']}sameAs>"  # from a node that was read to the IRI that it had
_PLACE = re.compile(r"\.([0-9]+)$")


@cache
def _record_classes() -> dict[str, NodeClass]:
    return {f"<{found.iri}>": found for table in vocabularies() for found in table.records}


def record_from_rdf(context: Context, document: Document, ntriples: str) -> Record:
    """`ntriples` holds one record with all its parts, in any order."""
    record = Record(context, document)
    record.stated = ntriples
    said: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for subject, predicate, term in split_lines(ntriples):
        said[subject].append((predicate, term))
    record.iri = topic_of(next(iter(said)))
    match = RECORD_IRI.fullmatch(record.iri)
    types = [term for predicate, term in said[f"<{record.iri}>"] if predicate == TYPE]
    if not match or match[3] not in KINDS or f"<{LCI}Record>" not in types:
        raise InputError(document.name, f"<{record.iri}> is not a record as lcigraph writes them")
    record.iris, record.kind = Iris(match[1], segment_text(match[2])), match[3]

    builder = _Builder(record, said)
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
    return frozenset({TYPE, *(f"<{one.iri}>" for table in vocabularies() for one in table.fields)})


def further_statements(record: Record) -> list[str]:
    """What RDF says in terms that no table has, with a mark in place of the record's IRI."""
    known, lines = _table_predicates(), split_lines(record.stated or "")
    further = (" ".join(line) for line in lines if line[1] not in known and line[1] != SAME_AS)
    return [line.replace(record.iri, RECORD) for line in further]


def _place(fragment: str) -> tuple[int, str]:
    match = _PLACE.search(fragment)
    return int(match[1]) if match else 0, fragment


class _Builder:
    def __init__(self, record: Record, said: dict[str, list[tuple[str, str]]]) -> None:
        self.record, self.said = record, said
        self.own = f"<{record.iri}#"
        self.itself = f"<{record.iri}>", self.own
        self.nodes: dict[str, Node] = {}

    def fill(self, node: Node) -> Node:
        fields = node.node_class.by_predicate
        fragments: dict[Field, list[str]] = {}
        for predicate, term in dict.fromkeys(self.said[f"<{self.record.iri}{node.fragment}>"]):
            field = fields.get(predicate)
            if field is None:
                if predicate not in _table_predicates():
                    self.record.further.append((predicate, term))
                continue
            if field.part is None:
                value = field.value_of(term) if term[0] == '"' else self.linked(field, term)
                node.values.setdefault(field.key, []).append(value)
            elif term.startswith(self.own):
                fragments.setdefault(field, []).append(term[len(self.own) - 1 : -1])
        for values in node.values.values():
            if len(values) > 1:
                values.sort(key=sort_key)
        for field, found in fragments.items():
            assert field.part
            parts = node.parts[field.key] = []
            for fragment in sorted(found, key=_place) if len(found) > 1 else found:
                if fragment not in self.nodes:
                    parts.append(Node(field.part, fragment, None, field))
                    self.nodes[fragment] = parts[-1]
                    self.fill(parts[-1])
                elif field.shared:
                    parts.append(self.nodes[fragment])
        return node

    def linked(self, field: Field, term: str) -> Value:
        value, iri = field.value_of(term), term.strip("<>")
        if field.codes and value.text == iri:
            known = self.record.context.user_terms.by_iri.get(iri)
            text = known.notation if known else segment_text(re.split("[/#]", iri)[-1])
            return value._replace(text=text)
        if term.startswith(self.itself):
            return value._replace(text=RECORD + iri.removeprefix(self.record.iri))
        return value

    def about(self, remark: Node) -> Node:
        return self.nodes.get(remark.text("about").removeprefix(RECORD), self.nodes[""])

    def restore_order(self) -> None:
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
