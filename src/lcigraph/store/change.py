"""How two states of a collection differ: in records, and in statements."""

import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from lcigraph.store.ledger import Account, Ledger, by_topic

_MOST_TO_COMPARE = 300_000  # statements of one record, since both states are then in memory


class Patch(NamedTuple):
    """Blocks of N-Triples. All that goes must go before any comes."""

    gone: Iterator[bytes]
    added: Iterator[bytes]


class _State:
    """It goes by topics, since one file can add statements to a record of another."""

    def __init__(self, account: Account, ledger: Ledger) -> None:
        self.records, self.shared, self._ledger = account.records, by_topic(account.shared), ledger
        self.digests = {(iri, entry.digest) for iri, entry in self.records.items()}

    def size(self, topic: str) -> int:
        return self.records[topic].statements if topic in self.records else 0

    def blocks(self, topic: str) -> Iterator[bytes]:
        if topic in self.records:
            yield from self._ledger.statements([self.records[topic]])
        yield self.shared.get(topic, b"")

    def lines(self, topic: str) -> set[bytes]:
        return set(b"".join(self.blocks(topic)).split(b"\n")[:-1])


class Change:
    def __init__(self, before: Account, after: Account, ledger: Ledger) -> None:
        self._old, self._new = _State(before, ledger), _State(after, ledger)

    def figures(self) -> Counter[str]:
        old, new = self._old, self._new
        same, both = len(old.digests & new.digests), len(old.records.keys() & new.records.keys())
        added, removed = len(new.records) - both, len(old.records) - both
        return Counter(same=same, changed=both - same, added=added, removed=removed)

    def patch(self, largest_share: float) -> Patch | None:
        """None if more statements would go than that share of those in the new state."""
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
                gone.append(_kept_packed(going))
                added.append(_kept_packed(coming))
            if room < 0:
                return None
        return Patch(chain.from_iterable(gone), chain.from_iterable(added))


def _difference(old: set[bytes], new: set[bytes]) -> tuple[set[bytes], set[bytes]]:
    """A property that loses a value gets its others again: a store holds 1.0 and 1.00 as one."""
    gone = old - new
    losers = set(map(_subject_and_property, gone))
    again = (line for line in new if _subject_and_property(line) in losers) if gone else ()
    return gone, (new - old).union(again)


def _subject_and_property(line: bytes) -> bytes:
    return line[: line.index(b" ", line.index(b" ") + 1)]


def _kept_packed(lines: Iterable[bytes]) -> Iterator[bytes]:
    return map(zlib.decompress, [zlib.compress(b"".join(line + b"\n" for line in lines), 1)])
