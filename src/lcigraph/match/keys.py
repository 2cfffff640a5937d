"""Spell the keys by which an exchange finds a factor. Stored graphs hold them, so keep their form.

A match key is a name or a substance in a compartment, after two digits that rank it: the narrowest
compartment first, and within one the flow's own name, then its substance, then a second reading.
A second reading is another substance that the flow may mean, such as the one that its name tells.

A near key is a substance, its qualifier and a medium, as in `74-82-8|fossil|air`. It finds factors
that do not apply to a flow, but may have been meant for it.
"""

from collections.abc import Iterable

OF_NAME, OF_SUBSTANCE, OF_SECOND_READING = range(3)
_UNKNOWN = "?"


def match_key(reading: int, name: str, compartment: str) -> str:
    """Return the match key of a name or a substance in a compartment.

    `reading` says what `name` is: `OF_NAME`, `OF_SUBSTANCE` or `OF_SECOND_READING`.

    Fossil methane in urban air, by its substance, is "61 74-82-8~fossil air/urban".
    """
    return f"{7 - compartment.count('/')}{reading} {name} {compartment}"


def rank_of(key: str) -> str:
    """Return a text by which the better match key sorts first."""
    return key[:2]


def is_of_name(key: str) -> bool:
    """Whether a match key holds a flow's own name, and not its substance."""
    return key[1] == str(OF_NAME)


def near_key(substance: str, qualifier: str, medium: str) -> str:
    """Return the key that a flow shares with those that may be the same, or may include it."""
    return f"{substance}|{qualifier}|{medium}"


def in_any_medium(key: str) -> str:
    """Return a near key without its medium, as a factor with an unknown compartment has it."""
    return key.rpartition("|")[0] + "|"


def unknown_in(medium: str) -> str:
    """Return the near key of a factor whose substance is unknown. The medium may be empty."""
    return near_key(_UNKNOWN, "", medium)


def of_unknown_substance(keys: Iterable[str]) -> list[str]:
    """Return the near keys of unidentified factors that may be for a flow with these keys."""
    return [unknown_in(""), *(unknown_in(key.rpartition("|")[2]) for key in keys)]
