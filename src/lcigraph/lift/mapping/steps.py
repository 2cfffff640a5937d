"""Compile rules into steps: their source paths are checked against the field table, once.

A rule (see `rules.py`) fills a field of ISO/TS 14048 from *sources*, which are paths of keys in a
format's field table. They start at the node *in scope*: the record, or the part that an enclosing
`Each` is at.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from lcigraph.lift.mapping.rules import Each, Rule, Scope
from lcigraph.model.annex import routes
from lcigraph.model.fields import Field, NodeClass


@dataclass(frozen=True, slots=True)
class FieldPath:
    """A rule's source path, with the fields that it passes through."""

    from_root: bool  # else it starts at the node in scope
    keys: str
    fields: tuple[Field, ...]
    end: NodeClass | None  # the class of its parts; None if it leads to values

    def find(self, scope: Scope) -> list[Any]:
        """Return the values or parts that the path leads to."""
        node = scope.record.root if self.from_root else scope.node
        if self.end is None:
            return node.get(self.keys)
        return node.nodes(self.keys) if self.keys else [node]


def _source(path: str, root: NodeClass, in_scope: NodeClass) -> FieldPath:
    from_root, keys = path.startswith("/"), path.lstrip("./")
    owner: NodeClass | None = root if from_root else in_scope
    fields = []
    for key in filter(None, keys.split("/")):
        if owner is None or key not in owner.fields:
            raise ValueError(f"the source {path} has no field {key}")
        fields.append(owner.fields[key])
        owner = fields[-1].part
    return FieldPath(from_root, keys, tuple(fields), owner)


@dataclass(eq=False, slots=True)
class Step:
    """A rule with its sources resolved."""

    rule: Rule | Each
    sources: list[FieldPath]
    labelled_from: int  # sources from this index on get their field's label before their text
    # For an Each, its inner steps per source.
    below: list[list["Step"]] = field(default_factory=list)
    # The first key of each source, so that a node with none of them can be skipped. Empty if a
    # source starts at the root, or is the node itself.
    own_keys: frozenset[str] = field(init=False)

    def __post_init__(self) -> None:
        is_local = all(source.fields and not source.from_root for source in self.sources)
        self.own_keys = frozenset(source.fields[0].key for source in self.sources if is_local)


def compiled(rules: Sequence[Rule | Each], root: NodeClass, in_scope: NodeClass) -> list[Step]:
    """Return a step for each rule. Raises ValueError if a source names an unknown field."""
    steps: list[Step] = []
    for rule in rules:
        sources = [_source(path, root, in_scope) for path in rule.sources.split()]
        datatype = routes()[rule.target][-1].datatype
        is_free_text = datatype is not None and datatype.name == "FreeText"
        is_first = all(step.rule.target != rule.target for step in steps)
        steps.append(Step(rule, sources, int(is_first) if is_free_text else len(sources)))
        if isinstance(rule, Each):
            ends = [source.end for source in sources if source.end]
            steps[-1].below = [compiled(rule.rules, root, end) for end in ends]
    return steps


def all_steps(steps: Sequence[Step]) -> Iterator[Step]:
    """Yield each step, followed by the steps nested in it."""
    for step in steps:
        yield step
        for below in step.below:
            yield from all_steps(below)
