"""Check one value against its field's data type, and find its safe or unsafe repair.

A *safe* repair only respells a value, or removes an empty one. An *unsafe* one cuts, rounds,
guesses or takes it out. A *term* is a value from a list of codes. No text up to a field's
`free_length` can be invalid, and a field named "." is an element's own text.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import product

from lcigraph.model.fields import Field
from lcigraph.model.spelling import READERS, narrowed
from lcigraph.repair.actions import Action
from lcigraph.repair.names import is_misspelling

_XML_SPACE = " \t\r\n"
_WIDEST_NUMBER = 7


def is_allowed(field: Field, text: str) -> bool:
    """Whether the schema takes a text that is properly spelt."""
    assert field.datatype
    base, limits = field.datatype.base, field.datatype.limits
    if field.terms:
        return not field.terms.is_closed or field.value(text).is_code
    if "length" in limits and len(text) > int(limits["length"]):
        return False
    if base in READERS and not READERS[base][0](text):
        return False
    if "pattern" in limits and not re.fullmatch(limits["pattern"], text):
        return False
    if limits.keys().isdisjoint(("min", "max", "digits")):
        return True
    number = Decimal(text)
    whole, _, decimals = f"{abs(number):f}".partition(".")
    whole, decimals = whole.lstrip("0"), decimals.rstrip("0")
    return (
        Decimal(limits.get("min", number)) <= number <= Decimal(limits.get("max", number))
        and len(whole + decimals) <= float(limits.get("digits", "inf"))
        and len(decimals) <= float(limits.get("decimals", "inf"))
    )


@lru_cache(maxsize=16384)
def safe_repair(field: Field, raw: str) -> tuple[Action, str | None] | None:
    """Return the safe repair of a value, or None if there is none to make.

    A repair is its action and the new text, which is None where the value is to be removed.
    """
    text = raw.strip()
    if len(raw) <= field.free_length:
        return None
    if not text:
        return None if field.required or field.name == "." else (Action.REMOVE_EMPTY, None)
    proper = field.value(text).text
    if not is_allowed(field, proper):
        if padded := with_zeros(field, proper):
            return Action.PAD, padded
        allowed = (other for other in _spellings(field, proper) if is_allowed(field, other))
        proper = next(allowed, proper)
    if proper == raw or (proper == raw.strip(_XML_SPACE) and not field.refuses_spaces(raw)):
        return None
    return Action.RESPELL, proper


def _spellings(field: Field, text: str) -> Iterator[str]:
    """Yield other spellings that mean the same."""
    if field.value(text).is_number:
        yield from (rounded for rounded in _roundings(text) if Decimal(rounded) == Decimal(text))
    elif field.is_plain:
        yield from (narrowed(text), text.upper(), text.lower())


def _roundings(number: str) -> Iterator[str]:
    """Yield roundings of a number, the closest first. A small share never becomes zero."""
    rounded = (f"{float(number):.{decimals}f}" for decimals in (3, 2, 1, 0))
    return (text for text in rounded if float(text) or not float(number))


def is_tolerated(field: Field, text: str) -> bool:
    """Whether a value is clear but not in the schema's form, such as an unpadded CAS number."""
    assert field.datatype
    pattern = field.datatype.limits.get("tolerated")
    return bool(pattern and re.fullmatch(pattern, text)) and not is_allowed(field, text)


@lru_cache(maxsize=16384)
def with_zeros(field: Field, text: str) -> str:
    """Pad a version or a CAS number to the schema's form. Empty if it has no such form."""
    assert field.datatype
    limits = field.datatype.limits
    if not is_tolerated(field, text):
        return ""
    pieces = re.split("([0-9]+)", f"{text}.0.0" if text.isdigit() else text)
    pieces[1::2] = (number.lstrip("0") or "0" for number in pieces[1::2])
    widths = _widths(limits["pattern"], re.sub("[0-9]", "1", "".join(pieces)))
    if not widths:
        return ""
    pieces[1::2] = map(str.zfill, pieces[1::2], widths)
    return "".join(pieces)


@lru_cache(maxsize=256)
def _widths(pattern: str, outline: str) -> tuple[int, ...]:
    """Return how wide each number in a text must be made to fit a pattern."""
    pieces = re.split("([0-9]+)", outline)
    numbers = pieces[1::2]
    for widths in product(range(1, _WIDEST_NUMBER + 1), repeat=len(numbers)):
        pieces[1::2] = map(str.zfill, numbers, widths)
        if re.fullmatch(pattern, "".join(pieces)):
            return widths
    return ()


def unsafe_repair(field: Field, text: str) -> tuple[Action, str | None] | None:
    """Return the unsafe repair of a properly spelt text, in the form that `safe_repair` gives.

    A required field keeps a value.
    """
    assert field.datatype
    limits = field.datatype.limits
    if not text or is_allowed(field, text) or is_tolerated(field, text):
        return None
    must_stay = field.required or field.name == "."
    if field.is_plain and "pattern" not in limits:
        # The text is too long. Prose is cut, and so is a value that must stay.
        if must_stay or field.is_multilingual or " " in text or not text.isascii():
            return Action.CUT, text[: int(limits["length"]) - 1].rstrip() + "…"
        # One ASCII word, such as a URL or a chemical formula, would be wrong if it were cut.
        return Action.TAKE_OUT_LONG, None
    # Lengths may differ by one only: two more letters could be an "un" that reverses the meaning.
    terms = (code.value for code in (field.terms.codes if field.terms else ()))
    near = [term for term in terms if abs(len(term) - len(text)) < 2 and is_misspelling(text, term)]
    if len(near) == 1:
        return Action.CORRECT_TERM, near[0]
    if field.value(text).is_number and limits.keys() & {"digits", "pattern"}:
        for rounded in _roundings(text):
            if is_allowed(field, rounded):
                return Action.ROUND, rounded
    return None if must_stay else (Action.TAKE_OUT_TERM if field.terms else Action.TAKE_OUT, None)


def is_usable(field: Field, raw: str) -> bool:
    """Whether the schema takes a value, once it is properly spelt."""
    _, text = safe_repair(field, raw) or (None, raw.strip())
    return bool(text and is_allowed(field, text))
