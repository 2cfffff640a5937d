"""Links to the forms of the query page, and the library's help texts reworded for that page.

The queries of the library are described for the command line. On the query page each is a form, so
advice on options is dropped, and commands become links.
"""

import re
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import urlencode

from lcigraph.querying.library import Query, library

FIELD_PREFIX = "with-"  # before a parameter's name, in the address of a form

# Wording that makes sense only on the command line.
_ADVICE_ON_AN_OPTION = re.compile(r" ?[^.\n]*--[a-z][^.\n]*\.")
_WHERE_TO_LOOK_IT_UP = re.compile(r", as `[^`]+` gives (?:it|them)")
_IN_BACKTICKS = re.compile(r"`(?:(?:lcigraph )?query )?([^`]+)`")
_PARAMETER_OPTION = re.compile(r"-p (\w+)=(\S+)")


class Phrase(NamedTuple):
    """A part of a sentence. It is a link if it has a `url`."""

    text: str
    url: str = ""


def form_url(query: Query, values: Mapping[str, str]) -> str:
    """Return the URL that fills a query's form with these values and runs it.

    It is relative to the query page. Values that the query does not take are left out.
    """
    fields = {
        FIELD_PREFIX + parameter.name: value
        for parameter in query.parameters
        if (value := values.get(parameter.name))
    }
    return f"?{urlencode({'start': query.name, **fields})}#run=1"


def in_page_words(text: str, query: Query, values: Mapping[str, str]) -> list[Phrase]:
    """Reword a query's description or note for the page. Queries that it names become links."""
    text = _WHERE_TO_LOOK_IT_UP.sub("", _ADVICE_ON_AN_OPTION.sub("", text))
    text = text.replace("name, id or IRI", "name or id")
    phrases = []
    for position, part in enumerate(_IN_BACKTICKS.split(text)):
        is_in_backticks = position % 2 == 1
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
