"""Format numbers for people to read, in reports and on pages."""

from functools import lru_cache

from lcigraph.model.spelling import read_double, shortest

LONGEST_AMOUNT = 11  # characters that fit a column


@lru_cache(maxsize=1024)
def amount(text: str, digits: int = 6) -> str:
    """Return a number exactly, or rounded if it would not fit a column. Other text is kept."""
    number, short = read_double(text), exact(text)
    return rounded(float(number), digits) if number and len(short) > LONGEST_AMOUNT else short


def exact(text: str) -> str:
    """Return a number in its shortest form, however its file spells it."""
    number = read_double(text)
    return text if number is None else shortest(float(number))


def rounded(number: float, digits: int = 4) -> str:
    """Return a number with at most that many significant digits."""
    text = f"{number + 0.0:.{digits}g}"
    return shortest(float(text)) if 1 <= abs(number) < 1e7 else text
