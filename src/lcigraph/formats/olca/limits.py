"""Cut texts to the lengths that openLCA can store, since a longer one fails its import.

The figures are the sizes of the columns in its database (current_schema_derby.sql in olca-modules).
"""

from typing import Any

LONGEST_URL = 255
_LONGEST_TEXT = 65_535
_LONGEST = {"name": 2048, "category": 2048, "synonyms": 32_672}
_LONGEST |= dict.fromkeys(("cas", "code", "formula", "refUnit"), 255)


def length_of(text: str) -> int:
    """Return the length as Java counts it, in units of UTF-16."""
    return len(text.encode("utf-16-le", "replace")) // 2


def within_limits(value: Any, too_long: dict[str, str], key: str = "") -> Any:
    """Return a copy of JSON data whose texts are cut to fit.

    Each text that is cut is added to `too_long`, with the key that it stood under.
    """
    if isinstance(value, dict):
        return {inner: within_limits(member, too_long, inner) for inner, member in value.items()}
    if isinstance(value, list):
        return [within_limits(member, too_long, key) for member in value]
    longest = _LONGEST.get(key, _LONGEST_TEXT)
    if not isinstance(value, str) or 2 * len(value) <= longest or length_of(value) <= longest:
        return value
    too_long.setdefault(value, key)
    start = value.encode("utf-16-le", "replace")[: 2 * (longest - 1)]
    return start.decode("utf-16-le", "ignore") + "…"
