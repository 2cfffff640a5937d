"""Who may see a record, and whether it may be given to everybody.

A format's own licence type or access code decides where there is one, unless the text beside it
forbids spreading. Text on its own must be known to be open: in doubt, a record is held back.
"""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import NamedTuple

from lcigraph.model.descriptions import Texts
from lcigraph.model.table_text import rows_in

REMOVED = "[removed]"  # in place of personal data
_SHOWN = 60
_FIELD_SORTS = ("code", "exclusive", "terms", "secrecy", "licence", "availability")
_SENTENCE_END = re.compile(r"[;；。!\n]|\.\s")
_CLAUSE_END = re.compile(r",\s|\s[-–—]\s")


@cache
def _wording(sort: str) -> re.Pattern[str]:
    return re.compile("|".join(r.first for r in rows_in("access.wording") if r.keyword == sort))


class Access(NamedTuple):
    """Each field but the last is also a term of the core layer."""

    restrictions: Sequence[str] = ()  # what the format's own codes forbid, as a message says it
    is_open: bool = False  # one of those codes says that it is for everybody
    terms: Texts = ()  # what the data set says of access in words
    licence: str = ""  # an IRI
    parent: str = ""  # the id of a data set whose restriction passes to this one


def combined(accesses: Iterable[Access]) -> Access:
    """What the first says, with the restrictions and terms of all."""
    first, *others = [*accesses, Access()]
    return first._replace(
        restrictions=[text for one in (first, *others) for text in one.restrictions],
        terms=[text for one in (first, *others) for text in one.terms],
    )


@lru_cache(maxsize=4096)
def field_sort(name: str) -> str:
    """In which way a field of this name speaks of access, if it does. Spelling may be loose."""
    last = re.sub(r"\(.*?\)", "", name).strip(". ").rpartition(".")[2]
    letters = re.sub(r"[\W\d_]", "", last.casefold())
    if exact := [sort for sort in _FIELD_SORTS if _wording(sort).fullmatch(letters)]:
        return exact[0]
    names = {word: sort for sort in _FIELD_SORTS for word in _wording(sort).pattern.split("|")}
    close = get_close_matches(letters, [word for word in names if len(word) > 10], 1, 0.85)
    return names[close[0]] if close else ""


def read_field(sort: str, text: str, language: str = "") -> Access:
    """What a field of that sort says. "No" opens under Confidential, and closes under Public."""
    words = plain(text)
    denies = bool(_wording("denial").fullmatch(_first_sentence(words)))
    if sort == "secrecy" and not denies and not _is_open(words):
        return Access([f"access restrictions marked as confidential: {quoted(text)}"])
    if not words:
        return Access()
    if sort == "code":
        return Access([] if words in ("0", "public") else [f"access code {quoted(text)}"])
    if sort == "exclusive":
        return Access([] if denies else ["exclusive access for named entities"])
    if sort == "secrecy" or (sort, words) == ("availability", "true"):
        return Access()
    terms = [(text, language)]
    if sort == "availability" and denies:
        return Access([f"access restrictions: availability {quoted(text)}"], terms=terms)
    return Access(terms=terms)


def markings(text: str) -> Access:
    """Of a text about anything: "Confidential" marks it, and "confidential data were used" not."""
    clauses = (plain(_CLAUSE_END.split(sentence)[0]) for sentence in _SENTENCE_END.split(text))
    found = next(filter(_wording("marking").fullmatch, clauses), "")
    return Access([f"access restrictions in a remark: {quoted(found)}"] if found else [])


def restriction(access: Access) -> str:
    """Why a record is restricted, or an empty string if it is open."""
    if access.restrictions:
        return min(access.restrictions)
    stated = (text for text in access.terms if plain(text[0]))
    texts = sorted(stated, key=lambda text: (text[1] != "en", text))
    for text, _ in texts:
        if _wording("closed").search(plain(text)):
            return f"access restrictions {quoted(text)}"
    if access.is_open or not texts:
        return ""
    # Texts in several languages say the same, so one language that we understand is enough.
    doubtful = [(text, language) for text, language in texts if not _is_open(text)]
    unknown = {language for _, language in doubtful}
    is_wary = "" in unknown or any(_raises_doubt(text) for text, _ in doubtful)
    if not is_wary and {language for _, language in texts} - unknown:
        return ""
    return f"access restrictions not known to be open: {quoted(doubtful[0][0])}"


def _is_open(text: str) -> bool:
    """The first sentence must say so: "None of this may be copied" is not "None"."""
    is_said = _wording("open").fullmatch(_first_sentence(plain(text)))
    return bool(is_said) and not _raises_doubt(text)


def _raises_doubt(text: str) -> bool:
    return bool(_wording("doubt").search(_wording("harmless").sub("", plain(text))))


def _first_sentence(words: str) -> str:
    return _SENTENCE_END.split(words)[0].strip()


def plain(text: str) -> str:
    return " ".join(text.casefold().split()).strip(" .-–\"'")


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= _SHOWN else f'"{text[: _SHOWN - 1]}…"'
