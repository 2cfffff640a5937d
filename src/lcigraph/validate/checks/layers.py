"""Find where RDF input was edited in one layer of a record and not in another.

A record says the same in up to three *layers*: the source layer has the fields of its original
file, the ISO layer is mapped from that to ISO/TS 14048, and the core layer (`lci:` terms) is worked
out from those. Here each is *remade* from the one below, and compared with what the RDF *states*.

Values that may have come from other data sets are not compared. Nor is a field that only one side
has, since other releases of lcigraph map more or fewer fields.
"""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import takewhile
from typing import NamedTuple
from urllib.parse import unquote

from lcigraph.lift.rebuilt_layers import from_iso, from_source
from lcigraph.model.access import REMOVED
from lcigraph.model.annex import routes
from lcigraph.model.fields import Field
from lcigraph.model.namespaces import HOME, prefixed
from lcigraph.model.ntriples import RECORD
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.validate.findings import FullFinding, quoted
from lcigraph.validate.places import STEP, Places

_ISO = "iso14048"
_RENAMED = ("parameterName",)  # not compared: lcigraph's first release called every centre a mean
_MEASURE = ("lci:amount", "lci:unit")
_OF_EXCHANGES = (*_MEASURE, "lci:name", "lci:baseAmount", "lci:cas", "lci:compartment")
_OF_PROCESSES = ("name", "location", "year")
_OF_REFERENCES = ("referenceAmount", "referenceUnit", "referenceBaseAmount")
_OF_RECORDS = ("dcterms:identifier", "version", "name", "cas", "formula", "flowType")
_OF_PARTS = ("factorValue", "resultValue", "inReferenceUnit", "symbol")
_ADVICE = "Make them agree, or edit the original file and convert it again."
_ADDED_BY_US = re.compile(r"(?m)^[^:\n]{1,80}: |true|false")
_WORD = re.compile(r"[^\W\d_]{2,}")

_NodeValues = list[tuple[Node, Value]]


class _Difference(NamedTuple):
    """A field whose value in the RDF differs from the one that the layer below gives."""

    node: Node  # as it is stated
    field: Field
    stated: Value | None
    remade: Value | None


def disagreements(places: Places, profiles: frozenset[str]) -> Iterator[FullFinding]:
    """Report the values and exchanges on which the layers of a record disagree."""
    table = places.root.node_class.vocabulary
    profile = next((name for name in (table, _ISO) if name in profiles), None)
    if profile is None:
        return
    comparison, rule = _Comparison(places), f"{profile}/layers"
    differences = {difference[:2]: ("ISO", difference) for difference in comparison.with_iso()}
    differences |= {
        difference[:2]: ("source", difference) for difference in comparison.with_source()
    }
    for layer, (node, field, stated, remade) in differences.values():
        place = places.of_value(node, stated) if stated else places.of(node)
        if field.name == "-":  # it has no XML name, so show its RDF property
            steps = [places.of(node).field] if node.field else []
            place = place._replace(field=STEP.join([*steps, prefixed(field.iri)]))
        own, other = _quoted_pair(stated, remade)
        message = f"{prefixed(field.iri)} is {own}, but the {layer} layer gives {other}."
        yield place.row(rule, stated.shown if stated else "", f"{message} {_ADVICE}")
    for node, has, lacks in comparison.unpaired:
        message = f"The {has} layer has this input or output, but the {lacks} layer does not."
        yield places.of(node).row(rule, "", f"{message} {_ADVICE}")


def _quoted_pair(stated: Value | None, remade: Value | None) -> list[str]:
    """Quote both values for a message. Long texts are shown from where they differ."""
    texts = [_text(value) if value else "" for value in (stated, remade)]
    alike = sum(takewhile(bool, map(str.__eq__, *texts)))
    start = alike - 20 if alike > 40 else 0
    ellipsis = "…" if start else ""
    return [quoted(ellipsis + text[start:]) if text else "missing" for text in texts]


def _text(value: Value) -> str:
    """Return a value's text. Of a link that is only its end, which no base IRI changes."""
    return value.text.rpartition("/")[2] if value.field and value.field.is_link else value.shown


class _Comparison:
    """Compares the stated layers of one record with those that are made again."""

    def __init__(self, places: Places) -> None:
        self.places, self.record = places, places.record
        self.unpaired: list[tuple[Node, str, str]] = []  # with the layer that has it, and the other

    def with_source(self) -> Iterator[_Difference]:
        """Compare the core and ISO layers with what the source layer gives."""
        if not (record := self.record).source:
            return
        remade = from_source(record)
        yield from self._differences([record.core], [remade.core], _OF_RECORDS)
        for key in "factor", "result", "unitSize":
            for _, stated, fresh in _paired(record.core.nodes(key), remade.core.nodes(key)):
                if stated and fresh:
                    yield from self._differences(stated.walk(), fresh.walk(), _OF_PARTS)
        if not (record.iso and remade.iso):
            return
        keys = _own_entries(frozenset(remade.learnt))
        yield from self._differences(
            _without_exchanges(record.iso), _without_exchanges(remade.iso), keys
        )
        for source, stated, fresh in _paired(record.exchanges, remade.exchanges):
            if stated and fresh:
                yield from self._differences(stated.walk(), fresh.walk(), keys)
            elif stated:
                self.unpaired.append((stated, "ISO", "source"))
            else:
                self.unpaired.append(
                    (self.places.by_fragment.get(source, record.root), "source", "ISO")
                )

    def with_iso(self) -> Iterator[_Difference]:
        """Compare the core layer with what the ISO layer gives.

        An exchange yields one difference at most, since its core values follow from one another.
        """
        if not (record := self.record).iso:
            return
        remade = from_iso(record)
        keys: tuple[str, ...] = _OF_PROCESSES + _OF_REFERENCES
        for stated, fresh in zip(record.exchanges, remade.exchanges, strict=True):
            if difference := next(self._core_differences(stated, fresh), None):
                keys = _OF_PROCESSES if difference.field.key in _MEASURE else keys
                yield difference
        yield from self._differences([record.core], [remade.core], keys)

    def _core_differences(self, stated: Node, remade: Node) -> Iterator[_Difference]:
        amounts = [next(iter(node.get("lci:amount")), None) for node in (stated, remade)]
        if amounts.count(None) == 1:
            yield _Difference(stated, stated.node_class.fields["lci:amount"], *amounts)
        is_mapped = stated.is_true("lci:isMapped") or remade.is_true("lci:isMapped")
        keys = _OF_EXCHANGES[:-1] if is_mapped else _OF_EXCHANGES
        differences = self._differences([stated], [remade], keys)
        yield from sorted(differences, key=lambda difference: keys.index(difference.field.key))

    def _differences(
        self, stated: Iterable[Node], remade: Iterable[Node], keys: Container[str]
    ) -> Iterator[_Difference]:
        """Yield the fields in which each side has something that the other lacks."""
        others = _by_field(remade, keys)
        for (field, language), own in _by_field(stated, keys).items():
            theirs = others.get((field, language), [])
            if [value.text for _, value in own] == [value.text for _, value in theirs]:
                continue
            if any(self._is_unsure(value) for _, value in (*own, *theirs)):
                continue
            # Another release may have put another field of the source into a free text.
            elsewhere = self._source_words if _is_free_text(field) else set()
            if (extra := _lacking(own, theirs, elsewhere)) and (lost := _lacking(theirs, own)):
                yield _Difference(extra[0], field, extra[1], lost[1])

    @cached_property
    def _source_words(self) -> set[str]:
        return {word for value in _values(self.places.source) for word in _WORD.findall(value.text)}

    @cached_property
    def _users_terms(self) -> set[str]:
        """The user's own terms in the ISO layer, which cannot be compared.

        RDF holds a user's term as an IRI, from which its notation cannot be told.
        """
        return {value.text for value in _values(self.places.iso) if self._is_users(value)}

    def _is_users(self, value: Value) -> bool:
        return value.is_code and not value.iri.startswith((HOME, self.record.iris.graph))

    def _is_unsure(self, value: Value) -> bool:
        is_removed = REMOVED in unquote(value.text)
        return is_removed or value.text in self._users_terms or self._is_users(value)


@lru_cache(maxsize=256)
def _own_entries(learnt: frozenset[str]) -> frozenset[str]:
    """Return the keys of the ISO fields to compare. `learnt` numbers those from other data sets."""
    starts = tuple(f"{number}." for number in learnt)
    fields = (route[-1] for route in routes().values() if route[-1].number)
    own = {field.key for field in fields if not f"{field.number}.".startswith(starts)}
    return frozenset(own.difference(_RENAMED))


def _values(nodes: list[Node]) -> Iterator[Value]:
    return (value for node in nodes for values in node.values.values() for value in values)


def _by_field(nodes: Iterable[Node], keys: Container[str]) -> dict[tuple[Field, str], _NodeValues]:
    by_field = defaultdict(list)
    for node in nodes:
        for key, values in node.values.items():
            for value in values if key in keys else ():
                by_field[node.node_class.fields[key], value.language].append((node, value))
    return by_field


def _lacking(
    own: _NodeValues, others: _NodeValues, excused: Container[str] = ()
) -> tuple[Node, Value] | None:
    """Return the first of `own` with content that is neither in `others` nor excused."""
    known = {text for _, value in others for text in _comparable_texts(value)}
    for node, value in own:
        if any(text not in known and text not in excused for text in _comparable_texts(value)):
            return node, value
    return None


def _is_free_text(field: Field | None) -> bool:
    return field is not None and field.row["type"] == "FreeText"


def _comparable_texts(value: Value) -> list[str]:
    """Return the texts by which a value is compared: a rounded number, words, or the whole.

    A store respells numbers and times, also those that a mapping then puts into free text.
    """
    if value.is_number and (number := value.number) is not None:
        return [f"{number + 0.0:.11g}"]
    if _is_free_text(value.field):
        return _WORD.findall(_ADDED_BY_US.sub("", value.text))
    # Compare only the first word, since another release may choose a finer compartment.
    if value.field and value.field.key == "lci:compartment":
        return re.findall("^[a-z]*", value.text)
    return [_text(value)]


def _without_exchanges(root: Node) -> Iterator[Node]:
    """Yield all nodes of the ISO layer but the inputs and outputs."""
    yield root
    for key, parts in root.parts.items():
        for part in parts if key != "inputOrOutput" else ():
            yield from _without_exchanges(part)


def _paired(
    stated: list[Node], remade: list[Node]
) -> Iterator[tuple[str, Node | None, Node | None]]:
    """Pair stated and remade nodes by the part of the source that they stand for."""

    def by_source(nodes: list[Node]) -> dict[tuple[str, int], Node]:
        groups = defaultdict(list)
        for node in nodes:
            groups[node.text("prov:wasDerivedFrom").removeprefix(RECORD)].append(node)
        return {(key, n): node for key, group in groups.items() for n, node in enumerate(group)}

    own, others = by_source(stated), by_source(remade)
    return ((key[0], own.get(key), others.get(key)) for key in own | others)
