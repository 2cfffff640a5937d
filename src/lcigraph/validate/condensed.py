"""Giving an engine each distinct node once.

A shape made from a field table looks at one node alone: its values, and how many parts of which
class it has. Most nodes of a database are like many others in that (the same reference, the same
category), so the results for one of them serve all.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from lcigraph.model.ntriples import RECORD
from lcigraph.model.tree import Node
from lcigraph.validate.engines import Result

T = TypeVar("T")

_REMEMBERED_NODES = 20_000
_NODES_AT_ONCE = 2000  # bounds the engine's memory on a very large data set
_FOCUS = "node:"


class Condenser:
    def __init__(self, validate: Callable[[str], list[Result]]) -> None:
        self.validate = validate
        self.known: dict[tuple[Any, ...], list[Result]] = {}

    def results(self, layers: Iterable[tuple[T, list[Node]]]) -> Iterator[tuple[T, Node, Result]]:
        """Each result with its node, and with what that node came with."""
        if len(self.known) > _REMEMBERED_NODES:
            self.known.clear()
        known = self.known
        new: dict[tuple[Any, ...], list[Result]] = {}
        examples: list[Node] = []
        open_cases: list[tuple[T, Node, list[Result]]] = []
        for owner, nodes in layers:
            for node in nodes:
                key = node.derived(_content)
                results = known.get(key)
                if results is None:
                    results = new.get(key)
                    if results is None:
                        results = new[key] = []
                        examples.append(node)
                elif not results:
                    continue
                open_cases.append((owner, node, results))
        waiting = list(new.values())
        for start in range(0, len(examples), _NODES_AT_ONCE):
            for result in self.validate(_ntriples(examples[start : start + _NODES_AT_ONCE])):
                if result.focus.startswith(_FOCUS):  # else it is about a stand-in
                    waiting[start + int(result.focus.removeprefix(_FOCUS))].append(result)
        known |= new
        for owner, node, results in open_cases:
            for result in results:
                yield owner, node, result


def _content(node: Node) -> tuple[Any, ...]:
    content: list[Any] = [node.node_class]
    for values in node.values.values():
        for value in values:
            content.append(value.statement)
    for name, parts in node.parts.items():
        content += name, len(parts) > 1
    return tuple(content)


def _ntriples(nodes: list[Node]) -> str:
    """Parts are stand-ins that have only a class. Two are enough to show that there are several."""
    blocks: list[str] = []
    stand_ins: set[str] = set()
    for number, node in enumerate(nodes):
        statements = node.own_statements()
        for parts in node.parts.values():
            for index, part in enumerate(parts[:2]):
                assert part.field
                stand_in = f"<{part.node_class.iri}.{index}>"
                statements.append(f"{part.field.predicate}{stand_in} .\n")
                stand_ins.add(stand_in + part.node_class.statement)
        blocks.append(f"<{_FOCUS}{number}>".join(statements))
    return "".join([*blocks, *stand_ins]).replace(RECORD, "record:")
