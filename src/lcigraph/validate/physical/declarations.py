"""Check the results of an EPD that must add up: totals of indicators, and the product stage.

An EPD (environmental product declaration) gives each indicator by life cycle *module*. The product
stage A1-A3 must be the sum of A1, A2 and A3, and a total such as GWP-total the sum of its parts.
"""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from lcigraph.model.tree import Node
from lcigraph.validate.findings import FullFinding, quoted
from lcigraph.validate.places import STEP, Places

# By EN 15804.
_TOTALS = {
    "GWP-total (+A2)": ("GWP-fossil (+A2)", "GWP-biogenic (+A2)", "GWP-luluc (+A2)"),
    "PERT": ("PERE", "PERM"),
    "PENRT": ("PENRE", "PENRM"),
}
_PRODUCT_STAGE, _ITS_MODULES = "A1-A3", ("A1", "A2", "A3")
_MANY = 3  # an indicator that is wrong this often is reported once
_TOLERANCE = 0.01  # of the largest term, beside what rounding explains


class _Amount(NamedTuple):
    """One result of an EPD: that of an indicator in a module, under a scenario."""

    indicator: str
    module: str
    scenario: str
    node: Node

    @property
    def text(self) -> str:
        return self.node.text("resultValue")

    @property
    def number(self) -> float:
        return self.node.number("resultValue") or 0

    @property
    def rounding(self) -> float:
        """Half a unit of its last digit. A number is taken to have two digits at least."""
        if not self.number:
            return 0
        written = Decimal(self.text)
        return 10.0 ** min(int(written.as_tuple().exponent), written.adjusted() - 1) / 2


_Table: TypeAlias = dict[tuple[str, str, str], list[_Amount]]  # by indicator, module and scenario


class _WrongSum(NamedTuple):
    """A total that differs from the sum of its parts."""

    rule: str
    total: _Amount
    parts: list[_Amount]

    @property
    def terms(self) -> set[_Amount]:
        return {self.total, *self.parts}


class _Slip(NamedTuple):
    """The number that is blamed for one or two wrong sums."""

    rule: str
    culprit: _Amount
    message: str


def wrong_sums(places: Places) -> Iterator[FullFinding]:
    """Report the results of an EPD that do not add up.

    An indicator that is wrong in many modules, as when rows are swapped, is reported once.
    """
    by_indicator = defaultdict(list)
    for slip in _slips(_table(places.record.core)):
        by_indicator[slip.rule, slip.culprit.indicator].append(slip)
    for slips in by_indicator.values():
        if len(slips) >= _MANY:
            more = f" It is wrong in {len(slips) - 1} more modules too."
            slips = [slips[0]._replace(message=slips[0].message + more)]
        for rule, culprit, message in slips:
            place = places.of_value(culprit.node, culprit.node.get("resultValue")[0])
            place = place._replace(field=f"result{STEP}{_label(culprit)} {culprit.module}")
            yield place.row(f"physical/{rule}", culprit.text, f"{message} Correct the numbers.")


def _slips(table: _Table) -> Iterator[_Slip]:
    """Yield the number to blame for each wrong sum.

    One wrong number upsets a sum across modules and one across indicators, which cross at it.
    """
    wrong = [*_wrong_totals(table), *_wrong_stages(table)]
    while wrong:
        first = wrong.pop(0)
        crossing = (other for other in wrong if other.rule != first.rule)
        other = next((other for other in crossing if first.terms & other.terms), None)
        culprit, message = first.total, _describe(first)
        if other:
            wrong.remove(other)
            culprit = min(first.terms & other.terms, key=lambda term: term[:3])
            message += f" {_describe(other)} Both sums have {_label(culprit)} in {culprit.module}."
        yield _Slip(first.rule, culprit, message)


def _table(core: Node) -> _Table:
    table: _Table = defaultdict(list)
    for result in core.nodes("result"):
        indicator = result.text("standardIndicator") or quoted(result.text("indicator"))
        for node in result.nodes("byModule"):
            if node.number("resultValue") is not None and not node.is_true("isSum"):
                amount = _Amount(indicator, node.text("module"), node.text("scenario"), node)
                table[amount[:3]].append(amount)
    return dict(table)


def _only_amount(table: _Table, indicator: str, module: str, scenario: str) -> _Amount | None:
    """Return the amount under that scenario, or else under none. None unless there is just one."""
    amounts = table.get((indicator, module, scenario)) or table.get((indicator, module, ""), [])
    return amounts[0] if len(amounts) == 1 else None


def _wrong_totals(table: _Table) -> Iterator[_WrongSum]:
    for indicator, module, scenario in table:
        names = (indicator, *_TOTALS.get(indicator, ()))
        terms = [_only_amount(table, name, module, scenario) for name in names]
        yield from _if_wrong("epd-total", terms)


def _wrong_stages(table: _Table) -> Iterator[_WrongSum]:
    for indicator, module, scenario in table:
        if module == _PRODUCT_STAGE:
            terms = [
                _only_amount(table, indicator, name, scenario) for name in (module, *_ITS_MODULES)
            ]
            yield from _if_wrong("epd-modules", terms)


def _if_wrong(rule: str, terms: list[_Amount | None]) -> Iterator[_WrongSum]:
    """Yield the sum if it is off by more than rounding explains.

    The total comes first. Parts that are all 0 stand for "not declared" in many files.
    """
    declared = list(filter(None, terms))
    if len(declared) < len(terms) or not any(part.number for part in declared[1:]):
        return
    total, *parts = declared
    largest = max(abs(term.number) for term in declared)
    slack = sum(term.rounding for term in declared) + _TOLERANCE * largest
    if abs(total.number - sum(part.number for part in parts)) > slack:
        yield _WrongSum(rule, total, parts)


def _label(amount: _Amount) -> str:
    return amount.indicator.removesuffix(" (+A2)").removesuffix(" (+A1)")


def _describe(wrong: _WrongSum) -> str:
    total, parts = wrong.total, wrong.parts
    names = [part.module if wrong.rule == "epd-modules" else _label(part) for part in parts]
    scenario = f" ({total.scenario})" if total.scenario else ""
    numbers = " + ".join(f"{part.number:.6g}" for part in parts).replace("+ -", "- ")
    return (
        f"{_label(total)} in {total.module}{scenario} is {total.number:.6g}, but "
        f"{' + '.join(names)} = {numbers} = {sum(part.number for part in parts):.6g}."
    )
