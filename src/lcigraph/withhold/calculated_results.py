"""Decide whether a calculated result is restricted, because of the data sets that it rests on.

A record is *held back* if it is restricted or inherits a restriction, and so is left out of what is
published. A *lender* is a restricted data set from which another record has copied names or units.
"""

from collections.abc import Collection, Iterator, Sequence

from lcigraph.lift.record import Record
from lcigraph.withhold.deciding import held_back
from lcigraph.withhold.held_content import HeldContent
from lcigraph.withhold.references import ACTIVITIES, plain_id, target_of_iri
from lcigraph.withhold.survey import RecordFacts
from lcigraph.wording import counted

_MEASURED_BY = ("flow", "flowproperty", "unitgroup")


def restricted_sources(
    records: Sequence[RecordFacts], sources: Collection[str], result: Record
) -> list[str]:
    """Return the names of the held-back data sets that a result rests on, or mentions.

    `records` are all of the data, and `sources` the IRIs of those that it is calculated from.
    """
    held = held_back(records)
    secrets = HeldContent(records, held)
    used = [facts for facts in records if facts.iri in sources]
    names = [_name(facts) for facts in used if facts.iri in held]
    # The amounts and units that a process has from a restricted flow cannot be taken out of a sum.
    lenders = {key for facts in used if facts.kind in ACTIVITIES for key in facts.lenders}
    flows = {target_of_iri(exchange.text("lci:flow")) for exchange in result.exchanges}
    for key in sorted(lenders | (flows & secrets.held.keys())):
        if key.kind in _MEASURED_BY:
            names += [_name(facts) for facts in secrets.held.get(key, ())] or [key.key]
    # Any formula may use a global parameter, so a held-back one in a used collection counts.
    collections = {facts.collection for facts in used}
    for facts, _, _ in held.values():
        if facts.kind == "parameter" and facts.collection in collections:
            names.append(_name(facts))
    return list(dict.fromkeys([*names, *_repeated_names(result, secrets)]))


def restriction_for(names: Sequence[str]) -> str:
    """Return the access restriction for a result that rests on these data sets. Empty for none."""
    if not names:
        return ""
    others = f" and {counted(len(names) - 1, 'other')}" if names[1:] else ""
    return f'Confidential: calculated from restricted data, "{names[0][:200]}"{others}.'


def _name(facts: RecordFacts) -> str:
    return facts.names[0] if facts.names else facts.identifier


def _repeated_names(result: Record, secrets: HeldContent) -> Iterator[str]:
    """Yield the held-back names that occur in a result.

    An input that is cut off stays in the result, and may bear the name of its restricted supplier.
    """
    labels = {plain_id(v.text) for node in result.exchanges for v in node.get("rdfs:label")}
    yield from sorted(name for name in secrets.names if plain_id(name) in labels)
    values = (v for node in result.root.walk() for key in node.values for v in node.get(key))
    yield from secrets.distinctive_names.found_in(" | ".join(v.text for v in values if not v.iri))
