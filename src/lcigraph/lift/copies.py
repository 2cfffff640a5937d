"""Telling a plain copy of a record from another record with the same id and version."""

import pickle
from itertools import islice
from typing import Any

from lcigraph.lift.catalog import Entry
from lcigraph.lift.context import Context
from lcigraph.lift.worker import Copies, Opener, Outcome
from lcigraph.read.documents import Document


def find_copies(context: Context, outcome: Outcome[Any]) -> Copies:
    """What to do with each record of a batch whose IRI is already taken."""
    copies: Copies = {}
    kept: list[Entry] = []
    for place, entry in zip(outcome.entry_places, outcome.entries, strict=True):
        known = context.catalog.select("kind = ? AND key = ?", entry.kind, entry.key)
        rivals = [
            other
            for other in (*known, *kept)
            if other.is_reference == entry.is_reference
            and (other.iri == entry.iri or other.iri.rpartition("~")[0] == entry.iri)
        ]
        if any(other.iri == entry.iri for other in rivals):
            content = _content(context, entry)
            if any(_content(context, other) == content for other in rivals):
                copies[place] = 0, ""
                continue
            taken = {other.iri for other in rivals}
            number = next(n for n in range(2, len(taken) + 3) if f"{entry.iri}~{n}" not in taken)
            copies[place] = number, rivals[0].file
            entry = entry._replace(iri=f"{entry.iri}~{number}")
        kept.append(entry)
    return copies


def _content(context: Context, entry: Entry) -> list[str]:
    """What the data set itself says. Its ISO layer also depends on the other inputs."""
    fields, number = pickle.loads(entry.place)
    stage, context.stage = context.stage, entry.stage
    record = next(islice(Opener(context, Outcome()).records(Document(*fields)), number, None))
    context.stage = stage
    nodes = [*(record.source or record.iso or record.core).walk(), *record.core.nodes("extension")]
    return sorted(
        f"{node.fragment} {key} {value.language} {value.text}"
        for node in nodes
        for key, values in node.values.items()
        for value in values
    )
