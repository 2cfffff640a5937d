"""Conversions and rules that the mappings of both EcoSpold versions to ISO/TS 14048 share.

A conversion gets the scope and one list of values for each source field of its `Rule`, and gives
the items for the ISO entry. See `lift.mapping.rules`.
"""

import re
from collections.abc import Iterable, Iterator

from lcigraph.lift.mapping.rules import Item, Rule, Scope, if_true
from lcigraph.match.units import base_unit_of
from lcigraph.model.spelling import read_cas
from lcigraph.model.values import Value

TECHNOSPHERE = "Technosphere", "Technosphere"
GROUP_NOTE = (
    "From the environment comes a Resource, and to it goes an Emission. Materials and fuels are "
    "Raw material, electricity and heat Energy, and services Ancillary. The reference product is "
    "the Product, a by-product a Co-product, and waste Residues. An input of no stated kind (5) is "
    "{}, Energy in a unit of energy, and Ancillary in one of transport. Else its group is void, "
    "since a mass can be a material, a fuel or waste to be disposed of."
)
CENTRE_NOTE = (
    "Mean. Of a log-normal it is the Median, and of a triangular the Mode, where the "
    "distribution has the same number. Where it has another, it is just the Amount."
)
SPECIFICATION_NOTE = "The term of 7.3 f) where one fits the compartment, else its own name."

# ISO's group for each of EcoSpold's numeric codes in inputGroup and outputGroup.
_INPUT_GROUPS = {"1": "Raw material", "2": "Energy", "3": "Ancillary", "4": "Resource"}
_OUTPUT_GROUPS = {"0": "Product", "2": "Co-product", "3": "Residues", "4": "Emission"}


def direction(scope: Scope, inputs: list[Value], outputs: list[Value]) -> Iterator[Item]:
    """Yield the direction (1.2.2), unless the exchange has both an input and an output group."""
    if not (inputs and outputs):
        yield "Inputs" if inputs else "Outputs"


def group(
    scope: Scope, inputs: list[Value], outputs: list[Value], units: list[Value], implied: str = ""
) -> list[Item]:
    """Return the ISO group (1.2.3) for an exchange's input or output group.

    Input group 5, "from technosphere", does not say what kind of input it is. It gets the `implied`
    group if the caller knows one, and else goes by its unit.
    """
    if bool(inputs) == bool(outputs):
        return []
    if outputs:
        return [_OUTPUT_GROUPS.get(outputs[0].text) or label(outputs[0])]
    if inputs[0].text != "5":
        return [_INPUT_GROUPS.get(inputs[0].text)]
    if implied:
        return [implied]
    base = base_unit_of(units[0].text) if units else ""
    if base == "MJ":
        return ["Energy"]
    return ["Ancillary"] if base.endswith("·km") else []


def cas_and_formula(scope: Scope, numbers: list[Value], *formulas: list[Value]) -> Iterator[Item]:
    """Yield a substance's CAS numbers and chemical formulas as one text (1.2.10.3)."""
    texts = [f"CAS {read_cas(number.text) or number.text}" for number in numbers]
    yield "; ".join(texts + [formula.text for values in formulas for formula in values])


def label(value: Value) -> str:
    """Return the label of a numeric code, or "" if its code list does not have it."""
    code = value.field.codes.find(value.text) if value.field and value.field.codes else None
    return code.label if code else ""


def in_words(scope: Scope, *sources: list[Value]) -> Iterator[Item]:
    """Yield each code as "field label: meaning", except one that means "Undefined"."""
    for value in (value for values in sources for value in values):
        if value.field and (meaning := label(value) or value.text) != "Undefined":
            yield f"{value.field.label}: {meaning}"


def validity_rule(source: str) -> Rule:
    """Return the rule that remarks when the data is not valid for its entire period (1.1.7.3)."""
    remark = if_true("", "The data is not valid for the entire period.")
    return Rule("1.1.7.3", source, remark, "Where it is false.")


copyright_claim = if_true("Copyright applies; no holder is named")


def access_rule(sources: str) -> Rule:
    """Return the rule that words the access code, and any organisation that it names (3.10)."""
    return Rule("3.10", sources, _access, 'Public, or "Restricted access" and to whom.')


def _access(scope: Scope, codes: list[Value], *organisation: list[Value]) -> Iterator[Item]:
    for code in codes:
        if code.text == "0":
            yield "Public"
            continue
        whom = ", ".join(value.text for values in organisation for value in values)
        meaning = label(code) or f"code {code.text}"
        yield f"Restricted access: {meaning}" + (f" ({whom})" if whom else "")


def is_placeholder(year_or_date: str) -> bool:
    """Return whether a year or a date stands for "unknown".

    openLCA writes the year 9999 where it knows none, and a time zone can make that 9998.
    """
    return year_or_date.startswith(("9998", "9999"))


def dates_without_time(scope: Scope, *sources: list[Value]) -> Iterator[Item]:
    """Yield dates without their time and zone, which ISO/TS 14048 lacks. Skip placeholders."""
    for value in (value for values in sources for value in values):
        if not is_placeholder(value.text):
            day = re.match(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?![0-9])", value.text)
            yield value._replace(text=day[0]) if day else value


def version_number(scope: Scope, *sources: list[Value]) -> Iterator[Item]:
    """Yield the four-part version as one integer, with three digits for each part (3.3)."""
    numbers = scope.record.version.split(".")
    if len(numbers) == 4 and all(re.fullmatch("[0-9]{1,3}", number) for number in numbers):
        yield str(int("".join(number.zfill(3) for number in numbers)))


def person_name(*candidates: str) -> str:
    """Return the first candidate that is a name.

    Some exporters put an e-mail address in the name's place, and it must not spread.
    """
    return next((name for name in candidates if name and "@" not in name), "")


def citation(authors: Iterable[str], year: str, *details: str) -> str:
    """Return a citation such as `Author A., Author B. (2020). Title. Publisher`."""
    year = "" if is_placeholder(year) else re.sub(r"(?<=^[0-9]{4})(Z|[-+]..:..)$", "", year)
    start = " ".join(filter(None, (", ".join(filter(None, authors)), year and f"({year})")))
    text = ""
    for piece in (start, *details):
        if not piece or piece.casefold() == "unknown":
            continue
        if text:
            text += " " if text.endswith(".") else ". "
        text += piece
    return text
