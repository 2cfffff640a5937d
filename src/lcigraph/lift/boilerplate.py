"""Lifting once what many data sets repeat word for word.

Most of a flow data set is the same as in thousands of others: its categories, its compliance, its
flow property. Records share the nodes of such a passage, which therefore must not be changed.
"""

from typing import Any, NamedTuple

from lcigraph.model.fields import Field
from lcigraph.model.tree import Node, Value

MAX_PASSAGE_BYTES = 4096
_MAX_PASSAGES = 2000
_TRIES = 200


class Passage(NamedTuple):
    element: Any  # a copy, which its nodes and values have as their origin
    values: dict[str, list[Value]]
    parts: dict[str, list[Node]]


class Boilerplate:
    def __init__(self) -> None:
        self.passages: dict[tuple[Field, bytes], Passage | None] = {}  # None if irregular
        self.not_worth_it: set[Field] = set()
        self.misses: dict[Field, int] = {}  # in a row, more or less
        self._seen_once: set[int] = set()

    def is_worth_keeping(self, key: tuple[Field, bytes]) -> bool:
        """Called for each passage that is not kept yet; true when it comes a second time."""
        field, mark = key[0], hash(key)
        if mark in self._seen_once and len(self.passages) < _MAX_PASSAGES:
            return len(key[1]) <= MAX_PASSAGE_BYTES
        if len(self._seen_once) > 10 * _MAX_PASSAGES:
            self._seen_once.clear()
        self._seen_once.add(mark)
        self.misses[field] = self.misses.get(field, 0) + 1
        if self.misses[field] > _TRIES:
            self.not_worth_it.add(field)
        return False
