"""Find the stems and synonyms of words: a lorry is a truck, and carbon dioxide is CO2."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import TypeAlias

from Stemmer import Stemmer

from lcigraph.model.codes import code_lists
from lcigraph.model.table_text import rows_in
from lcigraph.search.words import table_rows, words_of

Phrase: TypeAlias = tuple[str, ...]


def stems_of(words: Sequence[str]) -> list[str]:
    """Return the English stem of each word."""
    return _stemmer().stemWords(words)  # type: ignore[no-any-return]


@cache
def _stemmer() -> Stemmer:
    return Stemmer("english", 0)  # its cache is slower than stemming


def synonyms_in(words: Sequence[str]) -> Iterator[tuple[int, list[Phrase]]]:
    """Yield each position at which a known phrase starts, with the phrases that mean the same.

    The longest phrase counts, so "carbon dioxide" does not also get the synonyms of carbon.
    """
    stems, start = tuple(stems_of(words)), 0
    while start < len(stems):
        length = 1
        for known, others in _thesaurus().get(stems[start], ()):
            if stems[start : start + len(known)] == known:
                yield start, others
                length = len(known)
                break
        start += length


@cache
def _thesaurus() -> dict[str, list[tuple[Phrase, list[Phrase]]]]:
    """Map a stem to the phrases that start with it, longest first, each with its synonyms."""
    synonyms: dict[Phrase, set[Phrase]] = defaultdict(set)
    for names, formula in _groups():
        phrases = {tuple(words_of(name)) for name in (*names, formula)} - {()}
        # Without its capitals, a formula such as CO or Be may be any word.
        for name in [*names, formula] if any(map(str.isdigit, formula)) else names:
            if words := tuple(words_of(name)):
                synonyms[tuple(stems_of(words))] |= phrases - {words}
    by_start = defaultdict(list)
    for stems in sorted(synonyms, key=len, reverse=True):
        by_start[stems[0]].append((stems, sorted(synonyms[stems])))
    return by_start


def _groups() -> Iterator[tuple[list[str], str]]:
    """Yield each group of names that mean the same, with its chemical formula if it has one."""
    for row in table_rows("same"):
        yield row["names"].split("; "), ""
    for row in rows_in("substances.names"):
        if row.keyword == "element":
            yield [row.first], row["symbol"]
        elif row.keyword == "substance":
            yield row["names"].split("; "), row["formula"]
    for code in code_lists("core")["Substance"].codes:
        yield [code.label, *code.row["names"].split("; ")], ""
