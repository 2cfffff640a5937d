"""Mappings from a source format to ISO/TS 14048. The same rules run and make the crosswalk.

A target is a reference number of Annex A. A source is a path of keys from the node in scope:
`.` is that node, and a leading `/` starts at the record.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from lcigraph.lift.enrich.shortcuts import add_shortcuts
from lcigraph.lift.mapping.interpreter import Interpreter
from lcigraph.lift.mapping.rules import Each, Rule
from lcigraph.lift.mapping.steps import Step, compiled
from lcigraph.lift.record import Record
from lcigraph.model.fields import NodeClass
from lcigraph.model.tree import Node
from lcigraph.model.vocabulary import vocabulary


@dataclass(eq=False)
class Mapping:
    """The ISO layer of one class of record, named as `table:Class`."""

    source: str
    rules: Sequence[Rule | Each]

    @cached_property
    def source_class(self) -> NodeClass:
        table, _, name = self.source.partition(":")
        return vocabulary(table).classes[name]

    @cached_property
    def steps(self) -> list[Step]:
        return compiled(self.rules, self.source_class, self.source_class)

    def iso_layer(self, record: Record) -> Node:
        return Interpreter(record).iso_layer(self.steps)

    def apply(self, record: Record) -> None:
        record.iso = self.iso_layer(record)
        add_shortcuts(record)
