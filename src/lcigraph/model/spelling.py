"""Reading numbers, dates and tags as people spell them, but only where there is one meaning.

Each reader returns the proper spelling, or None where the text has no meaning or two.
"""

import calendar
import math
import re
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache

_DOUBLE = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_DECIMAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)")
_INTEGER = re.compile(r"([-+]?[0-9]{1,18})([.,]0{1,2})?")
_COMMA_OR_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")
_GROUPED = re.compile(
    r"([-+]?[1-9][0-9]{0,2}([,.' \xa0\u202f])[0-9]{3}(?:\2[0-9]{3})*)(?:([.,])([0-9]+))?"
)
_ZONE = r"(?:Z|[-+](?:0[0-9]|1[0-3]):[0-5][0-9]|[-+]14:00)?"
_ISO_DAY = re.compile(rf"([0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}){_ZONE}")
_MOMENT = re.compile(
    rf"(.+?)(?:T|,? +)([0-9]{{1,2}}):([0-9]{{2}})(:[0-9]{{2}}(?:[.,][0-9]+)?)? ?({_ZONE})", re.I
)
_USUAL_MOMENT = re.compile(  # on a day that every month has
    r"[12][0-9]{3}-(0[1-9]|1[0-2])-(0[1-9]|1[0-9]|2[0-8])"
    rf"T([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?{_ZONE}"
)
_YEAR_FIRST = re.compile(r"([0-9]{4})(?:[-/.年]([0-9]{1,2})[-/.月]([0-9]{1,2})日?|([0-9]{4}))")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4})")
_MONTH_NAMES = ("%d %B %Y", "%d %b %Y", "%d-%b-%Y", "%B %d, %Y", "%b %d, %Y")
_PERIOD = re.compile(r"([0-9]{1,4})(?:-(0[1-9]|1[0-2]))?(?:Z|[-+]..:..)?")
_UUID = re.compile(r"(?:urn:uuid:)?\{?([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})\}?")
_LANGUAGE = re.compile(r"[a-z]{2,8}(-[a-z0-9]{2,8})*")
_CAS = re.compile(r"0*([1-9][0-9]{1,6}-[0-9]{2}-[0-9])")
# Not NFKC, which would make 102 of 10².
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | str.maketrans("−\u3000", "- ")


def narrowed(text: str) -> str:
    """Replace the minus sign, and the full-width characters of East Asian keyboards, with ASCII."""
    return text if text.isascii() else text.translate(_NARROW)


@lru_cache(maxsize=256)  # an amount is read in each layer
def read_double(text: str) -> str | None:
    """Read a finite number, which may have a decimal comma or separators of thousands."""
    if not _DOUBLE.fullmatch(text):
        text = _with_decimal_point(narrowed(text))
        if not _DOUBLE.fullmatch(text):
            return None
    return text if math.isfinite(float(text)) else None


def _with_decimal_point(text: str) -> str:
    if _COMMA_OR_THOUSANDS.fullmatch(text):
        return text
    grouped = _GROUPED.fullmatch(text)
    if grouped and grouped[2] != grouped[3]:
        whole = grouped[1].replace(grouped[2], "")
        return f"{whole}.{grouped[4]}" if grouped[3] else whole
    return text.replace(",", ".")


def read_decimal(text: str) -> str | None:
    """Read a number as an xsd:decimal, which has no exponent."""
    number = read_double(text)
    if number is None or _DECIMAL.fullmatch(number):
        return number
    exact = Decimal(repr(float(number)))
    return f"{exact:f}" if abs(exact.adjusted()) < 18 else None


def read_integer(text: str) -> str | None:
    """Read a whole number, which may be written like 12.0 or 12,00."""
    match = _INTEGER.fullmatch(text) or _INTEGER.fullmatch(narrowed(text))
    return match[1] if match else None


def read_boolean(text: str) -> str | None:
    """Read true, false, 1 or 0, in any letter case."""
    return text.lower() if text.lower() in ("true", "false", "1", "0") else None


def read_date(text: str) -> str | None:
    """Read a day as an xsd:date. 03/04/2020 has two meanings, and is refused."""
    text = narrowed(text)
    try:
        if match := _ISO_DAY.fullmatch(text):
            date.fromisoformat(match[1])
            return text
        if (moment := _MOMENT.fullmatch(text)) and not "".join(moment.groups("")[1:]).strip("0:."):
            text = moment[1]  # spreadsheets add midnight to a day
        day = _spelt_day(text)
    except ValueError:
        return None
    return day.isoformat() if day else None


def _spelt_day(text: str) -> date | None:
    if match := _YEAR_FIRST.fullmatch(text):
        return date(int(match[1]), int(match[2] or match[4][:2]), int(match[3] or match[4][2:]))
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = int(match[1]), int(match[3]), int(match[4])
        if first > 12 or first == second or (match[2] == "." and second <= 12):
            return date(year, second, first)  # with dots the day always comes first
        return date(year, first, second) if second > 12 else None
    for layout in _MONTH_NAMES:
        try:
            return datetime.strptime(text, layout).date()
        except ValueError:
            continue
    return None


def read_date_time(text: str) -> str | None:
    """Read a day and a time as an xsd:dateTime. A day alone gets midnight."""
    if _USUAL_MOMENT.fullmatch(text):
        return text
    match = _MOMENT.fullmatch(narrowed(text))
    day = read_date(match[1] if match else text)
    if day is None or not match:
        return day and f"{day[:10]}T00:00:00{day[10:]}"
    hour, minute, second = match[2].zfill(2), match[3], (match[4] or ":00").replace(",", ".")
    if len(day) > 10 or minute > "59" or second[1] > "5":
        return None
    if hour > "23" and f"{hour}{minute}{second}".rstrip("0:.") != "24":
        return None
    return f"{day}T{hour}:{minute}{second}{match[5].upper()}"


def read_interval(text: str) -> str | None:
    """Read two days with a slash between them, as CCYYMMDD/CCYYMMDD."""
    days = [read_date(day.strip()) for day in text.split("/")]
    if len(days) != 2 or not all(days):
        return None
    return "/".join(day[:10].replace("-", "") for day in days if day)


def day_of(period: str, is_last: bool) -> str:
    """Return the first or the last day of a year or a month. Other text stays as it is."""
    if not (match := _PERIOD.fullmatch(period)):
        return period
    month = int(match[2] or (12 if is_last else 1))
    day = calendar.monthrange(int(match[1]), month)[1] if is_last else 1
    return f"{match[1]:0>4}-{month:02}-{day:02}"


def read_uuid(text: str) -> str | None:
    """Read a UUID in lower case, without braces or `urn:uuid:`."""
    match = _UUID.fullmatch(text.lower())
    return match[1] if match else None


def read_language(tag: str) -> str | None:
    """Read a language tag in lower case, as stores keep it."""
    tag = tag.strip().lower().replace("_", "-")
    return tag if not tag or _LANGUAGE.fullmatch(tag) else None


def read_cas(text: str) -> str | None:
    """Read a CAS number without its leading zeros."""
    match = _CAS.fullmatch(text.strip())
    return match[1] if match else None


def shortest(number: float) -> str:
    """Return the shortest text that reads back as exactly this number."""
    return repr(number + 0.0).removesuffix(".0")


# For each base of a data type: its reader, and the XSD type of what that returns.
READERS: dict[str, tuple[Callable[[str], str | None], str]] = {
    "boolean": (read_boolean, "boolean"),
    "date": (read_date, "date"),
    "dateTime": (read_date_time, "dateTime"),
    "decimal": (read_decimal, "decimal"),
    "double": (read_double, "double"),
    "integer": (read_integer, "integer"),
    "interval": (read_interval, ""),
    "uuid": (read_uuid, ""),
}
