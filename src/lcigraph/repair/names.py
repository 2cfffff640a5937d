"""Tell a misspelt element or attribute name from an unknown one."""

import re
from difflib import SequenceMatcher
from functools import cache, lru_cache

from lcigraph.model.fields import Content, Field, walk
from lcigraph.model.vocabulary import vocabulary

_DIGITS = re.compile("[0-9]")
_LIKENESS = 0.88  # minimumAmount and maximumAmount have 0.85


@lru_cache(maxsize=1024)
def candidates(name: str, content: Content) -> list[Field]:
    """Return the fields that a name could be a misspelling of. An attribute's starts with @."""
    fields = (content.attributes if name.startswith("@") else content.elements).values()
    return [field for field in fields if field.name.casefold() == name.casefold()] or [
        field
        for field in fields
        if is_misspelling(name, field.name)
        # A name that the format has elsewhere is in the wrong place, and not misspelt.
        and name not in _names_in(field.vocabulary)
    ]


def is_whole_entry(field: Field) -> bool:
    """Whether the field groups other fields, or is an entry of a list, such as an exchange.

    A misspelt one is left for a person. Moving it to an extension would make the file valid, and so
    hide that data is missing.
    """
    return bool(field.section or (field.part and field.repeatable))


def is_misspelling(name: str, right: str) -> bool:
    """Whether a name is so like the right one that it is taken for a misspelling of it."""
    # A standardDeviation is no standardDeviation95.
    if _DIGITS.findall(name) != _DIGITS.findall(right):
        return False
    name, right = name.casefold(), right.casefold()
    differences = [(a, b) for a, b in zip(name, right, strict=False) if a != b]
    is_swap = (
        len(name) == len(right) and len(differences) == 2 and differences[0] == differences[1][::-1]
    )
    return is_swap or SequenceMatcher(None, name, right).ratio() >= _LIKENESS


@cache
def _names_in(table: str) -> set[str]:
    terms = vocabulary(table)
    sections = (
        field for node_class in terms.classes.values() for field in walk(node_class.content)
    )
    return {field.name for field in (*terms.fields, *sections)}
