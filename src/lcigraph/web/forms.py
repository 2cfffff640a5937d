"""The library's queries as forms: their addresses, and their help and notes in a page's words."""

import re
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import urlencode

from lcigraph.querying.library import Query, library

FIELD_PREFIX = "with-"  # before a parameter's name, in the address of a form

# What only somebody at a terminal can follow.
_ADVICE_ON_AN_OPTION = re.compile(r" ?[^.\n]*--[a-z][^.\n]*\.")
_WHERE_TO_LOOK_IT_UP = re.compile(r", as `[^`]+` gives (?:it|them)")
_IN_BACKTICKS = re.compile(r"`(?:(?:lcigraph )?query )?([^`]+)`")
_PARAMETER_OPTION = re.compile(r"-p (\w+)=(\S+)")


class Phrase(NamedTuple):
    """A part of a sentence. It is a link if it has a `url`."""

    text: str
    url: str = ""


def form_url(query: Query, values: Mapping[str, str]) -> str:
    """The address that fills the query's form with those of the values that it takes, and runs it.

    It is relative to the query page.
    """
    fields = {
        FIELD_PREFIX + parameter.name: value
        for parameter in query.parameters
        if (value := values.get(parameter.name))
    }
    return f"?{urlencode({'start': query.name, **fields})}#run=1"


def in_page_words(text: str, query: Query, values: Mapping[str, str]) -> list[Phrase]:
    """A description or a note without the command line. Other queries that it names are links."""
    text = _WHERE_TO_LOOK_IT_UP.sub("", _ADVICE_ON_AN_OPTION.sub("", text))
    text = text.replace("name, id or IRI", "name or id")
    phrases = []
    for place, part in enumerate(_IN_BACKTICKS.split(text)):
        is_in_backticks = place % 2 == 1
        phrases.append(_link(part, query, values) if is_in_backticks else Phrase(part))
    return phrases


def _link(name: str, query: Query, values: Mapping[str, str]) -> Phrase:
    if other := library().get(name):
        return Phrase(f"“{other.title}”", form_url(other, values))
    if option := _PARAMETER_OPTION.fullmatch(name):
        parameter, value = option.groups()
        changed = {**values, parameter: value}
        return Phrase(f"Setting {parameter} to {value}", form_url(query, changed))
    return Phrase(name)
