"""Find uncertainty distributions whose parameters are impossible.

A format collects the parameters by their roles, such as "mean" or "minimum", with `parameters`, and
hands them to `check_distribution`. The roles and their limits are in `tables/distributions.roles`.

A record has *layers*: the source layer has the fields of its file, and the ISO layer the same data
as ISO/TS 14048. The *shapes* are the SHACL rules, which run beside these checks.
"""

import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lcigraph.model.ntriples import RECORD
from lcigraph.model.table_text import rows_in
from lcigraph.model.tree import Node
from lcigraph.model.values import Value
from lcigraph.validate.findings import FullFinding
from lcigraph.validate.places import Places

_IMPOSSIBLE = "plausibility/impossible-distribution"
_ROUNDING = 0.01
_ROWS = rows_in("distributions.roles")
_ROLES = {name: row.first for row in _ROWS for name in row["names"].split("; ") if name}
_LIMITS = {row.first: row for row in _ROWS if row["least"]}


class DistributionParameter(NamedTuple):
    """A parameter's number, with the node and the value at which a finding would point."""

    node: Node
    value: Value
    number: float


Parameters = dict[str, DistributionParameter]  # by role


def parameters(node: Node, **keys: str) -> Parameters:
    """Return the numbers that a node has, by role. Each keyword gives the field of one role."""
    return {
        role: DistributionParameter(node, value, value.number)
        for role, key in keys.items()
        for value in node.get(key)[:1]
        if value.number is not None
    }


def check_distribution(
    places: Places, given: Parameters, is_log_normal: bool, shapes_see_range: bool = True
) -> Iterator[FullFinding]:
    """Report the first fault of a distribution. The others mostly follow from it.

    `shapes_see_range` says that the shapes check its minimum and maximum already.
    """
    numbers = {role: parameter.number for role, parameter in given.items()}
    shown = {role: parameter.value.shown for role, parameter in given.items()}
    faults = [
        *_beyond_limits(numbers, shown),
        *_off_centre(numbers, shown, is_log_normal),
        *_out_of_range(numbers, shown, shapes_see_range),
    ]
    for role, message, rule in faults[:1]:
        node, value, _ = given[role]
        yield places.of_value(node, value).row(rule, value.text, message)


class _Fault(NamedTuple):
    role: str
    message: str
    rule: str = _IMPOSSIBLE


def _beyond_limits(numbers: dict[str, float], shown: dict[str, str]) -> Iterator[_Fault]:
    """Find parameters outside the limits of their role, such as a negative spread."""
    for role, number in numbers.items():
        if row := _LIMITS.get(role):
            least, most = float(row["least"].lstrip(">")), float(row["most"] or "inf")
            if not least <= number <= most or (number == least and row["least"][0] == ">"):
                yield _Fault(role, f"{shown[role]} is impossible: {row['reason']}.")


def _off_centre(
    numbers: dict[str, float], shown: dict[str, str], is_log_normal: bool
) -> Iterator[_Fault]:
    """Find central values that disagree with each other, or with the amount."""
    for role in ("centre", "median", "amount", "mean") if is_log_normal else ():
        if numbers.get(role) == 0:
            message = "A log-normal distribution cannot lie around 0. Choose another, or none."
            yield _Fault(role, message)
    # A log-normal around a negative amount is that of its size, mirrored.
    sizes = {role: abs(number) if is_log_normal else number for role, number in numbers.items()}
    if "centre" in sizes and not math.isclose(
        sizes["centre"], sizes.get("amount", sizes["centre"]), rel_tol=_ROUNDING
    ):
        what = "geometric mean" if is_log_normal else "mean"
        message = f"The distribution's {what} is {shown['centre']}, but the amount is "
        yield _Fault("centre", f"{message}{shown['amount']}. Correct one of them.")
    if is_log_normal and sizes.get("median", 0) > sizes.get("mean", math.inf) * (1 + _ROUNDING):
        message = f"A log-normal's median or geometric mean, {shown['median']}, cannot exceed "
        yield _Fault("median", f"{message}its mean, {shown['mean']}.")
    # Files give the logarithm to one or two decimals.
    mu, centre = numbers.get("mu"), sizes.get("centre")
    if mu is not None and centre and abs(mu - math.log(centre)) > 0.1:
        message = f"{shown['mu']} is not the logarithm of the geometric mean {shown['centre']}."
        yield _Fault("mu", f"{message} Correct one of them.")


def _out_of_range(
    numbers: dict[str, float], shown: dict[str, str], shapes_see_range: bool
) -> Iterator[_Fault]:
    """Find a minimum above the maximum, or an amount or a mode outside the two."""
    low, high = numbers.get("minimum", -math.inf), numbers.get("maximum", math.inf)
    if low > high:
        if not shapes_see_range:
            message = f"The minimum {shown['minimum']} is greater than the maximum "
            message += f"{shown['maximum']}. Are they swapped?"
            yield _Fault("minimum", message, "plausibility/minimum-above-maximum")
        return
    amount = numbers.get("amount", numbers.get("mean"))
    for role, what, rule in (
        ("amount", "amount", "plausibility/outside-range"),
        ("mode", "most likely value", _IMPOSSIBLE),
    ):
        number = numbers.get(role)
        if number is None or low <= number <= high or (shapes_see_range and number == amount):
            continue
        side, bound = ("below", "minimum") if number < low else ("above", "maximum")
        message = f"The {what} {shown[role]} is {side} its {bound} {shown[bound]}."
        yield _Fault(role, f"{message} Correct it or its range.", rule)


def iso_distributions(places: Places) -> Iterator[FullFinding]:
    """Check the distributions in the ISO layer, whose parameters are known by their names."""
    iso = places.record.iso
    for amount in iso.nodes("process/inputOrOutput/amount") if iso else ():
        name = re.sub(r"\W", "", amount.text("amountName").casefold())
        is_log_normal = name.startswith("lognormal")
        given: Parameters = {}
        for part in amount.nodes("parameter"):
            if role := _ROLES.get(part.text("parameterName").casefold()):
                role = ("factor" if is_log_normal else "spread") if role == "interval" else role
                given = parameters(part, **{role: "parameterValue"}) | given
        if "mode" in given and not given.keys() & {"mean", "median"}:
            given["mean"] = given["mode"]  # it is the amount, whose range the shapes check
        yield from check_distribution(places, given, is_log_normal)


def without_echoes(places: Places, findings: list[FullFinding]) -> Iterable[FullFinding]:
    """Drop the findings that only repeat another on the same exchange.

    An impossible parameter is left out of the ISO layer, which the shapes then report as a
    distribution without parameters. And an amount outside its range may be found twice.
    """
    faulty = {_holder(places, finding) for finding in findings if finding.rule == _IMPOSSIBLE}
    kept: dict[object, FullFinding] = {}
    for number, finding in enumerate(sorted(findings, key=lambda finding: finding.node)):
        if finding.rule == "plausibility/outside-range":
            kept.setdefault((_holder(places, finding), finding.message), finding)
        elif (
            not finding.rule.endswith("-without-parameters")
            or _holder(places, finding) not in faulty
        ):
            kept[number] = finding
    return kept.values()


def _holder(places: Places, finding: FullFinding) -> str:
    """Return the fragment of the exchange, factor or variable that a finding is in."""
    node = places.by_fragment.get(finding.node.removeprefix(places.record.iri))
    while node and (parent := places.parent(node)) and parent.field:
        if node.node_class.name == "InputOrOutput":
            break
        node = parent
    return (node.text("prov:wasDerivedFrom").removeprefix(RECORD) or node.fragment) if node else ""
