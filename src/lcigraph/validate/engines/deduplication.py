"""Speed up SHACL by giving the engine each distinct value, and each distinct outline, only once.

A shape made from a field table looks at one value alone, or at a node's outline: how many values
and parts each field has, and in which languages. A database has few outlines, and most of its
values recur, so one answer serves many nodes. A "question" here is one outline or one value.

A *field table* lists the fields of a format. A *part* is a child node. A question is *sound* if the
shapes find no fault in it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from lcigraph.model.fields import NodeClass
from lcigraph.model.ntriples import RECORD
from lcigraph.model.tree import Node
from lcigraph.validate.engines.shacl import ShaclResult

T = TypeVar("T")

_REMEMBERED_ANSWERS = 40_000
_NODES_AT_ONCE = 2000  # bounds the memory on a very large data set
_EXAMPLE = "example:"
_ANY_RECORD = "record:"

# A class, with an outline or with the statement of one value. Only a statement ends in a newline.
_Question: TypeAlias = tuple[NodeClass, str]  # with an outline, or the statement of a value


class _PendingNode(NamedTuple, Generic[T]):
    """A node with those of its questions that are not known to be sound."""

    owner: T  # what the caller passed with the node's list, such as its record
    node: Node
    questions: list[str]


class Condenser:
    """Validates nodes with one set of shapes, and remembers the answer to each question."""

    def __init__(self, validate: Callable[[str], list[ShaclResult]]) -> None:
        self.validate = validate
        self.sound: dict[NodeClass, set[str]] = defaultdict(set)
        self.faults: dict[_Question, list[ShaclResult]] = {}

    def results(
        self, layers: Iterable[tuple[T, list[Node]]]
    ) -> Iterator[tuple[T, Node, ShaclResult]]:
        """Validate lists of nodes. Yield each result after the owner of its list and its node."""
        pending: list[_PendingNode[T]] = []
        for owner, nodes in layers:
            for node in nodes:
                # A node that records share has a cache, `known`, which marks it once it is found
                # sound.
                if node.known and self in node.known:
                    continue
                questions, sound = node.derived(_questions), self.sound[node.node_class]
                if not sound.issuperset(questions):
                    pending.append(
                        _PendingNode(owner, node, [q for q in questions if q not in sound])
                    )
                    if len(pending) == _NODES_AT_ONCE:
                        yield from self._resolve(pending)
                        pending = []
                elif node.known is not None:
                    node.known[self] = True
        yield from self._resolve(pending)

    def _resolve(self, pending: list[_PendingNode[T]]) -> Iterator[tuple[T, Node, ShaclResult]]:
        """Ask the engine what is still unknown of these nodes, and yield their faults."""
        faults = self.faults
        examples: dict[_Question, Node] = {}
        statements: dict[NodeClass, set[str]] = defaultdict(set)
        for _, node, questions in pending:
            for question in questions:
                if (node.node_class, question) in faults:
                    continue
                if question.endswith("\n"):
                    statements[node.node_class].add(question)
                else:
                    examples[node.node_class, question] = node
        if examples or statements:
            self._ask(examples, statements)
        for owner, node, questions in pending:
            for question in questions:
                for result in faults.get((node.node_class, question), ()):
                    yield owner, node, result
        if sum(map(len, self.sound.values())) > _REMEMBERED_ANSWERS:
            self.sound.clear()
        # Cleared separately, since a fault is slower to find again.
        if len(faults) > _REMEMBERED_ANSWERS:
            faults.clear()

    def _ask(self, examples: dict[_Question, Node], statements: dict[NodeClass, set[str]]) -> None:
        """Run the engine on new outlines and values, and remember which are sound.

        All new values of a class are put on one node, which goes by the class's own IRI.
        """
        outlines, classes = (
            list(examples),
            {node_class.iri: node_class for node_class in statements},
        )
        blocks = [_ntriples(node, f"{_EXAMPLE}{n}") for n, node in enumerate(examples.values())]
        blocks += (f"<{c.iri}>".join(["", c.statement, *new]) for c, new in statements.items())
        new_faults: dict[_Question, list[ShaclResult]] = defaultdict(list)
        for result in self.validate("".join(blocks).replace(RECORD, _ANY_RECORD)):
            if result.term and (node_class := classes.get(result.focus)):
                statement = node_class.by_predicate[result.path[0]].stating(result.term)
                assert statement in statements[node_class]  # else a finding would be lost
                new_faults[node_class, statement].append(result)
            elif not result.term and result.focus.startswith(_EXAMPLE):
                new_faults[outlines[int(result.focus.removeprefix(_EXAMPLE))]].append(result)
        for node_class, outline in outlines:
            self.sound[node_class].add(outline)
        for node_class, new in statements.items():
            self.sound[node_class] |= new
        for node_class, question in new_faults:
            self.sound[node_class].remove(question)
        self.faults.update(new_faults)


def _questions(node: Node) -> list[str]:
    """Return a node's outline, and once each statement of a value that is no free text."""
    outline, questions, fields = [], [""], node.node_class.fields
    for key, values in node.values.items():
        if len(values) == 1:
            outline.append(key)
        else:
            values = [*{value.statement: value for value in values}.values()]
            outline += [f"{key}@{value.language}" for value in values]
        for value in values:
            if not 0 < len(value.text) <= fields[key].free_length:
                questions.append(value.statement)
    for key, parts in node.parts.items():
        outline += [key] * min(len(parts), 2)
    questions[0] = " ".join(outline)
    return questions


def _ntriples(node: Node, iri: str) -> str:
    """Write a node under that IRI, as an example of its outline.

    Parts are mere names. Two are enough to show that there are several.
    """
    statements = node.own_statements()
    for parts in node.parts.values():
        for index, part in enumerate(parts[:2]):
            assert part.field
            statements.append(part.field.stating(f"<{_ANY_RECORD}{index}>"))
    return f"<{iri}>".join(statements)
