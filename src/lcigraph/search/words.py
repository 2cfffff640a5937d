"""Split a text into the normalised words that search compares. static/ranking.js does likewise.

The table `search/tables/search.words` lists the *ignored* words, which are dropped, the *optional*
ones, which need not match, and the patterns that give variant spellings one form.
"""

import re
import unicodedata
from functools import cache, lru_cache

from lcigraph.model.table_text import TableRow, rows_in

_ACCENTS = re.compile("[\u0300-\u036f]")
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff"  # in Chinese and Japanese, each character is a word
# A sign between two digits is part of the word, as in 124-38-9 and PM2.5.
_WORD = re.compile(rf"[{_UNSPACED}]|(?:[^\W_{_UNSPACED}]+|(?<=[0-9])[^\w\s;](?=[0-9]))+")


@cache
def table_rows(keyword: str) -> list[TableRow]:
    """Return the rows of search.words that start with the keyword."""
    return [row for row in rows_in("search.words") if row.keyword == keyword]


def listed_words(keyword: str) -> list[str]:
    """Return the words in the rows of search.words with that keyword, in their order."""
    return [word for row in table_rows(keyword) for word in row["words"].split()]


IGNORED = frozenset(listed_words("ignored"))
OPTIONAL = frozenset(listed_words("optional"))
SPELLINGS = [(re.compile(row["pattern"]), row["replacement"]) for row in table_rows("spelling")]
_ANY_SPELLING = re.compile("|".join(pattern.pattern for pattern, _ in SPELLINGS))


def fold(text: str) -> str:
    """Remove what people do not type alike: case, accents, full-width forms and extra spaces."""
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return " ".join(text.lower().split())


def all_words(text: str) -> list[str]:
    """Return a text's words, each in one spelling. Two names are the same if these are."""
    return list(map(_respelt, _WORD.findall(fold(text))))


def words_of(text: str) -> list[str]:
    """Return a text's words without those that search ignores, such as "of"."""
    return [word for word in all_words(text) if word not in IGNORED]


@lru_cache(maxsize=2**17)
def _respelt(word: str) -> str:
    for pattern, replacement in SPELLINGS if _ANY_SPELLING.search(word) else ():
        word = pattern.sub(replacement, word)
    return word
