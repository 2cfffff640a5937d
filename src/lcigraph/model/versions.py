"""Comparing the versions of data sets, in the same way for every format."""

import re
from functools import lru_cache

_NUMBER = re.compile("[0-9]{1,99}")

_THREE_NUMBERS = re.compile(r"(\d{1,9})(?:\.(\d{1,2})(?:\.(\d{1,3}))?)?")


def as_one_number(version: str) -> str:
    """Turn a version such as 01.02.003 into 102003. Empty for a version of another form."""
    if not (match := _THREE_NUMBERS.fullmatch(version)):
        return ""
    major, minor, revision = (int(number or 0) for number in match.groups())
    return str(major * 100_000 + minor * 1000 + revision)


@lru_cache(maxsize=1024)
def version_key(version: str) -> str:
    """Return a text that sorts as the versions do, in Python, SQL and SPARQL alike.

    Each number stands behind its count of digits, so 3.9 is 013.019 and 3.10 is 013.0210. Zeros at
    either end do not count: 01.10 is 1.10.000. Letters, as in 2.0b, only break ties.
    """
    numbers = [number.lstrip("0") for number in _NUMBER.findall(version)]
    while numbers and not numbers[-1]:
        numbers.pop()
    key = ".".join(f"{len(number):02}{number}" for number in numbers) or "00"
    letters = "".join(filter(str.isalpha, version.casefold().removeprefix("v")))
    return "-".join(filter(None, (key, letters))) if version else ""
