"""Taking out of a record what it repeats of held-back data sets. Their ids stay."""

from collections.abc import Iterator
from functools import cached_property

from lcigraph.lift.enrich.core import describe
from lcigraph.lift.enrich.restricted_references import mapped_again
from lcigraph.lift.enrich.roles import is_elementary
from lcigraph.lift.format import format_of
from lcigraph.lift.lifters.from_rdf import record_from_rdf
from lcigraph.lift.record import Record
from lcigraph.lift.upgrade import upgraded
from lcigraph.model.ntriples import (
    RECORD,
    datatype_of,
    join_lines,
    literal,
    parse_literal,
    split_line,
    split_lines,
)
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.withhold.held_content import Secrets
from lcigraph.withhold.names import Names, is_distinctive, share_a_word, without_names
from lcigraph.withhold.references import (
    REFERS_TO,
    UUID,
    ReferenceTarget,
    parent_of,
    processes_named,
    references_in,
    target,
    target_of_iri,
    targets_of,
)
from lcigraph.withhold.removal import REPEATED, Removal, removal

HELD_BACK = "[held back]"  # in place of a name
# The short cuts that spell the name of an input or output.
_FROM_THE_NAME = (
    *("lci:name", "rdfs:label", "lci:needs", "lci:drawsOn", "lci:wantedKey", "lci:nearKey"),
)


def blanked(record: Record, ntriples: str, secrets: Secrets) -> tuple[Record, list[Removal]] | None:
    """The record without what it repeats, and what that was. None if it repeats nothing."""
    edit = _Edit(record, secrets)
    for reference in references_in(record.root):
        edit.blank_reference(reference)
    edit.drop_copies()
    edit.follow_entries()
    edit.drop_remarks()
    edit.replace_names(ntriples)
    if not edit.changes and not edit.dropped_parts:
        return None
    edited = record_from_rdf(record.context, record.document, edit.applied_to(ntriples))
    edited = mapped_again(record, edited) if edited.source else upgraded(edited)
    describe(edited)
    return edited, edit.removals


class _Edit:
    """Changes to a record's statements. Its tree stays, since records may share their nodes."""

    def __init__(self, record: Record, secrets: Secrets) -> None:
        self.record, self.secrets = record, secrets
        self.changes: dict[tuple[str, str, str], str] = {}  # the new object, or "" for none
        self.dropped_parts: set[str] = set()
        self.removals: list[Removal] = []
        self._blanked: set[str] = set()  # the fragments of the nodes that have lost a value
        self._named = {target("process", parent_of(record))} & secrets.held.keys()

    def blank_reference(self, reference: Node) -> None:
        """Leave only what points at the data set, if that is held back."""
        held = [key for key in targets_of(reference) if key in self.secrets.held]
        if not held:
            return
        self._named.update(held)
        source_format = format_of(self.record)
        pointing = (REFERS_TO, *(source_format.pointer if source_format else ()))
        own_words = self._own_words(reference, held)
        for key, values in reference.values.items():
            for value in values if key not in pointing else ():
                if value.text not in own_words:
                    self._drop(reference, value)
        for part in reference.walk():
            self._blanked.add(part.fragment)
            if part is not reference:
                self._drop_part(part)

    def _own_words(self, reference: Node, held: list[ReferenceTarget]) -> list[str]:
        """What a process calls a held-back flow, if that has nothing of the flow's names."""
        source_format = format_of(self.record)
        gist = source_format.gist(reference) if source_format else None
        names = [name for key in held for facts in self.secrets.held[key] for name in facts.names]
        if not (gist and names and held[0].kind == "flow"):
            return []
        is_copied = any(share_a_word(text, names) for text in gist.texts if not UUID.match(text))
        return [] if is_copied else gist.texts

    def drop_copies(self) -> None:
        """A reader may have copied a reference's text to the part around it."""
        taken = {entry.text for entry in self.removals}
        for node in self.record.root.walk() if taken else ():
            parts = (part for parts in node.parts.values() for part in parts)
            if any(part.fragment in self._blanked for part in parts):
                for value in _values(node):
                    if value.text in taken and value.field and value.field.row["name"] == "-":
                        self._drop(node, value)

    def follow_entries(self) -> None:
        """Find what the ISO layer names. An exchange may copy its flow's or supplier's texts."""
        self._named |= processes_named(self.record) & self.secrets.held.keys()
        for exchange in self.record.exchanges:
            keys = (
                target_of_iri(exchange.text("lci:flow")),
                target("process", exchange.text("lci:name")),
            )
            meant = [facts for key in keys for facts in self.secrets.held.get(key, ())]
            meant = [facts for facts in meant if not self.secrets.names.isdisjoint(facts.names)]
            if not meant:
                continue
            self._named.update(key for facts in meant for key in facts.ids)
            stated = self._stated(exchange)
            copied = {text for facts in meant for text in facts.texts if _is_telling(text)}
            copied -= {exchange.text("lci:unit"), *(n for facts in meant for n in facts.names)}
            for value in _values(stated) if stated else ():
                if stated and value.text in copied and not value.is_typed:
                    self._drop(stated, value)

    def drop_remarks(self) -> None:
        """Notes quote a value as it was written, and an extension may be a misplaced reference."""
        for key in ("note", "extension", "valueOrder"):
            for remark in self.record.core.nodes(key):
                texts = " ".join(value.text for value in _values(remark) if not value.iri)
                ids = {uuid.lower() for uuid in UUID.findall(texts)} - {self.record.identifier}
                is_about_blanked = remark.text("about").removeprefix(RECORD) in self._blanked
                if is_about_blanked or not self.secrets.ids.isdisjoint(ids):
                    self._drop_part(remark)

    def replace_names(self, ntriples: str) -> None:
        """In any text: distinctive names, and all names of the data sets that it refers to."""
        named = {n for key in self._named for f in self.secrets.held[key] for n in f.names}
        finders = self.secrets.distinctive_names, Names(named & self.secrets.names)
        nodes = [
            *self.record.root.walk(),
            *self.record.core.nodes("extension"),
            *self.record.core.nodes("note"),
        ]
        texts = [value.text for node in nodes for value in _values(node) if not value.iri]
        texts += [term for _, term in self.record.further]
        names = {name for finder in finders for name in finder.found_in(" | ".join(texts))}
        if not names:
            return
        own = {self._subject(node) for node in nodes}
        elementary, distinctive = self._elementary_parts(), set(filter(is_distinctive, names))
        for subject, predicate, term in split_lines(ntriples):
            if term[0] != '"' or datatype_of(term) or (subject, predicate, term) in self.changes:
                continue
            text, language = parse_literal(term)
            wanted = distinctive if subject in elementary else names
            if (cleaned := without_names(text, wanted, HELD_BACK)) != text:
                self.changes[subject, predicate, term] = literal(cleaned, language)
                if subject in own and subject not in self.dropped_parts:
                    taken = "; ".join(Names(wanted).found_in(text))
                    self.removals.append(removal(REPEATED, subject, predicate, taken))
        for exchange in self.record.exchanges if not self.record.source else ():
            if any(
                self._statement(exchange, v) in self.changes for v in exchange.get("rdfs:label")
            ):
                for value in (v for key in _FROM_THE_NAME for v in exchange.get(key)):
                    self.changes[self._statement(exchange, value)] = ""

    def _elementary_parts(self) -> set[str]:
        """Where a word such as "air" is a compartment, and not the name of a process."""
        subjects: set[str] = set()
        for exchange in filter(is_elementary, self.record.exchanges):
            if target_of_iri(exchange.text("lci:flow")) not in self.secrets.held:
                for part in exchange, self._stated(exchange) or exchange:
                    subjects.update(map(self._subject, part.walk()))
        return subjects

    @cached_property
    def _source_parts(self) -> dict[str, Node]:
        return {RECORD + node.fragment: node for node in self.record.root.walk()}

    def _stated(self, exchange: Node) -> Node | None:
        """The part of the source layer that an input or output was mapped from."""
        return self._source_parts.get(exchange.text("prov:wasDerivedFrom"))

    def applied_to(self, ntriples: str) -> str:
        """The record's statements with the changes."""
        lines = []
        for subject, predicate, term in split_lines(ntriples):
            term = self.changes.get((subject, predicate, term), term)
            if term and self.dropped_parts.isdisjoint((subject, term)):
                lines.append((subject, predicate, term))
        return join_lines(dict.fromkeys(lines))

    def _subject(self, node: Node) -> str:
        return f"<{self.record.iri}{node.fragment}>"

    def _statement(self, node: Node, value: Value) -> tuple[str, str, str]:
        _, predicate, term = split_line(value.statement)
        return self._subject(node), predicate, term

    def _drop(self, node: Node, value: Value) -> None:
        statement = self._statement(node, value)
        self.changes[statement] = ""
        self._blanked.add(node.fragment)
        if value.text and not value.text.startswith(RECORD):
            self.removals.append(removal(REPEATED, *statement[:2], value.text))

    def _drop_part(self, part: Node) -> None:
        self.dropped_parts.add(self._subject(part))
        for value in _values(part):
            self._drop(part, value)


def _values(node: Node) -> Iterator[Value]:
    return (value for values in node.values.values() for value in values)


def _is_telling(text: str) -> bool:
    """Not an id, and not a small number or code that is equal by chance."""
    return not text.isdecimal() and not UUID.fullmatch(text)
