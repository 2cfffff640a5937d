"""Where RDF was edited in one layer and not in another.

Each layer is made again from the one below. What may have come from other data sets is not
compared, and nor is what only one side has, since other releases map more or less.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lcigraph.lift.again import from_iso, from_source
from lcigraph.model.access import REMOVED
from lcigraph.model.fields import Field
from lcigraph.model.namespaces import HOME, prefixed
from lcigraph.model.ntriples import RECORD
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.validate.findings import FullFinding, quoted
from lcigraph.validate.places import Places

_ISO = "iso14048"
_RENAMED = ("parameterName",)  # the first release took every central value for a mean
_OF_EXCHANGES = ("lci:amount", "lci:unit", "lci:name", "lci:baseAmount", "lci:cas")
_OF_PROCESSES = ("location", "year", "referenceAmount", "referenceUnit", "referenceBaseAmount")
_OF_RECORDS = ("dcterms:identifier", "version", "name", "cas", "formula", "flowType")
_OF_PARTS = ("factorValue", "resultValue", "inReferenceUnit", "symbol")
_ADVICE = "Make them agree, or edit the original file and convert it again."


class _Difference(NamedTuple):
    node: Node  # as it is stated
    field: Field | None
    stated: Value | None
    remade: Value | None


def disagreements(places: Places, profiles: frozenset[str]) -> Iterator[FullFinding]:
    record, table = places.record, places.root.node_class.vocabulary
    profile = next((name for name in (table, _ISO) if name in profiles), None)
    if profile is None:
        return
    comparison = _Comparison(places)
    found = [("source", one) for one in comparison.with_source()] if record.source else []
    found += [("ISO", one) for one in comparison.with_iso()] if record.iso else []
    for layer, (node, field, stated, remade) in found:
        place = places.of_value(node, stated) if stated else places.of(node)
        if field is None:
            message = "The source layer and the ISO layer differ in their inputs and outputs"
        else:
            own, other = _told_apart(stated, remade)
            message = f"{prefixed(field.iri)} is {own}, but the {layer} layer gives {other}"
            if field.name == "-":  # it goes by its term
                start = place.field + " › " if node.field else ""
                place = place._replace(field=start + prefixed(field.iri))
        yield place.row(
            f"{profile}/layers", stated.shown if stated else "", f"{message}. {_ADVICE}"
        )


def _told_apart(stated: Value | None, remade: Value | None) -> list[str]:
    """Long texts are shown from where they differ."""
    texts = [_text(value) if value else "" for value in (stated, remade)]
    alike = next((n for n, (a, b) in enumerate(zip(*texts, strict=False)) if a != b), None)
    alike = min(map(len, texts)) if alike is None else alike
    start = alike - 20 if alike > 40 else 0
    return [quoted("…" * bool(start) + text[start:]) if text else "none" for text in texts]


def _text(value: Value) -> str:
    """A link goes by its end, which no base changes."""
    return value.text.rpartition("/")[2] if value.field and value.field.is_link else value.shown


class _Comparison:
    def __init__(self, places: Places) -> None:
        self.record = places.record
        # RDF holds a user's term as an IRI, from which its notation cannot be told.
        values = (one for node in places.iso for held in node.values.values() for one in held)
        self.users_terms = {one.text for one in values if self._is_users(one)}
        self.changed: set[Node] = set()

    def _is_users(self, value: Value) -> bool:
        return value.is_code and not value.iri.startswith((HOME, self.record.iris.graph))

    def with_source(self) -> Iterator[_Difference]:
        record, remade = self.record, from_source(self.record)
        yield from self.differences([record.core], [remade.core], _OF_RECORDS)
        for key in "factor", "result", "unitSize":
            for pair in _paired(record.core.nodes(key), remade.core.nodes(key)):
                if pair[0] and pair[1]:
                    yield from self.differences(pair[0].walk(), pair[1].walk(), _OF_PARTS)
        if not (record.iso and remade.iso):
            return
        yield from self.entries(_around(record.iso), _around(remade.iso), remade.learnt)
        for stated, fresh in _paired(record.exchanges, remade.exchanges):
            if stated and fresh:
                yield from self.entries(stated.walk(), fresh.walk(), remade.learnt)
            else:
                yield _Difference(stated or record.root, None, None, None)

    def entries(
        self, stated: Iterable[Node], remade: Iterable[Node], learnt: set[str]
    ) -> Iterator[_Difference]:
        starts = tuple(f"{number}." for number in learnt)
        for found in self.differences(stated, remade):
            assert found.field
            is_learnt = f"{found.field.number}.".startswith(starts)
            if found.field.number and not (is_learnt or found.field.key in _RENAMED):
                yield found

    def with_iso(self) -> Iterator[_Difference]:
        """One finding for a node, since its short cuts follow from one another."""
        record, remade = self.record, from_iso(self.record)
        echoes = False
        for stated, fresh in zip(record.exchanges, remade.exchanges, strict=True):
            if found := next(self.short_cuts(stated, fresh, _OF_EXCHANGES), None):
                echoes |= found.field is not None and found.field.key in _OF_EXCHANGES[:2]
                yield found
        keys = _OF_PROCESSES[:2] if echoes else _OF_PROCESSES
        names = ("name",) * (record.source is None)
        yield from self.short_cuts(record.core, remade.core, (*names, *keys))

    def short_cuts(
        self, stated: Node, remade: Node, keys: tuple[str, ...]
    ) -> Iterator[_Difference]:
        for key in keys:
            found = list(self.differences([stated], [remade], (key,)))
            if key == "lci:amount" and (key in stated.values) != (key in remade.values):
                values = (next(iter(node.get(key)), None) for node in (stated, remade))
                found = [_Difference(stated, stated.node_class.fields[key], *values)]
            yield from found

    def differences(
        self, stated: Iterable[Node], remade: Iterable[Node], keys: tuple[str, ...] = ()
    ) -> Iterator[_Difference]:
        """Fields in which each side has something that the other lacks."""
        others = _by_field(remade, keys)
        for (field, language), own in _by_field(stated, keys).items():
            theirs = others.get((field, language), [])
            if [one.text for _, one in own] == [one.text for _, one in theirs]:
                continue
            if any(self._is_unsure(value) for _, value in (*own, *theirs)):
                continue
            if (extra := _lacking(own, theirs)) and (missing := _lacking(theirs, own)):
                yield _Difference(extra[0], field, extra[1], missing[1])

    def _is_unsure(self, value: Value) -> bool:
        is_removed = REMOVED in value.text or "%5Bremoved" in value.text
        return is_removed or value.text in self.users_terms or self._is_users(value)


_Held = list[tuple[Node, Value]]


def _by_field(nodes: Iterable[Node], keys: tuple[str, ...]) -> dict[tuple[Field, str], _Held]:
    found = defaultdict(list)
    for node in nodes:
        for key, values in node.values.items():
            for value in values if not keys or key in keys else ():
                found[node.node_class.fields[key], value.language].append((node, value))
    return found


def _lacking(own: _Held, others: _Held) -> tuple[Node, Value] | None:
    known = {meaning for _, value in others for meaning in _meanings(value)}
    return next((one for one in own if not known.issuperset(_meanings(one[1]))), None)


def _meanings(value: Value) -> list[str]:
    """A store respells numbers and times, also those that a mapping then puts into free text."""
    if value.is_number and (number := value.number) is not None:
        return [f"{number + 0.0:.11g}"]
    if value.field and value.field.row["type"] == "FreeText":
        return re.findall(r"[^\W\d_]{2,}", re.sub("true|false", "", value.text))
    return [_text(value)]


def _around(root: Node) -> Iterator[Node]:
    """All but the inputs and outputs."""
    yield root
    for key, parts in root.parts.items():
        for part in parts if key != "inputOrOutput" else ():
            yield from _around(part)


def _paired(stated: list[Node], remade: list[Node]) -> Iterator[tuple[Node | None, Node | None]]:
    """By the part of the source that they stand for."""

    def by_source(nodes: list[Node]) -> dict[tuple[str, int], Node]:
        groups = defaultdict(list)
        for node in nodes:
            groups[node.text("prov:wasDerivedFrom").removeprefix(RECORD)].append(node)
        return {(key, n): node for key, group in groups.items() for n, node in enumerate(group)}

    own, others = by_source(stated), by_source(remade)
    return ((own.get(key), others.get(key)) for key in own | others)
