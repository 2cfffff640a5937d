"""The conversions to ISO/TS 14048 that both versions' mappings use."""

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

_INPUTS = {"1": "Raw material", "2": "Energy", "3": "Ancillary", "4": "Resource"}
_OUTPUTS = {"0": "Product", "2": "Co-product", "3": "Residues", "4": "Emission"}


def direction(scope: Scope, inputs: list[Value], outputs: list[Value]) -> Iterator[Item]:
    if not (inputs and outputs):
        yield "Inputs" if inputs else "Outputs"


def group(
    scope: Scope, inputs: list[Value], outputs: list[Value], units: list[Value], told: str = ""
) -> list[Item]:
    """`told` is the group that the exchange's class implies, for an input of no stated kind."""
    if bool(inputs) == bool(outputs):
        return []
    if outputs:
        return [_OUTPUTS.get(outputs[0].text) or label(outputs[0])]
    if inputs[0].text != "5":
        return [_INPUTS.get(inputs[0].text)]
    if told:
        return [told]
    base = base_unit_of(units[0].text) if units else ""
    return ["Energy"] if base == "MJ" else ["Ancillary"] if base.endswith("·km") else []


def identification(scope: Scope, numbers: list[Value], *formulas: list[Value]) -> Iterator[Item]:
    texts = [f"CAS {read_cas(number.text) or number.text}" for number in numbers]
    yield "; ".join(texts + [formula.text for found in formulas for formula in found])


def label(value: Value) -> str:
    """What a numeric code means; empty if its list does not have it."""
    code = value.field.codes.find(value.text) if value.field and value.field.codes else None
    return code.label if code else ""


def in_words(scope: Scope, *found: list[Value]) -> Iterator[Item]:
    """Codes as text, each after its field's label. One that says "undefined" is void."""
    for value in (value for values in found for value in values):
        if value.field and (meaning := label(value) or value.text) != "Undefined":
            yield f"{value.field.label}: {meaning}"


def validity_rule(source: str) -> Rule:
    remark = if_true("", "The data is not valid for the entire period.")
    return Rule("1.1.7.3", source, remark, "Where it is false.")


copyright_claim = if_true("Copyright applies; no holder is named")


def access_rule(sources: str) -> Rule:
    return Rule("3.10", sources, _access, 'Public, or "Restricted access" and to whom.')


def _access(scope: Scope, codes: list[Value], *organisation: list[Value]) -> Iterator[Item]:
    for code in codes:
        if code.text == "0":
            yield "Public"
            continue
        whom = ", ".join(value.text for values in organisation for value in values)
        meaning = label(code) or f"code {code.text}"
        yield f"Restricted access: {meaning}" + (f" ({whom})" if whom else "")


def is_placeholder(year_first: str) -> bool:
    """openLCA writes the year 9999 where it knows none, and a time zone can make that 9998."""
    return year_first.startswith(("9998", "9999"))


def first_day(scope: Scope, *found: list[Value]) -> Iterator[Item]:
    """Days without their time and zone, for which the standard's format has no room."""
    for value in (value for values in found for value in values):
        if not is_placeholder(value.text):
            day = re.match(r"[0-9]{4}-[0-9]{2}-[0-9]{2}(?![0-9])", value.text)
            yield value._replace(text=day[0]) if day else value


def version_number(scope: Scope, *found: list[Value]) -> Iterator[Item]:
    numbers = scope.record.version.split(".")
    if len(numbers) == 4 and all(re.fullmatch("[0-9]{1,3}", number) for number in numbers):
        yield str(int("".join(number.zfill(3) for number in numbers)))


def person_name(*candidates: str) -> str:
    """Some exporters put the e-mail address in the name's place, and it must not spread."""
    return next((name for name in candidates if name and "@" not in name), "")


def citation(authors: Iterable[str], year: str, *details: str) -> str:
    """As in `Author A., Author B. (2020). Title. Publisher`."""
    year = "" if is_placeholder(year) else re.sub(r"(?<=^[0-9]{4})(Z|[-+]..:..)$", "", year)
    start = " ".join(filter(None, (", ".join(filter(None, authors)), year and f"({year})")))
    text = ""
    for piece in (start, *details):
        if piece and piece.casefold() != "unknown":
            text += (" " if text.endswith(".") else ". " * bool(text)) + piece
    return text
