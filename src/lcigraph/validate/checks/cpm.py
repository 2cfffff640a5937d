"""Score a process by the CPM documentation criteria, which ask that certain entries be filled.

The sections and their entries are in `tables/cpm.rules`, from which `shapes/cpm.ttl` is generated.
This module turns the results of those shapes into findings and a completeness score.

CPM is the Swedish life cycle centre that set the criteria. An *entry* is a numbered field in Annex
A of ISO/TS 14048. `Places` holds a record, and gives the file and line for a finding.
"""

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
    """A section of the criteria, with the numbers of the entries of Annex A that it asks for."""

    name: str
    title: str
    entries: tuple[str, ...]

    @property
    def is_per_exchange(self) -> bool:
        return self.entries[0].startswith("1.2.")


@cache
def sections() -> list[CpmSection]:
    """Return the sections of the criteria."""
    return [
        CpmSection(row["name"], row["title"], tuple(row["entries"].split()))
        for row in listed("cpm")
    ]


class Outlines:
    """A cache of the shapes' results by outline, which is the set of entries that a node fills.

    The criteria ask only what is filled in, so the results for one node serve all like it.
    """

    def __init__(self, validate: Validator) -> None:
        self._validate = validate
        self._results: dict[_Outline, list[ShaclResult]] = {}

    def gaps(self, places: Places) -> Iterator[tuple[Node, ShaclResult]]:
        """Yield a result for each entry that a process lacks, with the node that lacks it."""
        record = places.record
        assert record.iso
        outlines = {node: _outline(node) for node in (record.iso, *record.exchanges)}
        if not self._results.keys() >= set(outlines.values()):
            if len(self._results) > _REMEMBERED_OUTLINES:
                self._results.clear()
            by_node = defaultdict(list)
            for result in self._validate(record.ntriples(source=False).decode()):
                by_node[focus_of(places, result)].append(result)
            self._results |= {outline: by_node[node] for node, outline in outlines.items()}
        return ((node, gap) for node, key in outlines.items() for gap in self._results[key])


def _outline(node: Node) -> _Outline:
    """Return the entries of Annex A that a node and its parts fill, without its exchanges."""
    fields, filled = node.node_class.fields, list[object]()
    filled += (key for key, values in node.values.items() if values and fields[key].number)
    for key, parts in node.parts.items():
        below = () if key == "inputOrOutput" else map(_outline, parts)
        filled.append((key, bool(parts), frozenset(below)))
    return node.node_class, frozenset(filled)


def assess(
    places: Places, results: Iterable[tuple[Node | None, ShaclResult]]
) -> tuple[list[FullFinding], Completeness]:
    """Return the findings and the completeness of a process, given the results of the shapes.

    An entry that many inputs and outputs lack makes one finding, at the first of them.
    """
    record = places.record
    assert record.iso
    exchanges = record.iso.nodes("process/inputOrOutput")
    order = {node: number for number, node in enumerate(exchanges)}
    lacking: dict[tuple[str, tuple[str, ...]], list[tuple[Node, ShaclResult]]] = defaultdict(list)
    for node, result in results:
        if node:
            rule = rule_of(result.shape, result.component, result.severity)
            lacking[rule, result.path].append((node, result))

    findings = []
    gaps: Counter[str] = Counter()
    for (rule, path), occurrences in lacking.items():
        gaps[rule.partition("/")[2]] += len(occurrences)
        node, result = min(occurrences, key=lambda pair: order.get(pair[0], 0))
        message = result.message
        if node in order and len(exchanges) > 1:
            message += (
                f" Inputs and outputs without it: {len(occurrences):,} of {len(exchanges):,}."
            )
        place = place_of(places, *follow(node, path, ""))
        findings.append(
            place.row(rule, "", message, result.severity, path[-1][1:-1], "", result.component)
        )

    scores = {}
    for section in sections():
        asked = len(section.entries) * (len(exchanges) if section.is_per_exchange else 1)
        scores[section.name] = (asked - gaps[section.name]) / asked if asked else 0.0
    return findings, Completeness(record.document.name, places.dataset, record.iri, scores)
