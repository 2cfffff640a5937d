"""Telling a plain copy of a record from another record with the same id and version."""

import hashlib
import pickle
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

from lcigraph.errors import InputError
from lcigraph.lift.catalog import Entry
from lcigraph.lift.context import Context
from lcigraph.lift.record import Record
from lcigraph.lift.worker import Copies, Opener, Outcome
from lcigraph.read.documents import Document


def find_copies(context: Context, outcome: Outcome[Any]) -> Copies:
    """What to do with each record of a batch whose IRI is already taken."""
    copies: Copies = {}
    kept: dict[tuple[str, str], list[Entry]] = {}
    # One document may hold a whole database, which must not be read again for each record.
    contents = lru_cache(maxsize=64)(partial(_contents, context))

    def content_of(entry: Entry) -> bytes:
        fields, number = pickle.loads(entry.place)
        return contents(Document(*fields), entry.stage)[number]  # type: ignore[no-any-return]

    for place, entry in zip(outcome.entry_places, outcome.entries, strict=True):
        known = context.catalog.select("kind = ? AND key = ?", entry.kind, entry.key)
        rivals = [
            other
            for other in (*known, *kept.get((entry.kind, entry.key), ()))
            if other.is_reference == entry.is_reference
            and (other.iri == entry.iri or other.iri.rpartition("~")[0] == entry.iri)
        ]
        if any(other.iri == entry.iri for other in rivals):
            content = content_of(entry)
            if any(content_of(other) == content for other in rivals):
                copies[place] = 0, ""
                continue
            taken = {other.iri for other in rivals}
            number = next(n for n in range(2, len(taken) + 3) if f"{entry.iri}~{n}" not in taken)
            copies[place] = number, rivals[0].file
            entry = entry._replace(iri=f"{entry.iri}~{number}")
        kept.setdefault((entry.kind, entry.key), []).append(entry)
    return copies


def _contents(context: Context, document: Document, stage: int) -> list[bytes]:
    current, context.stage = context.stage, stage
    digests = []
    with suppress(InputError):  # it has been reported, and the records before it count
        for record in Opener(context, Outcome()).records(document):
            digests.append(_digest(record))
    context.stage = current
    return digests


def _digest(record: Record) -> bytes:
    """What the data set itself says. Its ISO layer also depends on the other inputs."""
    nodes = [*(record.source or record.iso or record.core).walk(), *record.core.nodes("extension")]
    lines = sorted(
        f"{node.fragment} {key} {value.language} {value.text}"
        for node in nodes
        for key, values in node.values.items()
        for value in values
    )
    return hashlib.sha256(ascii(lines).encode()).digest()
