"""The CPM documentation criteria: findings and scores from the results of their shapes."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from lcigraph.model.tree import Node
from lcigraph.validate.engines import Result
from lcigraph.validate.findings import Completeness, FullFinding
from lcigraph.validate.places import Places
from lcigraph.validate.results import focus_of, follow, place_of, rule_of
from lcigraph.validate.rules import listed


class Section(NamedTuple):
    name: str
    title: str
    entries: tuple[str, ...]

    @property
    def is_per_exchange(self) -> bool:
        return self.entries[0].startswith("1.2.")


@cache
def sections() -> list[Section]:
    return [Section(r["name"], r["title"], tuple(r["entries"].split())) for r in listed("cpm")]


def assess(places: Places, results: Iterable[Result]) -> tuple[list[FullFinding], Completeness]:
    """An entry that many inputs and outputs lack makes one finding, at the first of them."""
    record = places.record
    assert record.iso
    exchanges = record.iso.nodes("process/inputOrOutput")
    order = {node: number for number, node in enumerate(exchanges)}
    lacking: dict[tuple[str, tuple[str, ...]], list[tuple[Node, Result]]] = defaultdict(list)
    for result in results:
        if node := focus_of(places, result):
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
