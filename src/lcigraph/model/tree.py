"""A record in memory: nodes that hold values and parts, as a field table describes them.

Every reader builds this tree and every writer walks it, so XML, tables and RDF all meet here.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

from lcigraph.model.fields import Field, NodeClass
from lcigraph.model.ntriples import RECORD
from lcigraph.model.spelling import read_double

T = TypeVar("T")


class Value(NamedTuple):
    text: str
    language: str = ""
    origin: Any = None  # has a `sourceline`: an XML element, or a Line
    field: Field | None = None
    statement: str = ""  # in N-Triples, without the subject

    @property
    def number(self) -> float | None:
        spelling = read_double(self.text)
        return float(spelling) if spelling else None


class Line(NamedTuple):
    """The origin of a value that comes from no XML element."""

    sourceline: int
    file: str = ""  # where it is not the record's own


class Node:
    """A record's root in one layer, or a part below it."""

    __slots__ = (
        "_derived",
        "_text",
        "field",
        "fragment",
        "node_class",
        "origin",
        "parts",
        "values",
    )

    def __init__(
        self,
        node_class: NodeClass,
        fragment: str = "",
        origin: Any = None,
        field: Field | None = None,
    ) -> None:
        self.node_class = node_class
        self.fragment = fragment  # with its "#"; empty for a root
        self.origin = origin
        self.field = field
        self.values: dict[str, list[Value]] = {}
        self.parts: dict[str, list[Node]] = {}
        self._text = ""
        self._derived: dict[object, Any] | None = None

    def freeze(self) -> None:
        """Promise that the node is final, so that records can share it and what follows from it."""
        out: list[str] = []
        self.write(out, set())
        self._text = "".join(out)
        for node in self.walk():
            node._derived = {}

    def derived(self, derive: Callable[["Node"], T]) -> T:
        """`derive(self)`, which for a frozen node is worked out only once."""
        if self._derived is None:
            return derive(self)
        if derive not in self._derived:
            self._derived[derive] = derive(self)
        return self._derived[derive]  # type: ignore[no-any-return]

    def add_part(self, field: Field, origin: Any = None) -> "Node":
        assert field.part
        siblings = self.parts.setdefault(field.key, [])
        step = f"{field.step}.{len(siblings) + 1}" if siblings or field.repeatable else field.step
        fragment = f"{self.fragment}/{step}" if self.fragment else f"#{step}"
        part = Node(field.part, fragment, origin, field)
        siblings.append(part)
        return part

    def take_over(self, other: "Node") -> None:
        """Start with another node's values and parts. Those fields must get no more values."""
        self.values = other.values.copy()
        for parts in other.parts.values():
            for part in parts:
                assert part.field
                self.add_part(part.field, self.origin).take_over(part)

    def part(self, key: str, origin: Any = None) -> "Node":
        """The first part under that key, made if there is none."""
        found = self.parts.get(key)
        return found[0] if found else self.add_part(self.node_class.fields[key], origin)

    def nodes(self, path: str) -> list["Node"]:
        """The parts that a path of keys, with slashes between them, leads to."""
        if "/" not in path:
            return self.parts.get(path) or []
        nodes = [self]
        for key in path.split("/"):
            if len(nodes) == 1:
                nodes = nodes[0].parts.get(key) or []
            else:
                nodes = [part for node in nodes for part in node.parts.get(key, ())]
        return nodes

    def get(self, path: str) -> list[Value]:
        """The values that a path of keys leads to, void ones left out. Do not change the list."""
        found = self.values.get(path)
        if found:
            return found if len(found) == 1 and found[0][0] else [v for v in found if v[0]]
        if "/" not in path:
            return []
        above, _, key = path.rpartition("/")
        nodes = self.nodes(above)
        return (
            nodes[0].get(key) if len(nodes) == 1 else [v for node in nodes for v in node.get(key)]
        )

    def text(self, path: str) -> str:
        """The first of those values, or an empty string."""
        found = self.values.get(path)
        if found and found[0][0]:
            return found[0][0]
        if found or "/" in path:
            found = self.get(path)
        return found[0][0] if found else ""

    def walk(self) -> Iterator["Node"]:
        """This node and all below it. A shared part comes once for each link to it."""
        yield self
        for parts in self.parts.values():
            for part in parts:
                yield from part.walk()

    def write(self, out: list[str], written: set[str]) -> None:
        """Append N-Triples for this node and all below it."""
        statements = ["", self.node_class.statement]
        for values in self.values.values():
            for value in values:
                statements.append(value[4])
        below: list[Node] = []
        for parts in self.parts.values():
            for part in parts:
                field = part.field
                assert field
                statements.append(f"{field.predicate}<{RECORD}{part.fragment}> .\n")
                if field.shared:
                    if part.fragment in written:
                        continue
                    written.add(part.fragment)
                below.append(part)
        out.append(f"<{RECORD}{self.fragment}>".join(statements))
        for part in below:
            if part._text:
                out.append(part._text)
            else:
                part.write(out, written)


def in_language(values: list[Value], language: str = "en") -> Value | None:
    """The value in that language; else the English one, one with no language, or the first."""
    for value in values:
        if value[1] == language:
            return value
    if len(values) < 2:
        return values[0] if values else None
    order = [language.partition("-")[0], "en", ""]

    def rank(value: Value) -> tuple[int, str]:
        primary = value.language.partition("-")[0]
        return order.index(primary) if primary in order else len(order), value.language

    return min(values, key=rank)


def sort_key(value: Value) -> tuple[bool, str, float, str]:
    """The order that values have unless the record says otherwise.

    It does not depend on how numbers are spelt, because stores respell them.
    """
    is_typed = value.statement.endswith("> .\n") and '"^^<' in value.statement
    number = value.number if is_typed else None
    text = value.text if number is None else ""
    return value.language != "en", value.language, number or 0.0, text
