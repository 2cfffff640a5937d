"""Who may see a record, and whether it may be given to everybody.

A format's own licence type or access code decides where there is one, unless the text beside it
forbids spreading. Text on its own must be known to be open: in doubt, a record is held back.
"""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from lcigraph.model.descriptions import Texts
from lcigraph.model.rows import rows_in

_SHOWN = 60


@cache
def _wording(sort: str) -> re.Pattern[str]:
    return re.compile("|".join(r.first for r in rows_in("access.wording") if r.keyword == sort))


class Access(NamedTuple):
    """Each field is also a term of the core layer."""

    restrictions: Sequence[str] = ()  # what the format's own codes forbid, as a message says it
    is_open: bool = False  # one of those codes says that it is for everybody
    terms: Texts = ()  # what the data set says of access in words
    licence: str = ""  # an IRI


def restriction(access: Access) -> str:
    """Why a record is restricted, or an empty string if it is open."""
    if access.restrictions:
        return min(access.restrictions)
    texts = sorted(
        (text for text in access.terms if plain(text[0])), key=lambda t: (t[1] != "en", t)
    )
    for text, _ in texts:
        if _wording("closed").search(plain(text)):
            return f"access restrictions {quoted(text)}"
    if access.is_open or not texts:
        return ""
    # Texts in several languages say the same, so one language that we understand is enough.
    doubtful = [(text, language) for text, language in texts if not _is_open(text)]
    if {language for _, language in texts} - {language for _, language in doubtful}:
        return ""
    return f"access restrictions not known to be open: {quoted(doubtful[0][0])}"


def _is_open(text: str) -> bool:
    """The first sentence must say so: "None of this may be copied" is not "None"."""
    return bool(_wording("open").fullmatch(re.split(r"[;；。]|\. ", plain(text))[0].strip()))


def plain(text: str) -> str:
    return " ".join(text.casefold().split()).strip(" .-–\"'")


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= _SHOWN else f'"{text[: _SHOWN - 1]}…"'
