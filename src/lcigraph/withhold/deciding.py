"""Decide which records are held back: the restricted ones and all that rests on them.

A restriction passes to child data sets, to models and results made of a restricted process, and to
records that bear its name. `--release` lifts it for the data sets or collections that it names.

A held-back record is left out of what is published. A record's *foundations* are the processes and
methods that it is made of. A *lender* is a restricted data set from which another record has copied
names or units.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from lcigraph.errors import LcigraphError
from lcigraph.model.access import quoted
from lcigraph.model.versions import version_key
from lcigraph.withhold.names import is_distinctive
from lcigraph.withhold.references import COMPOSED, ReferenceTarget, plain_id, target
from lcigraph.withhold.survey import RecordFacts
from lcigraph.wording import counted, guess

INHERITED = "child of a restricted data set"
RESTING = "content from a restricted data set"
NAMESAKE = "the name of a restricted process"
_CHOICES_SHOWN = 10


class HeldRecord(NamedTuple):
    """A record that is held back, and why."""

    facts: RecordFacts
    reason: str
    because_of: RecordFacts | None = None  # the record from which the restriction has passed to it


def held_back(
    records: Sequence[RecordFacts], released: Collection[str] = (), exempt: Collection[str] = ()
) -> dict[str, HeldRecord]:
    """Return the records to hold back, by IRI.

    Those in `released` lose their own restriction, and those in `exempt` also any that passes to
    them.
    """
    held = {
        facts.iri: HeldRecord(facts, facts.restriction)
        for facts in records
        if facts.restriction and facts.iri not in released and facts.iri not in exempt
    }
    dependence = _Dependence(records)
    while passed_on := {
        facts.iri: HeldRecord(facts, reason, origin)
        for facts, reason, origin in dependence.links(held)
        if facts.iri not in held and facts.iri not in exempt
    }:
        held |= passed_on
    return held


def missing_lenders(records: Sequence[RecordFacts]) -> set[ReferenceTarget]:
    """Return the restricted data sets that records copied from, and that are not in the data.

    They were there when a store or an RDF file was made.
    """
    lenders = {lender for facts in records for lender in facts.lenders}
    return lenders.difference(*(facts.ids for facts in records)) if lenders else lenders


class _Dependence:
    """The ways in which a restriction passes from one record to another."""

    def __init__(self, records: Sequence[RecordFacts]) -> None:
        self._records, self._missing = records, missing_lenders(records)
        self._activities: dict[ReferenceTarget, list[RecordFacts]] = defaultdict(list)
        for facts in records:
            if target(facts.kind, "").kind in ("process", "method"):
                for key in facts.ids | {target(facts.kind, name) for name in facts.names}:
                    self._activities[key].append(facts)

    def links(self, held: Collection[str]) -> Iterable[tuple[RecordFacts, str, RecordFacts | None]]:
        """Yield each record that depends on a held one, with the reason and that held record."""
        if not (held or self._missing):
            return
        products = {
            plain_id(name)
            for facts in self._records
            if facts.kind == "process" and facts.iri not in held
            for _, name in facts.flow_names
        }
        for facts in self._records:
            if facts.kind in ("flow", *COMPOSED):
                yield from self._namesakes(facts, held, products)
            for parent in self._activities.get(ReferenceTarget("process", facts.parent), ()):
                if facts.parent and parent.iri in held:
                    yield facts, INHERITED, parent
            for foundation, version in facts.foundations:
                if foundation in self._missing:
                    yield facts, RESTING, None
                for candidate in self._resolve(foundation, version, facts.collection):
                    if candidate.iri in held:
                        yield facts, RESTING, candidate

    def _resolve(
        self, foundation: ReferenceTarget, version: str, collection: str
    ) -> list[RecordFacts]:
        """Return the records that a reference means, preferring its version and collection."""
        candidates = self._activities.get(foundation, [])
        wanted = version_key(version)
        of_version = [c for c in candidates if version and version_key(c.version) == wanted]
        candidates = of_version or candidates
        return [c for c in candidates if c.collection == collection] or candidates

    def _namesakes(
        self, facts: RecordFacts, held: Collection[str], products: Collection[str]
    ) -> Iterable[tuple[RecordFacts, str, RecordFacts]]:
        """Yield the record if it has a name that only held-back processes have.

        A saved result may show its process only by its name, and a product flow may bear the name
        of its process. A flow is spared if its name is common, or if an open process has a flow of
        that name.
        """
        for name in facts.names:
            if facts.kind == "flow" and (plain_id(name) in products or not is_distinctive(name)):
                continue
            bearers = self._activities.get(target("process", name), ())
            processes = [bearer for bearer in bearers if bearer.kind == "process"]
            if processes and all(process.iri in held for process in processes):
                yield facts, NAMESAKE, processes[0]


def released_by(names: Sequence[str], records: Sequence[RecordFacts]) -> tuple[set[str], set[str]]:
    """Resolve the values of `--release` to IRIs: those in named collections, and named data sets.

    Raises LcigraphError for a name that fits nothing, or several things.
    """
    held = held_back(records) if names else {}
    collections = {facts.collection for facts in records}
    of_collections, data_sets = set(), set()
    for name in names:
        fitting = [entry for entry in held.values() if _is_called(entry.facts, name)]
        # Prefer the restricted data set itself: a model or result of its name is freed with it.
        fitting = [entry for entry in fitting if entry.facts.restriction] or fitting
        choices = sorted(entry.facts.path for entry in fitting)
        collection = name.removesuffix("/")
        if collection in collections:
            choices.insert(0, f"{collection}/")
            of_collections |= {facts.iri for facts in records if facts.collection == collection}
        data_sets |= {entry.facts.iri for entry in fitting}
        if len(choices) > 1:
            raise LcigraphError(_ambiguity_message(name, choices))
        if not choices and not any(_is_called(facts, name) for facts in records):
            known = [*collections, *(n for entry in held.values() for n in entry.facts.names)]
            hint = guess(name, known, form='"{}"')
            raise LcigraphError(
                f"--release {quoted(name)}: no data set or collection has that name or id.{hint}"
            )
    return of_collections, data_sets


def _is_called(facts: RecordFacts, name: str) -> bool:
    own_names = map(plain_id, (facts.identifier, *facts.names))
    return name in (facts.iri, facts.path) or (bool(plain_id(name)) and plain_id(name) in own_names)


def _ambiguity_message(name: str, choices: list[str]) -> str:
    lines = [f"--release {quoted(name)} could mean any of these. Give each that you mean:"]
    lines += choices[:_CHOICES_SHOWN]
    if more := choices[_CHOICES_SHOWN:]:
        lines.append(f"and {counted(len(more), 'other')}, which --list-withheld FILE lists")
    return "\n  ".join(lines)
