"""Take the names and texts of held-back data sets out of the records that repeat them.

The ids stay, so references still point somewhere. The statements of the source layer are edited,
and the other layers are then mapped again from them.

A record is *held back* if it is restricted or inherits a restriction, and so is left out of what is
published. `secrets` has the ids, names and texts of such records. To *blank* a reference is to drop
all but its pointer to the target. A name is *distinctive* if it is too specific to occur by chance.
"""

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
from lcigraph.withhold.held_content import HeldContent
from lcigraph.withhold.names import NameFinder, is_distinctive, share_a_word, without_names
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
# The properties of an input or output that are derived from its name.
_NAME_DERIVED_KEYS = (
    "lci:name",
    "rdfs:label",
    "lci:needs",
    "lci:drawsOn",
    "lci:wantedKey",
    "lci:nearKey",
)


def blanked(
    record: Record, ntriples: str, secrets: HeldContent
) -> tuple[Record, list[Removal]] | None:
    """Return the record without what it repeats of held-back data sets, and what was removed.

    None if it repeats nothing.
    """
    edit = _Edit(record, secrets)
    for reference in dict.fromkeys(references_in(record.root)):
        edit.blank_reference(reference)
    edit.drop_copies()
    edit.follow_iso_entries()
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

    def __init__(self, record: Record, secrets: HeldContent) -> None:
        self.record, self.secrets = record, secrets
        self.changes: dict[tuple[str, str, str], str] = {}  # the new object, or "" for none
        self.dropped_parts: set[str] = set()
        self.removals: list[Removal] = []
        self._blanked: set[str] = set()  # the fragments of the nodes that have lost a value
        self._referred_to = {target("process", parent_of(record))} & secrets.held.keys()

    def blank_reference(self, reference: Node) -> None:
        """If a reference names a held-back data set, keep only the fields that point at it."""
        held = [key for key in targets_of(reference) if key in self.secrets.held]
        if not held:
            return
        self._referred_to.update(held)
        source_format = format_of(self.record)
        pointing = (REFERS_TO, *(source_format.pointer if source_format else ()))
        kept_texts = self._texts_to_keep(reference, held)
        for key, values in reference.values.items():
            if key in pointing:
                continue
            for value in values:
                if value.text not in kept_texts:
                    self._drop(reference, value)
        for part in reference.walk():
            self._blanked.add(part.fragment)
            if part is not reference:
                self._drop_part(part)

    def _texts_to_keep(self, reference: Node, held: list[ReferenceTarget]) -> list[str]:
        """Return the texts of a reference to a held-back flow that give nothing away.

        A process may have its own name for the flow. That stays if it shares no word with the
        flow's names.
        """
        source_format = format_of(self.record)
        gist = source_format.gist(reference) if source_format else None
        names = [name for key in held for facts in self.secrets.held[key] for name in facts.names]
        if not (gist and names and held[0].kind == "flow"):
            return []
        is_copied = any(share_a_word(text, names) for text in gist.texts if not UUID.match(text))
        return [] if is_copied else gist.texts

    def drop_copies(self) -> None:
        """Drop a blanked reference's text from the node around it, where lifting copied it.

        Such a copy is in a field named "-", which the file itself does not have.
        """
        taken = {entry.text for entry in self.removals}
        for node in self.record.root.walk() if taken else ():
            parts = (part for parts in node.parts.values() for part in parts)
            if any(part.fragment in self._blanked for part in parts):
                for value in _values(node):
                    if value.text in taken and value.field and value.field.row["name"] == "-":
                        self._drop(node, value)

    def follow_iso_entries(self) -> None:
        """Note the held-back data sets that the ISO layer names, and drop copies of their texts.

        An exchange may copy texts of its flow or its supplier.
        """
        self._referred_to |= processes_named(self.record) & self.secrets.held.keys()
        for exchange in self.record.exchanges:
            keys = (
                target_of_iri(exchange.text("lci:flow")),
                target("process", exchange.text("lci:name")),
            )
            targets = [facts for key in keys for facts in self.secrets.held.get(key, ())]
            targets = [facts for facts in targets if not self.secrets.names.isdisjoint(facts.names)]
            if not targets:
                continue
            self._referred_to.update(key for facts in targets for key in facts.ids)
            source = self._source_part(exchange)
            copied = {text for facts in targets for text in facts.texts if _is_revealing(text)}
            copied -= {exchange.text("lci:unit"), *(n for facts in targets for n in facts.names)}
            for value in _values(source) if source else ():
                if source and value.text in copied and not value.is_typed:
                    self._drop(source, value)

    def drop_remarks(self) -> None:
        """Drop the notes and extensions that are about a blanked part, or hold a held-back id.

        A note quotes a value as it was written, and an extension may be a misplaced reference.
        """
        for key in ("note", "extension", "valueOrder"):
            for remark in self.record.core.nodes(key):
                texts = " ".join(value.text for value in _values(remark) if not value.iri)
                ids = {uuid.lower() for uuid in UUID.findall(texts)} - {self.record.identifier}
                is_about_blanked = remark.text("about").removeprefix(RECORD) in self._blanked
                if is_about_blanked or not self.secrets.ids.isdisjoint(ids):
                    self._drop_part(remark)

    def replace_names(self, ntriples: str) -> None:
        """Replace the names of held-back data sets in every text of the record.

        Distinctive names always go, and others only if the record refers to their data set.
        """
        named = {n for key in self._referred_to for f in self.secrets.held[key] for n in f.names}
        finders = self.secrets.distinctive_names, NameFinder(named & self.secrets.names)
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
                    taken = "; ".join(NameFinder(wanted).found_in(text))
                    self.removals.append(removal(REPEATED, subject, predicate, taken))
        # Without a source layer nothing is mapped again, so what came from a name is dropped here.
        for exchange in self.record.exchanges if not self.record.source else ():
            if any(
                self._statement(exchange, v) in self.changes for v in exchange.get("rdfs:label")
            ):
                for value in (v for key in _NAME_DERIVED_KEYS for v in exchange.get(key)):
                    self.changes[self._statement(exchange, value)] = ""

    def _elementary_parts(self) -> set[str]:
        """Return the subjects of the elementary exchanges whose flow is not held back.

        Only distinctive names are replaced there: "air" is a compartment, even if a held-back
        process has that name.
        """
        subjects: set[str] = set()
        for exchange in filter(is_elementary, self.record.exchanges):
            if target_of_iri(exchange.text("lci:flow")) not in self.secrets.held:
                for part in exchange, self._source_part(exchange) or exchange:
                    subjects.update(map(self._subject, part.walk()))
        return subjects

    @cached_property
    def _source_parts(self) -> dict[str, Node]:
        return {RECORD + node.fragment: node for node in self.record.root.walk()}

    def _source_part(self, exchange: Node) -> Node | None:
        """Return the part of the source layer that an input or output was mapped from."""
        return self._source_parts.get(exchange.text("prov:wasDerivedFrom"))

    def applied_to(self, ntriples: str) -> str:
        """Return the record's statements with the changes made."""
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


def _is_revealing(text: str) -> bool:
    """Tell whether a text is more than an id, or a number or code that may match by chance."""
    return not text.isdecimal() and not UUID.fullmatch(text)
