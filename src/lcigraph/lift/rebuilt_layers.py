"""What a record's ISO and core layers would be, if they were made again from the layer below.

The data sets that it once learnt from may be gone, so nothing is looked up.
"""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from lcigraph.lift.context import Context
from lcigraph.lift.enrich.core import add_core_terms, set_reference_year
from lcigraph.lift.enrich.shortcuts import add_shortcuts
from lcigraph.lift.format import XmlReader, format_of
from lcigraph.lift.mapping.interpreter import Interpreter
from lcigraph.lift.mapping.rules import Rule, Scope
from lcigraph.lift.mapping.steps import Step
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import ProcessDescription
from lcigraph.model.tree import Node

T = TypeVar("T")

# What an input or output is told by its mapping, and not by the short cuts.
_MAPPED = (
    *("lci:flow", "lci:isReference", "lci:isReminder"),
    *("lci:baseUnit", "lci:inBaseUnit", "lci:flowUnit", "lci:inFlowUnit"),
)


class _Alone(Context):
    """It knows no other record, and counts how often it is asked for one."""

    def __init__(self, context: Context) -> None:
        self.__dict__.update(vars(context), needs_iso=False)
        self.questions = 0

    def entry(self, kind: str, key: str, version: str, collection: str) -> None:
        self.questions += 1

    def remembered_by(self, key: Hashable, work_out: Callable[..., T], *arguments: object) -> T:
        return work_out(*arguments)


class Remade(Record):
    context: _Alone

    def __init__(self, old: Record) -> None:
        super().__init__(_Alone(old.context), old.document)
        self.iris, self.iri, self.kind, self.key = old.iris, old.iri, old.kind, old.key
        self.learnt: set[str] = set()  # the entries of Annex A that may come from other records
        self._asking: set[tuple[object, Node]] = set()

    def cached(self, work_out: Callable[[Record, Node], T], node: Node) -> T:
        before = self.context.questions
        found = super().cached(work_out, node)
        if self.context.questions > before or (work_out, node) in self._asking:
            self._asking.add((work_out, node))
            self.context.questions += 1
        return found


class _Watching(Interpreter):
    record: Remade

    def items(self, step: Step, scope: Scope, found: list[list[Any]]) -> list[Any]:
        before = self.record.context.questions
        items = super().items(step, scope, found)
        if isinstance(step.rule, Rule) and self.record.context.questions > before:
            self.record.learnt.add(step.rule.target)
        return items


def from_source(old: Record) -> Remade:
    """Its ISO layer has no short cuts, and its core only what the source layer tells."""
    record, found = Remade(old), format_of(old)
    assert found
    assert old.source
    record.source = old.source
    record.core.parts["extension"] = list(old.core.nodes("extension"))
    for reader in found.readers if old.kind != "list" else ():  # a list goes by its file's name
        if isinstance(reader, XmlReader) and reader.complete:
            reader.complete(record)
    if mapping := found.mapping_for(old.source.node_class):
        record.iso = _Watching(record).iso_layer(mapping.steps)
    record.description = found.describe(record)
    add_core_terms(record)
    return record


def from_iso(old: Record) -> Remade:
    """With new short cuts, on copies of the inputs and outputs."""
    assert old.iso
    record = Remade(old)
    record.iso = _copy(old.iso)
    for process in record.iso.parts["process"] if old.iso.nodes("process") else ():
        process.parts["inputOrOutput"] = list(map(_copy, process.nodes("inputOrOutput")))
    for exchange in record.exchanges:
        own = (key for key in exchange.values if ":" not in key or key in _MAPPED)
        exchange.values = {key: list(exchange.values[key]) for key in own}
    add_shortcuts(record)
    if isinstance(old.description, ProcessDescription):
        set_reference_year(record, old.description.reference_year)
    return record


def _copy(node: Node) -> Node:
    """Of a node, and of a root's parts too."""
    copy = Node(node.node_class, node.fragment, None, node.field)
    copy.values = node.values
    copy.parts = {k: p if node.field else list(map(_copy, p)) for k, p in node.parts.items()}
    return copy
