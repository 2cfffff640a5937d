"""Mappings from a source format to ISO/TS 14048. The same rules run and make the crosswalk.

A target is a reference number of Annex A. A source is a path of keys from the node in scope:
`.` is that node, a leading `/` starts at the record, and a leading `../` at the scope above.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from lcigraph.lift.record import Record
from lcigraph.lift.shortcuts import add_shortcuts
from lcigraph.model.annex import documentation_class, routes
from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.tree import Node, Value, in_language
from lcigraph.model.vocabulary import vocabulary

# A value; one text in its languages; or, for a set, what its entries get, by reference number.
Item: TypeAlias = str | Value | list[Value] | dict[str, Any] | None
_FILLED = "filled before"
_new = tuple.__new__


@dataclass(slots=True)
class Scope:
    record: Record
    node: Node
    above: "Scope | None" = None
    looked_up: dict[Node, Any] = field(default_factory=dict)  # what several rules ask for

    def outer(self, levels: int) -> "Scope":
        """The scope so many levels up; for -1, the record's."""
        return self.above.outer(levels - 1) if levels and self.above else self


@dataclass(frozen=True, eq=False)
class Rule:
    """Fills one entry from the `sources`, which have spaces between them.

    `convert(scope, *found)` gets a list of values or parts for each source and yields items. It
    is not called when all are void. Without it, values are copied. Where several items meet in a
    field that takes one, texts are joined in each language, and else the first stands. In free
    text, what is copied from any source but the entry's first gets its label in front.
    """

    target: str
    sources: str = "."
    convert: Callable[..., Iterable[Item]] | None = None
    note: str = ""


@dataclass(frozen=True, eq=False)
class Each:
    """Makes one set for each node that the `sources` lead to, and fills it with that in scope."""

    target: str
    sources: str
    rules: Sequence["Rule | Each"]
    note: str = ""
    when: Callable[[Scope], bool] | None = None
    alike: "Alike | None" = None


class Alike(NamedTuple):
    """The rules with just these sources give the same for all nodes that have one `memo`.

    They then run once, and what they fill is copied. Thousands of exchanges share a flow.
    """

    sources: str
    memo: Callable[[Scope], dict[Any, Any] | None]


class _Filled(NamedTuple):
    targets: frozenset[str]
    node: Node
    shared: set[str]
    other_steps: list["Step"]


def always(*items: Item) -> Callable[..., Iterable[Item]]:
    """A conversion that gives these items whenever the source is there."""
    return lambda scope, *found: items


def translated(terms: dict[str, str], keep_others: bool = False) -> Callable[..., Iterable[Item]]:
    """A conversion from one code list to another."""
    return lambda scope, values: [
        value._replace(text=terms.get(value.text, value.text if keep_others else ""))
        for value in values
    ]


@dataclass(frozen=True, slots=True)
class Source:
    """A path, checked against the table."""

    levels_up: int  # -1 for the record
    keys: str
    fields: tuple[Field, ...]
    end: NodeClass | None  # the class of its parts; None if it leads to values

    def finder(self) -> Callable[[Scope], Any]:
        keys, levels_up = self.keys, self.levels_up
        if levels_up:
            inner = replace(self, levels_up=0).finder()
            return lambda scope: inner(scope.outer(levels_up))
        if self.end is None:
            return lambda scope: scope.node.get(keys)
        return lambda scope: scope.node.nodes(keys) if keys else [scope.node]


def _source(path: str, classes: Sequence[NodeClass]) -> Source:
    levels_up = -1 if path.startswith("/") else path.count("../")
    keys = path.lstrip("./")
    owner: NodeClass | None = classes[0 if levels_up < 0 else -1 - levels_up]
    fields = []
    for key in filter(None, keys.split("/")):
        if owner is None or key not in owner.fields:
            raise ValueError(f"the source {path} has no field {key}")
        fields.append(owner.fields[key])
        owner = fields[-1].part
    return Source(levels_up, keys, tuple(fields), owner)


@dataclass(eq=False, slots=True)
class Step:
    """A rule with its sources resolved."""

    rule: Rule | Each
    sources: list[Source]
    labelled_from: int  # the first source whose text gets a label
    below: list[list["Step"]] = field(default_factory=list)  # for Each, by source
    finders: list[Callable[[Scope], Any]] = field(init=False)
    own_keys: frozenset[str] = field(init=False)  # if all sources start at the node in scope

    def __post_init__(self) -> None:
        self.finders = [source.finder() for source in self.sources]
        is_local = all(source.fields and not source.levels_up for source in self.sources)
        self.own_keys = frozenset(source.fields[0].key for source in self.sources if is_local)


def _compile(rules: Sequence[Rule | Each], classes: Sequence[NodeClass]) -> list[Step]:
    steps: list[Step] = []
    for rule in rules:
        sources = [_source(path, classes) for path in rule.sources.split()]
        datatype = routes()[rule.target][-1].datatype
        is_free_text = datatype is not None and datatype.name == "FreeText"
        is_first = all(step.rule.target != rule.target for step in steps)
        steps.append(Step(rule, sources, int(is_first) if is_free_text else len(sources)))
        if isinstance(rule, Each):
            ends = [source.end for source in sources if source.end]
            steps[-1].below = [_compile(rule.rules, [*classes, end]) for end in ends]
    return steps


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
        return _compile(self.rules, [self.source_class])

    def apply(self, record: Record) -> None:
        assert record.source
        record.iso = Node(documentation_class(), "", record.source.origin)
        run = _Run(record)
        run.fill(record.iso, 0, run.evaluate(self.steps, Scope(record, record.source)))
        add_shortcuts(record)


class _Run:
    def __init__(self, record: Record) -> None:
        self.record = record
        self.routes = routes()
        self.record_wide: dict[Step, list[Item]] = {}
        self.shared: dict[int, Node] = {}

    def evaluate(self, steps: list[Step], scope: Scope) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        node = scope.node
        present = node.values.keys() | node.parts.keys()
        looked_up: dict[str, tuple[list[Any], Any]] = {}  # many rules have the same sources
        for step in steps:
            if step.own_keys and present.isdisjoint(step.own_keys):
                continue
            rule = step.rule
            if rule.sources in looked_up:
                found, first = looked_up[rule.sources]
            else:
                found, first = [], None
                for find in step.finders:
                    found.append(find(scope))
                    first = first or found[-1]
                looked_up[rule.sources] = found, first
            if not first:
                continue
            if type(rule) is not Rule:
                items = self.sets(step, scope, found)
            elif rule.convert is None:
                items = _copied(found, step.labelled_from)
            else:
                items = []
                for item in rule.convert(scope, *found):
                    if type(item) is str and item:
                        items.append(_new(Value, (item, "", first[0].origin, None, "")))
                    elif item:
                        items.append(item)
            if items and entries.setdefault(rule.target, items) is not items:
                entries[rule.target] = entries[rule.target] + items
        return entries

    def sets(self, step: Step, scope: Scope, found: list[list[Node]]) -> list[Item]:
        rule = step.rule
        assert isinstance(rule, Each)
        if step in self.record_wide:
            return self.record_wide[step]
        items: list[Item] = []
        for steps, nodes in zip(step.below, found, strict=True):
            for node in nodes:
                inner = Scope(self.record, node, scope)
                if rule.when is None or rule.when(inner):
                    filled = self.filled_before(rule, steps, inner)
                    entries = self.evaluate(filled.other_steps if filled else steps, inner)
                    if filled and filled.targets.isdisjoint(entries):
                        entries[_FILLED] = filled
                    elif filled:
                        entries = self.evaluate(steps, inner)
                    if entries or rule.target == "1.2":
                        entries[""] = node
                        items.append(entries)
        if rule.sources == "/":  # the same for every exchange that asks
            self.record_wide[step] = items
        return items

    def filled_before(self, rule: Each, steps: list[Step], scope: Scope) -> _Filled | None:
        if rule.alike is None or (memo := rule.alike.memo(scope)) is None:
            return None
        if rule not in memo:
            route = self.routes[rule.target]
            assert route[-1].part
            trial = _Run(Record(self.record.context, self.record.document))
            own = [step for step in steps if step.rule.sources == rule.alike.sources]
            entries, node = trial.evaluate(own, scope), Node(route[-1].part)
            trial.fill(node, len(route), entries)
            for values in (values for part in node.walk() for values in part.values.values()):
                values[:] = (value._replace(origin=None) for value in values)
            others = [step for step in steps if step not in own]
            memo[rule] = _Filled(frozenset(entries), node, trial.record.shared, others)
        return memo[rule]  # type: ignore[no-any-return]

    def fill(self, node: Node, depth: int, entries: dict[str, Any]) -> None:
        add = self.record.add
        for target, items in entries.items():
            if not (target and items):
                continue
            route = self.routes[target]
            parent, field = node, route[-1]
            if len(route) > depth + 1:
                for above in route[depth:-1]:
                    parent = parent.part(above.key, node.origin)
            if type(items) is not list:
                items = [items]
            if field.part is not None:
                for item in items:
                    self.put_set(parent, field, len(route), item)
            elif len(items) == 1 and type(value := items[0]) is Value:  # the usual case
                add(parent, field.key, value[0], value[1], value[2])
            else:
                self.put(parent, field, items)

    def put_set(self, parent: Node, field: Field, depth: int, entries: dict[str, Any]) -> None:
        assert field.part
        source: Node | None = entries.get("")
        origin = source.origin if source else parent.origin
        if not field.shared:
            if field.repeatable:
                part = parent.add_part(field, origin)
            else:
                part = parent.part(field.key, origin)
            if filled := entries.pop(_FILLED, None):
                part.take_over(filled.node)
                self.record.shared |= filled.shared
            self.fill(part, depth, entries)
            if source and "prov:wasDerivedFrom" in field.part.fields:
                self.record.link(part, "prov:wasDerivedFrom", source)
            return
        part = self.shared.get(id(entries)) or Node(field.part, "", origin, field)
        if not part.fragment:
            self.fill(part, depth, entries)
        self.shared[id(entries)] = self.record.share(parent, part)

    def put(self, node: Node, field: Field, items: list[Any]) -> None:
        add, key = self.record.add, field.key
        if len(items) > 1 and field.per_language:
            items = [joined(items, "\n" if field.row["type"] == "FreeText" else "; ")]
        elif not field.repeatable:
            items = items[:1]
        for item in items:
            if isinstance(item, str):
                add(node, key, item, "", node.origin)
            elif not isinstance(item, list):
                add(node, key, item[0], item[1], item[2])
            elif (
                field.per_language
                and len(item) > 1
                and len({value[1] for value in item}) < len(item)
            ):
                for value in joined([item], "; "):
                    add(node, key, value[0], value[1], value[2])
            else:
                for value in item if field.is_multilingual else filter(None, [in_language(item)]):
                    add(node, key, value[0], value[1], value[2])


def _copied(found: list[list[Value]], labelled_from: int) -> list[Item]:
    items: list[Item] = []
    for index, values in enumerate(found):
        field = values[0].field if values else None
        if field is None:
            continue
        if not field.is_multilingual and index < labelled_from:
            items += values
            continue
        if index >= labelled_from:
            values = [
                Value(f"{field.label}: {value.text}", value.language, value.origin)
                for value in (values if field.is_multilingual else joined(values, "; "))
            ]
        items.append(values)
    return items


def joined(items: Sequence[str | Value | list[Value]], separator: str) -> list[Value]:
    """One text in each language. A piece that lacks a language is given in one that it has."""
    phrases = [
        item if isinstance(item, list) else [Value(item) if isinstance(item, str) else item]
        for item in items
        if item
    ]
    languages = dict.fromkeys(
        value.language
        for phrase in phrases
        for value in phrase
        if value.language or len(phrase) > 1
    )
    texts = []
    for language in languages or [""] * bool(phrases):
        pieces: list[Value] = []
        for phrase in phrases:
            best = in_language(phrase, language)
            pieces += (value for value in phrase if best and value.language == best.language)
        text = separator.join(dict.fromkeys(piece.text for piece in pieces if piece.text))
        texts.append(Value(text, language, pieces[0].origin))
    return texts
