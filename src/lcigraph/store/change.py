"""Comparing a collection before and after a reload, so that only the difference is written.

A *collection* is one database in a store, and a *record* one data set in it. An `Account` lists a
collection's records with their digests, and the `Archive` holds their N-Triples. A *topic* is an
IRI together with its `#fragments`.
"""

import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from lcigraph.model.ntriples import by_topic, lines_of, split_line
from lcigraph.run.archive import Account, Archive

_MOST_TO_COMPARE = 300_000  # statements of one record, since both states are then in memory


class Patch(NamedTuple):
    """The blocks of N-Triples to remove and to add. All removals must come first."""

    gone: Iterator[bytes]
    added: Iterator[bytes]


class _State:
    """One state of a collection, by topic: an IRI with its fragments.

    It does not go by record, since one file can add statements to a record of another.
    """

    def __init__(self, account: Account, archive: Archive) -> None:
        self.records, self.shared = account.records, by_topic(account.shared)
        self._archive = archive
        self.digests = {(iri, entry.digest) for iri, entry in self.records.items()}

    def size(self, topic: str) -> int:
        return self.records[topic].statements if topic in self.records else 0

    def blocks(self, topic: str) -> Iterator[bytes]:
        if topic in self.records:
            yield from self._archive.ntriples(self.records[topic]).blocks()
        yield self.shared.get(topic, b"")

    def lines(self, topic: str) -> set[bytes]:
        return set(lines_of(b"".join(self.blocks(topic))))


class CollectionChange:
    """The difference between what a store has of a collection, and what is being loaded."""

    def __init__(self, before: Account, after: Account, archive: Archive) -> None:
        self._old, self._new = _State(before, archive), _State(after, archive)

    def figures(self) -> Counter[str]:
        """Count the records that are the same, changed, added and removed."""
        old, new = self._old, self._new
        same, both = len(old.digests & new.digests), len(old.records.keys() & new.records.keys())
        added, removed = len(new.records) - both, len(old.records) - both
        return Counter(same=same, changed=both - same, added=added, removed=removed)

    def patch(self, largest_share: float) -> Patch | None:
        """Return the statements to remove and to add, or None if too many would be removed.

        `largest_share` is the limit, as a share of the statements in the new state.
        """
        old, new = self._old, self._new
        room = largest_share * sum(entry.statements for entry in new.records.values())
        differing = chain(old.digests ^ new.digests, old.shared.items() ^ new.shared.items())
        gone: list[Iterator[bytes]] = []
        added: list[Iterator[bytes]] = []
        for topic in sorted({topic for topic, _ in differing}):
            sizes = old.size(topic), new.size(topic)
            if max(sizes) > _MOST_TO_COMPARE or sizes.count(0) == 1:
                room -= sizes[0]
                gone.append(old.blocks(topic))
                added.append(new.blocks(topic))
            else:
                going, coming = _difference(old.lines(topic), new.lines(topic))
                room -= len(going)
                gone.append(_compressed_until_read(going))
                added.append(_compressed_until_read(coming))
            if room < 0:
                return None
        return Patch(chain.from_iterable(gone), chain.from_iterable(added))


def _difference(old: set[bytes], new: set[bytes]) -> tuple[set[bytes], set[bytes]]:
    """Return the statements to remove and to add.

    If a property loses a value, its remaining values are added again. A store holds 1.0 and 1.00
    as one statement, so removing either would remove both.
    """
    gone = old - new
    losers = set(map(_subject_and_property, gone))
    again = (line for line in new if _subject_and_property(line) in losers) if gone else ()
    return gone, (new - old).union(again)


def _subject_and_property(line: bytes) -> tuple[str, ...]:
    return tuple(split_line(line.decode())[:2])


def _compressed_until_read(lines: Iterable[bytes]) -> Iterator[bytes]:
    """Hold the lines compressed until they are read, as one block."""
    return map(zlib.decompress, [zlib.compress(b"".join(lines), 1)])
