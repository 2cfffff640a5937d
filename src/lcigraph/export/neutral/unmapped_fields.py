"""Find the source fields that reach neither the ISO nor the core layer, and so are lost.

A conversion reads only those two layers of a record, and not the source layer, which mirrors the
file. A value is *carried*, or *read*, if it arrives in the converted data set (the *draft*). The
*gist* of a reference or a category is its text in one line.
"""

from collections.abc import Iterable, Iterator
from functools import cache

from lcigraph.export.neutral.data_sets import DataSet, ExportFlow, ExportProcess, ExportSource
from lcigraph.lift.format import Format, format_of, formats
from lcigraph.lift.mapping.rules import Each, Rule
from lcigraph.lift.record import Record
from lcigraph.model.descriptions import ModelDescription
from lcigraph.model.fields import NodeClass
from lcigraph.model.ntriples import RECORD
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.wording import KIND_NOUNS

# Labels that mean little without that of the part which holds them.
_VAGUE = ("Amount as stated", "Description", "Id", "Mean value", "Name", "Unit", "Value", "Years")


def unread_fields(record: Record, drafted: DataSet) -> set[str]:
    """Return the labels of a record's fields that the conversion does not carry.

    A field counts as carried if a mapping rule names it, or if its value turns up in another layer
    or in the draft.
    """
    own_format = format_of(record)
    labels = {"Extensions"} if "extension" in record.core.parts else set()
    if own_format and record.source:
        labels.update(_CarriedValues(record, drafted, own_format).unread(record.source))
    return {f"{label} in {KIND_NOUNS[record.kind][1]}" for label in labels}


@cache
def _mapped_keys(format_name: str, node_class: NodeClass) -> frozenset[str]:
    """Return the keys of the fields that the format's mapping rules read for this class."""

    def keys(rules: Iterable[Rule | Each]) -> Iterator[str]:
        for rule in rules:
            yield from rule.sources.replace("/", " ").split()
            yield from keys(rule.rules) if isinstance(rule, Each) else ()

    mapping = formats()[format_name].mapping_for(node_class)
    return frozenset(keys(mapping.rules) if mapping else ())


def _meaning(value: Value) -> str | float:
    """Return a value in a form for loose comparison. A final s goes, as in Output and Outputs."""
    number = value.number if value.is_number else None
    return value.text.casefold().replace("_", " ").removesuffix("s") if number is None else number


class _CarriedValues:
    """Collects all that is carried of a record, and checks its source layer against that."""

    def __init__(self, record: Record, drafted: DataSet, own_format: Format) -> None:
        self.gist, self.named = (
            own_format.gist,
            _mapped_keys(own_format.name, record.root.node_class),
        )
        self.calculated = own_format.calculated
        # References from these kinds to flows, properties and units are carried as links.
        self.is_measured = record.kind in ("flow", "flowproperty", "unitgroup", "method")
        self.results = {
            result.text("prov:wasDerivedFrom") for result in record.core.nodes("result")
        }
        # `prose` is running text to search in, and `values` are whole values to compare with.
        self.prose = "\n".join([*dict(drafted.names), "/".join(drafted.categories)])
        self.values = {
            _meaning(value)
            for layer in filter(None, (record.core, record.iso))
            for node in layer.walk()
            for values in node.values.values()
            for value in values
        }
        self.values.update(_stated_for_calculation(record, own_format))
        if isinstance(drafted, ExportProcess):
            self.prose += "".join(
                f"\n{text}" for entry in drafted.entries for text, _ in entry.texts
            )
            self._add_declaration(drafted)
        elif isinstance(drafted, ExportSource):
            self.prose += f"\n{drafted.citation}\n{drafted.file}"
        elif isinstance(drafted, ExportFlow):
            self.prose += "".join(f"\n{text}" for text, _ in drafted.supply)
            self.prose += f"\n{getattr(record.description, 'cas', '')}"
            self.values |= {1.0, *(Value(prop.amount).number or 0.0 for prop in drafted.stated)}
            for names, unit, amount in getattr(record.description, "materials", ()):
                self.values.update(_meaning(Value(text)) for text in (*dict(names), unit, amount))
                self.values.add(Value(amount).number or 0.0)

    def _add_declaration(self, drafted: ExportProcess) -> None:
        if drafted.declaration:
            self.prose += "".join(f"\n{text}" for note in drafted.notes for text, _ in note.texts)
            self.prose += f"\n{drafted.declaration.owner}"
            stated = (
                text for scenario in drafted.declaration.scenarios.values() for text in scenario[:3]
            )
            self.values.update(_meaning(Value(text)) for text in stated)

    def unread(self, node: Node) -> Iterator[str]:
        """Yield the labels of the fields at or below a node that are not carried."""
        fields = node.node_class.fields
        for key, values in node.values.items():
            field = fields[key]
            if key in self.named or key in self.calculated or field.is_id or field.is_link:
                continue
            if self.is_measured and node.fragment and node.is_true(key):
                continue  # it marks the reference among a flow's properties, or a group's units
            if not all(self.is_read(value) or _is_structure(node, value) for value in values):
                yield (
                    f"{node.field.label}, {field.label.lower()}"
                    if node.field and field.label in _VAGUE
                    else field.label
                )
        for key, parts in node.parts.items():
            for part in () if key in self.calculated else parts:
                if RECORD + part.fragment in self.results:
                    continue
                if not (gist := self.gist(part)):
                    yield from self.unread(part)
                elif not (key in self.named or self.is_linked(part, gist.texts[:1])):
                    yield fields[key].label

    def is_read(self, value: Value) -> bool:
        return _meaning(value) in self.values or (len(value.text) > 3 and value.text in self.prose)

    def is_linked(self, part: Node, texts: list[str]) -> bool:
        """Whether a reference or a category is carried, as a link or by its text."""
        if target := part.text("lci:refersTo"):
            kind = target.rsplit("/", 2)[-2]
            is_measure = self.is_measured and kind in ("flow", "flowproperty", "unitgroup")
            return (
                is_measure
                or kind == "calculation"
                or any(self.is_read(Value(text)) for text in texts)
            )
        steps = (step for text in texts for step in text.split(" › "))
        return all(step in self.prose or self.is_read(Value(step)) for step in steps)


def _stated_for_calculation(record: Record, own_format: Format) -> Iterator[str | float]:
    """Yield the names, numbers and formulas of a record's parameters, and a model's settings."""
    stated: list[str | float | None] = []
    for variable in own_format.variables(record) if record.kind in ("process", "parameter") else ():
        if variable.names or variable.is_amount:
            stated += [*variable.names, variable.stored and variable.stored.number]
            stated += [variable.formula, *variable.spread]
    if isinstance(record.description, ModelDescription):
        stated += (cell for setting in record.description.settings for cell in setting)
    for cell in stated:
        if cell is not None:
            yield _meaning(Value(cell)) if isinstance(cell, str) else cell


def _is_structure(node: Node, value: Value) -> bool:
    """Whether a value is only the node's own type, or the internal number of one of its parts."""
    parts = (part for parts in node.parts.values() for part in parts)
    is_pointer = value.is_number and any(part.has_number(value.text) for part in parts)
    return is_pointer or value.text == node.node_class.name
