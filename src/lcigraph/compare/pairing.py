"""Work out which data set of the old release became which of the new.

An id may have changed, or have passed to another data set, and many processes share a name. So
content decides, and an id only counts where the content agrees with it.

An *entry* is the summary of one data set. Its `digest` is a hash of its content, without id and
version. Equal data sets are paired first, and the rest by how alike their *profiles* are.
"""

import heapq
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple, TypeVar

from lcigraph.calculating.chain.offers import folded
from lcigraph.compare.contents import ComparedAmount, DataSetSummary
from lcigraph.compare.fields import Items, plain_id
from lcigraph.compare.reading import Release
from lcigraph.model.spelling import read_uuid

T = TypeVar("T")

_WITH_AMOUNTS = ("process", "method")
_MAX_DIGESTS = 500  # in one set of a profile; the smallest hashes are a random sample
_MAX_SHARERS = 20  # an amount that more data sets share is too common to suggest a pair
_PROPOSED_BY_AMOUNTS = 10  # most candidates that shared amounts suggest for one data set


def grouped(things: Iterable[T], key: Callable[[T], Hashable]) -> dict[Hashable, list[T]]:
    """Group things by their key, keeping their order."""
    groups = defaultdict(list)
    for thing in things:
        groups[key(thing)].append(thing)
    return dict(groups)


class _Profile(NamedTuple):
    """A data set's content as sets of digests, whose overlap tells how alike two are."""

    entry: DataSetSummary
    words: frozenset[str]  # of its name
    flows: frozenset[int]  # that its exchanges or factors name
    amounts: frozenset[int]
    texts: frozenset[int]  # of its other fields


class Pairing:
    """Pairs the data sets of two releases. Those left over are in `removed` and `added`."""

    def __init__(
        self,
        old: Release,
        new: Release,
        is_compared: Callable[[DataSetSummary], bool],
        is_across_formats: bool,
    ) -> None:
        self._old, self._new, self._is_across = old, new, is_across_formats
        self.removed = {entry.iri: entry for entry in old.entries if is_compared(entry)}
        self.added = {entry.iri: entry for entry in new.entries if is_compared(entry)}
        self.pairs: list[tuple[DataSetSummary, DataSetSummary]] = []
        self.successors: dict[str, DataSetSummary] = {}  # by the old IRI
        # Old data sets that fit several new ones equally well, or tie with others for one.
        self.undecided: list[DataSetSummary] = []
        self._pair_equal(lambda entry: (entry.digest, plain_id(entry.identifier), entry.version))
        self._pair_equal(lambda entry: (entry.digest, plain_id(entry.identifier)))
        self._pair_equal(
            lambda entry: entry.kind not in _WITH_AMOUNTS and _named_uuid(entry), only_single=True
        )
        # A data set that was edited under its UUID must not be paired with a copy of its old self.
        known = {entry.digest for entry in self.removed.values()}
        edited = {_named_uuid(new) for new in self.added.values() if new.digest not in known}
        edited.discard(None)
        self._pair_equal(lambda entry: (entry.digest, _named_uuid(entry) in edited))
        kept = sum(_has_same_id(*pair) for pair in self.pairs)
        # Ids count as evidence only if at least half of the pairs so far have kept theirs.
        self._are_ids_stable = 2 * kept >= len(self.pairs)
        self._namesakes = Counter(map(_name_and_place, old.entries)) | Counter(
            map(_name_and_place, new.entries)
        )
        for kind in dict.fromkeys(entry.kind for entry in self.removed.values()):
            self._pair_alike(kind)

    def join(self, old: DataSetSummary, new: DataSetSummary) -> None:
        """Pair two data sets that have no partner yet."""
        del self.removed[old.iri], self.added[new.iri]
        self.pairs.append((old, new))
        self.successors[old.iri] = new

    def is_same_target(self, kind: str, old_key: str, new_key: str) -> bool:
        """Tell whether a reference of the old release and one of the new mean the same data set."""
        targets = self._new.referred_to_by(kind, new_key)
        earlier = self._old.referred_to_by(kind, old_key)
        successors = [self.successors[e.iri] for e in earlier if e.iri in self.successors]
        if not (targets and successors):
            return old_key == new_key
        # By digest, since data sets that differ only in their ids are paired in any order.
        return any(
            successor.digest == target.digest for successor in successors for target in targets
        )

    def _pair_equal(
        self, key: Callable[[DataSetSummary], Hashable], only_single: bool = False
    ) -> None:
        """Pair data sets of one kind with equal keys. With `only_single`, only for a unique key."""
        news = grouped(self.added.values(), lambda entry: (entry.kind, key(entry)))
        for group, olds in grouped(self.removed.values(), lambda e: (e.kind, key(e))).items():
            fitting = news.get(group, ())
            if not only_single or (key(olds[0]) and len(olds) == len(fitting) == 1):
                for old, new in zip(olds, fitting, strict=False):
                    self.join(old, new)

    def _pair_alike(self, kind: str) -> None:
        """Pair the remaining data sets of a kind by likeness, best first. Ties stay undecided."""
        olds = [entry for entry in self.removed.values() if entry.kind == kind]
        news = [entry for entry in self.added.values() if entry.kind == kind]
        if not news:
            return
        candidates = _candidates(
            [self._profile(self._old, entry) for entry in olds],
            [self._profile(self._new, entry) for entry in news],
        )
        scored = [(score, old, new) for old, new in candidates if (score := self._score(old, new))]
        scored.sort(key=lambda pair: pair[0], reverse=True)
        undecided: set[str] = set()  # old IRIs after "<", and new ones after ">"
        for _, equally_good in groupby(scored, lambda pair: pair[0]):
            free = [
                (old, new)
                for _, old, new in equally_good
                if self._are_free(old, new)
                and undecided.isdisjoint((f"<{old.entry.iri}", f">{new.entry.iri}"))
            ]
            rivals = defaultdict(set)
            for old, new in free:
                rivals[f"<{old.entry.iri}"].add(new[1:])
                rivals[f">{new.entry.iri}"].add(old[1:])
            for old, new in free:
                ends = f"<{old.entry.iri}", f">{new.entry.iri}"
                if any(len(rivals[end]) > 1 for end in ends):
                    undecided.update(ends)
                elif self._are_free(old, new):
                    self.join(old.entry, new.entry)
        self.undecided += [e for e in olds if f"<{e.iri}" in undecided and e.iri in self.removed]

    def _are_free(self, old: _Profile, new: _Profile) -> bool:
        return old.entry.iri in self.removed and new.entry.iri in self.added

    def _profile(self, release: Release, entry: DataSetSummary) -> _Profile:
        content = release.content(entry)
        words = "".join(c if c.isalnum() else " " for c in entry.name.casefold()).split()
        return _Profile(
            entry,
            frozenset(words),
            _digests(line.substance or folded(line.name) for line in content.lines),
            _digests(_amount_text(line) for line in content.lines if line.amount),
            _digests(_texts(content.shared_fields if self._is_across else content.fields)),
        )

    def _score(self, old: _Profile, new: _Profile) -> tuple[float, bool, bool] | None:
        """Score how well two data sets fit, with id and version to settle a tie.

        None if they are too different for one to be a revision of the other.
        """
        words, flows, amounts, texts = map(_overlap, old[1:], new[1:])
        has_id = _has_same_id(old.entry, new.entry)
        trusts_id = has_id and self._are_ids_stable
        has_uuid = trusts_id and bool(read_uuid(old.entry.identifier))
        has_name = folded(old.entry.name) == folded(new.entry.name)
        has_place = folded(old.entry.place) == folded(new.entry.place)
        is_only_one = self._namesakes[_name_and_place(old.entry)] == 1
        content = (flows + amounts + texts) / 3 if old.flows or new.flows else texts
        # Any one suffices: a kept UUID and some likeness; a kept id and more likeness; the same
        # name and place; mostly the same amounts; or a fair likeness in everything.
        is_revision = (
            (has_uuid and (max(words, content) >= 0.5 or flows > 0.5))
            or (trusts_id and (has_name or min(words, content) >= 0.4 or min(flows, content) > 0.6))
            or (has_name and has_place and (is_only_one or (bool(old.words) and content >= 0.5)))
            or (amounts >= 0.6 and (has_name or len(old.amounts & new.amounts) >= 3))
            or (amounts > 0.5 and flows >= 0.5 and texts >= 0.7 and has_place)
        )
        score = 2 * amounts + flows + texts + words + has_name + has_place / 2 + has_uuid
        is_same_version = old.entry.version == new.entry.version
        return (round(score, 9), trusts_id, is_same_version) if is_revision else None


def _candidates(
    olds: Sequence[_Profile], news: Sequence[_Profile]
) -> Iterator[tuple[_Profile, _Profile]]:
    """Yield the pairs worth scoring: those that share an id, a name or some rare amounts."""
    indexes = range(len(news))
    by_id = grouped(indexes, lambda index: plain_id(news[index].entry.identifier))
    by_name = grouped(indexes, lambda index: folded(news[index].entry.name))
    by_amount = defaultdict(list)
    for index, new in enumerate(news):
        for digest in new.amounts:
            by_amount[digest].append(index)
    for old in olds:
        holders = (by_amount.get(digest, ()) for digest in sorted(old.amounts))
        shared = Counter(
            index for sharers in holders if len(sharers) <= _MAX_SHARERS for index in sharers
        )
        proposed = {index for index, _ in shared.most_common(_PROPOSED_BY_AMOUNTS)}
        proposed.update(by_id.get(plain_id(old.entry.identifier), ()))
        proposed.update(by_name.get(folded(old.entry.name), ()))
        yield from ((old, news[index]) for index in sorted(proposed))


def _named_uuid(entry: DataSetSummary) -> Hashable:
    uuid = read_uuid(entry.identifier)
    return uuid and (uuid, entry.kind, folded(entry.name), entry.place)


def _name_and_place(entry: DataSetSummary) -> Hashable:
    return entry.kind, folded(entry.name), folded(entry.place)


def _has_same_id(old: DataSetSummary, new: DataSetSummary) -> bool:
    return plain_id(old.identifier) == plain_id(new.identifier)


def _amount_text(line: ComparedAmount) -> str:
    """Return what identifies an amount. Only a round number needs its flow's name as well."""
    size = abs(line.base_amount or 0)
    is_round = f"{size:.3g}" == f"{size:.7g}"
    return f"{size:.7g} {folded(line.name)}" if is_round else f"{size:.7g}"


def _texts(items: Items) -> Iterator[str]:
    for label, text, _, below in items:
        yield from _texts(below) if below else [f"{label} {folded(text)}"]


def _digests(texts: Iterable[str]) -> frozenset[int]:
    digests = {zlib.crc32(text.encode(errors="replace")) for text in texts}
    return frozenset(heapq.nsmallest(_MAX_DIGESTS, digests))


def _overlap(old: frozenset[Hashable], new: frozenset[Hashable]) -> float:
    """Return the Dice coefficient: from 0 for nothing in common to 1 for equal sets."""
    return 2 * len(old & new) / (len(old) + len(new)) if old and new else 0
