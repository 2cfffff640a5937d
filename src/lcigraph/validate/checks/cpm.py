"""The CPM documentation criteria: findings and scores from the results of their shapes."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple, TypeAlias

from lcigraph.model.fields import NodeClass
from lcigraph.model.tree import Node
from lcigraph.validate.engines.results import focus_of, follow, place_of, rule_of
from lcigraph.validate.engines.shacl import ShaclResult, Validator
from lcigraph.validate.findings import Completeness, FullFinding
from lcigraph.validate.places import Places
from lcigraph.validate.rules import listed

_REMEMBERED_OUTLINES = 5000

_Outline: TypeAlias = tuple[NodeClass, frozenset[object]]


class CpmSection(NamedTuple):
    name: str
    title: str
    entries: tuple[str, ...]

    @property
    def is_per_exchange(self) -> bool:
        return self.entries[0].startswith("1.2.")


@cache
def sections() -> list[CpmSection]:
    return [CpmSection(r["name"], r["title"], tuple(r["entries"].split())) for r in listed("cpm")]


class Outlines:
    """The criteria ask only what is filled in, so the results for one node serve all like it."""

    def __init__(self, validate: Validator) -> None:
        self._validate = validate
        self._results: dict[_Outline, list[ShaclResult]] = {}

    def gaps(self, places: Places) -> Iterator[tuple[Node, ShaclResult]]:
        record = places.record
        assert record.iso
        outlines = {node: _outline(node) for node in (record.iso, *record.exchanges)}
        if not self._results.keys() >= set(outlines.values()):
            if len(self._results) > _REMEMBERED_OUTLINES:
                self._results.clear()
            found = defaultdict(list)
            for result in self._validate(record.ntriples(source=False).decode()):
                found[focus_of(places, result)].append(result)
            self._results |= {outline: found[node] for node, outline in outlines.items()}
        return ((node, one) for node, key in outlines.items() for one in self._results[key])


def _outline(node: Node) -> _Outline:
    """Its entries of Annex A, and theirs. Inputs and outputs are judged apart."""
    fields, filled = node.node_class.fields, list[object]()
    filled += (key for key, values in node.values.items() if values and fields[key].number)
    for key, parts in node.parts.items():
        below = () if key == "inputOrOutput" else map(_outline, parts)
        filled.append((key, bool(parts), frozenset(below)))
    return node.node_class, frozenset(filled)


def assess(
    places: Places, results: Iterable[tuple[Node | None, ShaclResult]]
) -> tuple[list[FullFinding], Completeness]:
    """An entry that many inputs and outputs lack makes one finding, at the first of them."""
    record = places.record
    assert record.iso
    exchanges = record.iso.nodes("process/inputOrOutput")
    order = {node: number for number, node in enumerate(exchanges)}
    lacking: dict[tuple[str, tuple[str, ...]], list[tuple[Node, ShaclResult]]] = defaultdict(list)
    for node, result in results:
        if node:
            rule = rule_of(result.shape, result.component, result.severity)
            lacking[rule, result.path].append((node, result))

    rows = []
    gaps: Counter[str] = Counter()
    for (rule, path), found in lacking.items():
        gaps[rule.partition("/")[2]] += len(found)
        node, result = min(found, key=lambda pair: order.get(pair[0], 0))
        message = result.message
        if node in order and len(exchanges) > 1:
            message += f" Inputs and outputs without it: {len(found):,} of {len(exchanges):,}."
        place = place_of(places, *follow(node, path, ""))
        rows.append(
            place.row(rule, "", message, result.severity, path[-1][1:-1], "", result.component)
        )

    scores = {}
    for section in sections():
        asked = len(section.entries) * (len(exchanges) if section.is_per_exchange else 1)
        scores[section.name] = (asked - gaps[section.name]) / asked if asked else 0.0
    return rows, Completeness(record.document.name, places.dataset, record.iri, scores)
