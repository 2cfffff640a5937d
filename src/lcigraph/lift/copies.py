"""Telling a plain copy of a record from another record with the same id and version."""

import hashlib
from functools import lru_cache
from typing import Any

from lcigraph.lift.catalog import Entry
from lcigraph.lift.context import Context
from lcigraph.lift.opener import read_again
from lcigraph.lift.record import Record
from lcigraph.lift.worker import Copies, Outcome
from lcigraph.read.documents import Document


def find_copies(context: Context, outcome: Outcome[Any]) -> Copies:
    """What to do with each record of a batch whose IRI is already taken."""
    copies: Copies = {}
    kept: dict[tuple[str, str], list[Entry]] = {}

    # One document may hold a whole database, which must not be read again for each record.
    @lru_cache(maxsize=64)
    def contents(document: Document, stage: int) -> list[bytes]:
        return list(map(_digest, read_again(context, document, stage)))

    def content_of(entry: Entry) -> bytes:
        return contents(entry.document, entry.stage)[entry.number]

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
