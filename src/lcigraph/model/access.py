"""Deciding whether a record is restricted or may be published, from its licence and access fields.

A format's own licence type or access code decides where there is one, unless the text beside it
forbids spreading. Text on its own must be known to be open: in doubt, a record is held back.

Fields are known by their names, which `tables/access.wording` lists under six *sorts*: "code"
(accessRestrictedTo), "exclusive" (who alone has access), "terms" (conditions in words), "secrecy"
(Confidential: yes), "licence", and "availability" (Public: no). That table also has the phrases
that count as "open", "closed", "doubt", "harmless", "denial" and "marking".
"""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import NamedTuple

from lcigraph.model.descriptions import Texts
from lcigraph.model.table_text import rows_in

REMOVED = "[removed]"  # the text that replaces personal data
_LONGEST_QUOTE = 60
_FIELD_SORTS = ("code", "exclusive", "terms", "secrecy", "licence", "availability")
_SENTENCE_END = re.compile(r"[;；。!\n]|\.\s")
_CLAUSE_END = re.compile(r",\s|\s[-–—]\s")


@cache
def _wording(sort: str) -> re.Pattern[str]:
    """Return one pattern for all the rows of `access.wording` that have this keyword."""
    return re.compile("|".join(r.first for r in rows_in("access.wording") if r.keyword == sort))


class Access(NamedTuple):
    """What a data set says about who may use it.

    Each field but the last is also stated in the record's RDF, by an `lci:` property.
    """

    restrictions: Sequence[str] = ()  # reasons to hold it back, worded for a message
    is_open: bool = False  # a licence type or access code says that anybody may use it
    terms: Texts = ()  # what the data set says of access in words
    licence: str = ""  # an IRI
    parent: str = ""  # the id of a data set whose restriction passes to this one


def combined(accesses: Iterable[Access]) -> Access:
    """Return the first access, with the restrictions and terms of all of them."""
    first, *others = [*accesses, Access()]
    return first._replace(
        restrictions=[text for access in (first, *others) for text in access.restrictions],
        terms=[text for access in (first, *others) for text in access.terms],
    )


@lru_cache(maxsize=4096)
def field_sort(name: str) -> str:
    """Return which sort of access field has this name, such as "licence", or an empty string.

    The name may be spelt loosely.
    """
    last = re.sub(r"\(.*?\)", "", name).strip(". ").rpartition(".")[2]
    letters = re.sub(r"[\W\d_]", "", last.casefold())
    if exact := [sort for sort in _FIELD_SORTS if _wording(sort).fullmatch(letters)]:
        return exact[0]
    names = {word: sort for sort in _FIELD_SORTS for word in _wording(sort).pattern.split("|")}
    close = get_close_matches(letters, [word for word in names if len(word) > 10], 1, 0.85)
    return names[close[0]] if close else ""


def read_field(sort: str, text: str, language: str = "") -> Access:
    """Interpret the text of an access field, whose sort is one that `field_sort` returns.

    "No" means open in a field named Confidential, and restricted in one named Public.
    """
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


@lru_cache(maxsize=256)
def markings(text: str) -> Access:
    """Return the restriction that a free text, such as a remark, is marked with, if any.

    The sentence "Confidential" is a marking, and "confidential data were used" is not.
    """
    clauses = (plain(_CLAUSE_END.split(sentence)[0]) for sentence in _SENTENCE_END.split(text))
    marking = next(filter(_wording("marking").fullmatch, clauses), "")
    return Access([f"access restrictions in a remark: {quoted(marking)}"] if marking else [])


def restriction(access: Access) -> str:
    """Return why a record is restricted, or an empty string if it is open.

    A stated restriction comes first, then a text with a "closed" phrase, then an open code. Without
    any of these, a record is open if it has no access text, or one that is known to be open.
    """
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
    """Whether the first sentence grants open access: "None of this may be copied" is not "None"."""
    says_open = _wording("open").fullmatch(_first_sentence(plain(text)))
    return bool(says_open) and not _raises_doubt(text)


def _raises_doubt(text: str) -> bool:
    return bool(_wording("doubt").search(_wording("harmless").sub("", plain(text))))


def _first_sentence(words: str) -> str:
    return _SENTENCE_END.split(words)[0].strip()


def plain(text: str) -> str:
    """Return the text in lower case, single-spaced, with no dots, dashes or quotes around it."""
    return " ".join(text.casefold().split()).strip(" .-–\"'")


def quoted(text: str) -> str:
    """Return the text in quotation marks for a message, on one line and shortened if long."""
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= _LONGEST_QUOTE else f'"{text[: _LONGEST_QUOTE - 1]}…"'
