"""The texts by which an exchange finds a factor. Stored graphs hold them, so they must not change.

A match key is a name or a substance in a compartment, after two digits that rank it: the narrowest
compartment first, and within one the flow's own name, then its substance, then a second reading.
A near key is a substance, its kind and a medium, as in `74-82-8|fossil|air`.
"""

from collections.abc import Iterable

OF_NAME, OF_SUBSTANCE, OF_SECOND_READING = range(3)
_UNKNOWN = "?"


def match_key(reading: int, name: str, compartment: str) -> str:
    """`reading` says what `name` is: `OF_NAME`, `OF_SUBSTANCE` or `OF_SECOND_READING`."""
    return f"{7 - compartment.count('/')}{reading} {name} {compartment}"


def rank_of(key: str) -> str:
    """A text that sorts the better match key first."""
    return key[:2]


def is_of_name(key: str) -> bool:
    """Whether a match key holds a flow's own name, and not its substance."""
    return key[1] == str(OF_NAME)


def near_key(substance: str, qualifier: str, medium: str) -> str:
    """The key that a flow shares with those that may be the same, or may hold it."""
    return f"{substance}|{qualifier}|{medium}"


def in_any_medium(key: str) -> str:
    """The near key of a factor for the same substance whose compartment is not known."""
    return key.rpartition("|")[0] + "|"


def unknown_in(medium: str) -> str:
    """The near key of a factor that may be for any substance. Its medium may be empty."""
    return near_key(_UNKNOWN, "", medium)


def of_unknown_substance(keys: Iterable[str]) -> list[str]:
    """The near keys of unidentified factors that may be for a flow with these near keys."""
    return [unknown_in(""), *(unknown_in(key.rpartition("|")[2]) for key in keys)]
