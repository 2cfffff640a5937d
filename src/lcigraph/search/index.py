"""Build a search index: plain JSON values by key, which a file, a site or a dict can hold.

Stems, synonyms and weights are all worked out here, so that a search only looks up and adds.
`ranking` says what each key holds.

An *entry* is a thing to be found, such as a data set, and has several texts. Each distinct text is
indexed once, and its *holders* are the entries that have it. A *slot* is the position of a word:
the number of its text times `SLOTS_IN_A_TEXT`, plus its place in that text.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, repeat
from typing import Any, NamedTuple

from lcigraph.search import ranking
from lcigraph.search.synonyms import stems_of, synonyms_in
from lcigraph.search.words import OPTIONAL, all_words, fold, words_of

_END_OF_PART = re.compile(r"[;|(\[{、]|,(?![0-9])")
_SYNONYM_SHARE = 0.8  # of the weight of the word that it stands for


class IndexText(NamedTuple):
    """A text that leads to an entry. Many entries may have the same."""

    text: str
    weight: int  # of each of its words, from 1 to 1000
    is_name: bool = False  # its words then get synonyms, and count by their place in it


class IndexEntry(NamedTuple):
    """Something that can be found. Of entries that fit equally, the earlier comes first."""

    texts: Sequence[IndexText]  # without duplicates
    exact_names: Iterable[str] = ()  # a search for just one of these puts it first
    identifier: str = ""
    standing: int = 100  # multiplies its score, to favour some entries over others
    is_last_resort: bool = False  # it comes after all others, whatever its score


def make_index(entries: Iterable[IndexEntry]) -> dict[str, Any]:
    """Return the index of the entries, which it knows by their numbers from 0."""
    holders: dict[IndexText, list[int]] = defaultdict(list)
    index: dict[str, Any] = defaultdict(list)
    standings, last_resorts = [], []
    for number, entry in enumerate(entries):
        for text in entry.texts:
            holders[text].append(number)
        for name in entry.exact_names:
            index[ranking.name_key(all_words(name))].append(number)
        if identifier := fold(entry.identifier):
            index[ranking.id_key(identifier)].append((identifier, number))
        standings.append(entry.standing)
        if entry.is_last_resort:
            last_resorts.append(number)
    index.pop(ranking.name_key([]), None)
    return {
        **index,
        **_postings(holders),
        ranking.HOLDERS: list(holders.values()),
        ranking.STANDINGS: standings,
        ranking.LAST_RESORTS: last_resorts,
    }


def _postings(texts: Iterable[IndexText]) -> dict[str, Any]:
    """Return for each word its slots, its weights and the words of its stem; and all words."""
    slots: dict[str, list[int]] = defaultdict(list)
    weights: dict[str, list[int]] = defaultdict(list)
    for number, text in enumerate(texts):
        first = number * ranking.SLOTS_IN_A_TEXT
        # The last slot stays empty, so that no phrase runs on into the next text.
        own_slots = range(first, first + ranking.SLOTS_IN_A_TEXT - 1)
        for slot, word, weight in zip(own_slots, *_weighted(text), strict=False):
            slots[word].append(slot)
            weights[word].append(weight)
    slots.pop("", None)
    words = sorted(slots)
    by_stem, stems = defaultdict(list), stems_of(words)
    for word, stem in zip(words, stems, strict=True):
        by_stem[stem].append(word)
    # A stem is a key too, for the forms of a word that no text has.
    postings: dict[str, Any] = {stem: ([], [], kin) for stem, kin in by_stem.items()}
    for word, stem in zip(words, stems, strict=True):
        postings[word] = slots[word], weights[word], [k for k in by_stem[stem] if k != word]
    return postings | {ranking.WORDS: " ".join(words)}


def _weighted(text: IndexText) -> tuple[list[str], Iterable[int]]:
    """Return a text's words and their weights. A name's synonyms follow, each after an empty word.

    Names go from the product to the details, as in "Steel; hot rolling; electric furnace". So a
    word of a name counts the more, the earlier and the shorter its part, and the shorter the name.
    """
    if not text.is_name:
        return words_of(text.text), repeat(text.weight)
    parts = list(filter(None, map(words_of, _END_OF_PART.split(fold(text.text)))))
    words, weights = list(chain.from_iterable(parts)), list[int]()
    for place, part in enumerate(parts):
        length = len(set(part) - OPTIONAL) or 1
        share = 0.5 + 0.25 / length + 0.25 / math.sqrt(len(words))
        weights += [math.ceil(text.weight * share * max(0.6, 1 - 0.12 * place))] * len(part)
    for start, phrases in list(synonyms_in(words)):
        for phrase in phrases:
            words += "", *phrase
            weights += [math.ceil(weights[start] * _SYNONYM_SHARE)] * (1 + len(phrase))
    return words, weights
