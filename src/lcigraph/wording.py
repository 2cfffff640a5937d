"""Words that messages, findings and pages share."""

from collections.abc import Iterable
from difflib import get_close_matches

from lcigraph.model.table_text import rows_in

# The singular and the plural for each kind of record: "process" has ("process", "processes").
KIND_NOUNS = {r.first.lower(): (r["one"], r["several"]) for r in rows_in("core.terms") if r["one"]}


def counted(number: int, noun: str, plural: str = "") -> str:
    """Return a number with its noun, as in "1 flow" or "1,200 flows"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def capitalised(text: str) -> str:
    """Return the text with its first letter in upper case, and the rest as it is."""
    return text[:1].upper() + text[1:]


def guess(text: str, choices: Iterable[str], cutoff: float = 0.6, form: str = "{}") -> str:
    """Return " Did you mean …?" with the choice closest to the text. Empty if none is close."""
    by_folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(text[:200].casefold(), by_folded, 1, cutoff)
    return f" Did you mean {form.format(by_folded[close[0]])}?" if close else ""
