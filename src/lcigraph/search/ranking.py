"""Search an index and rank what is found. static/ranking.js does the same, step for step.

Under a word, the index holds the slots in which it stands, its weight in each, and the other words
of its stem. A slot is a position in a text, so the next word of a phrase is in the next slot.

An *entry* is a thing to be found, such as a data set, and is known by its number. It has several
texts, such as a name and a category. Its *standing* is a multiplier of its score. A *term* is one
typed word, with its score for each entry that matches it. `index.py` builds the index.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

from lcigraph.search.words import OPTIONAL, all_words, fold, listed_words, words_of

LookUp: TypeAlias = Callable[[str], Any]  # gives what a key of the index holds, or None
Scores: TypeAlias = dict[int, int]  # by slot, by text or by entry

WORDS = "@words"  # all words, with spaces between them
HOLDERS = "@holders"  # for each text, the entries that have it
STANDINGS = "@standings"  # for each entry, the multiplier of its score
LAST_RESORTS = "@last"  # the entries that come after the others
SLOTS_IN_A_TEXT = 1024

# How well a word of the data fits one that was typed, in per cent.
FITS = {"same": 100, "stem": 90, "typo": 70, "start": 45, "inside": 25}
LIMITS = {
    "words": 40,  # of a search; the rest are passed over
    "id": 8,  # the letters that the start of an id needs
    "piece": 4,  # the letters that a word of the data needs to be sought inside other words too
    "typo": 4,  # the letters that a word needs to be corrected
    "knownTypo": 7,  # the same for one that the data has, though seldom
    "seldom": 2,  # a word that the data has more often is never corrected
    "commoner": 10,  # a correction must occur this many times as often as such a word
    "inOrder": 130,  # per cent of its score, for a word that follows the one typed before it
    "further": 8,  # divides the scores of an entry's texts other than its best
}
NOTES = {
    "typo": 'Took "{}" for a misspelling of "{}".',
    "phrase": 'Nothing has the phrase "{}", so its words were taken in any order.',
    "partial": "Nothing has all of the words. These have some of them.",
}
_QUOTES = re.compile('["“”„]')
_DIGIT = re.compile("[0-9]")


def name_key(words: Sequence[str]) -> str:
    """Return the index key that holds the entries with exactly this name."""
    return "=" + " ".join(words)


def id_key(identifier: str) -> str:
    """Return the index key that holds the ids that start as this one does, each with its entry."""
    return "#" + identifier[:3]


class _Term(NamedTuple):
    scores: Scores  # by entry
    is_optional: bool  # a filler word, which adds to the score but need not match


class Search:
    """One search of an index. The text's only syntax is double quotes, which mark a phrase."""

    def __init__(self, look_up: LookUp, text: str) -> None:
        self._look_up, self._text = look_up, text
        self._standings: list[int] = look_up(STANDINGS)
        self._notes: list[str] = []
        self._terms = self._read_terms()
        self._needed = [term for term in self._terms if not term.is_optional] or self._terms

    def best_first(self) -> tuple[list[int], list[str]]:
        """Return the entries found, and notes on what was assumed. An empty text finds all."""
        if not self._text.strip():
            return list(range(len(self._standings))), []
        exact, notes = self._exact(), self._notes
        needed = [term.scores for term in self._needed]
        complete = set(needed[0]).intersection(*needed) if needed else set()
        scores: dict[int, float] = {entry: self._score(entry) for entry in complete | exact}
        if not scores:
            scores = self.likeness(least_words=len(needed) / 2)
            notes = [*notes, NOTES["partial"]] if scores else []
        elif not complete:
            notes = []
        last = set(self._look_up(LAST_RESORTS))
        order = sorted(scores, key=lambda e: (e not in exact, e in last, -scores[e], e))
        return order, notes

    def likeness(self, least_words: float = 1, least_share: float = 0) -> dict[int, float]:
        """Score the entries that have at least so many of the words, and such a share of them.

        Rare words count most, both in the score and in the share.
        """
        rarities: dict[int, list[int]] = defaultdict(list)
        scores: Scores = defaultdict(int)
        total = 0
        for term in self._needed:
            rarity = (len(self._standings) // max(1, len(term.scores))).bit_length()
            total += rarity
            for entry, score in term.scores.items():
                rarities[entry].append(rarity)
                scores[entry] += rarity * score
        return {
            entry: scores[entry] * self._standings[entry] * share
            for entry, own in rarities.items()
            if len(own) >= least_words and (share := sum(own) / total) >= least_share
        }

    def _score(self, entry: int) -> int:
        """Score an entry. Its weakest word counts twice, so a strong one cannot make up for it."""
        scores = [term.scores.get(entry, 0) for term in self._terms]
        weakest = min([term.scores.get(entry, 0) for term in self._needed], default=0)
        return (sum(scores) + weakest) * self._standings[entry]

    def _exact(self) -> set[int]:
        """Return the entries whose name or id is the whole text, or whose id starts with it."""
        typed = fold(self._text)
        may_start = len(typed) >= LIMITS["id"] and _DIGIT.search(typed)
        return {
            *(self._look_up(name_key(all_words(typed))) or ()),
            *(
                entry
                for identifier, entry in self._look_up(id_key(typed)) or ()
                if identifier == typed or (may_start and identifier.startswith(typed))
            ),
        }

    def _read_terms(self) -> list[_Term]:
        terms: list[_Term] = []
        before: Scores = {}
        for place, passage in enumerate(_QUOTES.split(self._text)):
            words, is_quoted = words_of(passage)[: LIMITS["words"] - len(terms)], place % 2 == 1
            slots = [self._slots(word, is_quoted) for word in words]
            if is_quoted and words:
                slots = self._as_phrase(words, slots)
            for word, own in zip(words, slots, strict=True):
                is_optional = word in OPTIONAL and not is_quoted
                terms.append(_Term(self._by_entry(own, before), is_optional))
                before = own
        return terms

    def _as_phrase(self, words: list[str], slots: list[Scores]) -> list[Scores]:
        """Keep, of each word's slots, those in which the words follow one another."""
        starts = [s for s in slots[0] if all(s + n in own for n, own in enumerate(slots))]
        if not starts:
            self._notes.append(NOTES["phrase"].format(" ".join(words)))
            return slots
        return [{s + n: own[s + n] for s in starts} for n, own in enumerate(slots)]

    def _by_entry(self, slots: Scores, before: Scores) -> Scores:
        """Turn one word's scores by slot into scores by entry.

        An entry's best text counts in full and the others a little. A word counts more where it
        follows the word that was typed before it.
        """
        by_text: Scores = {}
        for slot, score in slots.items():
            text = slot // SLOTS_IN_A_TEXT
            score *= LIMITS["inOrder"] if slot - 1 in before else 100
            by_text[text] = max(score, by_text.get(text, 0))
        holders, scores = self._look_up(HOLDERS), Scores()
        for text, score in sorted(by_text.items(), key=lambda pair: -pair[1]):
            further = score // LIMITS["further"]
            for entry in holders[text]:
                scores[entry] = scores[entry] + further if entry in scores else score
        return scores

    def _slots(self, typed: str, is_quoted: bool) -> Scores:
        """Return the score of each slot whose word may be meant."""
        scores: Scores = {}
        for word, fit in self._meanings(typed, is_quoted).items():
            slots, weights, _ = self._look_up(word)
            scores.update(zip(slots, (weight * fit for weight in weights), strict=True))
        return scores

    def _meanings(self, typed: str, is_quoted: bool) -> dict[str, int]:
        """Return the words of the data that may be meant, each with its best fit."""
        known = typed if self._look_up(typed) else self._without_ending(typed)
        forms = self._forms(known) if known else []
        fits: dict[str, int] = {}
        is_number = _DIGIT.search(typed)  # 38-9 is not a piece of 124-38-9
        if not known or (len(typed) >= LIMITS["piece"] and not is_number and not is_quoted):
            for word in self._look_up(WORDS).split():
                if typed in word and (word.startswith(typed) or not is_number):
                    fits[word] = FITS["start" if word.startswith(typed) else "inside"]
        corrections = [] if is_number else self._corrections(typed, forms)
        if corrections:
            self._notes.append(NOTES["typo"].format(typed, '" or "'.join(corrections[:3])))
        fits |= {form: FITS["typo"] for word in corrections for form in self._forms(word)}
        return fits | {form: FITS["same" if form == typed else "stem"] for form in forms}

    def _forms(self, word: str) -> list[str]:
        return [word, *self._look_up(word)[2]]

    def _count(self, words: list[str]) -> int:
        return sum(len(self._look_up(word)[0]) for word in words)

    def _without_ending(self, typed: str) -> str:
        """Return a word or stem of the data of which the typed word is another form, or ""."""
        roots = (typed[: -len(end)] for end in listed_words("ending") if typed.endswith(end))
        for root in (root for root in roots if len(root) > 2):
            undoubled = root[:-1] if root[-1] == root[-2] else root  # as in "shipping"
            for word in root, f"{root}e", f"{root}i", undoubled:
                if self._look_up(word):
                    return word
        return ""

    def _corrections(self, typed: str, forms: list[str]) -> list[str]:
        """Return the words one typo away, commonest first. The data may have the typo too."""
        count = self._count(forms)
        if len(typed) < LIMITS["knownTypo" if forms else "typo"] or count > LIMITS["seldom"]:
            return []
        from rapidfuzz import process  # here, since most searches need no correction
        from rapidfuzz.distance import OSA

        words = self._look_up(WORDS).split()
        near = process.extract(typed, words, scorer=OSA.distance, score_cutoff=1, limit=None)
        counts = {word: self._count([word]) for word, _, _ in near if word not in forms}
        common = (word for word in counts if counts[word] >= count * LIMITS["commoner"])
        return sorted(common, key=lambda word: (-counts[word], word))
